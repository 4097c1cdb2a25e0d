import { compareKeys, FIELD_MARK, termKey } from "../format/term-key.js";
import type { Postings, TermCursor } from "../index-reader.js";
import type { KeyCursor, TermEntry } from "./key-cursor.js";

const AFTER_FIELDS = Uint8Array.of(FIELD_MARK + 1);

/** The part of a dictionary that holds one field's words with a given start. */
export class FieldTerms implements TermCursor {
  readonly #keys: KeyCursor;
  readonly #openPostings: (keys: KeyCursor) => Postings;
  readonly #field: string;
  readonly #prefix: Uint8Array;
  readonly #wordStart: number;
  #started = false;

  constructor(keys: KeyCursor, openPostings: (keys: KeyCursor) => Postings, field: string, prefix: string) {
    this.#keys = keys;
    this.#openPostings = openPostings;
    this.#field = field;
    this.#prefix = termKey(field, prefix);
    this.#wordStart = termKey(field, "").length;
  }

  get documentCount(): number {
    return this.#keys.documents;
  }

  advance(): boolean {
    if (!this.#started) return this.seek("");
    return this.#keys.advance() && this.#settle();
  }

  seek(word: string): boolean {
    const key = termKey(this.#field, word);
    const prefix = this.#prefix;
    this.#started = true;
    return this.#keys.seek(compareKeys(key, key.length, prefix, prefix.length) < 0 ? prefix : key) && this.#settle();
  }

  /**
   * Whether the cursor is still within its field and prefix. The default field's keys sort both before and after those
   * of the other fields, which are skipped here.
   */
  #settle(): boolean {
    const keys = this.#keys;
    const length = this.#prefix.length;
    if (length === 0) return keys.key[0] !== FIELD_MARK || keys.seek(AFTER_FIELDS);
    return keys.keyLength >= length && compareKeys(keys.key, length, this.#prefix, length) === 0;
  }

  /** Orders the words that two cursors stand on, whatever their fields. */
  compareWords(other: FieldTerms): number {
    const { key, keyLength } = this.#keys;
    return compareKeys(key, keyLength, other.#keys.key, other.#keys.keyLength, this.#wordStart, other.#wordStart);
  }

  /** The word's entry, until the cursor moves. */
  get entry(): TermEntry {
    return this.#keys;
  }

  word(): string {
    return this.#keys.text(this.#wordStart);
  }

  postings(): Postings {
    return this.#openPostings(this.#keys);
  }
}
