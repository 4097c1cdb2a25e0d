import type { PropertyDefinition } from "../config/schema.js";
import { DEFAULT_FIELD, TITLE } from "../model/names.js";
import { joinList } from "../model/records.js";
import { Structure } from "../model/structure.js";
import type { Collector } from "./collector.js";
import type { DeclaredNames } from "./declared-names.js";
import { truncated } from "./property-values.js";

/** The first of these that a record has is its title. */
const TITLE_FIELDS = [TITLE, "title", "name"];
/** These usually repeat the record's path, and then need no declaration. */
const KEY_FIELDS = ["path", "url", "id"];
const MAX_DEPTH = 32;
const MAX_UNDECLARED_NAMES = 100;

type Scalar = string | number | boolean;

/** Undefined unless the text is a JSON object. */
export function parseRecord(json: string): object | undefined {
  try {
    const record: unknown = JSON.parse(json);
    return typeof record === "object" && record !== null && !Array.isArray(record) ? record : undefined;
  } catch {
    return undefined;
  }
}

/** Gathers the values of each field by its lower-case name. A member of a nested object is `parent.child`. */
function flatten(name: string, value: unknown, fields: Map<string, Scalar[]>, depth: number): void {
  if (value === null) return;
  const isNested = typeof value === "object" && depth < MAX_DEPTH;
  if (isNested && !Array.isArray(value)) {
    const prefix = name === "" ? "" : `${name}.`;
    for (const [key, member] of Object.entries(value)) flatten(prefix + key.toLowerCase(), member, fields, depth + 1);
    return;
  }
  const values = fields.get(name) ?? [];
  if (isNested && Array.isArray(value)) {
    if (value.length === 0) fields.set(name, values);
    for (const item of value) flatten(name, item, fields, depth + 1);
    return;
  }
  values.push(typeof value === "object" ? JSON.stringify(value) : (value as Scalar));
  fields.set(name, values);
}

/** Takes the fields of records into the index's fields and properties. */
export class RecordReader {
  readonly #names: DeclaredNames;
  readonly #warn: (message: string) => void;
  readonly #undeclared = new Set<string>();

  constructor(names: DeclaredNames, warn: (message: string) => void) {
    this.#names = names;
    this.#warn = warn;
  }

  read(record: object, path: string, collector: Collector): void {
    const fields = new Map<string, Scalar[]>();
    flatten("", record, fields, 0);
    const titleField = TITLE_FIELDS.find((name) => fields.get(name)?.length);
    for (const [name, values] of fields) {
      const field = this.#names.field(name);
      const property = this.#names.property(name);
      const isKept = name === titleField || (KEY_FIELDS.includes(name) && path.endsWith(String(values[0])));
      if (field === undefined && property === undefined && !isKept) this.#noteUndeclared(name, path);
      if (property !== undefined && property.name !== TITLE) store(values, property, collector);
      if (name === titleField) collector.properties.values.set(TITLE, values.join(" ").normalize("NFC"));
      if (property?.type === "date") continue;
      // A bare word should not find every record whose price or count it happens to be.
      const targets = new Set([property?.type === "number" ? undefined : DEFAULT_FIELD, field]);
      const scope = {
        structure: Structure.file | Structure.body,
        fields: [...targets].filter((target) => target !== undefined),
        hidesWords: false,
        // Snippets come from the running text alone.
        hidesText: name === titleField || (property !== undefined && (property.list || property.type !== "string")),
      };
      for (const value of values) collector.indexAside(`${value} `, scope);
    }
  }

  #noteUndeclared(name: string, path: string): void {
    if (this.#undeclared.has(name) || this.#undeclared.size >= MAX_UNDECLARED_NAMES) return;
    this.#undeclared.add(name);
    const fate = "Its words can be found, but its value is not stored";
    this.#warn(`The field '${name}', first met in '${path}', is not declared. ${fate}. Declare it to keep it.`);
  }
}

function store(values: readonly Scalar[], property: PropertyDefinition, { properties }: Collector): void {
  if (property.list) {
    const items = values.map((value) => truncated(String(value).normalize("NFC"), property.maxLength));
    properties.values.set(property.name, joinList(items));
    return;
  }
  for (const value of values) {
    // As text, a very large or small number would have an exponent.
    if (typeof value === "number" && property.type === "number" && values.length === 1) {
      properties.values.set(property.name, value);
    } else properties.add(property, String(value));
  }
}
