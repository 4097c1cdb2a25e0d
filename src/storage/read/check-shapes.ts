// Checksums catch what happens to a file, but not what a faulty writer put there. These checks, and a few in the
// readers, keep such a file from costing endless time or memory.
import { defaultSettings } from "../../config/defaults.js";
import {
  type ColumnLayout,
  type CommitRecord,
  type Extent,
  MAX_SEGMENT_DOCUMENTS,
  type Named,
  type SegmentDirectory,
  type TableDirectory,
} from "../format/layout.js";
import type { FieldTotals } from "../index-reader.js";

/** A tree of 32-entry nodes this deep holds more terms than a segment can. */
const MAX_LEVELS = 8;

function isCount(value: number, most = Number.MAX_SAFE_INTEGER): boolean {
  return Number.isInteger(value) && value >= 0 && value <= most;
}

/** Whether `value` has every member of `model`, with its type. The first item of a list is the model for all. */
function hasShapeOf(model: unknown, value: unknown): boolean {
  if (typeof model !== "object" || model === null) return typeof value === typeof model;
  if (typeof value !== "object" || value === null || Array.isArray(value) !== Array.isArray(model)) return false;
  if (Array.isArray(model))
    return model.length === 0 || (value as unknown[]).every((item) => hasShapeOf(model[0], item));
  for (const key in model) if (!hasShapeOf(model[key as keyof object], value[key as keyof object])) return false;
  return true;
}

function areTotals(fields: Named<FieldTotals>): boolean {
  return fields.every(
    ([name, { words, documents }]) => typeof name === "string" && isCount(words) && isCount(documents),
  );
}

/** `end` is where the record starts. A missing member throws. */
export function isSoundRecord({ schema, indexedAt, segments }: CommitRecord, end: number): boolean {
  const isInside = ({ offset, length, salt }: Extent): boolean =>
    isCount(offset, end) && isCount(length, end - offset) && isCount(salt);
  return (
    hasShapeOf(defaultSettings.schema, schema) &&
    isCount(indexedAt, 2 ** 40) &&
    segments.every(
      ({ pages, tables = [], deletions }) =>
        [pages, ...tables].every(isInside) &&
        (!deletions || (isCount(deletions.count) && isInside(deletions.pages) && areTotals(deletions.fields))),
    )
  );
}

/** `tableLengths` has the length of each table's content. A missing member throws. */
export function isSoundSegment(
  { dictionary, tables, fields }: SegmentDirectory,
  tableLengths: readonly number[],
): boolean {
  return (
    tables.length === tableLengths.length &&
    tables.every((documents, place) => isCount(documents, tableLengths[place] / 4)) &&
    tables.reduce((sum, documents) => sum + documents, 0) <= MAX_SEGMENT_DOCUMENTS &&
    isCount(dictionary.terms, 2 ** 31) &&
    isCount(dictionary.levelOffsets.length - 1, MAX_LEVELS) &&
    areTotals(fields)
  );
}

/** `length` is that of the table's content. A missing member throws. */
export function isSoundTable(directory: TableDirectory, length: number): boolean {
  const { fields, paths, properties, text } = directory;
  const isColumn = ({ offset, count, width, minimum, rows }: ColumnLayout): boolean =>
    (width === 1 || width === 2 || width === 4 || width === 8) &&
    isCount(offset, length) &&
    isCount(count, (length - offset) / width) &&
    Number.isSafeInteger(minimum) &&
    (rows === undefined || isColumn(rows));
  return (
    areTotals(fields) &&
    fields.every(([, { lengths }]) => isColumn(lengths)) &&
    directory.numbers.every(([, column]) => isColumn(column)) &&
    directory.sortedStrings.every(([, { keys, ranks }]) => isColumn(keys.starts) && isColumn(ranks)) &&
    directory.propertyNames.every((name) => typeof name === "string") &&
    [directory.sequences, directory.fingerprints, paths.starts].every(isColumn) &&
    [properties, text].every(({ starts, firstDocuments }) => isColumn(starts) && isColumn(firstDocuments))
  );
}
