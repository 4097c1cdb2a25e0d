import type { PropertyDefinition, Schema, UndefinedNamePolicy } from "../config/schema.js";
import { DESCRIPTION, MODIFIED, PATH, SIZE } from "../model/names.js";
import type { Format } from "../model/source-document.js";

/** What the configuration makes of the text inside an element or a meta tag. */
export interface Meaning {
  /** The field that takes its words. */
  readonly field?: string;
  /** What to do since it is no field, unless that is to index it like the text around it. */
  readonly policy?: "error" | "ignore" | "auto";
  readonly properties: readonly PropertyDefinition[];
  /** IgnoreMetaTags. */
  readonly ignored: boolean;
}

/** The source states these, and no document can. */
const FROM_THE_SOURCE = [PATH, SIZE, MODIFIED];

function bySpelling<Definition extends { name: string; aliases: readonly string[] }>(
  definitions: readonly Definition[],
): Map<string, Definition> {
  return new Map(definitions.flatMap((known) => [known.name, ...known.aliases].map((name) => [name, known] as const)));
}

/** The fields and properties of a schema, by the names that documents give them. */
export class DeclaredNames {
  readonly schema: Schema;
  readonly #fields: ReadonlyMap<string, { readonly name: string }>;
  readonly #properties: ReadonlyMap<string, PropertyDefinition>;

  constructor(schema: Schema) {
    this.schema = schema;
    this.#fields = bySpelling(schema.fields);
    this.#properties = bySpelling(schema.properties.filter(({ name }) => !FROM_THE_SOURCE.includes(name)));
  }

  field(name: string): string | undefined {
    return this.#fields.get(name)?.name;
  }

  property(name: string): PropertyDefinition | undefined {
    return this.#properties.get(name);
  }

  /** `swishdescription`, with the length that StoreDescription gives it for this format. */
  description(format: Format): PropertyDefinition | undefined {
    const rule = this.schema.content.descriptions[format];
    const property = this.property(DESCRIPTION);
    return rule && property && { ...property, maxLength: rule.maxLength || property.maxLength };
  }

  /** `format` is set for an element, which StoreDescription may name. */
  meaningOf(name: string, whenUndefined: UndefinedNamePolicy, format?: Format): Meaning {
    const { descriptions, ignoredTags } = this.schema.content;
    const field = this.field(name);
    const description = format && descriptions[format]?.tag === name ? this.description(format) : undefined;
    const own = this.property(name);
    return {
      field: field ?? (whenUndefined === "auto" ? name : undefined),
      policy: field === undefined && whenUndefined !== "index" ? whenUndefined : undefined,
      properties: [own?.name === description?.name ? undefined : own, description].filter((known) => !!known),
      ignored: ignoredTags.includes(name),
    };
  }
}

export function meansAnything({ field, policy, properties, ignored }: Meaning): boolean {
  return field !== undefined || policy !== undefined || properties.length > 0 || ignored;
}
