// Block-max MaxScore, a leaf at a time over a window of documents. It adds up bounds on the leaves' scores, and keeps
// the documents that could have a place among the best. The query itself then says whether they match, and what they score.
import { Batch, DocIterator, Impacts, ImpactTest, Occurrences } from "../../../storage/assembly/iterator";
import { FAR_MORE, findShared, firstFrom, placesInOne, placesInOther } from "../../../storage/assembly/sorted-lists";
import { Vector } from "../../../storage/assembly/vector";
import { BLOCK_SIZE, OCCURRENCE_HALVES } from "../../../storage/format/constants";
import { BOUNDS_BYTES, Bounds, Candidates, FREQUENCY_SHIFT, MANY, MATCHES, SCORED } from "./candidates";
import { isLive, keepLive } from "./collectors";
import { Bm25 } from "./leaf-scorer";
import { BOUND_MARGIN, mostCloseness } from "./proximity";
import { Listed, Scorer } from "./scorers";
import { BestScores, TopK } from "./top-k";

/** A window holds about so many postings. They start small, so that there is soon a true score to beat. */
const FIRST_WINDOW: f64 = 4096;
const MAX_WINDOW: f64 = 16384;
/** Before any score is known, the last of the best is taken to be this share of the most that a leaf can score. */
const LIKELY_SHARE: f64 = 0.6;
/** With fewer matches than this for each wanted hit, it is quicker to score them all than to bound them first. */
const LEAST_BOUNDED: u32 = 8;

const batchScores = memory.data(8 * BLOCK_SIZE, 8);
const bonuses = memory.data(8 * 32, 8);

@final
export class Clause extends ImpactTest {
  /** Upper bounds on the leaf's score, and on the proximity bonus of each pair that it is in. */
  maxScore: f64 = 0;
  maxBonus: f64 = 0;
  /** The most that the later clauses add to any document, and to one that has none of the earlier clauses. */
  rest: f64 = 0;
  restAlone: f64 = 0;
  /** What it must score for a document to become a candidate. */
  least: f64 = 0;

  constructor(
    readonly occurrences: Occurrences,
    /** Of all the leaf's appearances in the query together. A bonus counts it once, which `bonusWeight` allows for. */
    readonly bm25: Bm25,
    readonly bonusWeight: f64,
    /** The share of its score that every match which holds it gets. */
    readonly sureShare: f64,
    /** `MATCHES` if it makes a document match, and a bit of its own if it is in a pair. */
    readonly state: u32,
    /** The bits of the earlier clauses that it is paired with. */
    readonly partners: u32,
  ) {
    super();
  }

  passes(impacts: Impacts): bool {
    return this.bm25.bound(impacts) >= this.least;
  }
}

@final
export class MaxScore {
  private readonly batch: Batch = new Batch();
  private readonly lowerBounds: BestScores;
  private candidates: Candidates = new Candidates();
  private added: Candidates = new Candidates();
  private spare: Candidates = new Candidates();
  private visited: u32 = 0;

  constructor(
    private readonly query: Scorer,
    /** In descending order of weight. */
    private readonly clauses: Vector<Clause>,
    private readonly top: TopK,
    /** If there is one, no other document counts. */
    private readonly within: Listed | null,
    private readonly documents: i32,
  ) {
    this.lowerBounds = new BestScores(top.count);
    this.boundClauses();
  }

  /**
   * For a query whose every match holds some clause. Documents that hold only light clauses are never read. Returns how
   * many matches it scored.
   */
  collectUnion(from: i32, to: i32): u32 {
    for (let start = from, end = from, size = FIRST_WINDOW; start < to; start = end, size = min(size * 4, MAX_WINDOW)) {
      end = this.windowEnd(start, to, size, this.essentialPostings());
      this.candidates.resize(0);
      const threshold = this.top.threshold;
      const share = <f64>(end - start) / this.documents;
      for (let place: u32 = 0; place < this.clauses.length; place++) {
        const clause = this.clauses.get(place);
        if (clause.occurrences.doc >= end) continue;
        // A pass over all candidates does not pay before a short list. The first clause's were offered as they came.
        if (share * clause.occurrences.cost * FAR_MORE >= <f64>this.candidates.count) {
          if (place > 1) this.tighten(clause);
          else if (this.top.threshold > threshold) this.dropHopeless(clause);
        }
        this.addClause(clause, start, end);
      }
      this.scoreCandidates();
    }
    return this.visited;
  }

  /** For any query. It lists the matches before it ranks them, and returns how many there are. */
  collectListed(from: i32, to: i32): u32 {
    const within = this.within;
    const source: DocIterator = within ? <DocIterator>within : <DocIterator>this.query;
    const candidates = this.candidates;
    const postings = min<f64>(source.cost, this.documents);
    let matches: u32 = 0;
    for (let start = from, end = from, size = FIRST_WINDOW; start < to; start = end, size = min(size * 4, MAX_WINDOW)) {
      end = this.windowEnd(start, to, size, postings);
      candidates.resize(0);
      source.list(start, end, candidates.docs);
      source.rewind();
      keepLive(candidates.docs);
      matches += candidates.count;
      if (candidates.count / LEAST_BOUNDED < this.top.count) {
        this.scoreAll();
        continue;
      }
      candidates.startFromDocs();
      for (let place: u32 = 0; place < this.clauses.length; place++) {
        if (place) this.tighten(this.clauses.get(place));
        this.probe(this.clauses.get(place), 0, candidates.count);
      }
      this.scoreCandidates();
    }
    return matches;
  }

  private boundClauses(): void {
    const impacts = new Impacts();
    // By a clause's bit: the most that its pairs with later clauses add.
    memory.fill(bonuses, 0, 8 * 32);
    let rest: f64 = 0;
    let restAlone: f64 = 0;
    for (let place = <i32>this.clauses.length - 1; place >= 0; place--) {
      const clause = this.clauses.get(place);
      clause.occurrences.bound(impacts);
      clause.maxScore = clause.bm25.bound(impacts);
      clause.maxBonus = clause.bonusWeight * clause.bm25.boundAt(impacts, 2);
      if (clause.state & ~MATCHES) restAlone += load<f64>(bonuses + 8 * ctz(clause.state));
      clause.rest = rest;
      clause.restAlone = restAlone;
      if (!clause.occurrences.cost) continue;
      rest += clause.maxScore + clause.maxBonus * popcnt(clause.partners);
      restAlone += clause.maxScore;
      for (let partners = clause.partners; partners; partners &= partners - 1) {
        store<f64>(bonuses + 8 * ctz(partners), load<f64>(bonuses + 8 * ctz(partners)) + clause.maxBonus);
      }
    }
  }

  /** About how many postings of the segment belong to clauses that can make a candidate. */
  private essentialPostings(): f64 {
    let threshold = this.top.threshold;
    let postings: f64 = 0;
    for (let place: u32 = 0; place < this.clauses.length; place++) {
      const clause = this.clauses.get(place);
      if (clause.maxScore + clause.restAlone < threshold) break;
      postings += clause.occurrences.cost;
      const fillsPage = clause.state & MATCHES && clause.occurrences.cost >= this.top.count;
      if (threshold === 0 && fillsPage) threshold = LIKELY_SHARE * clause.maxScore;
    }
    return postings;
  }

  /** A short remainder joins the window before it. */
  private windowEnd(start: i32, to: i32, size: f64, postings: f64): i32 {
    const length = (size * this.documents) / postings;
    return 1.5 * length < <f64>(to - start) ? start + 1 + <i32>length : to;
  }

  /** Raises the threshold to what the best candidates are sure of, and drops those that `next` and the rest cannot lift to it. */
  private tighten(next: Clause | null): void {
    if (!this.candidates.count) return;
    this.lowerBounds.copy(this.top.best);
    this.offer(this.candidates, 0);
    this.dropHopeless(next);
  }

  private dropHopeless(next: Clause | null): void {
    const candidates = this.candidates;
    const needed = this.top.threshold / BOUND_MARGIN;
    if (!next) candidates.keepReaching(needed, 0, 0);
    else if (needed > next.rest + next.maxScore) {
      candidates.keepReaching(needed - next.rest - next.maxScore, next.maxBonus, next.partners);
    }
  }

  /** Adds the candidates from `first` on to `lowerBounds`, in which each document may stand once. */
  private offer(candidates: Candidates, first: u32): void {
    const best = this.lowerBounds;
    const within = this.within;
    let least = <f32>max(best.least, this.top.threshold);
    for (
      let place = candidates.nextAbove(first, least);
      place < candidates.count;
      place = candidates.nextAbove(place + 1, least)
    ) {
      const bounds = candidates.at(place);
      if (!(bounds.state & MATCHES)) continue;
      const doc = candidates.docs.get(place);
      if (!isLive(doc) || (within && !within.has(doc))) continue;
      best.add(max<f64>(bounds.lower, best.least));
      least = max(least, <f32>best.least);
    }
    this.top.raiseThreshold(best.least / BOUND_MARGIN);
  }

  /** Adds the clause's scores to the candidates. Blocks that could make new ones are read whole, and the rest probed. */
  private addClause(clause: Clause, start: i32, end: i32): void {
    const occurrences = clause.occurrences;
    const candidates = this.candidates;
    const batch = this.batch;
    this.added.resize(0);
    this.lowerBounds.copy(this.top.best);
    let next: u32 = 0;
    for (let from = start; ; ) {
      clause.least = this.top.threshold / BOUND_MARGIN - clause.restAlone;
      if (clause.maxScore < clause.least) break;
      from = occurrences.skipTo(max(from, occurrences.doc), end, clause);
      if (from >= end) break;
      const first = firstFrom(candidates.docs.start, next, candidates.count, from);
      this.probe(clause, next, first);
      occurrences.readBatch(from, end, batch);
      next = first;
      if (!batch.size) break;
      from = load<i32>(batch.docs + 4 * (batch.size - 1)) + 1;
      next = firstFrom(candidates.docs.start, first, candidates.count, from);
      this.addBatch(clause, first, next);
    }
    this.probe(clause, next, candidates.count);
    this.mergeAdded();
  }

  /** The candidates from `first` up to `end` are those that the batch may hold. */
  private addBatch(clause: Clause, first: u32, end: u32): void {
    const batch = this.batch;
    const size = batch.size;
    const lengths = clause.bm25.scoreBatch(batch, batchScores);
    const shared = findShared(this.candidates.docs.address(first), end - first, batch.docs, size);
    for (let at: usize = 0; at < 4 * shared; at += 4) {
      const index = load<u32>(placesInOther + at);
      this.raise(clause, first + load<u32>(placesInOne + at), index, lengths);
      // No comparison passes this, so the document is not added again.
      store<f64>(batchScores + 8 * index, NaN);
    }
    const added = this.added;
    const before = added.count;
    added.resize(before + size);
    const least = clause.least;
    const sureShare = clause.sureShare;
    const state = clause.state;
    const docs = batch.docs;
    const weights = batch.weights;
    const addedDocs = added.docs.address(before);
    const addedBounds = added.address(before);
    let count: u32 = 0;
    for (let index: u32 = 0; index < size; index++) {
      const score = load<f64>(batchScores + 8 * index);
      const bounds = changetype<Bounds>(addedBounds + BOUNDS_BYTES * count);
      store<i32>(addedDocs + 4 * count, load<i32>(docs + 4 * index));
      bounds.upper = score;
      bounds.lower = <f32>(score * sureShare);
      bounds.state = state | (min(load<u32>(weights + 4 * index) / OCCURRENCE_HALVES, MANY) << FREQUENCY_SHIFT);
      count += <u32>(score >= least);
    }
    added.resize(before + count);
    this.offer(added, before);
  }

  /** Adds the batch's document at `index` to a candidate. Its weight bounds its frequency. */
  @inline
  private raise(clause: Clause, place: u32, index: u32, lengths: usize): void {
    const bounds = this.candidates.at(place);
    const score = load<f64>(batchScores + 8 * index);
    const frequency = load<u32>(this.batch.weights + 4 * index) / OCCURRENCE_HALVES;
    const earlier = bounds.state >> FREQUENCY_SHIFT;
    const closeness = mostCloseness(frequency, earlier === MANY ? frequency + 1 : max(earlier, 1));
    const pairs = <f64>popcnt(<i32>(bounds.state & clause.partners));
    const bonus = clause.bonusWeight * pairs * clause.bm25.score(<i32>closeness, 0, load<i32>(lengths + 4 * index));
    bounds.upper += score + bonus;
    bounds.lower += <f32>(score * clause.sureShare);
    bounds.state = (bounds.state | clause.state) + ((max(earlier, min(frequency, MANY)) - earlier) << FREQUENCY_SHIFT);
  }

  /** Looks the candidates from `from` up to `to` up in the clause. Ranges must ascend. */
  private probe(clause: Clause, from: u32, to: u32): void {
    const batch = this.batch;
    const docs = this.candidates.docs.start;
    const occurrences = clause.occurrences;
    for (
      let first = firstFrom(docs, from, to, occurrences.doc);
      first < to;
      first = firstFrom(docs, min(first + BLOCK_SIZE, to), to, occurrences.doc)
    ) {
      occurrences.readAmong(docs + 4 * first, min<u32>(to - first, BLOCK_SIZE), batch);
      const lengths = clause.bm25.scoreBatch(batch, batchScores);
      for (let index: u32 = 0, size = batch.size; index < size; index++) {
        this.raise(clause, first + load<u32>(batch.places + 4 * index), index, lengths);
      }
    }
  }

  private mergeAdded(): void {
    const candidates = this.candidates;
    if (!this.added.count) return;
    if (candidates.count / FAR_MORE > this.added.count) {
      candidates.insert(this.added);
    } else if (candidates.count) {
      this.spare.merge(candidates, this.added);
      this.candidates = this.spare;
      this.spare = candidates;
    } else {
      this.candidates = this.added;
      this.added = candidates;
    }
  }

  /** Their lengths are fetched first, so that the reads from memory overlap. */
  private scoreAll(): void {
    const docs = this.candidates.docs;
    for (let place: u32 = 0; place < docs.length; place++) {
      if (place % BLOCK_SIZE === 0) {
        this.clauses.get(0).bm25.readLengths(docs.address(place), min<u32>(docs.length - place, BLOCK_SIZE));
      }
      if (this.query.seek(docs.get(place)) === docs.get(place)) this.top.collect(this.query);
    }
  }

  /** Proximity makes the bounds loose. So the likeliest are scored first, and their scores rule out most of the rest. */
  private scoreCandidates(): void {
    const candidates = this.candidates;
    const top = this.top;
    this.tighten(null);
    for (let size = top.count + (top.count >> 1); candidates.count >> 1 > size; size *= 6) {
      const likeliest = new BestScores(size);
      for (let place: u32 = 0; place < candidates.count; place++) {
        if (candidates.at(place).upper > likeliest.least) likeliest.add(candidates.at(place).upper);
      }
      const least = likeliest.least;
      for (let place: u32 = 0; place < candidates.count; place++)
        if (candidates.at(place).upper >= least) this.score(place);
      top.rewind(this.query);
      this.tighten(null);
    }
    for (let place: u32 = 0; place < candidates.count; place++) {
      const bounds = candidates.at(place);
      if (bounds.upper * BOUND_MARGIN < top.threshold) continue;
      this.score(place);
      if (bounds.upper >= top.threshold) top.keep(candidates.docs.get(place), bounds.upper);
    }
  }

  /** Replaces a candidate's bounds by its score, or by -1 if it does not match or cannot be among the best. */
  private score(place: u32): void {
    const bounds = this.candidates.at(place);
    if (bounds.state & SCORED) return;
    const doc = this.candidates.docs.get(place);
    const within = this.within;
    const top = this.top;
    const counts = isLive(doc) && (!within || within.has(doc));
    const matches = counts && top.proximity.mayReach(doc, bounds.upper, top.threshold) && this.query.seek(doc) === doc;
    bounds.upper = matches ? top.scoreOf(this.query) : -1;
    bounds.lower = <f32>bounds.upper;
    bounds.state = SCORED | MATCHES;
    this.visited += <u32>matches;
  }
}
