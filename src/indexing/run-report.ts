/** Why a document was left out on purpose. */
export type SkipReason = "old" | "undated" | "binary" | "barred" | "excluded";

/**
 * Why a document that the index held is no longer in it. The source no longer has it (`gone`), or the run was told to
 * remove it (`requested`), or it is now skipped, or it failed in a rebuild.
 */
export type RemovalReason = "gone" | "requested" | "failed" | SkipReason;

export type FailureReason = "source-failed" | "filter-failed" | "bad-document";

/** What is wrong with a document that was indexed: it is a scan or empty, or a part of it could not be read. */
export type IncompleteReason = "no-text" | "part-unread";

export interface ReportEntry<Reason extends string = string> {
  /** As the index stores it. */
  readonly path: string;
  /** For programs. The reasons are stable. */
  readonly reason: Reason;
  /** For people. */
  readonly message: string;
}

/** Every document that a run did not index whole, or took out of the index. Each list is in the order of paths. */
export interface IndexingReport {
  readonly failed: readonly ReportEntry<FailureReason>[];
  readonly skipped: readonly ReportEntry<SkipReason>[];
  readonly incomplete: readonly ReportEntry<IncompleteReason>[];
  readonly removed: readonly ReportEntry<RemovalReason>[];
}

export const EXPLANATIONS: Readonly<Record<RemovalReason, string>> = {
  old: "It is older than the time given.",
  undated: "It has no time to compare with the time given.",
  binary: "It holds no text, and no filter or converter read it.",
  barred: "A title rule or a robots tag bars it.",
  excluded: "The rules for choosing files leave it out.",
  gone: "The source no longer has it.",
  requested: "The run was told to remove it.",
  failed: "It failed, and a rebuild keeps no old version.",
};

export function byPath<Entry extends ReportEntry>(entries: readonly Entry[]): Entry[] {
  return entries.toSorted((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
}
