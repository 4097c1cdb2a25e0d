import { PATH, TITLE } from "../model/names.js";
import type { ServedIndex } from "./pool/messages.js";

export const FOLDER_FACET = "swishfolder";

export function hasProperty(indexes: readonly ServedIndex[], wanted: string): boolean {
  const key = wanted.toLowerCase();
  return indexes.some(({ header }) =>
    header.properties.some(({ name, aliases }) => name === key || aliases.includes(key)),
  );
}

export function hasField({ header }: ServedIndex, key: string): boolean {
  return (
    key === TITLE || key === PATH || header.fields.some(({ name, aliases }) => name === key || aliases.includes(key))
  );
}
