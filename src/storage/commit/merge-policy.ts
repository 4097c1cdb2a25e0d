import { countWords } from "../read/field-totals.js";
import type { Segment } from "../read/segment.js";

/** A segment on its way into a commit. */
export interface Part {
  readonly segment: Segment;
  /** See `SegmentEntry`. */
  readonly settled: boolean;
}

export interface MergePlan {
  readonly kept: readonly Part[];
  /** Each group becomes one segment. */
  readonly merges: readonly { readonly segments: readonly Segment[]; readonly settled: boolean }[];
}

/** A merged segment is built in memory, so these bound what a merge takes. */
const MAX_MERGED_BYTES = 32 << 20;
const MAX_MERGED_DOCUMENTS = 1 << 18;
/** The share of an index that deleted documents may take; and again, the share that no commit refers to. */
export const MAX_WASTE = 0.15;
/** Each segment costs every search a look-up. */
const MAX_UNSETTLED = 3;
const MAX_SMALL_SEGMENTS = 128;

function liveShare({ liveCount, documentCount, directory, deletions }: Segment): number {
  if (!deletions) return 1;
  return Math.min(liveCount / documentCount, 1 - countWords(deletions.fields) / (countWords(directory.fields) || 1));
}

export function liveBytes(segment: Segment): number {
  return segment.pages.extent.length * liveShare(segment);
}

/** The share of the largest merged segment that this one would fill. */
function weight({ segment }: Part): number {
  return Math.max(liveBytes(segment) / MAX_MERGED_BYTES, segment.liveCount / MAX_MERGED_DOCUMENTS);
}

function isSmall(part: Part): boolean {
  return weight(part) < 0.5;
}

export function total<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + measure(item), 0);
}

/** The smallest unsettled parts, if there are too many. Like sizes go together, so a document is seldom copied. */
function chooseYoung(bySize: readonly Part[]): Part[] {
  const young = bySize.filter((part) => !part.settled && isSmall(part));
  if (young.length <= MAX_UNSETTLED) return [];
  let count = young.length - MAX_UNSETTLED + 1;
  while (count < young.length && weight(young[count]) <= total(young.slice(0, count), weight)) count++;
  return young.slice(0, count);
}

function needsPurge(parts: readonly Part[]): boolean {
  const bytes = total(parts, ({ segment }) => segment.pages.extent.length);
  const wasted = bytes - total(parts, ({ segment }) => liveBytes(segment));
  return wasted > MAX_WASTE * bytes || parts.filter(isSmall).length > MAX_SMALL_SEGMENTS;
}

/** Groups that each fit one merged segment. */
export function pack(parts: readonly Part[]): Part[][] {
  const groups: Part[][] = [];
  for (const part of parts) {
    const last = groups.at(-1);
    if (last && total(last, weight) + weight(part) <= 1) last.push(part);
    else groups.push([part]);
  }
  return groups;
}

/** What to merge at a commit. `compact` merges all that it can; the `outdated` segments must be rewritten. */
export function planMerges(parts: readonly Part[], compact: boolean, outdated: ReadonlySet<Segment>): MergePlan {
  const bySize = parts.toSorted((a, b) => weight(a) - weight(b));
  const settled = compact || outdated.size > 0 || needsPurge(parts);
  const tolerated = compact ? 0 : MAX_WASTE / 2;
  const isStale = ({ segment }: Part): boolean => outdated.has(segment) || liveShare(segment) < 1 - tolerated;
  const chosen = settled ? bySize.filter((part) => compact || isSmall(part) || isStale(part)) : chooseYoung(bySize);
  const groups = pack(chosen).filter((group) => group.length > 1 || isStale(group[0]));
  const merged = new Set(groups.flat());
  return {
    kept: parts.filter((part) => !merged.has(part)),
    merges: groups.map((group) => ({ segments: group.map(({ segment }) => segment), settled })),
  };
}
