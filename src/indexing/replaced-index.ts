import { openWriter } from "../locations/open-writer.js";
import { type ErrorCode, SwishError } from "../model/errors.js";
import { isServerLocation } from "../model/location.js";
import { openSnapshot } from "../storage/open-snapshot.js";
import { SMALL_CACHE_BYTES } from "../storage/read/byte-source.js";
import type { RunOptions } from "./run-options.js";
import type { RemovalReason } from "./run-report.js";

/** A server's paths are held in memory. Those of a larger index are fetched only to enforce a limit on removals. */
const MAX_UNGUARDED_IN_SERVER = 2_000_000;
/** After these the old index may be readable again in a moment, and the rebuild would go ahead with no limit. */
const PASSING: readonly ErrorCode[] = ["index-locked", "server-failed"];

interface StoredPaths {
  readonly count: number;
  paths(): Iterable<string>;
  close(): void;
}

/** 52 bits, so that no two paths of an index are likely to share a hash. It is never 0. */
function hashOf(path: string): number {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  for (let at = 0; at < path.length; at++) {
    const unit = path.charCodeAt(at);
    low = Math.imul(low ^ unit, 0x01000193);
    high = Math.imul(high ^ (high >>> 15) ^ unit, 0x85ebca6b);
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0) + 1;
}

function pathsInFile(location: string): StoredPaths {
  const snapshot = openSnapshot(location, SMALL_CACHE_BYTES);
  function* paths(): Generator<string> {
    for (const segment of snapshot.segments) {
      for (let document = 0; document < segment.documentCount; document++) {
        if (segment.isLive(document)) yield segment.path(document);
      }
    }
  }
  return { count: snapshot.documentCount, paths, close: () => snapshot.close() };
}

async function pathsInServer(location: string, isGuarded: boolean): Promise<StoredPaths | undefined> {
  const writer = await openWriter(location, "update");
  try {
    if (!isGuarded && writer.previousCount > MAX_UNGUARDED_IN_SERVER) return undefined;
    await writer.fetch?.();
    const paths = [...writer.paths()];
    return { count: paths.length, paths: () => paths, close: () => {} };
  } finally {
    await writer.abort();
  }
}

/** The index that a rebuild replaces, and which of its documents the rebuild has too. It costs 14 bytes for each. */
export class ReplacedIndex {
  readonly #stored: StoredPaths;
  /** A hash table of its paths, with open addressing. 0 is an empty slot. */
  readonly #hashes: Float64Array;
  readonly #isMissing: Uint8Array;
  readonly #reasons = new Map<string, RemovalReason>();
  #isOpen = true;

  private constructor(stored: StoredPaths) {
    this.#stored = stored;
    this.#hashes = new Float64Array(Math.ceil(1.5 * stored.count) + 1);
    this.#isMissing = new Uint8Array(this.#hashes.length);
    for (const path of stored.paths()) {
      const hash = hashOf(path);
      const slot = this.#slotOf(hash);
      this.#hashes[slot] = hash;
      this.#isMissing[slot] = 1;
    }
  }

  /** Undefined for an update, and where there is no index that can be read. A rebuild replaces a damaged one too. */
  static async open(location: string, options: RunOptions): Promise<ReplacedIndex | undefined> {
    // With `-N`, a rebuild makes one night's additions, which are not meant to resemble the last night's.
    if (options.mode !== "rebuild" || options.newerThan !== undefined) return undefined;
    const isGuarded = (options.maxRemovals ?? options.settings.maxRemovals) !== undefined;
    let stored: StoredPaths | undefined;
    try {
      stored = isServerLocation(location) ? await pathsInServer(location, isGuarded) : pathsInFile(location);
      return stored && new ReplacedIndex(stored);
    } catch (error) {
      stored?.close();
      if (!(error instanceof SwishError) || (isGuarded && PASSING.includes(error.code))) throw error;
      if (error.code !== "index-missing" && isGuarded) {
        options.onWarning?.(`The limit on removals cannot be checked against the old index. ${error.message}`);
      }
      return undefined;
    }
  }

  get count(): number {
    return this.#stored.count;
  }

  noteRebuilt(path: string): void {
    this.#isMissing[this.#slotOf(hashOf(path))] = 0;
  }

  noteLost(path: string, reason: RemovalReason): void {
    const slot = this.#slotOf(hashOf(path));
    if (this.#hashes[slot] === 0) return;
    this.#isMissing[slot] = 1;
    this.#reasons.set(path, reason);
  }

  /** The documents that the new index lacks. */
  *dropped(): Generator<[path: string, reason: RemovalReason]> {
    if (!this.#isMissing.includes(1)) return;
    for (const path of this.#stored.paths()) {
      if (this.#isMissing[this.#slotOf(hashOf(path))]) yield [path, this.#reasons.get(path) ?? "gone"];
    }
  }

  close(): void {
    if (this.#isOpen) this.#stored.close();
    this.#isOpen = false;
  }

  /** The slot that holds the hash, or else the empty one where it belongs. */
  #slotOf(hash: number): number {
    const hashes = this.#hashes;
    let slot = (hash >>> 0) % hashes.length;
    while (hashes[slot] !== 0 && hashes[slot] !== hash) slot = (slot + 1) % hashes.length;
    return slot;
  }
}
