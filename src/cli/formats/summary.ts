import type { IndexingProgress, IndexingSummary } from "../../indexing/run-options.js";
import { byteSize, counted, grouped } from "../../model/quantities.js";
import { oneLine } from "./text.js";

function clock(seconds: number): string {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

export function progressLine({ documents, bytes }: IndexingProgress, seconds: number): string {
  return `${counted(documents, "document")}, ${byteSize(bytes)}, ${byteSize(Math.round(bytes / seconds))}/s, ${clock(seconds)}`;
}

export function indexSizeLine(location: string, documents: number, bytes: number | undefined): string {
  const size = bytes === undefined ? "" : ` in ${byteSize(bytes)}`;
  return `${oneLine(location)} holds ${counted(documents, "document")}${size}.`;
}

/** Swish-e's last two lines, which scripts look for. */
export function closingLines(): string[] {
  const { user, system } = process.cpuUsage();
  return [`Elapsed time: ${clock(process.uptime())} CPU time: ${clock((user + system) / 1e6)}`, "Indexing done!"];
}

/** Swish-e's line of totals, which scripts look for. */
export function totalsLine(files: number, bytes: number, words: number): string {
  return `${counted(files, "file")} indexed.  ${grouped(bytes)} total bytes.  ${grouped(words)} total words.`;
}

function skippedLine({ skipped }: IndexingSummary): string | undefined {
  const reasons = [
    [skipped.old, "older than -N"],
    [skipped.undated, "with no time under -N"],
    [skipped.binary, "binary"],
    [skipped.barred, "barred by a title or robots rule, or by MainContent"],
  ] as const;
  const parts = reasons.filter(([count]) => count > 0).map(([count, reason]) => `${grouped(count)} ${reason}`);
  return parts.length > 0 ? `Skipped: ${parts.join(", ")}.` : undefined;
}

const MOST_SUFFIXES = 20;

function suffixesLine({ binaryBySuffix }: IndexingSummary): string | undefined {
  const counts = Object.entries(binaryBySuffix).sort(([a, many], [b, more]) => more - many || (a < b ? -1 : 1));
  if (counts.length === 0) return undefined;
  const parts = counts
    .slice(0, MOST_SUFFIXES)
    .map(([suffix, count]) => `${grouped(count)} ${suffix || "with no suffix"}`);
  const rest = counts.slice(MOST_SUFFIXES).reduce((sum, [, count]) => sum + count, 0);
  return `Skipped as having no text: ${parts.join(", ")}${rest > 0 ? `, and ${grouped(rest)} more` : ""}.`;
}

function incompleteLine({ incomplete: { noText, partUnread } }: IndexingSummary): string | undefined {
  const parts = [
    noText > 0 && `${grouped(noText)} with no text`,
    partUnread > 0 && `${grouped(partUnread)} with a part unread`,
  ];
  return parts.some(Boolean) ? `Incomplete: ${parts.filter(Boolean).join(", ")} (see the warnings).` : undefined;
}

function changesLine(summary: IndexingSummary, rebuilt: boolean): string | undefined {
  if (rebuilt) return summary.failed > 0 ? `Failed: ${grouped(summary.failed)} (see the warnings).` : undefined;
  const kinds = ["added", "updated", "unchanged", "removed", "failed"] as const;
  return `${kinds.map((kind) => `${grouped(summary[kind])} ${kind}`).join(", ")}.`;
}

export function summaryLines(location: string, summary: IndexingSummary, rebuilt: boolean): string[] {
  const { frequentWords } = summary;
  return [
    frequentWords.length > 0
      ? `${counted(frequentWords.length, "word")} removed by IgnoreLimit: ${frequentWords.join(", ")}`
      : undefined,
    totalsLine(summary.added + summary.updated, summary.bytes, summary.words),
    changesLine(summary, rebuilt),
    skippedLine(summary),
    suffixesLine(summary),
    incompleteLine(summary),
    indexSizeLine(location, summary.documents, summary.indexBytes),
    ...closingLines(),
  ].filter((line) => line !== undefined);
}
