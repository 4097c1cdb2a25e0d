import { countWords } from "../read/field-totals.js";
import type { PlacedTable, Segment } from "../read/segment.js";

/** A segment on its way into a commit. */
export interface Part {
  readonly segment: Segment;
  /** See `SegmentEntry`. */
  readonly settled: boolean;
  /** Made by this run. */
  readonly isNew?: boolean;
}

export interface OwnedTable {
  readonly segment: Segment;
  readonly table: PlacedTable;
}

/** Segments that become one, and how each of its tables is made. */
export interface Join {
  readonly segments: readonly Segment[];
  readonly tables: readonly ({ readonly kept: OwnedTable } | { readonly merged: readonly OwnedTable[] })[];
  readonly settled: boolean;
}

export interface MergePlan {
  readonly kept: readonly Part[];
  readonly joins: readonly Join[];
}

interface Size {
  readonly bytes: number;
  readonly documents: number;
}

/** The most that is built in memory: a table of documents, or a rewritten segment. */
const IN_MEMORY: Size = { bytes: 32 << 20, documents: 1 << 18 };
/** A join streams, but holds a few bytes for each document, the dictionary, and at times the longest term. */
const JOINED: Size = { bytes: 256 << 20, documents: 1 << 21 };
/** The share of an index that deleted documents may take. The same limit holds for bytes that no commit refers to. */
export const MAX_WASTE = 0.15;
/** Each segment costs every search a look-up. */
const MAX_UNSETTLED = 3;
const MAX_SMALL_SEGMENTS = 128;

function liveShare({ liveCount, documentCount, directory, deletions }: Segment): number {
  if (!deletions) return 1;
  return Math.min(liveCount / documentCount, 1 - countWords(deletions.fields) / (countWords(directory.fields) || 1));
}

export function bytesOf({ extents }: Segment): number {
  return total(extents, ({ extent }) => extent.length);
}

export function liveBytes(segment: Segment): number {
  return bytesOf(segment) * liveShare(segment);
}

function shareOf(limit: Size, bytes: number, documents: number): number {
  return Math.max(bytes / limit.bytes, documents / limit.documents);
}

export function shareOfMemory(segment: Segment): number {
  return shareOf(IN_MEMORY, liveBytes(segment), segment.liveCount);
}

function weight({ segment }: Part): number {
  return shareOfMemory(segment);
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
  const bytes = total(parts, ({ segment }) => bytesOf(segment));
  const wasted = bytes - total(parts, ({ segment }) => liveBytes(segment));
  return wasted > MAX_WASTE * bytes || parts.filter((part) => !part.isNew && isSmall(part)).length > MAX_SMALL_SEGMENTS;
}

/** Groups of neighbours whose shares add up to 1 at most, unless one alone has more. */
function pack<Item>(items: readonly Item[], share: (item: Item) => number): Item[][] {
  const groups: Item[][] = [];
  let filled = Infinity;
  for (const item of items) {
    filled += share(item);
    if (filled > 1) {
      groups.push([]);
      filled = share(item);
    }
    groups[groups.length - 1].push(item);
  }
  return groups;
}

export function packForMemory(segments: readonly Segment[]): Segment[][] {
  return pack(segments, shareOfMemory);
}

function packForJoins(parts: readonly Part[]): Part[][] {
  return pack(parts, ({ segment }) => shareOf(JOINED, segment.pages.length * liveShare(segment), segment.liveCount));
}

function countLiveIn({ segment, table: { start, end } }: OwnedTable): number {
  if (!segment.deletions) return end - start;
  let count = 0;
  for (let document = start; document < end; document++) if (segment.isLive(document)) count++;
  return count;
}

/** The tables of a run's own segments stay as they are, since writing them again would slow every build. */
function planJoin(parts: readonly Part[], settled: boolean): Join {
  const segments = parts.map(({ segment }) => segment);
  const tables = segments
    .flatMap((segment) => segment.tables.map((table) => ({ segment, table, live: countLiveIn({ segment, table }) })))
    .filter(({ live }) => live > 0);
  const groups = parts.every(({ isNew }) => isNew)
    ? tables.map((table) => [table])
    : pack(tables, ({ table, live }) =>
        shareOf(IN_MEMORY, (table.pages.length * live) / (table.end - table.start), live),
      );
  const steps = groups.map((merged) => {
    const [{ segment, table, live }] = merged;
    const isWhole = merged.length === 1 && live === table.end - table.start && segment.format > 1;
    return isWhole ? { kept: merged[0] } : { merged };
  });
  return { segments, tables: steps, settled };
}

/**
 * Plans the joins of a commit. `compact` joins all that it can; otherwise only segments that are too many, or have too
 * many deletions. This run's other segments are joined with each other too, unless `keepsNew` is set.
 */
export function planMerges(parts: readonly Part[], compact: boolean, keepsNew: boolean): MergePlan {
  const bySize = parts.toSorted((a, b) => weight(a) - weight(b));
  const settled = compact || needsPurge(parts);
  const tolerated = compact ? 0 : MAX_WASTE / 2;
  const isStale = ({ segment }: Part): boolean =>
    liveShare(segment) < 1 - tolerated || (compact && (segment.format === 1 || segment.tables.length > 1));
  const chosen = settled ? bySize.filter((part) => compact || isSmall(part) || isStale(part)) : chooseYoung(bySize);
  const groups = packForJoins(chosen).filter((group) => group.length > 1 || isStale(group[0]));
  const joined = new Set(groups.flat());
  const fresh = keepsNew ? [] : parts.filter((part) => part.isNew && !joined.has(part));
  const freshGroups = packForJoins(fresh).filter((group) => group.length > 1);
  for (const part of freshGroups.flat()) joined.add(part);
  return {
    kept: parts.filter((part) => !joined.has(part)),
    joins: [
      ...groups.map((group) => planJoin(group, settled)),
      ...freshGroups.map((group) => planJoin(group, group[0].settled)),
    ],
  };
}
