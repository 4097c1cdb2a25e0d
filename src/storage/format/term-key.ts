import { DEFAULT_FIELD } from "../../model/names.js";
import { decodeText, encodeUtf8 } from "../platform.js";

/** The first byte of every key outside the default field. */
export const FIELD_MARK = 0x01;

/** What the keys of a field start with. */
export function keyPrefixOf(field: string): string {
  return field === DEFAULT_FIELD ? "" : `\x01${field}\0`;
}

/** See `InvertedTerms`. */
export function termKey(field: string, word: string): Uint8Array {
  return keyBytesOf(keyPrefixOf(field) + word);
}

/** UTF-8. Most keys are a few letters of ASCII, which a loop copies before the platform's encoder has started. */
export function keyBytesOf(text: string): Uint8Array {
  const key = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) >= 0x80) return encodeUtf8(text);
    key[at] = text.charCodeAt(at);
  }
  return key;
}

export function fieldOfKey(key: Uint8Array): string {
  return key[0] === FIELD_MARK ? decodeText(key, 1, key.indexOf(0)) : DEFAULT_FIELD;
}

/** Negative, zero or positive, as a stretch of `a` comes before, equals or follows a stretch of `b`. */
export function compareKeys(a: Uint8Array, aEnd: number, b: Uint8Array, bEnd: number, aStart = 0, bStart = 0): number {
  let inA = aStart;
  let inB = bStart;
  for (; inA < aEnd && inB < bEnd; inA++, inB++) {
    if (a[inA] !== b[inB]) return a[inA] - b[inB];
  }
  return aEnd - inA - (bEnd - inB);
}
