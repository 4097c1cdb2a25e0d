import { NIBBLE_LIMIT } from "../format/constants.js";
import type { DictionaryLayout } from "../format/layout.js";
import { compareKeys } from "../format/term-key.js";
import { decodeText, isUtf8 } from "../platform.js";
import { ByteReader } from "./byte-reader.js";
import type { Pages } from "./pages.js";

const NO_NODE = new Uint8Array(0);

/** A term's place in the dictionary. What `detail` says depends on the format. */
export type TermEntry = Pick<KeyCursor, "offset" | "length" | "documents" | "detail">;

/** Walks one level of the term dictionary (see `DictionaryWriter`), with the help of the level above. */
export class KeyCursor {
  /** The first `keyLength` bytes count. */
  key: Uint8Array = new Uint8Array(64);
  keyLength = 0;
  /** Where the entry's postings lie, or at a higher level its child node. */
  offset = 0;
  length = 0;
  documents = 0;
  detail = 0;
  readonly #pages: Pages;
  readonly #layout: DictionaryLayout;
  readonly #level: number;
  readonly #parent: KeyCursor | undefined;
  readonly #node = new ByteReader(NO_NODE);
  #started = false;

  constructor(pages: Pages, layout: DictionaryLayout, level = 0) {
    this.#pages = pages;
    this.#layout = layout;
    this.#level = level;
    this.#parent = level + 1 < layout.levelOffsets.length ? new KeyCursor(pages, layout, level + 1) : undefined;
  }

  advance(): boolean {
    if (this.#node.done) {
      if (this.#parent ? !this.#parent.advance() : this.#started) return false;
      if (!this.#enterNode()) return false;
    }
    this.#readEntry();
    return true;
  }

  /** Moves to the first key at or after `target`. A short way forward is cheap. */
  seek(target: Uint8Array): boolean {
    const node = this.#node;
    const parent = this.#parent;
    // The entry above a node holds its last key.
    const isAheadInNode = !node.done && this.#isBefore(target) && (parent === undefined || !parent.#isBefore(target));
    if (!isAheadInNode) {
      node.at = node.bytes.length;
      if (parent && !parent.seek(target)) return false;
      this.#enterNode();
      this.keyLength = 0;
    }
    while (!node.done) {
      this.#readEntry();
      if (!this.#isBefore(target)) return true;
    }
    return false;
  }

  #isBefore(target: Uint8Array): boolean {
    return compareKeys(this.key, this.keyLength, target, target.length) < 0;
  }

  /** The key from byte `start` on. Invalid UTF-8 is damage: as a string it would sort elsewhere. */
  text(start: number): string {
    const text = decodeText(this.key, start, this.keyLength);
    if (text.includes("\ufffd") && !isUtf8(this.key.subarray(start, this.keyLength))) throw this.#pages.malformed();
    return text;
  }

  #enterNode(): boolean {
    const node = this.#node;
    const parent = this.#parent;
    const levelOffset = this.#layout.levelOffsets[this.#level];
    node.bytes = parent
      ? this.#pages.read(levelOffset + parent.offset, parent.length)
      : this.#pages.read(levelOffset, this.#layout.rootLength);
    node.at = 0;
    this.#started = true;
    if (node.done) return false;
    this.offset = node.varint();
    this.length = 0;
    return true;
  }

  #readEntry(): void {
    const node = this.#node;
    const bytes = node.bytes;
    const lengths = bytes[node.at++];
    let shared = lengths >>> 4;
    let added = lengths & 0xf;
    if (shared === NIBBLE_LIMIT) shared += node.varint();
    if (added === NIBBLE_LIMIT) added += node.varint();
    const keyLength = shared + added;
    const end = node.at + added;
    const ascends = this.keyLength === 0 || compareKeys(bytes, end, this.key, this.keyLength, node.at, shared) > 0;
    if (!ascends || shared > this.keyLength || end > bytes.length) throw this.#pages.malformed();
    if (keyLength > this.key.length) {
      const larger = new Uint8Array(2 * keyLength);
      larger.set(this.key);
      this.key = larger;
    }
    const key = this.key;
    let at = node.at;
    while (shared < keyLength) key[shared++] = bytes[at++];
    node.at = at;
    this.keyLength = keyLength;
    this.offset += this.length;
    this.length = node.varint();
    this.documents = node.varint();
    this.detail = node.varint();
  }
}
