// Sort keys as text whose UTF-8 bytes are in the order that JavaScript's `<` gives the keys.
import type { PropertyDefinition } from "../config/schema.js";
import { PATH } from "../model/names.js";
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

/** Halves of surrogate pairs become characters of their own, which also keeps a name that is not UTF-8. */
function encodeUnit(unit: string): string {
  const code = unit.charCodeAt(0);
  return code <= SPACE
    ? ` ${String.fromCharCode(0x30 + code)}`
    : String.fromCodePoint(code - FIRST_SURROGATE + 0x10000);
}

function encodeNumber(value: number): string {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(Math.abs(value));
  bytes[0] |= 0x80;
  return (value < 0 ? Buffer.from(bytes.map((byte) => ~byte)) : bytes).toString("hex");
}
