import { containerOf, MEMBER_SEPARATOR } from "../model/members.js";
import type { IndexWriter, StoredVersion } from "../storage/index-writer.js";
import type { ReplacedIndex } from "./replaced-index.js";
import type { RemovalReason } from "./run-report.js";

const NO_MEMBERS: ReadonlySet<string> = new Set();

/**
 * The documents that the index held when a run began, and what the run has done with each. A rebuild can use none of
 * them, and only learns which of them it drops.
 */
export class PreviousDocuments {
  readonly #writer: IndexWriter;
  readonly #replaced: ReplacedIndex | undefined;
  readonly #isUpdate: boolean;
  /** By path: whether the run has replaced or removed it, or only found it to be still there. */
  readonly #changed = new Map<string, boolean>();
  readonly #removed = new Map<string, RemovalReason>();
  readonly #keptPrefixes: string[] = [];
  readonly #knownGone = new Set<string>();
  /** The paths of members by that of their container, once they have been looked for. */
  #members: Map<string, Set<string>> | undefined;
  #anyLeft: boolean;

  constructor(writer: IndexWriter, replaced: ReplacedIndex | undefined, isUpdate: boolean) {
    this.#isUpdate = isUpdate;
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

  /** Whether the index has the path, as a document or as a container. */
  has(path: string): boolean {
    return this.find(path) !== undefined || this.membersOf(path).size > 0;
  }

  /** The members of an archive or a mailbox: those that the index held, and those that an update has added. */
  membersOf(container: string): ReadonlySet<string> {
    return this.#membersByContainer().get(container) ?? NO_MEMBERS;
  }

  /** The index has no record of a container but in its members, so they must all be of one version. */
  findContainer(path: string, size: number): StoredVersion | undefined {
    let first: StoredVersion | undefined;
    for (const member of this.membersOf(path)) {
      const version = this.find(member);
      first ??= version;
      if (!version || version.fingerprint !== first?.fingerprint || version.modified !== first?.modified)
        return undefined;
    }
    return first && { ...first, size };
  }

  /** The stored version stays, if there is one, and so do its members. */
  keep(path: string): void {
    if (this.find(path)) this.#changed.set(path, false);
    for (const member of this.membersOf(path)) this.keep(member);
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

  replaceMember(container: string, path: string): void {
    this.replace(path);
    // An update may go on to change or remove the container. Other runs are spared the memory.
    if (this.#isUpdate) this.#noteMember(container, path);
  }

  /** No new version will be indexed. An update keeps the stored one, and a rebuild drops it. */
  forgo(path: string, reason: RemovalReason): void {
    this.keep(path);
    this.#replaced?.noteLost(path, reason);
  }

  /** Removes the stored version, and any that this run added before `sequence`. */
  remove(path: string, sequence: number, reason: RemovalReason): void {
    this.removeAlone(path, sequence, reason);
    this.removeMembers(path, sequence, reason);
  }

  removeMembers(container: string, sequence: number, reason: RemovalReason): void {
    for (const member of this.membersOf(container)) this.removeAlone(member, sequence, reason);
  }

  removeAlone(path: string, sequence: number, reason: RemovalReason): void {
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

  #membersByContainer(): Map<string, Set<string>> {
    if (this.#members !== undefined) return this.#members;
    this.#members = new Map();
    for (const path of this.#writer.previousSchema?.build?.members ? this.#writer.paths() : []) {
      const container = path.includes(MEMBER_SEPARATOR) && containerOf(path, this.#writer.find(path)?.fingerprint);
      if (container) this.#noteMember(container, path);
    }
    return this.#members;
  }

  #noteMember(container: string, path: string): void {
    const all = this.#membersByContainer();
    all.set(container, (all.get(container) ?? new Set<string>()).add(path));
  }

  #isUnderKeptPrefix(path: string): boolean {
    return !this.#knownGone.has(path) && this.#keptPrefixes.some((prefix) => path.startsWith(prefix));
  }
}
