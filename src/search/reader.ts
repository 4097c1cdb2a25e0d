import type { PropertyDefinition, Schema } from "../config/schema.js";
import type { FieldTotals } from "../storage/index-reader.js";
import type { PropertyValue } from "../storage/segment-contents.js";
import type { Leaf, Query, Term } from "./query.js";
import type { Completion, IndexHeader } from "./search-result.js";
import type { TimeSlice } from "./time-slice.js";

/**
 * What a back end offers to searching. Parsing, word rules, merging several indexes, paging, snippets and suggestions
 * stand above it. A back end throws `unsupported` for whatever it cannot answer exactly.
 */
export interface IndexReader {
  readonly header: IndexHeader;
  readonly schema: Schema;
  /** What `languagesIn` would find, where a look-up would cost a round trip. */
  readonly languages?: readonly Completion[];
  /** The first half of a search: it learns what ranking must know of this index. */
  prepare(selection: Selection, timeSlice: TimeSlice): Promise<PreparedSearch>;
  /** The term's words that some live document has in the field, in any order. */
  words(field: string, term: Term, timeSlice: TimeSlice): Promise<Completion[]>;
  document(path: string): Promise<StoredDocument | undefined>;
  /** Some paths, among them the lowest and the highest. */
  outerPaths(): Promise<string[]>;
  hasChanged(): Promise<boolean>;
  close(): Promise<void>;
}

/** The query and its filters: all that decides which documents match. */
export interface Selection {
  readonly query: Query;
  /** Flags of `Structure`, one of which each word must carry; 0 for anywhere. */
  readonly structures: number;
  readonly ranges: readonly KeyRange[];
  readonly pathPrefix: string;
  readonly wildcardLimit: number;
  /** Asks for `Statistics.occurrences`. */
  readonly countsOccurrences?: boolean;
}

/** The bounds are sort keys, and included. A document without the property is below every bound. */
export interface KeyRange {
  readonly property: PropertyDefinition;
  readonly from?: PropertyValue;
  readonly to?: PropertyValue;
}

/** What BM25 needs to know of the live documents. The statistics of several indexes can be summed. */
export interface Statistics {
  readonly documents: number;
  readonly fields: ReadonlyMap<string, FieldTotals>;
  /** The document frequency of each leaf, by its key. */
  readonly leaves: ReadonlyMap<string, number>;
  /** How often each leaf occurs in all, by its key, where the selection asks and the back end can tell. */
  readonly occurrences?: ReadonlyMap<string, number>;
}

/** The constants of BM25, and the weights of what is added to it. */
export interface ScoringParameters {
  /** How slowly a word's score saturates as it grows frequent. Above 0. */
  readonly k1: number;
  /** The strength of length normalisation, from 0 to 1. */
  readonly b: number;
  readonly titleWeight: number;
  readonly proximityWeight: number;
  /** A leaf's weight is multiplied by (total occurrences / document frequency) raised to this power. */
  readonly burstiness: number;
}

export interface PreparedSearch {
  readonly statistics: Statistics;
  collect(request: CollectRequest): Promise<Collection>;
}

export interface Ordering {
  /** `location` is the same for all documents of an index. */
  readonly by: "score" | "number" | "location" | PropertyDefinition;
  readonly descending: boolean;
}

export const BEST_FIRST: readonly Ordering[] = [{ by: "score", descending: true }];

/** Whether the score decides first, and the highest leads. */
export function isBestFirst(order: readonly Ordering[]): boolean {
  return order[0].by === "score" && order[0].descending;
}

/** A property, or the first folder after the given number of characters of the path. */
export type Facet = PropertyDefinition | { readonly folderAfter: number };

export interface CollectRequest {
  /** Summed over all the indexes searched. */
  readonly statistics: Statistics;
  readonly rankScheme: "bm25" | "frequency";
  /** Default: `DEFAULT_SCORING`. */
  readonly scoring?: ScoringParameters;
  /** Never empty. Ties go by ascending path. */
  readonly order: readonly Ordering[];
  /** How many of the first matches are wanted; may be 0 or `Infinity`. */
  readonly count: number;
  readonly facets: readonly Facet[];
  /** False lets the back end skip the matches that cannot be among the first, and leave them uncounted. */
  readonly exactTotal?: boolean;
}

export interface Collection {
  readonly total: number;
  /** More than `total` may match. */
  readonly isLowerBound?: boolean;
  /** The highest score of any match. It may be 0 when `count` is 0. */
  readonly bestScore: number;
  /** At least the first `count` matches, in any order. */
  readonly candidates: readonly Candidate[];
  /** For each facet. A key may come more than once. */
  readonly facets: readonly (readonly FacetCount[])[];
  /** Gets ready the properties, and the text if asked, of the candidates that made the page. */
  load?(page: readonly Candidate[], needs: { readonly text: boolean }): Promise<void>;
  /** What the score of one of the candidates is the sum of, where the back end can tell. */
  explain?(candidate: Pick<Candidate, "number">): ScoredPart[];
}

/** What one leaf, or the closeness of two, adds to a document's score. */
export interface ScoredPart {
  readonly leaves: readonly Leaf[];
  readonly scorer: { readonly weight: number; readonly docFreq: number; readonly averageLength: number };
  readonly frequency: number;
  readonly inTitle: number;
  readonly length: number;
  readonly score: number;
}

export interface StoredDocument {
  /** From 1. Documents are read quickest in this order. */
  readonly number: number;
  readonly path: string;
  /** `name` must not be an alias. */
  property(name: string): PropertyValue | undefined;
  text(): string | undefined;
  /** The start of a long text, where that is much cheaper than the whole. Its last character may be broken. */
  opening?(): string | undefined;
}

export interface Candidate extends StoredDocument {
  readonly score: number;
  /** Its sort key for each ordering by a property, at that ordering's place. */
  readonly keys: readonly (PropertyValue | undefined)[];
}

export interface FacetCount {
  /** A sort key, or a folder. */
  readonly key: PropertyValue;
  readonly count: number;
  /** The first of these documents by path, whose spelling of the value is shown. */
  readonly first: Pick<StoredDocument, "path" | "property">;
}
