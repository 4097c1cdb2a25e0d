// An index in a file. With ../platform.ts, this is the part of reading that needs Node.
import { closeSync, constants, fstatSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { messageOf, SwishError, systemCodeOf } from "../../model/errors.js";
import { HEADER_BYTES } from "../format/layout.js";
import { type ByteSource, ReadCache } from "./byte-source.js";
import { type Commit, readCommit } from "./commit.js";

export class FileSource implements ByteSource {
  readonly name: string;
  readonly cache: ReadCache;
  #descriptor: number | undefined;

  constructor(name: string, descriptor: number, cacheBytes: number) {
    this.name = name;
    this.cache = new ReadCache(cacheBytes);
    this.#descriptor = descriptor;
  }

  /** The number of a closed descriptor may come to mean another file, so it is never given out. */
  get descriptor(): number {
    if (this.#descriptor === undefined) throw new SwishError("closed", `Index file "${this.name}" has been closed`);
    return this.#descriptor;
  }

  read(offset: number, length: number, spare?: Uint8Array): Uint8Array {
    const descriptor = this.descriptor;
    const bytes = spare?.subarray(0, length) ?? Buffer.allocUnsafeSlow(length);
    try {
      for (let filled = 0; filled < length; ) {
        const count = readSync(descriptor, bytes, filled, length - filled, offset + filled);
        if (count === 0) return bytes.subarray(0, filled);
        filled += count;
      }
    } catch (cause) {
      throw new SwishError("io", `Could not read the index file "${this.name}": ${messageOf(cause)}`, { cause });
    }
    return bytes;
  }

  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    this.cache.clear();
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** An open index file, at its latest commit. */
export interface IndexFile extends Commit {
  readonly source: FileSource;
  readonly stats: Stats;
}

function readIndexFile(source: FileSource): IndexFile {
  const stats = fstatSync(source.descriptor);
  if (!stats.isFile()) {
    throw new SwishError("index-foreign", `"${source.name}" is not a file, so it is not a swish-stream index`);
  }
  // A writer may have made the file longer since it was opened.
  const reaches = (end: number): boolean => end <= stats.size || end <= fstatSync(source.descriptor).size;
  return { ...readCommit(source, reaches), source, stats };
}

function openDescriptor(location: string, access: "read" | "write"): number {
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    return openSync(location, (access === "read" ? constants.O_RDONLY : constants.O_RDWR) | constants.O_NONBLOCK);
  } catch (cause) {
    const missing = systemCodeOf(cause) === "ENOENT";
    const reason = missing ? "No such file or directory" : messageOf(cause);
    const message = `Index file error: Could not open the index file '${location}': ${reason}`;
    throw new SwishError(missing ? "index-missing" : "io", message, { cause });
  }
}

/** Whether `location` still names the file that is open. */
export function isStillAt({ stats }: IndexFile, location: string): boolean {
  const now = statSync(location, { throwIfNoEntry: false });
  return now?.dev === stats.dev && now.ino === stats.ino;
}

const spareHeader = new Uint8Array(HEADER_BYTES);

/** Whether opening `location` again could give another commit. Costs a `stat` and one small read. */
export function hasMovedOn(file: IndexFile, location: string): boolean {
  try {
    return (
      !isStillAt(file, location) || Buffer.compare(file.source.read(0, HEADER_BYTES, spareHeader), file.header) !== 0
    );
  } catch {
    return true;
  }
}

export function openIndexFile(location: string, access: "read" | "write", cacheBytes: number): IndexFile {
  const source = new FileSource(location, openDescriptor(location, access), cacheBytes);
  try {
    return readIndexFile(source);
  } catch (error) {
    source.close();
    throw error;
  }
}
