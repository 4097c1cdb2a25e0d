import { randomBytes } from "node:crypto";
import { SwishError } from "../../model/errors.js";
import type { Cluster, Completeness, Json } from "./cluster.js";
import type { Head } from "./layout.js";
import { askingFor, readStamps, type StampTerms, stampEntries } from "./stamps.js";

const PAGE_SIZE = 2000;

export interface Hit<Source> {
  readonly _id: string;
  readonly _score: number | null;
  readonly _source: Source;
  readonly sort: readonly unknown[];
}

export interface SearchAnswer<Source, Aggregations = unknown> {
  readonly hits: {
    readonly total: { readonly value: number };
    readonly max_score: number | null;
    readonly hits: readonly Hit<Source>[];
  };
  readonly aggregations: Aggregations;
}

type Answer<Source, Aggregations> = SearchAnswer<Source, Aggregations & StampTerms> & Completeness;

/** A search has kept to a commit that a later one has replaced. */
export class Superseded extends SwishError {}

function isWhole({ timed_out, _shards }: Completeness): boolean {
  return !timed_out && _shards?.failed === 0 && _shards.successful === _shards.total;
}

/** One OpenSearch index of ours. A search of it is answered by every shard, and by no copy that lags (see stamps.ts). */
export class DataIndex {
  readonly cluster: Cluster;
  readonly name: string;
  /** The latest commit that is known, if it has one. */
  committed: Head | undefined;
  /** The one that searches need: the commit's, or that of this run's last refresh. */
  stamp: string;
  readonly #signal: AbortSignal | undefined;
  #shards: number | undefined;

  constructor(cluster: Cluster, name: string, committed?: Head, signal?: AbortSignal) {
    this.cluster = cluster;
    this.name = name;
    this.committed = committed;
    this.stamp = committed?.stamp ?? "none";
    this.#signal = signal;
  }

  /** Gives the entries of a new stamp, which searches need from now on. */
  async restamp(): Promise<[id: string, source: Json][]> {
    this.#shards ??= (await this.#ask({ size: 0 }, false, isWhole))._shards?.total ?? 1;
    this.stamp = randomBytes(8).toString("hex");
    return stampEntries(this.stamp, this.committed, this.#shards, this.cluster.url.part?.number);
  }

  async search<Source, Aggregations = unknown>(
    search: Json & { readonly aggs?: Json },
  ): Promise<SearchAnswer<Source, Aggregations>> {
    const body = { ...search, aggs: { ...search.aggs, ...askingFor(this.stamp) } };
    const isCurrent = (answer: Answer<Source, Aggregations>): boolean => {
      const { shards, floor } = readStamps(answer.aggregations);
      if (floor > (this.committed?.generation ?? Infinity)) {
        throw new Superseded("server-failed", this.cluster.failure("another run has changed the index").message);
      }
      return isWhole(answer) && shards === answer._shards?.total;
    };
    // A run searches just after its refresh, when no replica has the stamp yet.
    if (this.cluster.purpose === "search") {
      const answer = await this.#ask<Source, Aggregations>(body, false, isWhole);
      if (isCurrent(answer)) return answer;
    }
    return this.#ask(body, true, isCurrent);
  }

  async #ask<Source, Aggregations>(
    search: Json,
    ofPrimaries: boolean,
    isComplete: (answer: Answer<Source, Aggregations>) => boolean,
  ): Promise<Answer<Source, Aggregations>> {
    const query = { allow_partial_search_results: false, ...(ofPrimaries && { preference: "_primary_first" }) };
    // With no count at all, a later page would pass over the shards that have no more, and so over their stamps.
    const body = { track_total_hits: 1, ...search };
    const request = { method: "POST", path: `/${this.name}/_search`, query, body, signal: this.#signal } as const;
    return (await this.cluster.send(request, isComplete)).body;
  }

  /** All matches, a page at a time. Of those with equal `sort` values, some may be left out. */
  async *scan<Source>({
    size = PAGE_SIZE,
    ...body
  }: Json & { readonly sort: readonly unknown[]; readonly size?: number }): AsyncGenerator<readonly Hit<Source>[]> {
    for (let after: readonly unknown[] | undefined; ; ) {
      const { hits } = (await this.search<Source>({ ...body, size, search_after: after })).hits;
      if (hits.length > 0) yield hits;
      if (hits.length < size) return;
      after = hits[hits.length - 1].sort;
    }
  }

  async count(query: Json): Promise<number> {
    return (await this.search({ query, size: 0, track_total_hits: true })).hits.total.value;
  }

  /** Lets searches see all that has been written, once it is stamped. */
  async refresh(): Promise<void> {
    const request = { method: "POST", path: `/${this.name}/_refresh` } as const;
    await this.cluster.send<Completeness>(request, ({ _shards }) => !_shards?.failed);
  }

  /** The size of the primary shards, if the user may ask. */
  async bytes(): Promise<number | undefined> {
    type Statistics = { _all?: { primaries: { store?: { size_in_bytes: number } } } };
    const request = { method: "GET", path: `/${this.name}/_stats/store`, allow: [403] } as const;
    return (await this.cluster.send<Statistics>(request)).body._all?.primaries.store?.size_in_bytes;
  }
}
