/** A part of an HTML document, as Swish-e's `-t` names them. */
export type Context = "head" | "body" | "title" | "heading" | "emphasis" | "comment" | "meta";

export const SYNTAXES = ["swish", "simple", "advanced"] as const;

export interface SortKey {
  /** A property's name or alias, or `swishrank`, `swishfilenum` or `swishdbfile`. */
  readonly property: string;
  readonly descending?: boolean;
}

/**
 * Keeps the documents whose property lies between the bounds, both included. For a number or a date a bound may be
 * text: digits (seconds since the epoch for a date) or an ISO 8601 date, which as `to` covers the whole day.
 */
export interface Range {
  readonly property: string;
  readonly from?: string | number | Date;
  readonly to?: string | number | Date;
}

export interface SnippetOptions {
  /** About how many characters. Default: 200. */
  readonly length?: number;
}

export interface SearchOptions {
  /** How many hits to pass over. Default: 0. */
  readonly offset?: number;
  /** The most hits to return; `Infinity` for all. Default: the index's MaxHits, or else 10. */
  readonly limit?: number;
  /** Default: best rank first. Ties go by path. */
  readonly sort?: readonly SortKey[];
  readonly ranges?: readonly Range[];
  /** Keeps the documents whose path begins with this. */
  readonly pathPrefix?: string;
  /** Keeps the documents whose text properties hold these substrings, in any case: `{ swishdocpath: "2024" }`. */
  readonly contains?: Readonly<Record<string, string>>;
  /** An empty query matches every document. Default: only with `contains`. */
  readonly browse?: boolean;
  /** Searches only these of the open indexes, by `location` as their headers give it. Default: all. */
  readonly indexes?: readonly string[];
  /** Words match only in these parts of a document. */
  readonly context?: readonly Context[];
  /** The names or aliases of the properties that each hit carries. Default: all. */
  readonly properties?: readonly string[];
  readonly snippets?: boolean | SnippetOptions;
  /** Each hit names its best section, if the index has them. That reads the stored text. Default: true. */
  readonly sections?: boolean;
  /** Each hit lists the words of the query that it holds. Default: false. */
  readonly matchedWords?: boolean;
  /** Each hit says what its score is the sum of. An index in a server cannot. Default: false. */
  readonly explain?: boolean;
  /** False lets the search skip what cannot reach the page. The hits stay the same. Default: true. */
  readonly exactTotal?: boolean;
  /**
   * Properties whose values are counted over all matches. `swishfolder` counts the first folder below `pathPrefix`,
   * or below the folder that all paths share; each of its values is a whole prefix, such as `https://site/news/`.
   */
  readonly facets?: readonly string[];
  /** The most values to return for each facet. Default: 20. */
  readonly facetLimit?: number;
  /** A word also finds the longer words that it begins. With `last`, only a word that ends the query does. */
  readonly prefix?: boolean | "last";
  /** A word also finds words with nearly its spelling, as `word~` does. Default: false. */
  readonly fuzzy?: boolean;
  /** Offer a corrected query when nothing matches. Default: false. */
  readonly suggest?: boolean;
  /** Default: `swish`, or `simple` for an index built with EnableAltSearchSyntax. */
  readonly syntax?: (typeof SYNTAXES)[number];
  /** What joins bare words. Default: the index's SwishSearchDefaultRule; `or` in the simple syntax. */
  readonly defaultOperator?: "and" | "or";
  /** The field, or the fields, of words that name none. Default: `swishdefault`. */
  readonly defaultField?: string | readonly string[];
  /** The words for the three operators. Default: the index's SwishSearchOperators. */
  readonly operators?: { readonly and: string; readonly or: string; readonly not: string };
  /** One character. Default: `"`. */
  readonly phraseDelimiter?: string;
  /** `rank` is the score times 1000, and not scaled so that the best is 1000. */
  readonly rawRanks?: boolean;
  /** `bm25`, the default, weighs rare words higher. `frequency` gives every word the same weight. */
  readonly rankScheme?: "bm25" | "frequency";
  /** Stops the search with the error `aborted`. A long search lets other work run every few milliseconds. */
  readonly signal?: AbortSignal;
  /** Milliseconds, after which the search stops with the error `query-too-costly`. Default: none. */
  readonly timeLimit?: number;
  /** The most words that all wildcards may stand for; past it the error is `query-too-costly`. Default: 500,000. */
  readonly wildcardLimit?: number;
}

export interface WordOptions extends Pick<SearchOptions, "indexes" | "signal" | "timeLimit"> {
  /** Default: `swishdefault` for `complete`, every field for `words`. */
  readonly field?: string;
  /** Default: 10 for `complete`, none for `words`. */
  readonly limit?: number;
}
