import { type Index, joinIndexes, openIndex } from "../../library/open-index.js";
import { SwishError } from "../../model/errors.js";
import { FollowedIndex } from "../../server/pool/followed-index.js";

/** The indexes as they were at one moment. */
export interface Snapshot {
  readonly index: Index;
  /** The same for the same commits, in any process. */
  readonly version: string;
  readonly parts: readonly Index[];
}

/** The indexes of `rpc`, which answers one request at a time. */
export class OpenIndexes {
  readonly names: readonly string[];
  readonly #followed: FollowedIndex[] = [];
  /** Those that are still open, the newest last. */
  #snapshots: Snapshot[] = [];

  private constructor(names: readonly string[]) {
    this.names = names;
  }

  static async open(
    locations: Readonly<Record<string, string>>,
    warn: (message: string) => void,
  ): Promise<OpenIndexes> {
    const all = new OpenIndexes(Object.keys(locations));
    try {
      for (const [name, location] of Object.entries(locations)) {
        const followed: FollowedIndex = new FollowedIndex(location, await openIndex(location), {
          onChange: () => followed.problem && warn(`'${name}' is searched as it was. ${followed.problem}`),
          onRetire: (part) => all.#retire(part),
        });
        all.#followed.push(followed);
      }
    } catch (error) {
      await all.close();
      throw error;
    }
    return all;
  }

  /** Opens again whatever has changed, so that a client finds what it has just indexed. */
  async current(): Promise<Snapshot> {
    for (const followed of this.#followed) await followed.refresh();
    const last = this.#snapshots.at(-1);
    if (last?.parts.every((part, place) => part === this.#followed[place].snapshot)) return last;
    const parts = this.#followed.map(({ snapshot }) => snapshot);
    const index = joinIndexes(parts);
    const version = index.headers.map((each) => [+each.indexedAt, each.bytes, each.occurrences].join("-")).join("+");
    this.#snapshots.push({ index, version, parts });
    return this.#snapshots[this.#snapshots.length - 1];
  }

  /** For the later pages of a search. An index stays open until it has changed twice. */
  async at(version: string): Promise<Snapshot> {
    const snapshot = this.#snapshots.findLast((each) => each.version === version) ?? (await this.current());
    if (snapshot.version === version) return snapshot;
    throw new SwishError("index-changed", "The index has changed since this search. Run the search again");
  }

  async close(): Promise<void> {
    for (const followed of this.#followed) await followed.close();
  }

  #retire(part: Index): void {
    this.#snapshots = this.#snapshots.filter(({ parts }) => !parts.includes(part));
    // Nothing was written, so a failure to close loses nothing.
    part.close().catch(() => {});
  }
}
