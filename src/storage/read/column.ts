import { firstWhere } from "../first-where.js";
import type { ColumnLayout } from "../format/layout.js";
import type { NumberColumn } from "../index-reader.js";
import type { Pages } from "./pages.js";

const CHUNK_BITS = 10;
const CHUNK_ROWS = 1 << CHUNK_BITS;
const ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: Float64Array } as const;
const NO_ROWS: ColumnLayout = { offset: 0, count: 0, width: 1, minimum: 0 };
const EMPTY: ColumnLayout = { ...NO_ROWS, rows: NO_ROWS };

/** Numbers by row. Chunks load when they are needed, and all as doubles, so that `get` sees one kind of array. */
export class Column implements NumberColumn {
  /** Stored cells: in a sparse column, fewer than there are rows. */
  readonly count: number;
  /** In a sparse column, the row of each cell. */
  readonly rows: Column | undefined;
  readonly #pages: Pages;
  readonly #layout: ColumnLayout;
  readonly #chunks: (Float64Array | undefined)[];
  readonly #base: number;
  readonly #minimum: number;
  readonly #missing: number;

  /** `missing` is the answer for a row with no value. */
  constructor(pages: Pages, layout: ColumnLayout = EMPTY, missing = 0) {
    this.count = layout.count;
    this.rows = layout.rows && new Column(pages, layout.rows);
    this.#pages = pages;
    this.#layout = layout;
    this.#chunks = new Array(Math.ceil(layout.count / CHUNK_ROWS)).fill(undefined);
    this.#base = layout.width === 8 ? 0 : layout.minimum - 1;
    this.#minimum = layout.width === 8 ? -Infinity : layout.minimum;
    this.#missing = missing;
  }

  get(row: number): number {
    return this.rows === undefined ? this.cell(row) : this.#find(this.rows, row);
  }

  optional(row: number): number | undefined {
    const value = this.get(row);
    return value === this.#missing ? undefined : value;
  }

  cell(index: number): number {
    const chunk = this.#chunks[index >>> CHUNK_BITS] ?? this.#load(index >>> CHUNK_BITS);
    const value = chunk[index & (CHUNK_ROWS - 1)] + this.#base;
    return value >= this.#minimum ? value : this.#missing;
  }

  #find(rows: Column, row: number): number {
    const index = firstWhere(this.count, (candidate) => rows.cell(candidate) >= row);
    return index < this.count && rows.cell(index) === row ? this.cell(index) : this.#missing;
  }

  #load(number: number): Float64Array {
    const { offset, count, width } = this.#layout;
    const first = number * CHUNK_ROWS;
    const bytes = this.#pages.readAligned(offset + first * width, Math.min(CHUNK_ROWS, count - first) * width);
    const chunk = new Float64Array(new ARRAYS[width](bytes));
    this.#pages.source.cache.charge(chunk.byteLength, () => {
      this.#chunks[number] = undefined;
    });
    this.#chunks[number] = chunk;
    return chunk;
  }
}
