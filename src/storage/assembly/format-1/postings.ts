// A term in format 1: its positions, its postings and its skip table, all in varints. See docs/file-format.md.
import { COUNTED, END, IN_TITLE, OCCURRENCE_HALVES, PLAIN_BODY, PLAIN_TEXT } from "../../format/constants";
import { malformed } from "../host";
import { extraHalves } from "../iterator";
import { Postings } from "../postings";
import { cursor, MAX_VARINT_BYTES, readByte, readFrom, readVarint } from "../varint";

const SKIP_INTERVAL: u32 = 128;
const SKIP_BYTES: u32 = 12;
/** A posting's head is `frequency << 3 | SPECIAL | min(bytes of positions - frequency, LONG)`. */
const FREQUENCY_SHIFT: u32 = 3;
/** Some occurrence lacks the term's usual structure. */
const SPECIAL: u32 = 4;
/** The rest of the length follows. */
const LONG: u32 = 3;
/** A gap, a head, a length, the flags and five counts. */
const MAX_POSTING_BYTES: u32 = 9 * MAX_VARINT_BYTES;

@final
export class Format1Postings extends Postings {
  private usual: u32 = 0;
  private termStart: u32 = 0;
  private postingsStart: u32 = 0;
  private postingsEnd: u32 = 0;
  private termEnd: u32 = 0;
  private nextPosting: u32 = 0;
  private nextSkip: u32 = 0;
  private isSpecial: bool = false;
  /** This document's positions, among those of the term. */
  private positionsStart: u32 = 0;
  private positionsEnd: u32 = 0;

  protected start(offset: u32, length: u32, detail: u32): void {
    const skipBytes = ((this.cost - 1) / SKIP_INTERVAL) * SKIP_BYTES;
    if ((detail >> 1) + skipBytes > length) malformed();
    this.usual = detail & 1 ? PLAIN_BODY : PLAIN_TEXT;
    this.termStart = offset;
    this.postingsStart = offset + (detail >> 1);
    this.termEnd = offset + length;
    this.postingsEnd = this.termEnd - skipBytes;
    this.nextPosting = this.postingsStart;
    this.nextSkip = this.postingsEnd;
    this.positionsEnd = 0;
  }

  find(target: i32): i32 {
    let doc = this.doc;
    this.pages.expect(this.postingsStart, this.termEnd);
    for (; this.nextSkip < this.termEnd; this.nextSkip += SKIP_BYTES) {
      const skip = this.pages.bytes(this.nextSkip, SKIP_BYTES);
      if (load<i32>(skip, 0, 1) >= target) break;
      if (load<i32>(skip, 0, 1) <= doc) continue;
      doc = load<i32>(skip, 0, 1);
      this.nextPosting = this.postingsStart + load<u32>(skip, 4, 1);
      this.positionsEnd = load<u32>(skip, 8, 1);
    }
    while (doc < target) {
      if (this.nextPosting >= this.postingsEnd) return END;
      const start = this.pages.bytes(this.nextPosting, MAX_POSTING_BYTES);
      readFrom(start);
      const gap = inline.always(readVarint());
      if (gap >= <u32>(this.documentCount - doc - 1)) malformed();
      doc += gap + 1;
      this.readCounts(readVarint());
      this.nextPosting += <u32>(cursor - start);
    }
    return doc;
  }

  @inline
  private readCounts(head: u32): void {
    this.frequency = head >> FREQUENCY_SHIFT;
    this.positionsStart = this.positionsEnd;
    this.positionsEnd += this.frequency + ((head & LONG) === LONG ? LONG + readVarint() : head & LONG);
    this.isSpecial = (head & SPECIAL) !== 0;
    this.weight = OCCURRENCE_HALVES * this.frequency;
    this.inTitle = 0;
    for (let flags = this.isSpecial ? readByte() & COUNTED : 0; flags; flags &= flags - 1) {
      const flag = flags & (0 - flags);
      const count = readVarint();
      this.weight += count * extraHalves(flag);
      if (flag === IN_TITLE) this.inTitle = count;
    }
  }

  /** The counts come with the document. */
  count(): void {}

  readPositions(_withStructures: bool): void {
    const frequency = this.frequency;
    if (frequency - 1 >= this.postingsStart - this.termStart) malformed();
    this.positions.resize(frequency);
    this.structures.resize(frequency);
    const shift = <u32>this.isSpecial;
    let offset = this.termStart + this.positionsStart;
    for (let index: u32 = 0, position: u32 = 0, structure = this.usual; index < frequency; index++) {
      const start = this.pages.bytes(offset, MAX_VARINT_BYTES + 1);
      readFrom(start);
      const distance = inline.always(readVarint());
      if (distance & shift) structure = readByte();
      offset += <u32>(cursor - start);
      position += distance >> shift;
      this.positions.set(index, position);
      this.structures.set(index, <u8>structure);
    }
  }
}
