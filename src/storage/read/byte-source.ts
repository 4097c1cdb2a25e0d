import { SwishError } from "../../model/errors.js";
import { ReadCache } from "./read-cache.js";

/** Where pages come from. */
export interface ByteSource {
  /** For messages. */
  readonly name: string;
  readonly cache: ReadCache;
  /**
   * Bytes that the caller may change; fewer than `length` if the source ends first. `spare` may be used. An error
   * that this throws leaves every reader sound, so a source can fetch what was missing and have the call made again.
   */
  read(offset: number, length: number, spare?: Uint8Array): Uint8Array;
}

export function damaged(name: string, what: string): SwishError {
  return new SwishError("index-damaged", `Index file "${name}" is ${what}. Rebuild it, or restore it from a backup`);
}

/** Enough for a writer, which reads most things once. */
export const SMALL_CACHE_BYTES = 8 << 20;

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    name: "(in memory)",
    cache: new ReadCache(SMALL_CACHE_BYTES),
    read: (offset, length) => new Uint8Array(bytes.subarray(offset, offset + length)),
  };
}
