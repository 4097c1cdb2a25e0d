import type { ColumnLayout } from "../format/layout.js";
import type { ByteWriter } from "./byte-writer.js";

/** A column with values in fewer than one row of this many lists its rows. */
const SPARSE_RATIO = 8;
const INTEGER_ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array } as const;

function chooseEncoding(values: readonly number[]): Pick<ColumnLayout, "width" | "minimum"> {
  let minimum = values[0] ?? 0;
  let maximum = minimum;
  for (const value of values) {
    if (!Number.isSafeInteger(value)) return { width: 8, minimum: 0 };
    if (value < minimum) minimum = value;
    if (value > maximum) maximum = value;
  }
  const width = ([1, 2, 4] as const).find((bytes) => maximum - minimum + 1 < 256 ** bytes);
  if (width === undefined) return { width: 8, minimum: 0 };
  // With a minimum of 1 the cells are the values themselves, which a reader can copy as they are.
  return { width, minimum: minimum > 0 && maximum < 256 ** width ? 1 : minimum };
}

/** Writes `count` cells. `values[n]` goes into row `rows[n]`, or row `n` if no rows are given. */
export function writeColumn(
  output: ByteWriter,
  values: readonly number[],
  rows?: readonly number[],
  count = values.length,
): ColumnLayout {
  const { width, minimum } = chooseEncoding(values);
  const cells = width === 8 ? new Float64Array(count).fill(Number.NaN) : new INTEGER_ARRAYS[width](count);
  const base = width === 8 ? 0 : minimum - 1;
  for (let index = 0; index < values.length; index++) cells[rows ? rows[index] : index] = values[index] - base;
  const offset = output.length;
  output.copy(new Uint8Array(cells.buffer));
  return { offset, count, width, minimum };
}

/** Collects a value for some of the documents, in ascending order. */
export class Cells<Value> {
  readonly documents: number[] = [];
  readonly values: Value[] = [];

  add(document: number, value: Value | undefined): void {
    if (value === undefined) return;
    this.documents.push(document);
    this.values.push(value);
  }
}

export function writeCells(
  output: ByteWriter,
  { documents, values }: Pick<Cells<number>, "documents" | "values">,
  documentCount: number,
): ColumnLayout {
  if (values.length * SPARSE_RATIO >= documentCount) return writeColumn(output, values, documents, documentCount);
  return { ...writeColumn(output, values), rows: writeColumn(output, documents) };
}
