// Index words as a server sees them: short, and of characters that mean nothing in any statement or query language.
import { createHash } from "node:crypto";

/** What a token is made of, in the notation of Sphinx's `charset_table`. */
export const TOKEN_CHARACTERS = "0..9, A..Z, a..z, _, U+C0..U+D7FF";
const OTHER_CHARACTER = /[^0-9A-Za-z\u00c0-\ud7ff]/g;

/** Sphinx cuts a keyword at 42 characters. So a long word keeps its head, and the rest becomes a hash. */
const HEAD_LENGTH = 20;
const HASH_LENGTH = 16;

function escaped(word: string): string {
  return word.replace(OTHER_CHARACTER, (unit) => `_${unit.charCodeAt(0).toString(36).padStart(4, "0")}`);
}

function hashOf(text: string, length: number): string {
  const digits = createHash("sha256").update(text, "utf16le").digest("base64");
  return digits.replace(/[+/]/g, "_").slice(0, length);
}

/** A word of up to this many of `a` to `z` and digits is its own token. */
export const MAX_PLAIN_LENGTH = HEAD_LENGTH + HASH_LENGTH - 1;

export function wordToken(word: string): string {
  const token = escaped(word);
  return token.length <= MAX_PLAIN_LENGTH ? token : token.slice(0, HEAD_LENGTH) + hashOf(word, HASH_LENGTH);
}

/** A pattern for the tokens of all words with this prefix. Unless it is `exact`, it fits some others too. */
export function prefixPattern(prefix: string): { pattern: string; exact: boolean } {
  const start = escaped(prefix);
  return { pattern: `${start.slice(0, HEAD_LENGTH)}*`, exact: start.length <= HEAD_LENGTH };
}

/** A word's token or pattern within the field that has this number. */
export function inField(field: number, token: string): string {
  return `${field.toString(36)}_${token}`;
}

/** The reverse of `inField`. */
export function withoutField(pattern: string): string {
  return pattern.slice(pattern.indexOf("_") + 1);
}

/** The word with one `_` for each character that a token lacks. Two words differ by no more edits in this form. */
export function spellingOf(word: string): string {
  return Array.from(word, (character) => character.replace(OTHER_CHARACTER, "_")[0]).join("");
}

/** What a document is looked up by: a path can be longer than a server will index. */
export function labelOf(path: string): string {
  return hashOf(path, 22);
}
