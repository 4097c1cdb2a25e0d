// What a kind of server must offer. The rules that do not depend on the server stand in the files beside this one.
import type { Schema } from "../config/schema.js";
import type { Leaf, Query } from "../search/query.js";
import type { Bm25Weight } from "../search/scoring.js";
import type { TimeSlice } from "../search/time-slice.js";
import type { FieldTotals } from "../storage/index-reader.js";
import type { IndexWriter, WriteMode } from "../storage/index-writer.js";

export interface Backend {
  connect(location: string): Promise<ServerIndex>;
  /** Takes the index's write lock, or throws `index-locked`. */
  begin(location: string, mode: WriteMode, signal: AbortSignal | undefined): Promise<IndexWriter>;
}

/** All that a server keeps about an index as a whole, as JSON. Each commit replaces it. */
export interface IndexState {
  readonly format: number;
  /** Random: it tells this commit from any other. */
  readonly commit: string;
  readonly schema: Schema;
  /** Seconds since the epoch. */
  readonly indexedAt: number;
  readonly documents: number;
  /** Documents have numbers below this one, and no number is used twice. */
  readonly nextNumber: number;
  /** Distinct words, by their kind (see `kindOf`). */
  readonly wordCounts: Readonly<Record<string, number>>;
  /** A field's place here is its number in tokens. */
  readonly fields: readonly (FieldTotals & { readonly name: string })[];
  /** The rule (see `keyRuleOf`) of each of a document's sort keys. The first is that of the path. */
  readonly keyRules: readonly string[];
}

/** The words of one field of a document, in order. The first four lists have an entry for each. */
export interface FieldWords {
  readonly tokens: string[];
  /** What the occurrences count for in ranking, and how many stand in the title. */
  readonly weights: number[];
  readonly inTitle: number[];
  /** Where the word's entries in `places` end. */
  readonly ends: number[];
  /** Each is `position << 8 | structure`. */
  readonly places: number[];
  readonly length: number;
}

export interface NewDocument {
  readonly number: number;
  /** A hash of the path. */
  readonly label: string;
  /** For messages. */
  readonly path: string;
  /** By `IndexState.keyRules`, and encoded. */
  readonly keys: readonly string[];
  readonly fields: readonly FieldWords[];
  /** The server stores these three without reading them. */
  readonly details: string;
  readonly wordList: Buffer;
  readonly text?: Buffer;
}

export interface FoundDocument {
  readonly number: number;
  readonly details: string;
}

/** A word of the index, in all its fields. */
export interface WordRow {
  readonly token: string;
  /** See `WordEntry`. The server only keeps it. */
  readonly entry: string;
}

/** A row with the length and the letters by which a server prefilters a fuzzy search. */
export interface NewWordRow extends WordRow {
  readonly size: number;
  readonly letters: number;
}

export interface WordFilter {
  /** A token, or the start of one and a star, or nothing for all words. */
  readonly pattern: string;
  /** Keeps the words that may be within so many edits of this one, which has this size and these letters. */
  readonly similar?: { readonly word: string; readonly size: number; readonly letters: number; readonly edits: number };
}

/** One change to an index. Nothing shows before `commit`. */
export interface ServerTransaction {
  /** Unset for a rebuild or a new index. `find` and `allDetails` are for an index that has one. */
  readonly previous: IndexState | undefined;
  find(label: string): Promise<FoundDocument | undefined>;
  allDetails(): AsyncIterable<string>;
  /** Throws if the server or the lock has been lost. */
  check(): Promise<void>;
  /** Comes before any change. With `empty`, the index starts again from nothing. */
  start(empty: boolean): Promise<void>;
  /** Gives the `wordList` of each document that was there. */
  removeDocuments(labels: readonly string[]): Promise<Buffer[]>;
  addDocuments(documents: readonly NewDocument[]): Promise<void>;
  /** Gives the rows that were there. */
  removeWords(tokens: readonly string[]): Promise<WordRow[]>;
  addWords(words: readonly NewWordRow[]): Promise<void>;
  /** Gives the size of the index, if it can tell. */
  commit(state: IndexState, checkStopped: () => void): Promise<number | undefined>;
  /** Frees the lock and the connections. It never fails. */
  end(): Promise<void>;
}

export interface ServerIndex {
  /** Set if the server has labels of its own. */
  readonly labelOf?: (path: string) => string;
  /** Lets `work` see the latest commit and no other. It may be run again. */
  read<Result>(timeSlice: TimeSlice, work: (view: ServerView) => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

export interface ServerView {
  readonly state: IndexState;
  bytes(): Promise<number | undefined>;
  words(filter: WordFilter): AsyncIterable<readonly WordRow[]>;
  find(label: string): Promise<FoundDocument | undefined>;
  /** By label, for the documents that have one. */
  texts(labels: readonly string[]): Promise<Map<string, Buffer>>;
  /** The documents with the lowest and the highest path. */
  outerDocuments(): Promise<FoundDocument[]>;
  /** The leaf's document frequency. */
  count(plan: SearchPlan, leaf: Leaf): Promise<number>;
  /** How often the leaf occurs in all, if the server can tell. */
  occurrences?(plan: SearchPlan, leaf: Leaf): Promise<number | undefined>;
  search(plan: SearchPlan, request: ServerRequest): Promise<ServerAnswer>;
}

/** One place of a phrase. A pattern is a token, or the start of one and a star. With none, nothing matches. */
export interface TokenSlot {
  readonly offset: number;
  readonly patterns: readonly string[];
}

export interface SearchPlan {
  /** The commit whose words the wildcards stand for. */
  readonly commit: string;
  /** As in `Selection`. */
  readonly structures: number;
  slotsOf(leaf: Leaf): readonly TokenSlot[];
}

export interface ServerRange {
  /** A place among a document's sort keys. */
  readonly key: number;
  /** The bounds are encoded, and included. */
  readonly from?: string;
  readonly to?: string;
  /** The key is a list, and any of its items may be in the range. */
  readonly list?: boolean;
}

export interface ServerRequest {
  readonly query: Query;
  scorerOf(leaf: Leaf): Bm25Weight;
  readonly rankScheme: "bm25" | "frequency";
  readonly ranges: readonly ServerRange[];
  /** Ties go by path. */
  readonly order: readonly { readonly by: "score" | "number" | number; readonly descending: boolean }[];
  readonly count: number;
  /** The place of a sort key, or an encoded start of the paths of all matches, after which a folder is counted. */
  readonly facets: readonly ({ readonly key: number } | { readonly folderAfter: string })[];
}

export interface ServerAnswer {
  readonly total: number;
  readonly bestScore: number;
  readonly hits: readonly (FoundDocument & { readonly score: number })[];
  /** For each facet and each of its values, the first document by path. Documents with no value may be among them. */
  readonly facets: readonly (readonly (FoundDocument & { readonly count: number })[])[];
}
