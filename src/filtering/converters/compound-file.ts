import { damaged } from "../failures.js";

const HEADER_TABLE_ENTRIES = 109;
const DIRECTORY_ENTRY_BYTES = 128;
const SMALL_SECTOR_BYTES = 64;
const SMALL_STREAM_LIMIT = 4096;
/** Larger numbers mark the end of a chain, a free sector and the like. */
const LAST_NUMBER = 0xfffffffa;
const STORAGE_TYPE = 1;

/** A folder of a compound file. An embedded object is one, with the same streams as a file of its kind. */
export interface Storage {
  stream(name: string): Buffer | undefined;
  /** The folders in it, by their names in lower case. */
  storages(): Map<string, Storage>;
}

export function isCompoundFile(bytes: Buffer): boolean {
  return bytes.length >= 4 && bytes.readUInt32BE(0) === 0xd0cf11e0;
}

/** An OLE compound file (MS-CFB), the container of .doc, .xls and .ppt. Damage shows as a RangeError. */
export class CompoundFile {
  readonly root: Storage;
  readonly #bytes: Buffer;
  readonly #sectorSize: number;
  readonly #table: Buffer;
  readonly #directory: Buffer;
  #small: { readonly store: Buffer; readonly table: Buffer } | undefined;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    const sectorShift = bytes.readUInt16LE(30);
    if (sectorShift !== 9 && sectorShift !== 12) throw damaged("its sectors have an impossible size");
    this.#sectorSize = 1 << sectorShift;
    this.#table = this.#readAllocationTable();
    this.#directory = this.#readChain(bytes.readUInt32LE(48));
    this.root = this.#storageOf(this.#directory);
  }

  /** The children of a folder form a tree of siblings. */
  #storageOf(folder: Buffer): Storage {
    const entries = new Map<string, Buffer>();
    const numbers = new Set([folder.readUInt32LE(76)]);
    for (const number of numbers) {
      if (number > LAST_NUMBER) continue;
      const entry = this.#directory.subarray(number * DIRECTORY_ENTRY_BYTES, (number + 1) * DIRECTORY_ENTRY_BYTES);
      entries.set(entry.toString("utf16le", 0, entry.readUInt16LE(64) - 2).toLowerCase(), entry);
      numbers.add(entry.readUInt32LE(68)).add(entry.readUInt32LE(72));
    }
    return {
      stream: (name) => {
        const entry = entries.get(name.toLowerCase());
        return entry === undefined || entry[66] === STORAGE_TYPE ? undefined : this.#readStream(entry);
      },
      storages: () => {
        const folders = [...entries].filter(([, entry]) => entry[66] === STORAGE_TYPE);
        return new Map(folders.map(([name, entry]) => [name, this.#storageOf(entry)]));
      },
    };
  }

  #readStream(entry: Buffer): Buffer {
    const start = entry.readUInt32LE(116);
    const size = entry.readUInt32LE(120);
    if (size === 0) return Buffer.alloc(0);
    const bytes = size < SMALL_STREAM_LIMIT ? this.#readSmallChain(start) : this.#readChain(start);
    if (bytes.length < size) throw damaged("it is cut short");
    return bytes.subarray(0, size);
  }

  #sector(number: number): Buffer {
    return this.#bytes.subarray((number + 1) * this.#sectorSize, (number + 2) * this.#sectorSize);
  }

  /** The header lists the table's first sectors; a chain of further lists names the rest. */
  #readAllocationTable(): Buffer {
    const count = this.#bytes.readUInt32LE(44);
    if (count * this.#sectorSize > this.#bytes.length) throw damaged("it is cut short");
    const sectors: Buffer[] = [];
    let list = this.#bytes.subarray(76, 76 + HEADER_TABLE_ENTRIES * 4);
    let nextList = this.#bytes.readUInt32LE(68);
    for (let offset = 0; sectors.length < count; offset += 4) {
      if (offset === list.length) {
        const sector = this.#sector(nextList);
        list = sector.subarray(0, -4);
        nextList = sector.readUInt32LE(this.#sectorSize - 4);
        offset = 0;
      }
      sectors.push(this.#sector(list.readUInt32LE(offset)));
    }
    return Buffer.concat(sectors);
  }

  #readChain(start: number): Buffer {
    return Buffer.concat(followChain(this.#table, start).map((number) => this.#sector(number)));
  }

  #readSmallChain(start: number): Buffer {
    this.#small ??= {
      store: this.#readChain(this.#directory.readUInt32LE(116)),
      table: this.#readChain(this.#bytes.readUInt32LE(60)),
    };
    const { store, table } = this.#small;
    const offsets = followChain(table, start).map((number) => number * SMALL_SECTOR_BYTES);
    return Buffer.concat(offsets.map((offset) => store.subarray(offset, offset + SMALL_SECTOR_BYTES)));
  }
}

function followChain(table: Buffer, start: number): number[] {
  const chain = new Set<number>();
  for (let number = start; number <= LAST_NUMBER; number = table.readUInt32LE(number * 4)) {
    if (chain.has(number)) throw damaged("its sectors form a loop");
    chain.add(number);
  }
  return [...chain];
}

/** A flaw in one of the extras must not cost the text. */
export function unlessMalformed<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
