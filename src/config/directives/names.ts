import { named } from "../../model/names.js";
import { defineProperty } from "../defaults.js";
import type { FieldDefinition, PropertyDefinition, PropertyType } from "../schema.js";
import type { Draft, ValueReader, Writable } from "./directive.js";
import { lowerCased, MANY, refuse } from "./values.js";

interface Named {
  name: string;
  aliases: string[];
}

/** Properties that a search works out for each hit. */
const COMPUTED_PROPERTIES = ["swishrank", "swishreccount", "swishfilenum", "swishdbfile"];

/** The field of that name or alias, defined now if it is new. */
export function fieldNamed(draft: Draft, written: string): Writable<FieldDefinition> {
  const { fields } = draft.schema;
  const name = written.toLowerCase();
  return named(fields, name) ?? fields[fields.push({ name, aliases: [], bias: 0 }) - 1];
}

/** The property of that name or alias, defined now if it is new. `ignoreCase` holds only for a new one. */
export function propertyNamed(
  draft: Draft,
  name: string,
  type: PropertyType,
  ignoreCase: boolean,
): Writable<PropertyDefinition> {
  if (COMPUTED_PROPERTIES.includes(name)) refuse(`"${name}" is built in. Choose another name`);
  const { properties } = draft.schema;
  const property =
    named(properties, name) ??
    properties[properties.push({ ...defineProperty(name, type, ignoreCase), aliases: [] }) - 1];
  return property.type === type ? property : refuse(`"${name}" is already a ${property.type} property`);
}

export function aliasesOf(kind: "fields" | "properties", definingDirective: string): ValueReader {
  return {
    syntax: "name alias…",
    count: [2, MANY],
    apply(values, { draft }) {
      const definitions: Named[] = draft.schema[kind];
      const [name, ...aliases] = lowerCased(values);
      const target = named(definitions, name) ?? refuse(`"${name}" must first be listed in ${definingDirective}`);
      for (const alias of aliases) {
        const owner = named(definitions, alias);
        if (owner === undefined) target.aliases.push(alias);
        else if (owner !== target)
          refuse(`"${alias}" is already in use. Remove it from ${definingDirective} or its aliases`);
      }
    },
  };
}
