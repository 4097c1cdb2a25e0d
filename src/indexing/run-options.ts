import type { Recipe } from "../config/recipe.js";
import type { RemovalLimit } from "../config/removal-limit.js";
import type { Settings } from "../config/settings.js";
import type { Occurrence } from "../kernel/kernel.js";
import type { DocumentType } from "../model/source-document.js";
import type { Exclusion } from "../parsing/document-parser.js";
import type { ParserTracer } from "../parsing/parsing.js";
import type { Slicing } from "../storage/index-writer.js";
import type { DocumentRecord } from "../storage/segment-contents.js";
import type { IndexingReport } from "./run-report.js";

/** Hears of each document in turn, for `-T` and `-v 3`. A run that has one uses a single thread. */
export interface IndexingTracer extends ParserTracer {
  /** `document` counts from 1. */
  word?(document: number, occurrence: Occurrence): void;
  record?(record: DocumentRecord): void;
  /** The number of words in a document, or why it is left out. */
  outcome?(path: string, type: DocumentType, outcome: number | Exclusion): void;
}

export interface IndexingProgress {
  readonly documents: number;
  readonly bytes: number;
}

/** How one run of indexing goes. */
export interface RunOptions {
  readonly settings: Settings;
  /** False lets an update take its schema from the index, in place of the defaults in `settings`. */
  readonly configured: boolean;
  /** `rebuild` as a rule; `-u`, `-r` and `--sync` for the others. */
  readonly mode: "rebuild" | "update" | "remove" | "sync";
  /** The command behind this run, for `reindex`. */
  readonly recipe?: Recipe;
  /** Lets the run remove any number of documents, and those of an input that is empty. */
  readonly force?: boolean;
  /** Outranks that of `settings`, and holds in every mode. */
  readonly maxRemovals?: RemovalLimit;
  /** Only its content tells whether a document has changed. */
  readonly checksum?: boolean;
  /** The summary names each document that failed, was skipped or was removed. */
  readonly report?: boolean;
  /** A rebuild that gets no document makes an empty index, and does not fail. */
  readonly allowEmpty?: boolean;
  /** `-N`: seconds since the epoch. Older documents are passed over. */
  readonly newerThan?: number;
  readonly slices?: Slicing;
  /** A failed document fails the run. */
  readonly strict?: boolean;
  readonly jobs?: number;
  readonly memoryMegabytes?: number;
  /** The most that one document may take. It is the same number, where the caller has stated one. */
  readonly documentMegabytes?: number;
  readonly signal?: AbortSignal;
  readonly tracer?: IndexingTracer;
  /** The commentary that `settings.verbosity` asks for. */
  readonly onReport?: (line: string) => void;
  readonly onWarning?: (message: string) => void;
  /** A warning that must reach someone who reads no others. Default: `onWarning`. */
  readonly onAlarm?: (message: string) => void;
  readonly onProgress?: (progress: IndexingProgress) => void;
}

/** What a run did. */
export interface IndexingSummary {
  readonly added: number;
  readonly updated: number;
  readonly unchanged: number;
  /** For a rebuild, the documents of the old index that the new one lacks. */
  readonly removed: number;
  /** Unreadable, too large, or lost to a filter. An update keeps their old versions. */
  readonly failed: number;
  /** Left out on purpose: older than `-N`, with no time under `-N`, binary, or barred by a rule or `MainContent`. */
  readonly skipped: {
    readonly old: number;
    readonly undated: number;
    readonly binary: number;
    readonly barred: number;
  };
  /** The binary documents by lower-case suffix, such as `.png`; `""` counts those with none. */
  readonly binaryBySuffix: Readonly<Record<string, number>>;
  /** Indexed, but with no text (a scan, for instance), or without a part such as an attachment. */
  readonly incomplete: { readonly noText: number; readonly partUnread: number };
  /** The bytes and words of the documents that this run indexed. */
  readonly bytes: number;
  readonly words: number;
  /** Documents in the index now. */
  readonly documents: number;
  readonly indexBytes?: number;
  /** The stop words that IgnoreLimit found. */
  readonly frequentWords: readonly string[];
  readonly seconds: number;
  /** Under the option `report`. */
  readonly report?: IndexingReport;
}
