import type { PropertyDefinition } from "../config/schema.js";
import { MODIFIED, SIZE, TITLE } from "../model/names.js";
import { splitList } from "../model/records.js";
import type { PropertyValue } from "../storage/segment-contents.js";
import type { SearchedIndex } from "./query-analyser.js";
import type { StoredDocument } from "./reader.js";
import type { IndexedDocument } from "./search-result.js";

export function publicValue(value: PropertyValue, { type }: PropertyDefinition): string | number | Date {
  return type === "date" ? new Date(Number(value) * 1000) : value;
}

/** Makes the public form of an index's documents, with those of the named properties that it has. Default: all. */
export function describerFor(
  { reader, analyser }: SearchedIndex,
  names: readonly string[] = analyser.schema.properties.map(({ name, spelling }) => spelling ?? name),
): (document: StoredDocument) => IndexedDocument {
  const definitions = names.map((name) => analyser.property(name));
  return (document) => {
    const title = document.property(TITLE);
    const properties: Record<string, string | number | Date | string[]> = {};
    for (let place = 0; place < definitions.length; place++) {
      const definition = definitions[place];
      if (definition === undefined) continue;
      const value = definition.name === TITLE ? title : document.property(definition.name);
      if (value === undefined) continue;
      const name = names[place];
      // Assigning to this one name would set the prototype.
      if (name === "__proto__") Object.defineProperty(properties, name, { enumerable: true, writable: true });
      properties[name] = definition.list ? splitList(String(value)) : publicValue(value, definition);
    }
    const modified = document.property(MODIFIED);
    return {
      path: document.path,
      title: String(title ?? ""),
      size: Number(document.property(SIZE) ?? 0),
      modified: modified === undefined ? undefined : new Date(Number(modified) * 1000),
      index: reader.header.location,
      number: document.number,
      // Only a caller that has declared a list meets one, and its declaration gives the type.
      properties: properties as IndexedDocument["properties"],
    };
  };
}
