import { type DictionaryLayout, NIBBLE_LIMIT, NODE_ENTRIES } from "../format/layout.js";
import { ByteWriter, MAX_VARINT_BYTES, putVarint } from "./byte-writer.js";

/**
 * One level of the term dictionary, a tree of front-coded nodes. An entry stands for `length` bytes that follow
 * those of the entry before: a term's postings at the lowest level, a node under its last key at the others.
 */
export class DictionaryWriter {
  readonly #nodes = new ByteWriter();
  readonly #key = new ByteWriter();
  #parent: DictionaryWriter | undefined;
  #entries = 0;
  #nodeStart = 0;
  #targetOffset = 0;

  add(keys: Uint8Array, start: number, end: number, length: number, documents: number, detail: number): void {
    const nodes = this.#nodes;
    const key = this.#key;
    let shared = 0;
    if (this.#entries % NODE_ENTRIES === 0) {
      if (this.#entries > 0) this.#closeNode();
      nodes.varint(this.#targetOffset);
    } else {
      const previous = key.bytes;
      const limit = Math.min(key.length, end - start);
      while (shared < limit && previous[shared] === keys[start + shared]) shared++;
    }
    const added = end - start - shared;
    key.length = shared;
    const keyBytes = key.reserve(added);
    const bytes = nodes.reserve(added + 6 * MAX_VARINT_BYTES);
    let at = nodes.length;
    bytes[at++] = (Math.min(shared, NIBBLE_LIMIT) << 4) | Math.min(added, NIBBLE_LIMIT);
    if (shared >= NIBBLE_LIMIT) at = putVarint(bytes, at, shared - NIBBLE_LIMIT);
    if (added >= NIBBLE_LIMIT) at = putVarint(bytes, at, added - NIBBLE_LIMIT);
    for (let from = start + shared; from < end; from++) {
      bytes[at++] = keys[from];
      keyBytes[from - start] = keys[from];
    }
    key.length = end - start;
    nodes.length = putVarint(bytes, putVarint(bytes, putVarint(bytes, at, length), documents), detail);
    this.#targetOffset += length;
    this.#entries++;
  }

  #closeNode(): void {
    this.#parent ??= new DictionaryWriter();
    this.#parent.add(this.#key.bytes, 0, this.#key.length, this.#nodes.length - this.#nodeStart, 0, 0);
    this.#nodeStart = this.#nodes.length;
  }

  /** Writes the levels from the lowest up. */
  finish(output: ByteWriter): DictionaryLayout {
    const offset = output.length;
    output.copy(this.#nodes.written());
    if (!this.#parent) return { terms: this.#entries, levelOffsets: [offset], rootLength: this.#nodes.length };
    this.#closeNode();
    const above = this.#parent.finish(output);
    return { terms: this.#entries, levelOffsets: [offset, ...above.levelOffsets], rootLength: above.rootLength };
  }
}
