import { firstWhere } from "../first-where.js";
import type { ColumnLayout } from "../format/layout.js";
import type { NumberColumn } from "../index-reader.js";
import type { Pages } from "./pages.js";

const CHUNK_BITS = 10;
const CHUNK_ROWS = 1 << CHUNK_BITS;
const ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array } as const;
const NO_ROWS: ColumnLayout = { offset: 0, count: 0, width: 1, minimum: 0 };
const EMPTY: ColumnLayout = { ...NO_ROWS, rows: NO_ROWS };

/**
 * Only two array types, so that V8 keeps `get` fast. Not doubles alone: unoptimised code allocates for each one read.
 */
type Chunk = Uint32Array | Float64Array;

/** Numbers by row. Chunks load when they are needed. */
export class Column implements NumberColumn {
  /** Stored cells: in a sparse column, fewer than there are rows. */
  readonly count: number;
  /** In a sparse column, the row of each cell. */
  readonly rows: Column | undefined;
  readonly #pages: Pages;
  readonly #layout: ColumnLayout;
  readonly #chunks: (Chunk | undefined)[];
  readonly #base: number;
  readonly #leastCell: number;
  readonly #missing: number;

  /** `missing` is the answer for a row with no value. */
  constructor(pages: Pages, layout: ColumnLayout = EMPTY, missing = 0) {
    this.count = layout.count;
    this.rows = layout.rows && new Column(pages, layout.rows);
    this.#pages = pages;
    this.#layout = layout;
    this.#chunks = new Array(Math.ceil(layout.count / CHUNK_ROWS)).fill(undefined);
    this.#base = layout.width === 8 ? 0 : layout.minimum - 1;
    this.#leastCell = layout.width === 8 ? -Infinity : 1;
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
    const cell = chunk[index & (CHUNK_ROWS - 1)];
    return cell >= this.#leastCell ? cell + this.#base : this.#missing;
  }

  /** Fills `target`, which must hold zeros, with the whole numbers of the rows from `first` on. */
  copyTo(target: Uint32Array, first: number): void {
    const { rows } = this;
    if (rows !== undefined) {
      let index = firstWhere(this.count, (candidate) => rows.cell(candidate) >= first);
      for (; index < this.count && rows.cell(index) < first + target.length; index++) {
        target[rows.cell(index) - first] = this.cell(index);
      }
    } else if (this.#base !== 0) {
      for (let index = 0; index < target.length; index++) target[index] = this.cell(first + index);
    } else {
      const { offset, width } = this.#layout;
      const bytes = this.#pages.readAligned(offset + first * width, target.length * width);
      target.set(width === 8 ? new Float64Array(bytes) : new ARRAYS[width](bytes));
    }
  }

  #find(rows: Column, row: number): number {
    const index = firstWhere(this.count, (candidate) => rows.cell(candidate) >= row);
    return index < this.count && rows.cell(index) === row ? this.cell(index) : this.#missing;
  }

  #load(number: number): Chunk {
    const { offset, count, width } = this.#layout;
    const first = number * CHUNK_ROWS;
    const bytes = this.#pages.readAligned(offset + first * width, Math.min(CHUNK_ROWS, count - first) * width);
    const chunk = width === 8 ? new Float64Array(bytes) : new Uint32Array(new ARRAYS[width](bytes));
    this.#pages.source.cache.charge(chunk.byteLength, () => {
      this.#chunks[number] = undefined;
    });
    this.#chunks[number] = chunk;
    return chunk;
  }
}
