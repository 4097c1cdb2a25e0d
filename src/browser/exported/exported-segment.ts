// The one segment of an export. Its dictionary is a list of blocks, and its postings are in packs that the blocks name.
import { firstWhere } from "../../storage/first-where.js";
import { PAGE_CONTENT } from "../../storage/format/constants.js";
import {
  type BlockList,
  type Manifest,
  NAME_DIGITS,
  nameAt,
  PIECE_BYTES,
  TRACK_BITS,
} from "../../storage/format/export-layout.js";
import { compareKeys, keyBytesOf, termKey } from "../../storage/format/term-key.js";
import { ByteReader } from "../../storage/read/byte-reader.js";
import { FieldTerms } from "../../storage/read/field-terms.js";
import { KeyCursor, type TermEntry } from "../../storage/read/key-cursor.js";
import type { Pages } from "../../storage/read/pages.js";
import { Segment } from "../../storage/read/segment.js";
import { UncheckedPages } from "../../storage/read/unchecked-pages.js";
import type { Chunks } from "./chunks.js";

const ADDRESS_SPACE = 2 ** 31;

/** A term. Its key, as it is filed, lies in its block's `keys` from `start` up to `end`. */
interface Entry extends TermEntry {
  readonly start: number;
  readonly end: number;
}

interface Block {
  readonly keys: Uint8Array;
  readonly tracks: readonly (readonly Entry[])[];
}

/** The packs whose blocks have been read. Each gets pages of its own, so that the kernel's pages never span two. */
class PackPages extends UncheckedPages {
  readonly #chunks: Chunks;
  readonly #directory: Manifest["directory"];
  /** By page: the piece that holds it, and where in that piece. */
  readonly #places: { readonly name: string; readonly start: number }[] = [];

  constructor(location: string, chunks: Chunks, directory: Manifest["directory"]) {
    super(location, ADDRESS_SPACE);
    this.#chunks = chunks;
    this.#directory = directory;
  }

  /** Gives the offset of the pack. */
  add(pieces: readonly string[], length: number): number {
    const offset = this.#places.length * PAGE_CONTENT;
    for (let done = 0; done < length; done += PAGE_CONTENT) {
      this.#places.push({ name: pieces[Math.floor(done / PIECE_BYTES)], start: done % PIECE_BYTES });
    }
    return offset;
  }

  /** The pieces that hold these bytes. */
  piecesOf(offset: number, length: number): string[] {
    const places = this.#places.slice(Math.floor(offset / PAGE_CONTENT), Math.ceil((offset + length) / PAGE_CONTENT));
    return places.map(({ name }) => name);
  }

  override readDirectory<Value>(): Value {
    return this.#directory as Value;
  }

  override loadPages(first: number, count: number, put: (page: number, bytes: Uint8Array) => void): void {
    const places = this.#places.slice(first, first + count);
    if (places.length === 0) throw this.malformed();
    for (const [place, piece] of this.#chunks.get(places.map(({ name }) => name)).entries()) {
      put(first + place, piece.subarray(places[place].start, places[place].start + PAGE_CONTENT));
    }
  }
}

export class Dictionary {
  readonly packs: PackPages;
  readonly list: BlockList;
  readonly #chunks: Chunks;
  readonly #blocks = new Map<number, Block>();

  constructor(location: string, { blocks, directory }: Manifest, chunks: Chunks) {
    this.packs = new PackPages(location, chunks, directory);
    this.list = blocks;
    this.#chunks = chunks;
  }

  trackOf(field: string): number {
    return this.list.companions.indexOf(field) + 1;
  }

  /** The key that a word is filed under. */
  keyOf(field: string, word: string): Uint8Array {
    return this.trackOf(field) === 0 ? termKey(field, word) : keyBytesOf(word);
  }

  firstKeyOf(block: number): Uint8Array {
    return keyBytesOf(this.list.firstKeys[block]);
  }

  /** The block that would hold a key. It is -1 for one before all blocks. */
  blockFor(key: Uint8Array): number {
    const isAfter = (block: number): boolean => {
      const first = this.firstKeyOf(block);
      return compareKeys(key, key.length, first, first.length) < 0;
    };
    return firstWhere(this.list.firstKeys.length, isAfter) - 1;
  }

  /** Undefined if the block is here already. */
  fetch(block: number): Promise<void> | undefined {
    const name = nameAt(this.list.names, block);
    return block < 0 || this.#chunks.has(name) ? undefined : this.#chunks.fetch(name);
  }

  block(number: number): Block {
    const block = this.#blocks.get(number) ?? this.#parse(this.#chunks.get([nameAt(this.list.names, number)])[0]);
    this.#blocks.set(number, block);
    return block;
  }

  /** This runs before the code has warmed up, so it makes as few calls and objects as it can. */
  #parse(bytes: Uint8Array): Block {
    const reader = new ByteReader(bytes);
    const takeName = (): string => {
      let name = "";
      while (name.length < NAME_DIGITS) name += bytes[reader.at++].toString(16).padStart(2, "0");
      return name;
    };
    const tracks = Array.from({ length: 1 << TRACK_BITS }, (): Entry[] => []);
    let keys = new Uint8Array(4 * bytes.length);
    let previous = 0;
    let end = 0;
    while (!reader.done) {
      const terms = reader.varint();
      const packLength = reader.varint();
      let offset = this.packs.add(Array.from({ length: Math.ceil(packLength / PIECE_BYTES) }, takeName), packLength);
      for (let term = 0; term < terms; term++) {
        const head = reader.varint();
        const shared = head >>> TRACK_BITS;
        const start = end;
        end += shared + reader.varint();
        const entry = {
          start,
          end,
          offset,
          length: reader.varint(),
          documents: reader.varint(),
          detail: reader.varint(),
        };
        if (end > keys.length) keys = widened(keys, 2 * end);
        keys.copyWithin(start, previous, previous + shared);
        let from = reader.at;
        for (let at = start + shared; at < end; at++) keys[at] = bytes[from++];
        reader.at = from;
        tracks[head - (shared << TRACK_BITS)].push(entry);
        previous = start;
        offset += entry.length;
      }
    }
    return { keys, tracks };
  }
}

function widened(bytes: Uint8Array, length: number): Uint8Array<ArrayBuffer> {
  const wider = new Uint8Array(length);
  wider.set(bytes);
  return wider;
}

type BlockReader = (block: number) => Block;

/** Walks the keys of one field's track, and fetches no block beyond those that have a given start. */
class BlockCursor extends KeyCursor {
  readonly #dictionary: Dictionary;
  readonly #read: BlockReader;
  readonly #track: number;
  /** The bytes of a key that are not filed. */
  readonly #unfiled: number;
  readonly #prefix: Uint8Array;
  #block = 0;
  #place = -1;

  constructor(dictionary: Dictionary, read: BlockReader, field: string, prefix: string) {
    super(dictionary.packs, { terms: 0, levelOffsets: [], rootLength: 0 });
    this.#dictionary = dictionary;
    this.#read = read;
    this.#track = dictionary.trackOf(field);
    this.#prefix = dictionary.keyOf(field, prefix);
    this.key = termKey(field, prefix);
    this.#unfiled = this.key.length - this.#prefix.length;
  }

  override advance(): boolean {
    return this.#moveTo(this.#block, this.#place + 1);
  }

  override seek(target: Uint8Array): boolean {
    const filed = target.subarray(this.#unfiled);
    const block = this.#dictionary.blockFor(filed);
    if (block < 0) return this.#enter(0) && this.#moveTo(0, 0);
    return this.#moveTo(block, placeOf(filed, this.#read(block), this.#track));
  }

  #enter(block: number): boolean {
    if (block >= this.#dictionary.list.firstKeys.length) return false;
    const [first, prefix] = [this.#dictionary.firstKeyOf(block), this.#prefix];
    return compareKeys(first, Math.min(first.length, prefix.length), prefix, prefix.length) <= 0;
  }

  #moveTo(block: number, place: number): boolean {
    const { keys, tracks } = this.#read(block);
    const entry = tracks[this.#track][place];
    if (entry === undefined) return this.#enter(block + 1) && this.#moveTo(block + 1, 0);
    this.#block = block;
    this.#place = place;
    ({ offset: this.offset, length: this.length, documents: this.documents, detail: this.detail } = entry);
    this.keyLength = this.#unfiled + entry.end - entry.start;
    if (this.keyLength > this.key.length) this.key = widened(this.key, 2 * this.keyLength);
    this.key.set(keys.subarray(entry.start, entry.end), this.#unfiled);
    return true;
  }
}

/** The first entry of a track that is not before the key. */
function placeOf(key: Uint8Array, { keys, tracks }: Block, track: number): number {
  const entries = tracks[track];
  return firstWhere(
    entries.length,
    (place) => compareKeys(keys, entries[place].end, key, key.length, entries[place].start) >= 0,
  );
}

export class ExportedSegment extends Segment {
  readonly #dictionary: Dictionary;
  readonly #read: BlockReader;

  constructor(dictionary: Dictionary, table: Pages, read: BlockReader = (block) => dictionary.block(block)) {
    super(dictionary.packs, [table]);
    this.#dictionary = dictionary;
    this.#read = read;
  }

  /**
   * A twin in which a block that has not come yet seems to hold only its first key, and is fetched. A scan of it
   * therefore asks for all its blocks at once, where a true scan would wait for each in turn.
   */
  scout(arrivals: Promise<void>[]): ExportedSegment {
    const dictionary = this.#dictionary;
    return new ExportedSegment(dictionary, this.tables[0].pages, (block) => {
      const arrival = dictionary.fetch(block);
      if (arrival === undefined) return dictionary.block(block);
      arrivals.push(arrival);
      const keys = dictionary.firstKeyOf(block);
      const entry = { start: 0, end: keys.length, offset: 0, length: 0, documents: 0, detail: 0 };
      return { keys, tracks: new Array(1 << TRACK_BITS).fill([entry]) };
    });
  }

  override terms(field: string, prefix = ""): FieldTerms {
    const keys = new BlockCursor(this.#dictionary, this.#read, field, prefix);
    return new FieldTerms(keys, (term) => this.postingsAt(term), field, prefix);
  }

  override findTerm(field: string, word: string): TermEntry | undefined {
    const [key, track] = [this.#dictionary.keyOf(field, word), this.#dictionary.trackOf(field)];
    const number = this.#dictionary.blockFor(key);
    if (number < 0) return undefined;
    const block = this.#read(number);
    const entry = block.tracks[track][placeOf(key, block, track)];
    return entry && compareKeys(block.keys, entry.end, key, key.length, entry.start) === 0 ? entry : undefined;
  }
}
