/** The media type of a record: a JSON object of fields, whose values are data and never markup. */
export const RECORD_MEDIA_TYPE = "application/vnd.swish.record+json";

export const FIELD_TYPES = ["text", "keywords", "number", "date"] as const;

export type FieldType = (typeof FIELD_TYPES)[number];

/** ASCII's unit separator. A list is stored as one string, so that every back end can hold it. */
const ITEM_END = "\x1f";

export function joinList(items: readonly string[]): string {
  return `${items.map((item) => item.replaceAll(ITEM_END, " ")).join(ITEM_END)}${ITEM_END}`;
}

/** A plain string, as a meta tag gives it, is a list of one. */
export function splitList(stored: string): string[] {
  return stored.split(ITEM_END).filter((item) => item !== "");
}
