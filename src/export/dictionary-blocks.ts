// Cuts a segment's terms into blocks of the dictionary and packs of postings, so that any word is two requests away.
// The cuts follow the hashes of the keys, and so stay where they are when other words come and go.
import { crc32 } from "node:zlib";
import { type BlockList, PIECE_BYTES } from "../storage/format/export-layout.js";
import type { KeyCursor } from "../storage/read/key-cursor.js";
import type { Pages } from "../storage/read/pages.js";
import { ByteWriter } from "../storage/write/byte-writer.js";
import type { ChunkFolder } from "./chunk-folder.js";

const DICTIONARY_LEVEL = 6;
/** Postings are packed already, and gain little. */
const POSTINGS_LEVEL = 1;
/** About what an entry of the dictionary takes. */
const ENTRY_BYTES = 10;
const PACKS_PER_PAUSE = 256;

/** Whether to cut after an item of `size`, when `filled` has been reached, for parts of about `target`. */
function isCut(chance: number, size: number, filled: number, target: number): boolean {
  return filled >= 2 * target || (filled >= target / 2 && chance < (2 * size) / target);
}

class BlockWriter {
  readonly #pages: Pages;
  readonly #folder: ChunkFolder;
  readonly #target: number;
  readonly #block = new ByteWriter();
  readonly #entries = new ByteWriter();
  readonly firstKeys: string[] = [];
  names = "";
  packs = 0;
  #previous = new Uint8Array(0);
  #pack = { offset: 0, length: 0, terms: 0 };

  constructor(pages: Pages, folder: ChunkFolder, target: number) {
    this.#pages = pages;
    this.#folder = folder;
    this.#target = target;
  }

  add(keys: KeyCursor): void {
    const target = this.#target;
    const key = keys.key.slice(0, keys.keyLength);
    // A common word has a pack to itself, so that its rare neighbours need not fetch it.
    if (keys.length > target) this.#endPack();
    if (this.#block.length + this.#entries.length === 0) {
      this.firstKeys.push(keys.text(0));
      this.#previous = new Uint8Array(0);
    }
    let shared = 0;
    while (shared < key.length && key[shared] === this.#previous[shared]) shared++;
    const entries = this.#entries;
    for (const number of [shared, key.length - shared, keys.length, keys.documents, keys.detail])
      entries.varint(number);
    entries.copy(key, shared);
    this.#previous = key;
    const pack = this.#pack;
    if (pack.terms++ === 0) pack.offset = keys.offset;
    pack.length += keys.length;

    const chance = crc32(key) / 2 ** 32;
    const endsBlock = isCut(chance, ENTRY_BYTES, this.#block.length + entries.length, target);
    if (endsBlock) this.endBlock();
    else if (keys.length > target || isCut(chance, keys.length, pack.length, target)) this.#endPack();
  }

  endBlock(): void {
    this.#endPack();
    if (this.#block.length > 0) this.names += this.#folder.add(new Uint8Array(this.#block.written()), DICTIONARY_LEVEL);
    this.#block.length = 0;
  }

  #endPack(): void {
    const { offset, length, terms } = this.#pack;
    if (terms === 0) return;
    this.#block.varint(terms);
    this.#block.varint(length);
    for (let done = 0; done < length; done += PIECE_BYTES) {
      const piece = this.#pages.read(offset + done, Math.min(PIECE_BYTES, length - done));
      this.#block.copy(Buffer.from(this.#folder.add(piece, POSTINGS_LEVEL), "hex"));
    }
    this.#block.copy(this.#entries.written());
    this.#entries.length = 0;
    this.#pack = { offset: 0, length: 0, terms: 0 };
    this.packs++;
  }
}

/** Blocks and packs have about `target` bytes each. */
export async function writeBlocks(
  keys: KeyCursor,
  pages: Pages,
  folder: ChunkFolder,
  target: number,
  pause: () => Promise<void>,
): Promise<BlockList> {
  const writer = new BlockWriter(pages, folder, target);
  for (let pausedAt = 0; keys.advance(); ) {
    writer.add(keys);
    if (writer.packs - pausedAt < PACKS_PER_PAUSE) continue;
    pausedAt = writer.packs;
    await pause();
  }
  writer.endBlock();
  return { names: writer.names, firstKeys: writer.firstKeys };
}
