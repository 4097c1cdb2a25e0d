import type { PropertyDefinition } from "../../config/schema.js";
import { MODIFIED, PATH, SIZE } from "../../model/names.js";
import { firstWhere } from "../first-where.js";
import type { TableDirectory } from "../format/layout.js";
import type { SortColumn } from "../index-reader.js";
import type { StoredVersion } from "../index-writer.js";
import type { DocumentRecord, PropertyValue } from "../segment-contents.js";
import { rankKeys, sortKeyOf } from "../sort-key.js";
import { Store, StringList } from "./block-readers.js";
import { isSoundTable } from "./check-shapes.js";
import { Column } from "./column.js";
import { FieldLengths } from "./field-lengths.js";
import type { Pages } from "./pages.js";

const NO_VALUE = -Infinity;

function rankedStrings(rank: (document: number) => number, keyAt: (rank: number) => string): SortColumn {
  return { rank, key: (document) => (rank(document) === NO_VALUE ? undefined : keyAt(rank(document))) };
}

/** What is kept about some documents, their words aside. They are numbered from 0 in the order of their paths. */
export class DocumentTable {
  readonly count: number;
  readonly lengths: FieldLengths;
  readonly paths: StringList;
  readonly text: Store;
  readonly sequences: Column;
  readonly #pages: Pages;
  readonly #directory: TableDirectory;
  readonly #properties: Store;
  readonly #propertyNames: readonly string[];
  readonly fingerprints: Column;
  readonly #sizes: Column;
  readonly #times: Column;
  readonly #numbers = new Map<string, Column>();
  readonly #sortColumns = new Map<string, SortColumn>();

  constructor(pages: Pages, count: number) {
    const directory = pages.readDirectory<TableDirectory>(
      (value) => value.documents === count && isSoundTable(value, pages.length),
    );
    this.count = count;
    this.lengths = new FieldLengths(pages, directory.fields);
    this.paths = new StringList(pages, directory.paths);
    this.text = new Store(pages, directory.text);
    this.sequences = new Column(pages, directory.sequences);
    this.#pages = pages;
    this.#directory = directory;
    this.#properties = new Store(pages, directory.properties);
    this.#propertyNames = directory.propertyNames;
    this.fingerprints = new Column(pages, directory.fingerprints, NO_VALUE);
    this.#sizes = this.#numberColumn(SIZE);
    this.#times = this.#numberColumn(MODIFIED);
  }

  pathHashes(): Int32Array {
    return new Int32Array(this.#pages.readAligned(this.#directory.pathHashesOffset, 4 * this.#directory.documents));
  }

  /** The first document, from `start` on, whose path passes a test that all later paths pass too. */
  firstWithPath(test: (path: string) => boolean, start = 0): number {
    return start + firstWhere(this.count - start, (place) => test(this.paths.get(start + place)));
  }

  record(document: number): DocumentRecord {
    const { size, modified, fingerprint } = this.version(document);
    return {
      path: this.paths.get(document),
      sequence: this.sequences.get(document),
      size,
      modified,
      fingerprint,
      properties: this.properties(document),
      text: this.text.get(document),
      fieldLengths: this.lengths.of(document),
    };
  }

  version(document: number): StoredVersion {
    return {
      size: this.#sizes.get(document),
      modified: this.modified(document),
      fingerprint: this.fingerprints.optional(document),
    };
  }

  size(document: number): number | undefined {
    return this.#sizes.optional(document);
  }

  modified(document: number): number | undefined {
    return this.#times.optional(document);
  }

  property(document: number, name: string): PropertyValue | undefined {
    if (name === PATH) return this.paths.get(document);
    if (name === SIZE) return this.size(document);
    if (name === MODIFIED) return this.modified(document);
    const wanted = this.#propertyNames.indexOf(name);
    const reader = wanted < 0 ? undefined : this.#properties.open(document);
    while (reader?.done === false) {
      const tag = reader.varint();
      if (tag >>> 1 === wanted) return tag & 1 ? reader.double() : reader.string();
      if (tag & 1) reader.double();
      else reader.skipString();
    }
    return undefined;
  }

  properties(document: number): Map<string, PropertyValue> {
    const properties = new Map<string, PropertyValue>();
    for (const reader = this.#properties.open(document); reader?.done === false; ) {
      const tag = reader.varint();
      properties.set(this.#propertyNames[tag >>> 1], tag & 1 ? reader.double() : reader.string());
    }
    return properties;
  }

  #numberColumn(name: string): Column {
    let column = this.#numbers.get(name);
    if (!column) {
      column = new Column(this.#pages, this.#directory.numbers.find(([known]) => known === name)?.[1], NO_VALUE);
      this.#numbers.set(name, column);
    }
    return column;
  }

  sortColumn(property: PropertyDefinition): SortColumn {
    const identity = `${property.type} ${property.ignoreCase} ${property.sortKeyLength} ${property.name}`;
    let column = this.#sortColumns.get(identity);
    if (!column) {
      column = this.#openSortColumn(property);
      this.#sortColumns.set(identity, column);
    }
    return column;
  }

  #openSortColumn(property: PropertyDefinition): SortColumn {
    if (property.type !== "string") {
      const numbers = this.#numberColumn(property.name);
      return { rank: (document) => numbers.get(document), key: (document) => numbers.optional(document) };
    }
    if (property.name === PATH && !property.ignoreCase) {
      return { rank: (document) => document, key: (document) => this.paths.get(document) };
    }
    const stored = this.#directory.sortedStrings.find(([name]) => name === property.name)?.[1];
    if (stored?.ignoreCase !== property.ignoreCase || stored.sortKeyLength !== property.sortKeyLength) {
      return this.#rankNow(property);
    }
    const ranks = new Column(this.#pages, stored.ranks, NO_VALUE);
    const keys = new StringList(this.#pages, stored.keys);
    return rankedStrings(
      (document) => ranks.get(document),
      (rank) => keys.get(rank),
    );
  }

  /** For a property that was not ranked when the table was written, or by another rule. */
  #rankNow(property: PropertyDefinition): SortColumn {
    const documents: number[] = [];
    const keys: string[] = [];
    for (let document = 0; document < this.#directory.documents; document++) {
      const value = this.property(document, property.name);
      if (typeof value !== "string") continue;
      documents.push(document);
      keys.push(sortKeyOf(value, property));
    }
    const { distinct, ranks } = rankKeys(keys);
    const byDocument = new Float64Array(this.#directory.documents).fill(NO_VALUE);
    for (let index = 0; index < documents.length; index++) byDocument[documents[index]] = ranks[index];
    return rankedStrings(
      (document) => byDocument[document],
      (rank) => distinct[rank],
    );
  }
}
