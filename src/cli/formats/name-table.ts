import type { PropertyDefinition, Schema } from "../../config/schema.js";
import { DEFAULT_FIELD, MODIFIED, PATH, SIZE, TITLE } from "../../model/names.js";
import { COUNT, FILE_NUMBER, INDEX_FILE, RANK } from "./result-format.js";

/** The bits of `type=` in Swish-e's table. */
const TypeBit = {
  field: 1,
  property: 2,
  string: 4,
  number: 8,
  date: 16,
  internal: 32,
  ignoreCase: 64,
  unstripped: 128,
};
const FIRST_PROPERTIES = [PATH, TITLE, SIZE, MODIFIED];

type Described = Pick<PropertyDefinition, "type"> & Partial<PropertyDefinition>;

function describeProperty(property: Described, internal = false): string {
  const { type, ignoreCase, keepControlCharacters, sortKeyLength = 100 } = property;
  let bits = TypeBit.property + TypeBit[type] + (internal ? TypeBit.internal : 0);
  let details = "";
  if (type === "string") {
    bits += (ignoreCase ? TypeBit.ignoreCase : 0) + (keepControlCharacters ? TypeBit.unstripped : 0);
    details = `(case:${ignoreCase ? "ignore" : "compare"}) SortKeyLen: ${sortKeyLength} `;
  }
  return `${String(bits).padStart(2)} ${internal ? " META_INTERNAL" : ""} META_PROP:${type.toUpperCase()}${details}`;
}

/** The numbers by which the dumps refer to fields and properties, and the table that lists them. */
export class NameTable {
  readonly fields = new Map<string, number>();
  readonly properties = new Map<string, number>();
  readonly lines: string[] = [];

  constructor({ fields, properties }: Schema) {
    const addFields = (wanted: (name: string) => boolean): void => {
      for (const { name, aliases, bias } of fields.filter((field) => wanted(field.name))) {
        const describe = (shown: number): string =>
          ` ${TypeBit.field}  META_INDEX  Rank Bias=${String(shown).padStart(3)}`;
        this.fields.set(name, this.#add(name, describe(bias)));
        for (const alias of aliases) this.#add(alias, `${describe(0)} [Alias for ${name} (${this.fields.get(name)})]`);
      }
    };
    const addProperties = (wanted: (name: string) => boolean): void => {
      for (const property of properties.filter(({ name }) => wanted(name))) {
        const number = this.#add(property.name, `${describeProperty(property)} *presorted*`);
        this.properties.set(property.name, number);
        for (const alias of property.aliases) {
          this.#add(alias, `${describeProperty(property)} [Alias for ${property.name} (${number})]`);
        }
      }
    };
    addFields((name) => name === DEFAULT_FIELD);
    for (const name of [COUNT, RANK, FILE_NUMBER]) this.#add(name, describeProperty({ type: "number" }, true));
    this.#add(INDEX_FILE, describeProperty({ type: "string" }, true));
    for (const first of FIRST_PROPERTIES) addProperties((name) => name === first);
    addFields((name) => name !== DEFAULT_FIELD);
    addProperties((name) => !FIRST_PROPERTIES.includes(name));
  }

  #add(name: string, description: string): number {
    const number = this.lines.length + 1;
    this.lines.push(`${name.padStart(20)} : id=${String(number).padStart(2)} type=${description}`);
    return number;
  }
}
