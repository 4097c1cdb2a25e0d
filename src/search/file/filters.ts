import type { SegmentReader } from "../../storage/index-reader.js";
import type { KeyRange, Selection } from "../reader.js";
import type { MatchList } from "./match-list.js";
import type { SegmentScope } from "./segment-scope.js";

/** The first document, from `start` on, whose path passes a test that all later paths pass too. */
function firstWithPath(segment: SegmentReader, start: number, test: (path: string) => boolean): number {
  let low = start;
  for (let high = segment.documentCount; low < high; ) {
    const middle = (low + high) >> 1;
    if (test(segment.path(middle))) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Where the paths with a prefix end, given a document that is not before the first of them. */
export function endOfPrefix(segment: SegmentReader, start: number, prefix: string): number {
  return firstWithPath(segment, start, (path) => !path.startsWith(prefix));
}

function prefixTest(segment: SegmentReader, prefix: string): (document: number) => boolean {
  const start = firstWithPath(segment, 0, (path) => path >= prefix);
  const end = endOfPrefix(segment, start, prefix);
  return (document) => document >= start && document < end;
}

function rangeTest(segment: SegmentReader, { property, from, to }: KeyRange): (document: number) => boolean {
  const column = segment.sortColumn(property);
  const inRange = (document: number): boolean => {
    const key = column.key(document);
    if (key === undefined) return from === undefined;
    return (from === undefined || key >= from) && (to === undefined || key <= to);
  };
  if (property.type !== "string") return inRange;
  // The ranks that pass are consecutive, so few keys have to be read.
  let lowest = Infinity;
  let highest = -Infinity;
  let below = Number.NaN;
  let above = Number.NaN;
  return (document) => {
    const rank = column.rank(document);
    if (rank >= lowest && rank <= highest) return true;
    if (rank <= below || rank >= above) return false;
    if (inRange(document)) {
      lowest = Math.min(lowest, rank);
      highest = Math.max(highest, rank);
      return true;
    }
    const key = column.key(document);
    if (key !== undefined && to !== undefined && key > to) above = rank;
    else below = rank;
    return false;
  };
}

/** Drops the matches outside the selection's path prefix and ranges. */
export async function applyFilters(
  matches: MatchList,
  { pathPrefix, ranges }: Selection,
  { segment, pace }: SegmentScope,
): Promise<void> {
  if (matches.count === 0) return;
  const tests = ranges.map((range) => rangeTest(segment, range));
  if (pathPrefix !== "") tests.unshift(prefixTest(segment, pathPrefix));
  for (const test of tests) {
    let kept = 0;
    for (let place = 0; place < matches.count; place++) {
      if (test(matches.documents[place])) matches.move(place, kept++);
      if (pace.due(2)) await pace.pause();
    }
    matches.count = kept;
  }
}
