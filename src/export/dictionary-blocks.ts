// Cuts a segment's terms into blocks of the dictionary and packs of postings, so that any word is two requests away.
// The cuts follow the hashes of the words, and so stay where they are when other words come and go.
import { NAMES } from "../model/whole-names.js";
import { type BlockList, PIECE_BYTES, TRACK_BITS } from "../storage/format/export-layout.js";
import type { DictionaryLayout } from "../storage/format/layout.js";
import { compareKeys, FIELD_MARK, termKey } from "../storage/format/term-key.js";
import { decodeText } from "../storage/platform.js";
import { KeyCursor } from "../storage/read/key-cursor.js";
import type { Pages } from "../storage/read/pages.js";
import { ByteWriter, MAX_VARINT_BYTES, putVarint } from "../storage/write/byte-writer.js";
import { VARIANTS } from "../words/word-rules.js";
import type { ChunkFolder } from "./chunk-folder.js";

/**
 * A search looks each of its words up in these fields too. It does so in the spellings as well, but a typo reads
 * through those, and would fetch four times as much if they lay among the rest.
 */
const COMPANIONS = [VARIANTS, NAMES];
/** About what an entry of the dictionary takes. */
const ENTRY_BYTES = 10;
const NUMBERS_PER_ENTRY = 5;
const TERMS_PER_PAUSE = 1 << 15;
const SMALLEST_CHUNK_BYTES = 4096;
const CHANCE_BITS = 24;

/** The keys of one track. Each is filed from its byte `start` on. */
class Track {
  readonly number: number;
  readonly keys: KeyCursor;
  readonly start: number;
  readonly #prefixes = COMPANIONS.map((field) => termKey(field, ""));

  constructor(number: number, keys: KeyCursor) {
    this.number = number;
    this.keys = keys;
    this.start = number === 0 ? 0 : this.#prefixes[number - 1].length;
  }

  begin(): boolean {
    return (
      (this.number === 0 ? this.keys.advance() : this.keys.seek(this.#prefixes[this.number - 1])) && this.#settle()
    );
  }

  advance(): boolean {
    return this.keys.advance() && this.#settle();
  }

  isBefore({ keys, start }: Track): boolean {
    return compareKeys(this.keys.key, this.keys.keyLength, keys.key, keys.keyLength, this.start, start) < 0;
  }

  #settle(): boolean {
    if (this.number > 0) return this.#isIn(this.#prefixes[this.number - 1]);
    if (this.keys.key[0] !== FIELD_MARK) return true;
    const companion = this.#prefixes.find((prefix) => this.#isIn(prefix));
    return (
      companion === undefined || (this.keys.seek(Uint8Array.of(...companion.subarray(0, -1), 1)) && this.#settle())
    );
  }

  #isIn(prefix: Uint8Array): boolean {
    const { key, keyLength } = this.keys;
    return keyLength >= prefix.length && compareKeys(key, prefix.length, prefix, prefix.length) === 0;
  }
}

/** Whether to cut at an item of `size`, when `filled` has been reached, for parts of about `target`. */
function isCut(chance: number, size: number, filled: number, target: number): boolean {
  return filled >= 2 * target || (2 * filled >= target && chance * target < size * (2 << CHANCE_BITS));
}

/** FNV-1a, in `CHANCE_BITS`. */
function chanceOf(key: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ key[at], 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> (32 - CHANCE_BITS);
}

class BlockWriter {
  readonly firstKeys: string[] = [];
  names = "";
  readonly #postings: Uint8Array;
  readonly #folder: ChunkFolder;
  readonly #target: number;
  readonly #block = new ByteWriter();
  /** The entries of the open pack, and their postings. */
  readonly #entries = new ByteWriter();
  readonly #pack = new ByteWriter();
  readonly #previous = new ByteWriter();
  #packTerms = 0;

  constructor(postings: Uint8Array, folder: ChunkFolder) {
    this.#postings = postings;
    this.#folder = folder;
    // A search fetches the list of all blocks, and a dozen chunks. A size near the root of the whole balances the two.
    // A power of two changes seldom, and with it every chunk would.
    this.#target = Math.max(SMALLEST_CHUNK_BYTES, 2 ** Math.round(Math.log2(postings.length) / 2 + 0.5));
  }

  add({ number, keys, start }: Track): void {
    const { key, keyLength, offset, length } = keys;
    const target = this.#target;
    const entries = this.#entries;
    const previous = this.#previous;
    const word = previous.reserve(keyLength);
    const wordLength = keyLength - start;
    const most = Math.min(wordLength, previous.length);
    let shared = 0;
    while (shared < most && key[start + shared] === word[shared]) shared++;
    const filled = this.#block.length + entries.length;
    const chance = 2 * Math.max(filled, this.#pack.length) < target ? 0 : chanceOf(key, start, keyLength);
    if (filled === 0 || (shared < wordLength && isCut(chance, ENTRY_BYTES, filled, target))) {
      this.#startBlock(key.subarray(start, keyLength), shared);
      shared = 0;
    } else if (length > target || isCut(chance, length, this.#pack.length, target)) this.#endPack();

    const bytes = entries.reserve(NUMBERS_PER_ENTRY * MAX_VARINT_BYTES + wordLength);
    let at = putVarint(bytes, entries.length, (shared << TRACK_BITS) | number);
    at = putVarint(bytes, at, wordLength - shared);
    at = putVarint(bytes, at, length);
    at = putVarint(bytes, at, keys.documents);
    at = putVarint(bytes, at, keys.detail);
    for (; shared < wordLength; shared++) bytes[at++] = word[shared] = key[start + shared];
    entries.length = at;
    previous.length = wordLength;
    this.#pack.copy(this.#postings, offset, offset + length);
    this.#packTerms++;
    // A common word has a pack to itself, so that its rare neighbours need not fetch it.
    if (length > target) this.#endPack();
  }

  endBlock(): void {
    this.#endPack();
    if (this.#block.length > 0) this.names += this.#folder.add(this.#block.written());
    this.#block.length = 0;
  }

  /** The list needs only so much of a block's first word as tells it from the word before. */
  #startBlock(word: Uint8Array, shared: number): void {
    this.endBlock();
    let end = shared + 1;
    while ((word[end] & 0xc0) === 0x80) end++;
    this.firstKeys.push(decodeText(word, 0, end));
  }

  #endPack(): void {
    if (this.#packTerms === 0) return;
    const pack = this.#pack.written();
    this.#block.varint(this.#packTerms);
    this.#block.varint(pack.length);
    for (let done = 0; done < pack.length; done += PIECE_BYTES) {
      this.#block.copy(Buffer.from(this.#folder.addPlain(pack.subarray(done, done + PIECE_BYTES)), "hex"));
    }
    this.#block.copy(this.#entries.bytes, 0, this.#entries.length);
    this.#entries.length = this.#pack.length = this.#packTerms = 0;
  }
}

/** Files so many terms, and says whether any are left. */
function addTerms(tracks: Track[], writer: BlockWriter, count: number): boolean {
  for (let done = 0; done < count && tracks.length > 0; done++) {
    let first = 0;
    for (let place = 1; place < tracks.length; place++) if (tracks[place].isBefore(tracks[first])) first = place;
    writer.add(tracks[first]);
    if (!tracks[first].advance()) tracks.splice(first, 1);
  }
  return tracks.length > 0;
}

export async function writeBlocks(
  pages: Pages,
  layout: DictionaryLayout,
  folder: ChunkFolder,
  pause: () => Promise<void>,
): Promise<BlockList> {
  const writer = new BlockWriter(pages.read(0, pages.length), folder);
  const all = Array.from(
    { length: COMPANIONS.length + 1 },
    (_, number) => new Track(number, new KeyCursor(pages, layout)),
  );
  const tracks = all.filter((track) => track.begin());
  while (addTerms(tracks, writer, TERMS_PER_PAUSE)) await pause();
  writer.endBlock();
  return { names: writer.names, firstKeys: writer.firstKeys, companions: COMPANIONS };
}
