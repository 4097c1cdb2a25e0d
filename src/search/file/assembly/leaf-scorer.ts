// BM25, for the one word, phrase or wildcard of a leaf. The constants come from search/scoring.ts.
import { Batch, DocIterator, Impacts, Occurrences } from "../../../storage/assembly/iterator";
import { pageAt } from "../../../storage/assembly/page-cache";
import { Vector } from "../../../storage/assembly/vector";
import { BLOCK_SIZE, OCCURRENCE_HALVES } from "../../../storage/format/constants";
import { LENGTHS_PER_PAGE } from "../kernel-layout";
import { readNorm } from "./norms";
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

const batchNorms = memory.data(4 * BLOCK_SIZE, 16);
// The host never gives a page number to two fields, so these hold from one search to the next.
let lastLengthKey: u64 = 0;
let lastLength: f64 = 0;

@final
export class Bm25 {
  constructor(
    /** What the score approaches as the word grows frequent. */
    readonly ceiling: f64,
    readonly damping: f64,
    readonly dampingPerWord: f64,
    /** The first of the pages that have the field's length in each document, and of those with its norm. */
    readonly lengths: u32,
    readonly norms: u32,
  ) {}

  @inline
  normOf(doc: u32): u32 {
    return readNorm(this.lengths, this.norms, doc);
  }

  /** The address of the norms of a batch's documents, as u32. In a loop of their own, the reads from memory overlap. */
  readNorms(batch: Batch): usize {
    const docs = batch.docs;
    const lengths = this.lengths;
    const norms = this.norms;
    for (let at: usize = 0, end = <usize>batch.size * 4; at < end; at += 4) {
      store<u32>(batchNorms + at, inline.always(readNorm(lengths, norms, load<i32>(docs + at))));
    }
    return batchNorms;
  }

  /** Each leaf and pair of a match asks for the same length. */
  @inline
  lengthOf(doc: u32): f64 {
    const key = ((<u64>this.lengths) << 32) | doc;
    if (key !== lastLengthKey) {
      const first = this.lengths;
      lastLength = load<i32>(inline.always(pageAt(first, doc / LENGTHS_PER_PAGE)) + 4 * (doc % LENGTHS_PER_PAGE));
      lastLengthKey = key;
    }
    return lastLength;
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
    return this.boundAt(impacts, 1) + (this.ceiling * titleWeight) / (1 + k1 / impacts.inTitle);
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
  score(): f64 {
    const operands = this.operands;
    let sum: f64 = 0;
    for (let place: u32 = 0; place < operands.length; place++)
      sum += changetype<LeafScorer>(operands.get(place)).scoreLeaf();
    return sum;
  }
}
