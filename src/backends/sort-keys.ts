// Sort keys as text whose UTF-8 bytes are in the order that JavaScript's `<` gives the keys.
import type { PropertyDefinition, Schema } from "../config/schema.js";
import { SwishError } from "../model/errors.js";

import { PATH } from "../model/names.js";
import { joinList } from "../model/records.js";
import type { PropertyValue } from "../storage/segment-contents.js";
import { sortKeyOf } from "../storage/sort-key.js";

/** The rule of the key that every document has first. */
export const PATH_RULE = "path";
export const PATH_KEY = 0;
/** Above every character of an encoded key. */
export const KEY_CEILING = "\u{10ffff}";

const SPACE = 0x20;
const FIRST_SURROGATE = 0xd800;

/** Properties with equal rules have equal keys. */
export function keyRuleOf({ name, type, ignoreCase, sortKeyLength }: PropertyDefinition): string {
  if (type !== "string") return name;
  return name === PATH && !ignoreCase ? PATH_RULE : `${name} ${ignoreCase} ${sortKeyLength}`;
}

/** The rules of the keys that documents have after a run by this schema. Those of `base` keep their places. */
export function keyRulesOf(
  { properties }: Schema,
  base: { schema: Schema; keyRules: readonly string[] } | undefined,
): string[] {
  for (const known of base?.schema.properties ?? []) {
    if (!properties.some((property) => property.name === known.name && keyRuleOf(property) !== keyRuleOf(known)))
      continue;
    const message = `A server cannot change how the property "${known.name}" sorts. Rebuild the index`;
    throw new SwishError("rules-differ", message);
  }
  return [...new Set([PATH_RULE, ...(base?.keyRules ?? []), ...properties.map(keyRuleOf)])];
}

export function keyOf(value: PropertyValue | undefined, property: PropertyDefinition): PropertyValue | undefined {
  if (property.type !== "string") return typeof value === "number" ? value : undefined;
  if (typeof value !== "string") return undefined;
  return keyRuleOf(property) === PATH_RULE ? value : sortKeyOf(value, property);
}

/** No key is the empty text, which comes first. The start of a string encodes to the start of its encoding. */
export function encodeKey(key: PropertyValue | undefined): string {
  if (key === undefined) return "";
  return `+${typeof key === "number" ? encodeNumber(key) : key.replace(/[\0- \ud800-\uffff]/g, encodeUnit)}`;
}

/** What ends each item in the encoded key of a list. It stands for nothing else. */
export const ENCODED_ITEM_END = encodeUnit(joinList([]));

/** Halves of surrogate pairs become characters of their own, which also keeps a name that is not UTF-8. */
function encodeUnit(unit: string): string {
  const code = unit.charCodeAt(0);
  return code <= SPACE
    ? ` ${String.fromCharCode(0x30 + code)}`
    : String.fromCodePoint(code - FIRST_SURROGATE + 0x10000);
}

/** The reverse of `encodeKey` for a string. */
export function decodeString(encoded: string): string {
  return encoded.slice(1).replace(/ .|[\u{10000}-\u{10ffff}]/gu, (unit) => {
    const code =
      unit[0] === " " ? unit.charCodeAt(1) - 0x30 : (unit.codePointAt(0) as number) - 0x10000 + FIRST_SURROGATE;
    return String.fromCharCode(code);
  });
}

function encodeNumber(value: number): string {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(Math.abs(value));
  bytes[0] |= 0x80;
  return (value < 0 ? Buffer.from(bytes.map((byte) => ~byte)) : bytes).toString("hex");
}

export function decodeNumber(encoded: string): number {
  const bytes = Buffer.from(encoded.slice(1), "hex");
  const isNegative = bytes[0] < 0x80;
  const size = isNegative ? Buffer.from(bytes.map((byte) => ~byte)) : bytes;
  size[0] &= 0x7f;
  return isNegative ? -size.readDoubleBE() : size.readDoubleBE();
}
