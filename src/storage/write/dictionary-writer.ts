import { NIBBLE_LIMIT, NODE_ENTRIES } from "../format/constants.js";
import { ByteWriter } from "./byte-writer.js";

/**
 * A level of the term dictionary above its leaves, which the encoder of terms writes. The dictionary is a tree of
 * front-coded nodes, and an entry here stands for a node of the level below, under that node's last key.
 */
export class BranchWriter {
  readonly #nodes = new ByteWriter();
  #parent: BranchWriter | undefined;
  #key: Uint8Array = new Uint8Array(0);
  #entries = 0;
  #targetOffset = 0;

  /** `end` is where the node ends in its level. The key is kept. */
  add(key: Uint8Array, end: number): void {
    const nodes = this.#nodes;
    let shared = 0;
    if (this.#entries++ % NODE_ENTRIES === 0) {
      if (nodes.length > 0) this.#closeNode();
      nodes.varint(this.#targetOffset);
    } else {
      while (shared < key.length && this.#key[shared] === key[shared]) shared++;
    }
    const added = key.length - shared;
    nodes.reserve(1)[nodes.length++] = (Math.min(shared, NIBBLE_LIMIT) << 4) | Math.min(added, NIBBLE_LIMIT);
    if (shared >= NIBBLE_LIMIT) nodes.varint(shared - NIBBLE_LIMIT);
    if (added >= NIBBLE_LIMIT) nodes.varint(added - NIBBLE_LIMIT);
    nodes.copy(key, shared);
    nodes.varint(end - this.#targetOffset);
    nodes.varint(0);
    nodes.varint(0);
    this.#key = key;
    this.#targetOffset = end;
  }

  #closeNode(): void {
    this.#parent ??= new BranchWriter();
    this.#parent.add(this.#key, this.#nodes.length);
  }

  /** The bytes of this level and those above it. */
  finish(): Uint8Array[] {
    if (!this.#parent) return [this.#nodes.written()];
    this.#closeNode();
    return [this.#nodes.written(), ...this.#parent.finish()];
  }
}
