// Cuts a segment's terms into blocks of the dictionary and packs of postings, so that any word is two requests away.
// The cuts follow the hashes of the words, and so stay where they are when other words come and go.
import { NAMES } from "../model/whole-names.js";
import { type BlockList, PIECE_BYTES, TRACK_BITS } from "../storage/format/export-layout.js";
import type { DictionaryLayout } from "../storage/format/layout.js";
import { compareKeys, termKey } from "../storage/format/term-key.js";
import { decodeText } from "../storage/platform.js";
import { KeyCursor } from "../storage/read/key-cursor.js";
import type { Pages } from "../storage/read/pages.js";
import { ByteWriter, MAX_VARINT_BYTES, putVarint } from "../storage/write/byte-writer.js";
import { VARIANTS } from "../words/word-rules.js";
import type { ChunkFolder } from "./chunk-folder.js";

/**
 * A search looks each of its words up in these fields too. It does so in the spellings as well, but a typo reads
 * through those, and would fetch four times as much if they lay among the rest. The fields are in order.
 */
const COMPANIONS = [NAMES, VARIANTS];
/** About what an entry of the dictionary takes. */
const ENTRY_BYTES = 10;
const NUMBERS_PER_ENTRY = 5;
const PACKS_PER_PAUSE = 256;
const SMALLEST_CHUNK_BYTES = 4096;
const CHANCE_BITS = 24;

/** A run of the segment's keys that belong to one track. Each is filed from its byte `start` on. */
interface Stretch {
  readonly track: number;
  readonly start: number;
  /** It stands on the next key to file. */
  readonly keys: KeyCursor;
  /** The offset of the first term after it. */
  readonly end: number;
  isDone: boolean;
}

/** For each track that has keys, its stretches in order. Those of track 0 lie around the companions. */
function tracksOf(pages: Pages, layout: DictionaryLayout): Stretch[][] {
  const cursorAt = (key: Uint8Array): KeyCursor | undefined => {
    const keys = new KeyCursor(pages, layout);
    return keys.seek(key) ? keys : undefined;
  };
  const tracks = Array.from({ length: COMPANIONS.length + 1 }, (): Stretch[] => []);
  const add = (track: number, from: Uint8Array, to: Uint8Array | undefined): void => {
    const [keys, end = pages.length] = [cursorAt(from), to && cursorAt(to)?.offset];
    if (keys && keys.offset < end)
      tracks[track].push({ track, start: track === 0 ? 0 : from.length, keys, end, isDone: false });
  };
  let done = new Uint8Array(0);
  for (const [place, field] of COMPANIONS.entries()) {
    const first = new Uint8Array(termKey(field, ""));
    const after = first.with(-1, 1);
    add(0, done, first);
    add(place + 1, first, after);
    done = after;
  }
  add(0, done, undefined);
  return tracks.filter((stretches) => stretches.length > 0);
}

function earliestOf(stretches: readonly Stretch[]): Stretch {
  let first = stretches[0];
  for (let place = 1; place < stretches.length; place++) {
    const { keys, start } = stretches[place];
    const order = compareKeys(keys.key, keys.keyLength, first.keys.key, first.keys.keyLength, start, first.start);
    if (order < 0) first = stretches[place];
  }
  return first;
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

/** What must happen before the next term is filed. */
type Stop = "end-pack" | "end-block" | "next-stretch";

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

  /** Files terms up to a cut. It leaves all that is rare to its caller, so that V8 compiles it quickly, and once. */
  fill(stretches: readonly Stretch[]): Stop {
    const target = this.#target;
    for (;;) {
      const stretch = earliestOf(stretches);
      const { keys, start } = stretch;
      const shared = this.#sharedBy(stretch);
      const filled = this.#block.length + this.#entries.length;
      const packed = this.#pack.length;
      const chance = 2 * Math.max(filled, packed) < target ? 0 : chanceOf(keys.key, start, keys.keyLength);
      // The tracks of one word stay in one block.
      if (start + shared < keys.keyLength && isCut(chance, ENTRY_BYTES, filled, target)) return "end-block";
      // A common word has a pack to itself, so that its rare neighbours need not fetch it.
      if (packed > 0 && (keys.length > target || isCut(chance, keys.length, packed, target))) return "end-pack";
      const { length } = keys;
      this.#add(stretch, shared);
      stretch.isDone = !keys.advance() || keys.offset >= stretch.end;
      if (stretch.isDone) return "next-stretch";
      if (length > target) return "end-pack";
    }
  }

  /** The list needs only so much of a block's first word as tells it from the word before. */
  startBlock(first: Stretch): void {
    const word = first.keys.key.subarray(first.start, first.keys.keyLength);
    let end = this.#sharedBy(first) + 1;
    while ((word[end] & 0xc0) === 0x80) end++;
    this.firstKeys.push(decodeText(word, 0, end));
    this.#previous.length = 0;
  }

  endBlock(): void {
    this.endPack();
    if (this.#block.length > 0) this.names += this.#folder.add(this.#block.written());
    this.#block.length = 0;
  }

  endPack(): void {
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

  /** The bytes that the next key shares with the one before. */
  #sharedBy({ keys: { key, keyLength }, start }: Stretch): number {
    const word = this.#previous.bytes;
    const most = Math.min(keyLength - start, this.#previous.length);
    let shared = 0;
    while (shared < most && key[start + shared] === word[shared]) shared++;
    return shared;
  }

  #add({ track, keys, start }: Stretch, shared: number): void {
    const { key, offset, length } = keys;
    const wordLength = keys.keyLength - start;
    const word = this.#previous.reserve(wordLength);
    const bytes = this.#entries.reserve(NUMBERS_PER_ENTRY * MAX_VARINT_BYTES + wordLength);
    let at = putVarint(bytes, this.#entries.length, (shared << TRACK_BITS) | track);
    at = putVarint(bytes, at, wordLength - shared);
    at = putVarint(bytes, at, length);
    at = putVarint(bytes, at, keys.documents);
    at = putVarint(bytes, at, keys.detail);
    for (let place = shared; place < wordLength; place++) bytes[at++] = word[place] = key[start + place];
    this.#entries.length = at;
    this.#previous.length = wordLength;
    this.#pack.copy(this.#postings, offset, offset + length);
    this.#packTerms++;
  }
}

export async function writeBlocks(
  pages: Pages,
  layout: DictionaryLayout,
  folder: ChunkFolder,
  pause: () => Promise<void>,
): Promise<BlockList> {
  const writer = new BlockWriter(pages.read(0, pages.length), folder);
  const tracks = tracksOf(pages, layout);
  const current = (): Stretch[] => tracks.flatMap((track) => track.find(({ isDone }) => !isDone) ?? []);
  let stop: Stop = "end-block";
  for (let stretches = current(), stops = 1; stretches.length > 0; stops++) {
    if (stop === "end-pack") writer.endPack();
    if (stop === "end-block") {
      writer.endBlock();
      writer.startBlock(earliestOf(stretches));
    }
    stop = writer.fill(stretches);
    if (stop === "next-stretch") stretches = current();
    if (stops % PACKS_PER_PAUSE === 0) await pause();
  }
  writer.endBlock();
  return { names: writer.names, firstKeys: writer.firstKeys, companions: COMPANIONS };
}
