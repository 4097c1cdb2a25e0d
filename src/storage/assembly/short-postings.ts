// The form of a term with few occurrences: varints, with each document's positions after it.
import { END, PLAIN_TEXT, REPEATED, UNUSUAL } from "../format/constants";
import { malformed } from "./host";
import { Columns, Postings } from "./postings";
import { cursor, readByte, readFrom, readVarint } from "./varint";

@final
export class ShortPostings extends Postings {
  /** The term is decoded whole, at the first move. */
  private columns: Columns | null = null;
  private index: u32 = 0;
  private firstOccurrence: u32 = 0;

  find(target: i32): i32 {
    if (!this.columns) this.columns = new Columns();
    const columns = changetype<Columns>(this.columns);
    if (this.doc < 0) {
      columns.clear();
      this.decode(columns);
      this.index = 0;
      this.firstOccurrence = 0;
    }
    for (; this.index < this.cost; this.index++) {
      if (<i32>columns.docs.get(this.index) >= target) return columns.docs.get(this.index);
      this.firstOccurrence += columns.repeats.get(this.index) + 1;
    }
    return END;
  }

  readPositions(_withStructures: bool): void {
    const columns = changetype<Columns>(this.columns);
    const frequency = columns.repeats.get(this.index) + 1;
    this.positions.resize(frequency);
    this.structures.resize(frequency);
    for (let index: u32 = 0, position: u32 = 0; index < frequency; index++) {
      position += columns.distances.get(this.firstOccurrence + index);
      this.positions.set(index, position);
      this.structures.set(index, columns.structures.get(this.firstOccurrence + index));
    }
  }

  appendTo(columns: Columns, target: i32): i32 {
    if (this.doc < 0) this.doc = this.decode(columns);
    else if (target > this.doc) this.doc = END;
    return this.doc;
  }

  /** Gives the last document. */
  private decode(columns: Columns): i32 {
    const length = this.length;
    const count = this.cost;
    readFrom(this.pages.bytes(this.offset, length));
    const end = cursor + length;
    const docs = columns.docs.room(count);
    const repeats = columns.repeats.room(count);
    const distances = columns.distances.room(length);
    const structures = columns.structures.room(length);
    let doc: u32 = -1;
    let occurrences: u32 = 0;
    let structure: u32 = PLAIN_TEXT;
    for (let index: u32 = 0; index < count; index++) {
      const head = inline.always(readVarint());
      const more = head & REPEATED ? readVarint() + 1 : 0;
      doc += (head >> 2) + 1;
      if (doc >= <u32>this.documentCount || cursor >= end || more >= <u32>(end - cursor)) malformed();
      store<u32>(docs + 4 * index, doc);
      store<u32>(repeats + 4 * index, more);
      for (const last = occurrences + more; occurrences <= last; occurrences++) {
        let distance = inline.always(readVarint());
        if (head & UNUSUAL) {
          if (distance & 1) structure = readByte();
          distance >>= 1;
        }
        store<u32>(distances + 4 * occurrences, distance);
        store<u8>(structures + occurrences, structure);
        if (cursor > end) malformed();
      }
    }
    columns.docs.length += count;
    columns.repeats.length += count;
    columns.distances.length += occurrences;
    columns.structures.length += occurrences;
    return doc;
  }
}
