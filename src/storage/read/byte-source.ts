import { closeSync, readSync } from "node:fs";
import { messageOf, SwishError } from "../../model/errors.js";
import { ReadCache } from "./read-cache.js";

/** Where pages come from. */
export interface ByteSource {
  /** For messages. */
  readonly name: string;
  readonly cache: ReadCache;
  /** Bytes that the caller may change; fewer than `length` if the source ends first. `spare` may be used. */
  read(offset: number, length: number, spare?: Buffer): Buffer;
}

export function damaged(name: string, what: string): SwishError {
  return new SwishError("index-damaged", `Index file "${name}" is ${what}. Rebuild it, or restore it from a backup`);
}

/** Enough for a writer, which reads most things once. */
export const SMALL_CACHE_BYTES = 8 << 20;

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

  read(offset: number, length: number, spare?: Buffer): Buffer {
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

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    name: "(in memory)",
    cache: new ReadCache(SMALL_CACHE_BYTES),
    read: (offset, length) => Buffer.from(bytes.subarray(offset, offset + length)),
  };
}
