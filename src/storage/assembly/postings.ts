import { BLOCK_SIZE, END } from "../format/constants";
import { malformed } from "./host";
import { Occurrences } from "./iterator";
import { Pages } from "./page-cache";
import { Vector } from "./vector";

/** The terms of a segment. */
@final
export class Segment {
  constructor(
    readonly pages: Pages,
    readonly format: u32,
    readonly documentCount: i32,
  ) {}
}

/** Some postings of a term, decoded. The encoder takes them in this form. */
@final
export class Columns {
  readonly docs: Vector<u32> = new Vector<u32>();
  /** Each is 1 less than the frequency. */
  readonly repeats: Vector<u32> = new Vector<u32>();
  /** For each occurrence: its distance from the one before in its document, or from 0. */
  readonly distances: Vector<u32> = new Vector<u32>();
  readonly structures: Vector<u8> = new Vector<u8>();

  clear(): void {
    this.docs.length = 0;
    this.repeats.length = 0;
    this.distances.length = 0;
    this.structures.length = 0;
  }
}

/** The occurrences of one term, as some form of some format stores them. It can be opened again on another. */
export abstract class Postings extends Occurrences {
  protected readonly pages: Pages;
  protected readonly documentCount: i32;
  protected offset: u32 = 0;
  protected length: u32 = 0;
  private detail: u32 = 0;

  constructor(segment: Segment) {
    super();
    this.pages = segment.pages;
    this.documentCount = segment.documentCount;
  }

  /** Takes the term's entry in the dictionary. */
  open(offset: u32, length: u32, docFreq: u32, detail: u32): void {
    const isInside = offset <= this.pages.length && length <= this.pages.length - offset;
    if (!isInside || docFreq - 1 >= <u32>this.documentCount) malformed();
    this.offset = offset;
    this.length = length;
    this.detail = detail;
    this.cost = docFreq;
    this.rewind();
  }

  rewind(): void {
    super.rewind();
    this.start(this.offset, this.length, this.detail);
  }

  protected start(_offset: u32, _length: u32, _detail: u32): void {}

  /** The occurrences in all documents, or 0 if only reading them all would tell. */
  storedOccurrences(): u32 {
    return 0;
  }

  /** Appends the first document from `target` on, with some neighbours. Gives the last of them, or `END` for none. */
  appendTo(columns: Columns, target: i32): i32 {
    let last = END;
    for (let doc = this.seek(target), left = BLOCK_SIZE; doc !== END && left > 0; doc = this.seek(doc + 1), left--) {
      this.readPositions(true);
      const frequency = this.positions.length;
      columns.docs.push(doc);
      columns.repeats.push(frequency - 1);
      for (let index: u32 = 0, previous: u32 = 0; index < frequency; index++) {
        columns.distances.push(this.positions.get(index) - previous);
        columns.structures.push(this.structures.get(index));
        previous = this.positions.get(index);
      }
      last = doc;
    }
    return last;
  }
}
