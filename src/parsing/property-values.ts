import type { PropertyDefinition } from "../config/schema.js";
import { DESCRIPTION } from "../model/names.js";
import { numberOfText } from "../model/property-number.js";
import type { PropertyValue } from "../storage/segment-contents.js";

const SURROGATE = /[\ud800-\udbff]/;

/** The first `length` characters; 0 stands for all. */
export function truncated(text: string, length: number): string {
  if (length === 0 || text.length <= length) return text;
  let end = 0;
  for (let count = 0; count < length && end < text.length; count++)
    end += (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
  return text.slice(0, end).trimEnd();
}

export interface GatheredProperty extends PropertyDefinition {
  /** Its first piece of text is all that is wanted. */
  readonly firstOnly?: boolean;
}

/** The properties of one document, as their pieces come. */
export class PropertyValues {
  readonly values = new Map<string, PropertyValue>();
  /** For each property with a length, how many characters it has been given. */
  #counts: Map<string, number> | undefined;
  readonly #warn: (message: string) => void;

  constructor(warn: (message: string) => void) {
    this.#warn = warn;
  }

  text(name: string): string | undefined {
    const value = this.values.get(name);
    return typeof value === "string" ? value : undefined;
  }

  /** Whether no further piece could change it. */
  isFull({ name, maxLength, firstOnly }: GatheredProperty): boolean {
    if (firstOnly) return this.values.has(name);
    return maxLength > 0 && (this.#counts?.get(name) ?? 0) >= maxLength;
  }

  /** Pieces of text are joined. Of several numbers, the first stands. */
  add({ name, type, maxLength, firstOnly }: GatheredProperty, piece: string): void {
    if (piece === "" || (firstOnly && (this.values.has(name) || piece.trim() === ""))) return;
    const earlier = this.values.get(name);
    if (type === "string") {
      // Values that look the same must sort, limit and count as one. A description is long, and only ever shown.
      const text = name === DESCRIPTION ? piece : piece.normalize("NFC");
      const added = this.#fitting(name, earlier === undefined ? text : ` ${text}`, maxLength);
      const joined = `${earlier ?? ""}${added.text}`;
      if (added.text !== "") this.values.set(name, added.isCut ? joined.trimEnd() : joined);
      return;
    }
    const value = numberOfText(piece, type);
    const written = `the property '${name}' is given as ${JSON.stringify(truncated(piece, 40))}`;
    if (Number.isNaN(value)) {
      const form = type === "number" ? "a number such as -12.5" : "seconds since 1970, or a date such as 2024-05-31";
      this.#warn(`${written}, which is left out. Write ${form}.`);
    } else if (earlier === undefined) this.values.set(name, value);
    else if (earlier !== value) this.#warn(`${written} too. It keeps its first value.`);
  }

  /** As much of `text` as the property has room for. Only the new piece is counted, so many pieces cost linear time. */
  #fitting(name: string, text: string, maxLength: number): { text: string; isCut: boolean } {
    if (maxLength === 0) return { text, isCut: false };
    this.#counts ??= new Map();
    let count = this.#counts.get(name) ?? 0;
    let end = 0;
    if (SURROGATE.test(text)) {
      for (; count < maxLength && end < text.length; count++) end += (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
    } else {
      end = Math.max(Math.min(text.length, maxLength - count), 0);
      count += end;
    }
    this.#counts.set(name, count);
    return { text: text.slice(0, end), isCut: end < text.length };
  }
}
