import { SwishError } from "../model/errors.js";
import { grouped } from "../model/quantities.js";
import type { StoredVersion } from "../storage/index-writer.js";
import type { ServerTransaction } from "./server.js";
import { readDetails } from "./stored-forms.js";
import { labelOf } from "./tokens.js";

const SHARE_FETCHED_SINGLY = 0.03;
/** The paths of more documents than this are held in memory only if the run needs them all. */
const MAX_FETCHED_BY_CHOICE = 2_000_000;
/** All that a Map holds. */
const MAX_FETCHED = 2 ** 24;

function versionOf({ size, modified, fingerprint }: StoredVersion): StoredVersion {
  return { size, modified, fingerprint };
}

/** `fetch`, `find` and `paths` of an `IndexWriter`: what a run has learnt of the documents in the server. */
export class StoredVersions {
  readonly previousCount: number;
  readonly #server: Pick<ServerTransaction, "find" | "allDetails">;
  readonly #versions = new Map<string, StoredVersion | undefined>();
  #hasAll: boolean;

  constructor(server: Pick<ServerTransaction, "find" | "allDetails">, previousCount: number) {
    this.previousCount = previousCount;
    this.#server = server;
    this.#hasAll = previousCount === 0;
  }

  /** A run that asks after more than a small share of the index is served sooner by fetching it all. */
  async fetch(path?: string): Promise<void> {
    if (this.#hasAll || (path !== undefined && this.#versions.has(path))) return;
    const { previousCount } = this;
    const singly = previousCount > MAX_FETCHED_BY_CHOICE || this.#versions.size < previousCount * SHARE_FETCHED_SINGLY;
    if (path !== undefined && singly) {
      const found = await this.#server.find(labelOf(path));
      this.#versions.set(path, found && versionOf(readDetails(found.details)));
      return;
    }
    if (previousCount > MAX_FETCHED) {
      const message = `This run needs all the paths of the index in memory, which holds ${grouped(MAX_FETCHED)} at most`;
      throw new SwishError("unsupported", `${message}. Update it by path, or rebuild it`);
    }
    for await (const json of this.#server.allDetails()) {
      const details = readDetails(json);
      this.#versions.set(details.path, versionOf(details));
    }
    this.#hasAll = true;
  }

  find(path: string): StoredVersion | undefined {
    return this.#versions.get(path);
  }

  *paths(): Iterable<string> {
    for (const [path, version] of this.#versions) if (version) yield path;
  }
}
