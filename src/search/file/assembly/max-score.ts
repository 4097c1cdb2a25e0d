// Block-max MaxScore, a window of documents at a time. It finds the documents whose leaves could add up to a place
// among the best. It deals in upper bounds alone: the query itself then says whether they match, and what they score.
import { Batch, hasBit, Impacts, Occurrences } from "../../../storage/assembly/iterator";
import { Vector } from "../../../storage/assembly/vector";
import { END, OCCURRENCE_HALVES } from "../../../storage/format/constants";
import { Candidates, MAX_WINDOW } from "./candidates";
import { isLive } from "./collectors";
import { Bm25 } from "./leaf-scorer";
import { lengthOfNorm } from "./norms";
import { BOUND_MARGIN, mostCloseness } from "./proximity";
import { Scorer } from "./scorers";
import { TopK } from "./top-k";

/** Windows start small, so that there is soon a threshold to beat. */
const FIRST_WINDOW = 256;
/** The greatest frequency that fits in a byte. It stands for all higher ones too. */
const MANY: u32 = 255;

/** Seeking a document takes as long as passing this many. */
const SEEK_COST: f64 = 8;

const bonuses = memory.data(8 * 32, 8);

@final
export class Clause {
  /** Upper bounds on the leaf's score, and on the proximity bonus of each pair that it is in. */
  maxScore: f64 = 0;
  maxBonus: f64 = 0;
  /** The most that the later clauses add to any document, and to one that has none of the earlier clauses. */
  rest: f64 = 0;
  restAlone: f64 = 0;
  readonly impacts: Impacts = new Impacts();

  constructor(
    readonly occurrences: Occurrences,
    /** Of all the leaf's appearances in the query together. A bonus counts it once, which `bonusWeight` allows for. */
    readonly bm25: Bm25,
    readonly bonusWeight: f64,
    /** A leaf that is in a pair has a bit. `partners` has those of the earlier clauses that it is paired with. */
    readonly bit: u32,
    readonly partners: u32,
  ) {}
}

@final
export class MaxScore {
  /** In descending order of weight. */
  private readonly clauses: Vector<Clause> = new Vector<Clause>();
  private readonly batch: Batch = new Batch();
  private readonly candidates: Candidates = new Candidates();
  /** For each candidate: its bound, the bits of its clauses in three bytes, and in a fourth their greatest frequency. */
  private readonly sums: usize = heap.alloc(8 * MAX_WINDOW);
  private bits: u32 = 0;
  private start: i32 = 0;
  private needed: f64 = 0;

  constructor(private readonly documents: i32) {}

  add(clause: Clause): void {
    const impacts = clause.impacts;
    clause.occurrences.bound(impacts);
    clause.maxScore = clause.bm25.bound(impacts);
    clause.maxBonus = clause.bonusWeight * clause.bm25.boundAt(impacts, 2);
    this.clauses.push(clause);
    this.bits |= clause.bit;
  }

  /** Returns how many matches it visited. Every match of `query` must contain at least one clause. */
  collect(query: Scorer, top: TopK, from: i32, to: i32): u32 {
    let matches: u32 = 0;
    const candidates = this.candidates;
    for (let start = from, size = FIRST_WINDOW; start < to; start += size, size = min(size * 2, MAX_WINDOW)) {
      const end = min(start + size, to);
      this.start = start;
      this.needed = top.threshold / BOUND_MARGIN;
      this.boundRemainders(end);
      for (let place: u32 = 0; place < this.clauses.length; place++) this.addClause(this.clauses.get(place), end);
      for (let place: u32 = 0; place < candidates.count; place++) {
        const index = candidates.at(place);
        const doc = start + index;
        if (load<f32>(this.sums + 8 * index) * BOUND_MARGIN < top.threshold) continue;
        if (!isLive(doc) || query.seek(doc) !== doc) continue;
        top.collect(query);
        matches++;
      }
      candidates.clear();
    }
    return matches;
  }

  /** Sets each clause's `rest` and `restAlone`. A clause that is known to be absent from the window adds nothing. */
  private boundRemainders(end: i32): void {
    const clauses = this.clauses;
    // By a clause's bit: the most that its pairs with later clauses add.
    for (let bits = this.bits; bits; bits &= bits - 1) store<f64>(bonuses + 8 * ctz(bits), 0);
    let rest: f64 = 0;
    let restAlone: f64 = 0;
    for (let place = <i32>clauses.length - 1; place >= 0; place--) {
      const clause = clauses.get(place);
      if (clause.bit) restAlone += load<f64>(bonuses + 8 * ctz(clause.bit));
      clause.rest = rest;
      clause.restAlone = restAlone;
      if (clause.occurrences.doc >= end) continue;
      rest += clause.maxScore + clause.maxBonus * popcnt(clause.partners);
      restAlone += clause.maxScore;
      for (let partners = clause.partners; partners; partners &= partners - 1) {
        store<f64>(bonuses + 8 * ctz(partners), load<f64>(bonuses + 8 * ctz(partners)) + clause.maxBonus);
      }
    }
  }

  /** Adds the clause's scores to the window. Where it is non-essential, it only probes the existing candidates. */
  private addClause(clause: Clause, end: i32): void {
    const occurrences = clause.occurrences;
    const least = this.needed - clause.restAlone;
    if (occurrences.doc >= end) return;
    this.dropHopeless(clause);
    if (clause.maxScore < least) this.probe(clause, this.start, end);
    else this.addEssential(clause, least, end);
    this.candidates.mergeAdded();
  }

  private addEssential(clause: Clause, least: f64, end: i32): void {
    const occurrences = clause.occurrences;
    const batch = this.batch;
    for (let from = max(this.start, occurrences.doc); from < end; from = max(from, occurrences.doc)) {
      const last = occurrences.boundFrom(from, clause.impacts);
      const to = min(last + 1, end);
      if (last !== END && clause.bm25.bound(clause.impacts) < least) {
        this.probe(clause, from, to);
        from = to;
        continue;
      }
      occurrences.readBatch(from, to, batch);
      this.addBatch(clause, least);
      from = batch.size ? load<i32>(batch.docs + 4 * (batch.size - 1)) + 1 : to;
    }
  }

  private addBatch(clause: Clause, least: f64): void {
    const bm25 = clause.bm25;
    const docs = this.batch.docs;
    const weights = this.batch.weights;
    const inTitle = this.batch.inTitle;
    const candidates = this.candidates;
    const start = this.start;
    // BM25 solved for the frequency that reaches `least`, so that most documents are rejected without a division.
    const odds = least <= 0 ? 0 : least < bm25.ceiling ? (OCCURRENCE_HALVES * least) / (bm25.ceiling - least) : 1e30;
    const leastHalves = <f32>(odds * bm25.damping);
    const halvesPerWord = <f32>(odds * bm25.dampingPerWord);
    const end = <usize>this.batch.size * 4;
    const norms = bm25.readNorms(this.batch);
    for (let at: usize = 0; at < end; at += 4) {
      const doc = load<i32>(docs + at);
      const length = lengthOfNorm(load<u32>(norms + at));
      const halves = load<i32>(weights + at);
      const index = doc - start;
      const isCandidate = hasBit(candidates.bits, index);
      const isNonCompetitive = <f32>halves < leastHalves + halvesPerWord * <f32>length;
      if (isNonCompetitive && !isCandidate && !load<i32>(inTitle + at)) continue;
      const score = bm25.score(<f64>halves / OCCURRENCE_HALVES, load<i32>(inTitle + at), length);
      if (isCandidate) {
        this.raise(clause, index, score, <u32>halves / OCCURRENCE_HALVES, length);
      } else if (score >= least) {
        candidates.add(index);
        store<f32>(this.sums + 8 * index, <f32>score);
        store<u32>(this.sums + 8 * index, clause.bit | (min<u32>(<u32>halves / OCCURRENCE_HALVES, MANY) << 24), 4);
      }
    }
  }

  /** `frequency` may be an upper bound. */
  @inline
  private raise(clause: Clause, index: i32, score: f64, frequency: u32, length: f64): void {
    const sum = this.sums + 8 * index;
    const pairs = popcnt(load<u32>(sum, 4) & clause.partners);
    const earlier = <u32>load<u8>(sum, 7);
    const closeness = mostCloseness(frequency, earlier === MANY ? frequency + 1 : earlier);
    const bonus = pairs ? clause.bonusWeight * pairs * clause.bm25.score(closeness, 0, length) : 0;
    store<f32>(sum, <f32>(score + bonus + load<f32>(sum)));
    store<u32>(sum, load<u32>(sum, 4) | clause.bit, 4);
    store<u8>(sum, max(earlier, min(frequency, MANY)), 7);
  }

  /** Ranges must ascend within a clause. */
  private probe(clause: Clause, from: i32, to: i32): void {
    const candidates = this.candidates;
    const start = this.start;
    const first = candidates.passUpTo(from - start);
    const end = candidates.passUpTo(to - start);
    if (first === end) return;
    const occurrences = clause.occurrences;
    if (<f64>occurrences.cost * <f64>(to - from) < SEEK_COST * <f64>(end - first) * <f64>this.documents) {
      let doc = occurrences.seekMarked(candidates.bits, start, from, to);
      for (; doc < to; doc = occurrences.seekMarked(candidates.bits, start, doc + 1, to)) this.addMatch(clause, doc);
      return;
    }
    for (let place = first; place < end; place++) {
      const doc = start + candidates.at(place);
      if (occurrences.seek(doc) === doc) this.addMatch(clause, doc);
    }
  }

  /** Drops the candidates that this clause and the later ones cannot lift far enough. */
  private dropHopeless(clause: Clause): void {
    const candidates = this.candidates;
    const least = this.needed - clause.rest - clause.maxScore;
    const maxBonus = clause.maxBonus;
    const partners = clause.partners;
    let kept: u32 = 0;
    for (let place: u32 = 0, count = candidates.count; place < count; place++) {
      const index = candidates.at(place);
      const sum = this.sums + 8 * index;
      const stays = load<f32>(sum) + maxBonus * popcnt(load<i32>(sum, 4) & partners) >= least;
      kept = candidates.keepIf(stays, index, kept);
    }
    candidates.count = kept;
  }

  @inline
  private addMatch(clause: Clause, doc: i32): void {
    const occurrences = clause.occurrences;
    occurrences.count();
    const length = <f64>lengthOfNorm(clause.bm25.normOf(doc));
    const score = clause.bm25.score(<f64>occurrences.weight / OCCURRENCE_HALVES, occurrences.inTitle, length);
    this.raise(clause, doc - this.start, score, occurrences.frequency, length);
  }
}
