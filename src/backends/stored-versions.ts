import { SwishError } from "../model/errors.js";
import { grouped } from "../model/quantities.js";
import type { StoredVersion } from "../storage/index-writer.js";
import { readDetails } from "./stored-forms.js";

/** The paths of more documents than this are held in memory only if the run needs them all. */
const MAX_FETCHED_BY_CHOICE = 2_000_000;
/** All that a Map holds. */
const MAX_FETCHED = 2 ** 24;

/** Gives the `details` of documents. */
export interface DetailsSource {
  /** A request takes as long as fetching so many documents more. */
  readonly requestCost: number;
  /** Of those that have these paths. */
  detailsAt(paths: readonly string[]): Promise<string[]>;
  allDetails(): AsyncIterable<string>;
}

function versionOf({ size, modified, fingerprint }: StoredVersion): StoredVersion {
  return { size, modified, fingerprint };
}

/** `fetch`, `find` and `paths` of an `IndexWriter`: what a run has learnt of the documents in the server. */
export class StoredVersions {
  readonly previousCount: number;
  readonly #server: DetailsSource;
  readonly #versions = new Map<string, StoredVersion | undefined>();
  #hasAll: boolean;
  #cost = 0;

  constructor(server: DetailsSource, previousCount: number) {
    this.previousCount = previousCount;
    this.#server = server;
    this.#hasAll = previousCount === 0;
  }

  /** Undefined if there is nothing to wait for. */
  fetch(path?: string): Promise<void> | undefined {
    if (this.#hasAll) return undefined;
    if (path === undefined) return this.#fetchAll();
    return this.#versions.has(path) ? undefined : this.fetchSome([path]);
  }

  /** Once a run's questions have cost as much as fetching the whole index would, it does that. */
  protected async fetchSome(paths: readonly string[]): Promise<void> {
    const unknown = this.#hasAll ? [] : paths.filter((path) => !this.#versions.has(path));
    if (unknown.length === 0) return;
    if (this.#cost >= this.previousCount && this.previousCount <= MAX_FETCHED_BY_CHOICE) return this.#fetchAll();
    this.#cost += this.#server.requestCost + unknown.length;
    const found = await this.#server.detailsAt(unknown);
    for (const path of unknown) this.#versions.set(path, undefined);
    for (const json of found) this.#note(json);
  }

  #note(json: string): void {
    const details = readDetails(json);
    this.#versions.set(details.path, versionOf(details));
  }

  async #fetchAll(): Promise<void> {
    const { previousCount } = this;
    if (previousCount > MAX_FETCHED) {
      const message = `This run needs all the paths of the index in memory, which holds ${grouped(MAX_FETCHED)} at most`;
      throw new SwishError("unsupported", `${message}. Update it by path, or rebuild it`);
    }
    for await (const json of this.#server.allDetails()) this.#note(json);
    this.#hasAll = true;
  }

  find(path: string): StoredVersion | undefined {
    return this.#versions.get(path);
  }

  *paths(): Iterable<string> {
    for (const [path, version] of this.#versions) if (version) yield path;
  }
}
