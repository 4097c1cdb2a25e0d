export { type ExportOptions, type ExportSummary, exportIndex } from "./export/export-index.js";
export type { IndexingProgress, IndexingSummary } from "./indexing/run-options.js";
export type { IndexingReport, ReportEntry } from "./indexing/run-report.js";
export { type BuildOptions, buildIndex } from "./library/build-index.js";
export type { DataRecord, Document } from "./library/document.js";
export type { Fields } from "./library/fields.js";
export { indexInMemory } from "./library/index-in-memory.js";
export type { IndexingOptions } from "./library/indexing-options.js";
export { type Index, openIndex } from "./library/open-index.js";
export { type ReadProgStreamOptions, readProgStream, writeProgStream } from "./library/prog-stream.js";
export { type IndexUpdate, updateIndex } from "./library/update-index.js";
export {
  checkIndex,
  compactIndex,
  type IndexInfo,
  indexInfo,
  type MergeOptions,
  type MergeSummary,
  mergeIndexes,
  type Replacement,
} from "./library/upkeep.js";
export { type ErrorCode, SwishError } from "./model/errors.js";
export { QueryError } from "./search/query-error.js";
export type { Context, Range, SearchOptions, SnippetOptions, SortKey, WordOptions } from "./search/search-options.js";
export type {
  Completion,
  Explanation,
  FacetValue,
  Hit,
  IndexedDocument,
  IndexHeader,
  ParsedQuery,
  ScorePart,
  SearchResult,
  Section,
  SnippetPart,
} from "./search/search-result.js";
export { createSearchHandler } from "./server/create-search-handler.js";
export type { RebuildOptions, SearchHandler, SearchHandlerOptions } from "./server/search-handler.js";
export type { Token } from "./words/word-rules.js";
