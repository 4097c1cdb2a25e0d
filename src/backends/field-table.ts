import type { IndexState } from "./server.js";

/** The totals of an index's fields while a run changes them. A field keeps its number. */
export class FieldTable {
  readonly fields: { name: string; words: number; documents: number }[];
  readonly #numbers: Map<string, number>;

  constructor(known: IndexState["fields"] = []) {
    this.fields = known.map((field) => ({ ...field }));
    this.#numbers = new Map(this.fields.map(({ name }, number) => [name, number]));
  }

  readonly numberOf = (name: string): number => {
    const number = this.#numbers.get(name) ?? this.fields.push({ name, words: 0, documents: 0 }) - 1;
    this.#numbers.set(name, number);
    return number;
  };

  /** Counts a document whose field has this length, or with -1 takes it out. Some fields have words but no length. */
  count(number: number, length: number, sign: 1 | -1): void {
    if (length > 0) this.add(number, sign * length, sign);
  }

  add(number: number, words: number, documents: number): void {
    this.fields[number].words += words;
    this.fields[number].documents += documents;
  }
}
