import type { PropertyDefinition } from "../config/schema.js";

export type SortRule = Pick<PropertyDefinition, "ignoreCase" | "sortKeyLength">;

/** The part of a string property that sorting and limits compare. */
export function sortKeyOf(value: string, { ignoreCase, sortKeyLength }: SortRule): string {
  const key = sortKeyLength > 0 ? value.slice(0, sortKeyLength) : value;
  return ignoreCase ? key.toLowerCase() : key;
}

/** The distinct keys in order, and the place among them of each key given. */
export function rankKeys(keys: readonly string[]): { distinct: string[]; ranks: number[] } {
  const order = keys.map((_, index) => index).sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0));
  const distinct: string[] = [];
  const ranks = new Array<number>(keys.length);
  for (const index of order) {
    if (distinct.at(-1) !== keys[index]) distinct.push(keys[index]);
    ranks[index] = distinct.length - 1;
  }
  return { distinct, ranks };
}
