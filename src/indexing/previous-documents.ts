import { SwishError } from "../model/errors.js";
import type { IndexWriter, StoredVersion } from "../storage/index-writer.js";

/** The documents that the index held when a run began, and what the run has done with each. */
export class PreviousDocuments {
  readonly #writer: IndexWriter;
  /** By path: whether the run has replaced or removed it, or only found it to be still there. */
  readonly #changed = new Map<string, boolean>();
  readonly #keptPrefixes: string[] = [];
  #anyLeft: boolean;

  constructor(writer: IndexWriter) {
    this.#writer = writer;
    this.#anyLeft = writer.previousCount > 0;
  }

  /** The stored version, unless the run has replaced or removed it. */
  find(path: string): StoredVersion | undefined {
    return this.#anyLeft && !this.#changed.get(path) ? this.#writer.find(path) : undefined;
  }

  keep(path: string): void {
    if (this.find(path)) this.note(path, "unchanged");
  }

  keepAllUnder(prefix: string): void {
    this.#keptPrefixes.push(prefix);
  }

  /** For a path that `find` knows. */
  note(path: string, outcome: "unchanged" | "replaced"): void {
    this.#changed.set(path, outcome === "replaced");
  }

  /** Removes the stored version, and any that this run added before `sequence`. */
  remove(path: string, sequence: number): void {
    if (this.find(path)) this.note(path, "replaced");
    this.#writer.remove(path, sequence);
  }

  clear(sequence: number): void {
    this.#anyLeft = false;
    this.#writer.clear(sequence);
  }

  *pathsUnder(prefix: string): Iterable<string> {
    for (const path of this.#writer.paths()) if (path.startsWith(prefix)) yield path;
  }

  /** `--sync`: removes what the source did not name. */
  removeUnnamed(force: boolean): void {
    const { previousCount } = this.#writer;
    if (this.#changed.size === previousCount) return;
    const unnamed: string[] = [];
    for (const path of this.#writer.paths()) {
      if (!this.#changed.has(path) && !this.#keptPrefixes.some((prefix) => path.startsWith(prefix))) unnamed.push(path);
    }
    if (2 * unnamed.length > previousCount && !force) {
      throw new SwishError(
        "too-many-removals",
        `--sync would remove ${unnamed.length} of the index's ${previousCount} documents, such as '${unnamed[0]}'. ` +
          "Nothing was changed. Check the source; if they are really gone, add --force.",
      );
    }
    for (const path of unnamed) this.#writer.remove(path, 0);
  }
}
