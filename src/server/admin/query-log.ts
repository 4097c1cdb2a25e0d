const MAX_QUERIES = 4000;
const MAX_QUERY_LENGTH = 200;

export interface QueryCount {
  readonly query: string;
  readonly searches: number;
  /** The number of hits when it was last searched for. */
  readonly total: number;
}

/** Counts queries, in bounded memory, for the status page. Nothing is written to disk. */
export class QueryLog {
  readonly since = new Date();
  readonly #counts = new Map<string, QueryCount>();
  #searches = 0;

  get searches(): number {
    return this.#searches;
  }

  record(written: string, total: number): void {
    const query = written.toLowerCase().replace(/\s+/g, " ").trim().slice(0, MAX_QUERY_LENGTH);
    const searches = (this.#counts.get(query)?.searches ?? 0) + 1;
    // The map is kept in order of last use, so that of two equally common queries the older is dropped.
    this.#counts.delete(query);
    this.#counts.set(query, { query, searches, total });
    this.#searches++;
    if (this.#counts.size > MAX_QUERIES) {
      for (const rare of this.commonest().slice(MAX_QUERIES / 2)) this.#counts.delete(rare.query);
    }
  }

  commonest(): QueryCount[] {
    return [...this.#counts.values()].reverse().sort((a, b) => b.searches - a.searches);
  }
}
