import { openWriter } from "../locations/open-writer.js";
import { type ErrorCode, SwishError } from "../model/errors.js";
import { isServerLocation } from "../model/location.js";
import { firstWhere } from "../storage/first-where.js";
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

/** 52 bits, so that no two paths of an index are likely to share a hash. */
function hashOf(path: string): number {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  for (let at = 0; at < path.length; at++) {
    const unit = path.charCodeAt(at);
    low = Math.imul(low ^ unit, 0x01000193);
    high = Math.imul(high ^ (high >>> 15) ^ unit, 0x85ebca6b);
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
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

/** The index that a rebuild replaces, and which of its documents the rebuild has too. It costs 9 bytes for each. */
export class ReplacedIndex {
  readonly #stored: StoredPaths;
  /** Of its paths, in ascending order. */
  readonly #hashes: Float64Array;
  readonly #isRebuilt: Uint8Array;
  readonly #reasons = new Map<string, RemovalReason>();
  #isOpen = true;

  private constructor(stored: StoredPaths) {
    this.#stored = stored;
    this.#hashes = new Float64Array(stored.count);
    this.#isRebuilt = new Uint8Array(stored.count);
    let place = 0;
    for (const path of stored.paths()) this.#hashes[place++] = hashOf(path);
    this.#hashes.sort();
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
    const place = this.#placeOf(path);
    if (place >= 0) this.#isRebuilt[place] = 1;
  }

  noteLost(path: string, reason: RemovalReason): void {
    const place = this.#placeOf(path);
    if (place < 0) return;
    this.#isRebuilt[place] = 0;
    this.#reasons.set(path, reason);
  }

  /** The documents that the new index lacks. */
  *dropped(): Generator<[path: string, reason: RemovalReason]> {
    if (!this.#isRebuilt.includes(0)) return;
    for (const path of this.#stored.paths()) {
      if (!this.#isRebuilt[this.#placeOf(path)]) yield [path, this.#reasons.get(path) ?? "gone"];
    }
  }

  close(): void {
    if (this.#isOpen) this.#stored.close();
    this.#isOpen = false;
  }

  #placeOf(path: string): number {
    const hash = hashOf(path);
    const place = firstWhere(this.count, (at) => this.#hashes[at] >= hash);
    return this.#hashes[place] === hash ? place : -1;
  }
}
