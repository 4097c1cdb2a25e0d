// The one segment of an export. Its dictionary is a list of blocks, and its postings are in packs that the blocks name.
import { firstWhere } from "../../storage/first-where.js";
import { PAGE_CONTENT } from "../../storage/format/constants.js";
import { type BlockList, type Manifest, NAME_DIGITS, nameAt, PIECE_BYTES } from "../../storage/format/export-layout.js";
import { compareKeys, termKey } from "../../storage/format/term-key.js";
import { encodeUtf8 } from "../../storage/platform.js";
import { ByteReader } from "../../storage/read/byte-reader.js";
import { KeyCursor, type TermEntry } from "../../storage/read/key-cursor.js";
import type { Pages } from "../../storage/read/pages.js";
import { Segment } from "../../storage/read/segment.js";
import { type Chunks, FetchedPages } from "./chunks.js";

const ADDRESS_SPACE = 2 ** 31;

interface Entry extends TermEntry {
  readonly key: Uint8Array;
}

function isBefore(key: Uint8Array, other: Uint8Array): boolean {
  return compareKeys(key, key.length, other, other.length) < 0;
}

/** The packs whose blocks have been read. Each gets pages of its own, so that the kernel's pages never span two. */
class PackPages extends FetchedPages {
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

  prefetch(offset: number, length: number): void {
    const places = this.#places.slice(Math.floor(offset / PAGE_CONTENT), Math.ceil((offset + length) / PAGE_CONTENT));
    for (const { name } of places) void this.#chunks.fetch(name);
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
  readonly firstKeys: readonly Uint8Array[];
  readonly #names: BlockList["names"];
  readonly #chunks: Chunks;
  readonly #blocks = new Map<number, readonly Entry[]>();

  constructor(location: string, { blocks, directory }: Manifest, chunks: Chunks) {
    this.packs = new PackPages(location, chunks, directory);
    this.firstKeys = blocks.firstKeys.map(encodeUtf8);
    this.#names = blocks.names;
    this.#chunks = chunks;
  }

  /** The block that would hold the key. */
  blockFor(key: Uint8Array): number {
    return Math.max(firstWhere(this.firstKeys.length, (block) => isBefore(key, this.firstKeys[block])) - 1, 0);
  }

  /** Undefined if the block is here already. */
  fetch(block: number): Promise<void> | undefined {
    const name = nameAt(this.#names, block);
    return this.#chunks.has(name) ? undefined : this.#chunks.fetch(name);
  }

  entries(block: number): readonly Entry[] {
    const entries = this.#blocks.get(block) ?? this.#parse(this.#chunks.get([nameAt(this.#names, block)])[0]);
    this.#blocks.set(block, entries);
    return entries;
  }

  #parse(bytes: Uint8Array): Entry[] {
    const reader = new ByteReader(bytes);
    const take = (length: number): Uint8Array => {
      reader.at += length;
      return bytes.subarray(reader.at - length, reader.at);
    };
    const takeName = (): string =>
      Array.from(take(NAME_DIGITS / 2), (byte) => byte.toString(16).padStart(2, "0")).join("");
    const entries: Entry[] = [];
    let key = new Uint8Array(0);
    while (!reader.done) {
      const [terms, packLength] = [reader.varint(), reader.varint()];
      let offset = this.packs.add(Array.from({ length: Math.ceil(packLength / PIECE_BYTES) }, takeName), packLength);
      for (let term = 0; term < terms; term++) {
        const [shared, added] = [reader.varint(), reader.varint()];
        const start = key.subarray(0, shared);
        key = new Uint8Array(shared + added);
        const entry = { key, offset, length: reader.varint(), documents: reader.varint(), detail: reader.varint() };
        key.set(start);
        key.set(take(added), shared);
        entries.push(entry);
        offset += entry.length;
      }
    }
    return entries;
  }
}

type BlockReader = (block: number) => readonly Entry[];

class BlockCursor extends KeyCursor {
  readonly #dictionary: Dictionary;
  readonly #read: BlockReader;
  #block = 0;
  #place = -1;

  constructor(dictionary: Dictionary, read: BlockReader) {
    super(dictionary.packs, { terms: 0, levelOffsets: [], rootLength: 0 });
    this.#dictionary = dictionary;
    this.#read = read;
  }

  override advance(): boolean {
    return this.#moveTo(this.#block, this.#place + 1);
  }

  override seek(target: Uint8Array): boolean {
    if (this.#dictionary.firstKeys.length === 0) return false;
    const block = this.#dictionary.blockFor(target);
    const entries = this.#read(block);
    return this.#moveTo(
      block,
      firstWhere(entries.length, (place) => !isBefore(entries[place].key, target)),
    );
  }

  #moveTo(block: number, place: number): boolean {
    if (block >= this.#dictionary.firstKeys.length) return false;
    const entry = this.#read(block)[place];
    if (entry === undefined) return this.#moveTo(block + 1, 0);
    this.#block = block;
    this.#place = place;
    Object.assign(this, entry);
    this.keyLength = entry.key.length;
    return true;
  }
}

export class ExportedSegment extends Segment {
  readonly #dictionary: Dictionary;
  readonly #read: BlockReader;

  constructor(dictionary: Dictionary, table: Pages, read: BlockReader = (block) => dictionary.entries(block)) {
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
      if (arrival === undefined) return dictionary.entries(block);
      arrivals.push(arrival);
      return [{ key: dictionary.firstKeys[block], offset: 0, length: 0, documents: 0, detail: 0 }];
    });
  }

  override keys(): KeyCursor {
    return new BlockCursor(this.#dictionary, this.#read);
  }

  override findTerm(field: string, word: string): TermEntry | undefined {
    if (this.#dictionary.firstKeys.length === 0) return undefined;
    const key = termKey(field, word);
    const entries = this.#read(this.#dictionary.blockFor(key));
    const entry = entries[firstWhere(entries.length, (place) => !isBefore(entries[place].key, key))];
    return entry && !isBefore(key, entry.key) ? entry : undefined;
  }
}
