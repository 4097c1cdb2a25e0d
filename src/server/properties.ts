import { FOLDER_FACET, named, ownFieldName } from "../model/names.js";
import type { ServedIndex } from "./pool/messages.js";

export { FOLDER_FACET };

export function hasProperty(indexes: readonly ServedIndex[], wanted: string): boolean {
  const key = wanted.toLowerCase();
  return indexes.some(({ header }) => named(header.properties, key) !== undefined);
}

export function hasField({ header }: ServedIndex, key: string): boolean {
  return ownFieldName(header.fields, key) !== undefined;
}
