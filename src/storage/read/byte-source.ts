import { SwishError } from "../../model/errors.js";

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

/** What keeping an entry costs beside its bytes. */
const ENTRY_OVERHEAD = 256;

/** One memory budget for all that the readers of a file keep. When it is spent, the older half goes. */
export class ReadCache {
  readonly #budget: number;
  readonly #entries: { readonly bytes: number; readonly forget: () => void }[] = [];
  #used = 0;

  constructor(budget: number) {
    this.#budget = budget;
  }

  charge(bytes: number, forget: () => void): void {
    if (this.#used + bytes > this.#budget) this.#shrinkTo(this.#budget / 2);
    this.#entries.push({ bytes: bytes + ENTRY_OVERHEAD, forget });
    this.#used += bytes + ENTRY_OVERHEAD;
  }

  keep<Key, Value>(table: Map<Key, Value>, key: Key, value: Value, bytes: number): Value {
    this.charge(bytes, () => table.delete(key));
    table.set(key, value);
    return value;
  }

  clear(): void {
    this.#shrinkTo(0);
  }

  #shrinkTo(bytes: number): void {
    let count = 0;
    for (; this.#used > bytes; count++) {
      this.#entries[count].forget();
      this.#used -= this.#entries[count].bytes;
    }
    this.#entries.splice(0, count);
  }
}
