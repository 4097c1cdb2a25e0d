import type { FieldLayout, Named } from "../format/layout.js";
import { Column } from "./column.js";
import type { Pages } from "./pages.js";

/** The number of words in each field of each document. */
export class FieldLengths {
  readonly layouts: ReadonlyMap<string, FieldLayout>;
  readonly #pages: Pages;
  readonly #columns = new Map<string, Column>();
  #byDocument: { readonly dense: string[]; readonly sparse: Map<number, string[]> } | undefined;

  constructor(pages: Pages, fields: Named<FieldLayout>) {
    this.layouts = new Map(fields);
    this.#pages = pages;
  }

  column(field: string): Column {
    let column = this.#columns.get(field);
    if (!column) {
      column = new Column(this.#pages, this.layouts.get(field)?.lengths);
      this.#columns.set(field, column);
    }
    return column;
  }

  of(document: number): Map<string, number> {
    this.#byDocument ??= this.#listFields();
    const lengths = new Map<string, number>();
    for (const fields of [this.#byDocument.dense, this.#byDocument.sparse.get(document) ?? []]) {
      for (const field of fields) {
        const length = this.column(field).get(document);
        if (length > 0) lengths.set(field, length);
      }
    }
    return lengths;
  }

  /** Rare fields can number thousands: too many to ask each of them about every document. */
  #listFields(): { dense: string[]; sparse: Map<number, string[]> } {
    const dense: string[] = [];
    const sparse = new Map<number, string[]>();
    for (const field of this.layouts.keys()) {
      const { rows } = this.column(field);
      if (!rows) dense.push(field);
      for (let index = 0; rows && index < rows.count; index++) {
        const known = sparse.get(rows.cell(index));
        if (known) known.push(field);
        else sparse.set(rows.cell(index), [field]);
      }
    }
    return { dense, sparse };
  }
}
