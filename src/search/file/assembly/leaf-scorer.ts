// BM25, for the one word, phrase or wildcard of a leaf. The constants come from search/scoring.ts.
import { Batch, DocIterator, Impacts, Occurrences } from "../../../storage/assembly/iterator";
import { Vector } from "../../../storage/assembly/vector";
import { BLOCK_SIZE, OCCURRENCE_HALVES } from "../../../storage/format/constants";
import { readLength, readLengths } from "./lengths";
import { Conjunction, Scorer } from "./scorers";
import { Spans } from "./spans";

let k1: f64 = 0;
let titleWeight: f64 = 0;
export let proximityWeight: f64 = 0;

export function setScoring(saturation: f64, title: f64, proximity: f64): void {
  k1 = saturation;
  titleWeight = title;
  proximityWeight = proximity;
}

/** While this is set, each part of a score is noted in it, as five numbers: see `ScorePart` in ../kernel.ts. */
export let trace: Vector<f64> | null = null;

export function traceInto(parts: Vector<f64> | null): void {
  trace = parts;
}

export function notePart(id: i32, frequency: f64, inTitle: f64, length: f64, score: f64): void {
  const parts = changetype<Vector<f64>>(trace);
  const part = parts.room(5);
  parts.length += 5;
  store<f64>(part, id);
  store<f64>(part, frequency, 8);
  store<f64>(part, inTitle, 16);
  store<f64>(part, length, 24);
  store<f64>(part, score, 32);
}

const batchLengths = memory.data(4 * BLOCK_SIZE, 16);

@final
export class Bm25 {
  constructor(
    /** What the score approaches as the word grows frequent. */
    readonly ceiling: f64,
    readonly damping: f64,
    readonly dampingPerWord: f64,
    /** See lengths.ts. */
    readonly lengths: u32,
    readonly shortLengths: u32,
  ) {}

  @inline
  lengthOf(doc: u32): f64 {
    return <i32>readLength(this.lengths, this.shortLengths, doc);
  }

  /** The address of the lengths of a batch's worth of documents, as u32. */
  readLengths(docs: usize, count: u32): usize {
    readLengths(this.lengths, this.shortLengths, docs, count, batchLengths);
    return batchLengths;
  }

  /** Writes the score of each document as f64, and gives the address of their lengths. */
  scoreBatch(batch: Batch, scores: usize): usize {
    const lengths = this.readLengths(batch.docs, batch.size);
    const weights = batch.weights;
    const inTitle = batch.inTitle;
    for (let at: usize = 0, end = <usize>batch.size * 4; at < end; at += 4) {
      const frequency = <f64>load<i32>(weights + at) / OCCURRENCE_HALVES;
      store<f64>(scores + 2 * at, this.score(frequency, load<i32>(inTitle + at), load<i32>(lengths + at)));
    }
    return lengths;
  }

  /** The title is scored again as a field of its own, so that a long body does not drown it. */
  @inline
  score(frequency: f64, inTitle: f64, length: f64): f64 {
    const body = frequency / (frequency + this.damping + this.dampingPerWord * length);
    return this.ceiling * (inTitle === 0 ? body : body + (titleWeight * inTitle) / (inTitle + k1));
  }

  /** An upper bound on the score of every document that the impacts describe. */
  @inline
  bound(impacts: Impacts): f64 {
    const inTitle = impacts.inTitle === 0 ? 0 : (this.ceiling * titleWeight) / (1 + k1 / impacts.inTitle);
    return this.boundAt(impacts, 1) + inTitle;
  }

  /**
   * The same bound without the title, and with each frequency multiplied by `times`. Impacts store the least ratio of
   * (length + padding) to weight for one padding. That ratio is concave in the padding, so it also gives a bound for
   * the padding that this query's k1 and b imply.
   */
  @inline
  boundAt(impacts: Impacts, times: f64): f64 {
    const excess = this.damping - this.dampingPerWord * impacts.padding;
    const least =
      excess >= 0
        ? this.dampingPerWord * impacts.lengthRatio + excess / impacts.weight
        : (this.damping * impacts.lengthRatio) / impacts.padding;
    return this.ceiling / (1 + least / times);
  }
}

@final
export class LeafScorer extends Scorer {
  constructor(
    private readonly id: i32,
    private readonly occurrences: Occurrences,
    private readonly bm25: Bm25,
    /** Added to positions for `near`: it moves a phrase to its last word, and keeps different fields far apart. */
    private readonly shift: f64,
  ) {
    super();
    this.cost = occurrences.cost;
  }

  find(target: i32): i32 {
    return this.occurrences.seek(target);
  }

  mark(bits: usize, from: i32, to: i32): void {
    this.occurrences.mark(bits, from, to);
    this.doc = this.occurrences.doc;
  }

  rewind(): void {
    super.rewind();
    this.occurrences.rewind();
  }

  iterator(): DocIterator {
    return this.occurrences;
  }

  score(): f64 {
    return this.scoreLeaf();
  }

  /** `score` without a virtual call. */
  @inline
  scoreLeaf(): f64 {
    const occurrences = this.occurrences;
    occurrences.countOnce();
    const frequency = <f64>occurrences.weight / OCCURRENCE_HALVES;
    const length = this.bm25.lengthOf(occurrences.doc);
    const score = this.bm25.score(frequency, occurrences.inTitle, length);
    if (trace) notePart(this.id, frequency, occurrences.inTitle, length, score);
    return score;
  }

  addSpans(spans: Spans): void {
    this.occurrences.readPositions(false);
    const positions = this.occurrences.positions;
    for (let index: u32 = 0; index < positions.length; index++) {
      spans.add(this.shift + positions.get(index), this.shift + positions.get(index));
    }
  }
}

/** `and` of leaves alone, which is the commonest query. */
@final
export class LeafConjunction extends Conjunction {
  /** One word after another thins out a list, which is quicker than moving them in step. */
  list(from: i32, to: i32, docs: Vector<i32>): void {
    const byCost = this.byCost;
    byCost.get(0).list(from, to, docs);
    for (let place: u32 = 1; place < byCost.length; place++) byCost.get(place).retain(docs);
  }

  score(): f64 {
    const operands = this.operands;
    let sum: f64 = 0;
    for (let place: u32 = 0; place < operands.length; place++)
      sum += changetype<LeafScorer>(operands.get(place)).scoreLeaf();
    return sum;
  }
}
