import type { FieldDefinition, PropertyDefinition, PropertyType } from "../../config/schema.js";
import { MODIFIED, PATH, SIZE, TITLE } from "../../model/names.js";
import type { DocumentRecord } from "../../storage/segment-contents.js";
import { formatValue } from "./hit-line.js";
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
const TYPE_LETTERS = { string: "S", number: "N", date: "D" };
const FIRST_PROPERTIES = [PATH, TITLE, SIZE, MODIFIED];

type Described = Pick<PropertyDefinition, "type"> & Partial<PropertyDefinition>;
type Property = Described & Pick<PropertyDefinition, "name" | "aliases">;

/** A row of the table. Its number is its place, from 1. */
interface Entry {
  readonly name: string;
  readonly type: PropertyType | "field";
  /** The name that an alias stands for, or else its own. */
  readonly target: string;
}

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

function describeField(bias: number): string {
  return ` ${TypeBit.field}  META_INDEX  Rank Bias=${String(bias).padStart(3)}`;
}

/** The numbers by which the dumps refer to fields and properties, and the table that lists them. */
export class NameTable {
  readonly fields = new Map<string, number>();
  readonly properties = new Map<string, number>();
  readonly lines: string[] = [];
  readonly entries: Entry[] = [];
  readonly #definitions: readonly Property[];

  /** Swish-e numbers names in the order of the configuration, which is usually this one. */
  constructor({ fields, properties }: { fields: readonly FieldDefinition[]; properties: readonly Property[] }) {
    this.#definitions = properties;
    const addField = ({ name, bias }: FieldDefinition): unknown =>
      this.fields.set(name, this.#add(name, "field", describeField(bias)));
    const addProperty = (property: Property): unknown =>
      this.properties.set(
        property.name,
        this.#add(property.name, property.type, `${describeProperty(property)} *presorted*`),
      );
    const isFirst = ({ name }: Property): boolean => FIRST_PROPERTIES.includes(name);

    addField(fields[0]);
    for (const name of [COUNT, RANK, FILE_NUMBER])
      this.#add(name, "number", describeProperty({ type: "number" }, true));
    this.#add(INDEX_FILE, "string", describeProperty({ type: "string" }, true));
    properties.filter(isFirst).forEach(addProperty);
    fields.slice(1).forEach(addField);
    for (const field of fields) this.#addAliases(field, "field", describeField(0), this.fields);
    properties.filter((property) => !isFirst(property)).forEach(addProperty);
    for (const property of properties)
      this.#addAliases(property, property.type, describeProperty(property), this.properties);
  }

  /** A document's properties, one to a line. */
  propertyLines({ properties, path, size, modified }: DocumentRecord): string {
    const values = new Map([...properties, [PATH, path], [SIZE, size], [MODIFIED, modified]]);
    const lines = this.#definitions.flatMap(({ name, type }) => {
      const value = values.get(name);
      if (value === undefined) return [];
      const text = formatValue(type === "date" ? new Date(Number(value) * 1000) : value);
      const length = String(type === "string" ? Buffer.byteLength(String(value)) : 8).padStart(3);
      const number = String(this.properties.get(name)).padStart(2);
      return `  ${name.padStart(20)}:${number} (${length}) ${TYPE_LETTERS[type]}: "${text}"`;
    });
    return lines.join("\n");
  }

  #addAliases(
    { name, aliases }: FieldDefinition | Property,
    type: Entry["type"],
    description: string,
    numbers: ReadonlyMap<string, number>,
  ): void {
    for (const alias of aliases)
      this.#add(alias, type, `${description} [Alias for ${name} (${numbers.get(name)})]`, name);
  }

  #add(name: string, type: Entry["type"], description: string, target = name): number {
    const number = this.entries.push({ name, type, target });
    this.lines.push(`${name.padStart(20)} : id=${String(number).padStart(2)} type=${description}`);
    return number;
  }
}
