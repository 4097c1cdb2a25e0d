import type { PropertyDefinition } from "../config/schema.js";

export type SortRule = Pick<PropertyDefinition, "ignoreCase" | "sortKeyLength">;

/** The part of a string property that sorting and limits compare. */
export function sortKeyOf(value: string, { ignoreCase, sortKeyLength }: SortRule): string {
  const key = sortKeyLength > 0 ? value.slice(0, sortKeyLength) : value;
  return ignoreCase ? key.toLowerCase() : key;
}
