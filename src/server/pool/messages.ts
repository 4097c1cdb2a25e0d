// What passes between the pool and its threads. Indexes go by their names here; only the threads use locations.
import type { ErrorCode } from "../../model/errors.js";
import { named } from "../../model/names.js";
import type { SearchOptions, WordOptions } from "../../search/search-options.js";
import type { Completion, IndexHeader, SearchResult } from "../../search/search-result.js";

export type Found = Omit<SearchResult, "parsed">;

export interface Operations {
  search(query: string, options: SearchOptions): Promise<Found>;
  complete(prefix: string, options: WordOptions): Promise<Completion[]>;
  /** The indexed size of each path, or undefined for one that no index holds. */
  sizes(paths: readonly string[]): Promise<(number | undefined)[]>;
}

export type ServedHeader = Pick<
  IndexHeader,
  | "name"
  | "description"
  | "indexedAt"
  | "documents"
  | "bytes"
  | "fields"
  | "properties"
  | "storesText"
  | "preset"
  | "syntax"
  | "defaultOperator"
>;

export interface ServedIndex {
  readonly name: string;
  readonly header: ServedHeader;
  /** Why the index cannot be followed. It is not for visitors. */
  readonly problem?: string;
}

export function hasProperty(indexes: readonly ServedIndex[], wanted: string): boolean {
  const key = wanted.toLowerCase();
  return indexes.some(({ header }) => named(header.properties, key) !== undefined);
}

export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly offset?: number;
}

export interface Job {
  readonly id: number;
  readonly operation: keyof Operations;
  readonly parameters: readonly unknown[];
}

export type PoolMessage = Job | "close";

export type ThreadMessage =
  | { readonly kind: "state"; readonly indexes: readonly ServedIndex[] }
  | { readonly kind: "cannot-open"; readonly failure: Failure }
  | { readonly kind: "done"; readonly id: number; readonly result: unknown }
  | { readonly kind: "failed"; readonly id: number; readonly failure: Failure };
