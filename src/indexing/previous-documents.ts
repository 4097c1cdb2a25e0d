import type { IndexWriter, StoredVersion } from "../storage/index-writer.js";
import type { ReplacedIndex } from "./replaced-index.js";
import type { RemovalReason } from "./run-report.js";

/**
 * The documents that the index held when a run began, and what the run has done with each. A rebuild can use none of
 * them, and only learns which of them it drops.
 */
export class PreviousDocuments {
  readonly #writer: IndexWriter;
  readonly #replaced: ReplacedIndex | undefined;
  /** By path: whether the run has replaced or removed it, or only found it to be still there. */
  readonly #changed = new Map<string, boolean>();
  readonly #removed = new Map<string, RemovalReason>();
  readonly #keptPrefixes: string[] = [];
  readonly #knownGone = new Set<string>();
  #anyLeft: boolean;

  constructor(writer: IndexWriter, replaced: ReplacedIndex | undefined) {
    this.#writer = writer;
    this.#replaced = replaced;
    this.#anyLeft = writer.previousCount > 0;
  }

  get count(): number {
    return this.#replaced?.count ?? this.#writer.previousCount;
  }

  /** The stored version, unless the run has replaced or removed it. */
  find(path: string): StoredVersion | undefined {
    return this.#anyLeft && !this.#changed.get(path) ? this.#writer.find(path) : undefined;
  }

  /** Whether an update's index held the path, whatever the run has done with it. */
  held(path: string): boolean {
    return this.#anyLeft && this.#writer.find(path) !== undefined;
  }

  /** The stored version stays, if there is one. */
  keep(path: string): void {
    if (this.find(path)) this.#changed.set(path, false);
  }

  keepAllUnder(prefix: string): void {
    this.#keptPrefixes.push(prefix);
  }

  /** Unless the source names it after all, a sync removes it even from under a prefix that is kept. */
  noteGone(path: string): void {
    this.#knownGone.add(path);
  }

  /** How many documents `keepAllUnder` would save. */
  countInDoubtUnder(prefix: string): number {
    return [...this.unnamedUnder(prefix)].filter((path) => !this.#knownGone.has(path)).length;
  }

  /** A new version is on its way into the index. */
  replace(path: string): void {
    if (this.find(path)) this.#changed.set(path, true);
    this.#removed.delete(path);
    this.#replaced?.noteRebuilt(path);
  }

  /** No new version will be indexed. An update keeps the stored one, and a rebuild drops it. */
  forgo(path: string, reason: RemovalReason): void {
    this.keep(path);
    this.#replaced?.noteLost(path, reason);
  }

  /** Removes the stored version, and any that this run added before `sequence`. */
  remove(path: string, sequence: number, reason: RemovalReason): void {
    if (this.held(path)) {
      this.#changed.set(path, true);
      this.#removed.set(path, reason);
    }
    this.#replaced?.noteLost(path, reason);
    this.#writer.remove(path, sequence);
  }

  clear(sequence: number): void {
    for (const path of this.#writer.paths()) this.#removed.set(path, "requested");
    this.#anyLeft = false;
    this.#writer.clear(sequence);
  }

  *pathsUnder(prefix: string): Iterable<string> {
    for (const path of this.#writer.paths()) if (path.startsWith(prefix)) yield path;
  }

  /** Those that the source has not named so far. */
  *unnamedUnder(prefix: string): Iterable<string> {
    for (const path of this.pathsUnder(prefix)) if (!this.#changed.has(path)) yield path;
    for (const [path, reason] of this.#replaced?.dropped() ?? []) {
      if (reason === "gone" && path.startsWith(prefix)) yield path;
    }
  }

  /** The documents that stay as they were. */
  *unchanged(): Iterable<[path: string, version: StoredVersion]> {
    for (const path of this.#writer.paths()) {
      const version = this.find(path);
      if (version) yield [path, version];
    }
  }

  /** `--sync`: removes what the source did not name. */
  removeUnnamed(): void {
    if (this.#changed.size === this.#writer.previousCount) return;
    for (const path of this.unnamedUnder("")) {
      if (!this.#isUnderKeptPrefix(path)) this.remove(path, 0, "gone");
    }
  }

  /** What the commit will take out of the index. */
  removals(): [path: string, reason: RemovalReason][] {
    if (!this.#replaced) return [...this.#removed];
    return Array.from(this.#replaced.dropped(), ([path, reason]) => [
      path,
      reason === "gone" && this.#isUnderKeptPrefix(path) ? "failed" : reason,
    ]);
  }

  close(): void {
    this.#replaced?.close();
  }

  #isUnderKeptPrefix(path: string): boolean {
    return !this.#knownGone.has(path) && this.#keptPrefixes.some((prefix) => path.startsWith(prefix));
  }
}
