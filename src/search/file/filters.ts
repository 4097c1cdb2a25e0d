import { splitList } from "../../model/records.js";
import type { DocumentTable } from "../../storage/read/document-table.js";
import type { PlacedTable } from "../../storage/read/segment.js";
import type { PropertyValue } from "../../storage/segment-contents.js";
import type { KeyRange, Selection } from "../reader.js";

/** Whether a document passes a filter, by its row in its table. */
type Test = (row: number) => boolean;

/** Where the paths with a prefix end, given a row that is not before the first of them. */
export function endOfPrefix(table: DocumentTable, start: number, prefix: string): number {
  return table.firstWithPath((path) => !path.startsWith(prefix), start);
}

function prefixTest(table: DocumentTable, prefix: string): Test {
  const start = table.firstWithPath((path) => path >= prefix);
  const end = endOfPrefix(table, start, prefix);
  return (row) => row >= start && row < end;
}

function isInRange(key: PropertyValue | undefined, { from, to }: KeyRange): boolean {
  if (key === undefined) return from === undefined;
  return (from === undefined || key >= from) && (to === undefined || key <= to);
}

/** A list is in a range if any of its items is. */
function listTest(table: DocumentTable, range: KeyRange): Test {
  const column = table.sortColumn(range.property);
  const verdicts = new Map<number, boolean>();
  return (row) => {
    let verdict = verdicts.get(column.rank(row));
    if (verdict === undefined) {
      const items = splitList(`${column.key(row) ?? ""}`);
      verdict = items.length === 0 ? isInRange(undefined, range) : items.some((item) => isInRange(item, range));
      verdicts.set(column.rank(row), verdict);
    }
    return verdict;
  };
}

function rangeTest(table: DocumentTable, range: KeyRange): Test {
  const { property, to } = range;
  if (property.list) return listTest(table, range);
  const column = table.sortColumn(property);
  const inRange: Test = (row) => isInRange(column.key(row), range);
  if (property.type !== "string") return inRange;
  // The ranks that pass are consecutive, so few keys have to be read.
  let lowest = Infinity;
  let highest = -Infinity;
  let below = Number.NaN;
  let above = Number.NaN;
  return (row) => {
    const rank = column.rank(row);
    if (rank >= lowest && rank <= highest) return true;
    if (rank <= below || rank >= above) return false;
    if (inRange(row)) {
      lowest = Math.min(lowest, rank);
      highest = Math.max(highest, rank);
      return true;
    }
    const key = column.key(row);
    if (key !== undefined && to !== undefined && key > to) above = rank;
    else below = rank;
    return false;
  };
}

/** Keeps the matches of one table that pass the path prefix and the ranges. It compacts `matches` in place. */
export function applyFilters(
  matches: Int32Array,
  { pathPrefix, ranges }: Selection,
  { documents, start }: PlacedTable,
): Int32Array {
  const tests = ranges.map((range) => rangeTest(documents, range));
  if (pathPrefix !== "") tests.unshift(prefixTest(documents, pathPrefix));
  let count = matches.length;
  for (const test of tests) {
    let kept = 0;
    for (let place = 0; place < count; place++) if (test(matches[place] - start)) matches[kept++] = matches[place];
    count = kept;
  }
  return matches.subarray(0, count);
}
