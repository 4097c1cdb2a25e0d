// The contract that every list of documents keeps, from a term's postings up to a whole query.
import {
  BLOCK_SIZE,
  EMPHASIS_HALVES,
  HEADING_HALVES,
  IN_COMMENT,
  IN_EMPHASIS,
  IN_HEADING,
  IN_META,
  IN_TITLE,
  OCCURRENCE_HALVES,
} from "../format/constants";
import { Vector } from "./vector";

/**
 * Documents of one segment in ascending order, deleted ones included.
 *
 * - `doc` is -1 before the first move, and `END` after the last document. In between it is always a true match.
 * - An iterator moves backwards only by `rewind`, and may be shared only by those who never move it past the next match.
 * - All else that an iterator tells is about `doc`, and costs nothing until it is asked for.
 */
export abstract class DocIterator {
  doc: i32 = -1;
  /** About how many documents it has. The cheapest leads an intersection. */
  cost: u32 = 0;

  /** Moves to the first document at or after `target`. */
  @inline
  seek(target: i32): i32 {
    if (target > this.doc) this.doc = this.find(target);
    return this.doc;
  }

  /** The work of `seek`, for a target beyond `doc`. */
  abstract find(target: i32): i32;

  /** Goes back to before the first document, with all that it is made of. */
  rewind(): void {
    this.doc = -1;
  }

  /** Sets bit `doc - from` for each document from `from`, or `doc` if that is later, up to `to`, and moves past them. */
  mark(bits: usize, from: i32, to: i32): void {
    for (let doc = this.seek(from); doc < to; doc = this.seek(doc + 1)) setBit(bits, doc - from);
  }

  /** Fills `docs` with the documents from `from` up to `to`. It must be rewound before any other use. */
  list(from: i32, to: i32, docs: Vector<i32>): void {
    for (let doc = this.seek(from); doc < to; doc = this.seek(doc + 1)) docs.push(doc);
  }

  /** Takes those that it lacks out of some ascending documents. Only later ones may be asked for afterwards. */
  retain(docs: Vector<i32>): void {
    let kept: u32 = 0;
    for (let place: u32 = 0; place < docs.length; place++) {
      const doc = docs.get(place);
      if (this.seek(doc) === doc) docs.set(kept++, doc);
    }
    docs.length = kept;
  }
}

export function setBit(bits: usize, index: u32): void {
  store<u8>(bits + (index >> 3), <u32>load<u8>(bits + (index >> 3)) | (1 << (index & 7)));
}

export function hasBit(bits: usize, index: u32): bool {
  return ((<u32>load<u8>(bits + (index >> 3)) >> (index & 7)) & 1) !== 0;
}

/** The flags of `Structure` that count as emphasis. */
let emphasised: u32 = IN_EMPHASIS | IN_COMMENT | IN_META;

export function emphasise(comments: bool, metaTags: bool): void {
  emphasised = IN_EMPHASIS | (comments ? IN_COMMENT : 0) | (metaTags ? IN_META : 0);
}

/** What the flags of a structure add to an occurrence's weight. */
export function extraHalves(structure: u32): u32 {
  return (structure & IN_HEADING ? HEADING_HALVES : 0) + EMPHASIS_HALVES * popcnt(structure & emphasised);
}

/** Bounds on what some documents can score, whatever the constants of the scoring. */
@final
export class Impacts {
  /** The greatest weight, in whole occurrences. */
  weight: f64 = Infinity;
  inTitle: f64 = Infinity;
  /** The least ratio to the weight of the field's length plus `padding`. */
  lengthRatio: f64 = 0;
  padding: f64 = 0;

  /** Makes them hold for any documents. */
  clear(): void {
    this.weight = Infinity;
    this.inTitle = Infinity;
    this.lengthRatio = 0;
    this.padding = 0;
  }
}

export abstract class ImpactTest {
  abstract passes(impacts: Impacts): bool;
}

/** Up to `BLOCK_SIZE` documents with their counts, as the addresses of arrays of u32. */
@final
export class Batch {
  size: u32 = 0;
  docs: usize = 0;
  weights: usize = 0;
  inTitle: usize = 0;
  /** After `readAmong`: where each stands among those that were asked for. */
  readonly places: usize = batchPlaces;

  /** Makes it empty, for `add`. */
  @inline
  clear(): void {
    this.size = 0;
    this.docs = batchDocs;
    this.weights = batchWeights;
    this.inTitle = batchInTitle;
  }

  @inline
  add(doc: i32, weight: u32, inTitle: u32, place: u32): void {
    const at = 4 * this.size++;
    store<i32>(batchDocs + at, doc);
    store<u32>(batchWeights + at, weight);
    store<u32>(batchInTitle + at, inTitle);
    store<u32>(batchPlaces + at, place);
  }
}

const batchPlaces = memory.data(4 * BLOCK_SIZE, 16);
const batchDocs = memory.data(4 * BLOCK_SIZE, 16);
const batchWeights = memory.data(4 * BLOCK_SIZE, 16);
const batchInTitle = memory.data(4 * BLOCK_SIZE, 16);

/** The documents that hold a word, a phrase or any of several words, and how often and where they do. */
export abstract class Occurrences extends DocIterator {
  // These three are set by `count`.
  frequency: u32 = 0;
  /** What the occurrences count for, in halves. */
  weight: u32 = 0;
  inTitle: u32 = 0;
  protected countedDoc: i32 = -1;
  // These two are set by `readPositions`. Positions never descend.
  positions: Vector<u32> = new Vector<u32>();
  structures: Vector<u8> = new Vector<u8>();

  abstract readPositions(withStructures: bool): void;

  rewind(): void {
    this.doc = -1;
    this.countedDoc = -1;
  }

  @inline
  countOnce(): void {
    if (this.countedDoc !== this.doc) this.count();
    this.countedDoc = this.doc;
  }

  count(): void {
    this.readPositions(true);
    const structures = this.structures;
    this.frequency = structures.length;
    this.weight = OCCURRENCE_HALVES * structures.length;
    this.inTitle = 0;
    for (let index: u32 = 0; index < structures.length; index++) {
      this.weight += extraHalves(structures.get(index));
      if (structures.get(index) & IN_TITLE) this.inTitle++;
    }
  }

  /** Sets `impacts` to what is known of the whole list. */
  bound(impacts: Impacts): void {
    impacts.clear();
  }

  /**
   * Gives a number from `from` on, before which no document's impacts pass the test. It looks no further than `to`, and
   * does not move. Call `bound` first. `from` must not descend.
   */
  skipTo(from: i32, _to: i32, _test: ImpactTest): i32 {
    return from;
  }

  /** Gives some of the first documents from `from` up to `to`; none only if there are none. It may move up to them. */
  readBatch(from: i32, to: i32, batch: Batch): void {
    batch.clear();
    for (let doc = this.seek(from); doc < to && batch.size < <u32>BLOCK_SIZE; doc = this.seek(doc + 1)) {
      this.count();
      batch.add(doc, this.weight, this.inTitle, 0);
    }
  }

  /** Gives those that it has of up to `BLOCK_SIZE` ascending documents. Only later ones may be asked for afterwards. */
  readAmong(wanted: usize, count: u32, batch: Batch): void {
    batch.clear();
    for (let place: u32 = 0; place < count; place++) {
      const doc = load<i32>(wanted + 4 * place);
      if (this.seek(doc) !== doc) continue;
      this.count();
      batch.add(doc, this.weight, this.inTitle, place);
    }
  }
}
