// The chunks of an export: files of compressed bytes, each named by a hash of its content.
import { hash } from "node:crypto";
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { type ChunkList, chunkFile, NAME_DIGITS } from "../storage/format/export-layout.js";

const compress = promisify(deflate);
const OUR_FILE = new RegExp(`^[0-9a-f]{${NAME_DIGITS}}\\.bin(?:\\.\\d+)?$`);

/** Readers see the old file or the new one, and a killed run leaves no half. */
export function replaceFile(path: string, content: Uint8Array | string): void {
  writeFileSync(`${path}.${process.pid}`, content);
  renameSync(`${path}.${process.pid}`, path);
}

export class ChunkFolder {
  /** The unpacked size of the chunks that this export uses. */
  bytes = 0;
  /** How many of them the folder did not have. */
  written = 0;
  readonly #top: string;
  readonly #present: ReadonlySet<string>;
  readonly #used = new Set<string>();
  #pending: Promise<void>[] = [];

  constructor(top: string) {
    const folder = dirname(join(top, chunkFile("")));
    mkdirSync(folder, { recursive: true });
    this.#top = top;
    this.#present = new Set(readdirSync(folder).flatMap((name) => (OUR_FILE.test(name) ? join(folder, name) : [])));
  }

  get count(): number {
    return this.#used.size;
  }

  /** Gives the chunk's name. `content` must not change until `settle`. */
  add(content: Uint8Array, level: number): string {
    const name = hash("sha1", content).slice(0, NAME_DIGITS);
    const path = join(this.#top, chunkFile(name));
    if (this.#used.has(path)) return name;
    this.#used.add(path);
    this.bytes += content.length;
    if (this.#present.has(path)) return name;
    this.written++;
    // The other cores compress while this one goes on.
    const writing = compress(content, { level, chunkSize: content.length + 64 }).then((packed) =>
      replaceFile(path, packed),
    );
    writing.catch(() => {});
    this.#pending.push(writing);
    return name;
  }

  /** Waits until all that was added is in its files. */
  async settle(): Promise<void> {
    await Promise.all(this.#pending.splice(0));
  }

  /** Removes the chunks of earlier exports, so that a removed page's text does not stay public. */
  removeUnused(): void {
    for (const path of this.#present) if (!this.#used.has(path)) rmSync(path, { force: true });
  }
}

/** Fixed random numbers for the rolling hash of FastCDC. */
const GEAR = Int32Array.from({ length: 256 }, (_, byte) => hash("sha1", Uint8Array.of(byte), "buffer").readInt32LE());
const CHUNK_BITS = 12;
const TABLE_LEVEL = 6;

/** Cuts bytes into chunks where their content says, so that an insertion changes only the chunks around it. */
export function cutIntoChunks(bytes: Uint8Array, folder: ChunkFolder): Omit<ChunkList, "preloaded"> {
  const lengths: number[] = [];
  let names = "";
  for (let start = 0; start < bytes.length; ) {
    const limit = Math.min(bytes.length, start + (2 << CHUNK_BITS));
    let end = Math.min(limit, start + (1 << (CHUNK_BITS - 1)));
    for (let rolling = -1; end < limit && rolling >>> (33 - CHUNK_BITS) !== 0; end++) {
      rolling = ((rolling << 1) + GEAR[bytes[end]]) | 0;
    }
    names += folder.add(bytes.subarray(start, end), TABLE_LEVEL);
    lengths.push(end - start);
    start = end;
  }
  return { names, lengths };
}
