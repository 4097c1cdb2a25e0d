// The declared fields of records, and the types that follow from a declaration.
import { SwishError } from "../model/errors.js";
import { numberOfText } from "../model/property-number.js";
import { FIELD_TYPES, type FieldType } from "../model/records.js";

/** A field's type, alone or with a weight: a match in a field of weight 2 counts twice. */
export type FieldDeclaration = FieldType | { readonly type: FieldType; readonly weight?: number };

/**
 * The fields of records, by name.
 *
 * @example
 * const fields = { name: { type: "text", weight: 3 }, tags: "keywords", price: "number", added: "date" } as const;
 */
export type Fields = Readonly<Record<string, FieldDeclaration>>;

type TypeOf<Declaration extends FieldDeclaration> = Declaration extends { readonly type: infer Type extends FieldType }
  ? Type
  : Extract<Declaration, FieldType>;

interface Given {
  text: string;
  keywords: string | readonly string[];
  number: number;
  /** A string is ISO 8601. */
  date: Date | string;
}

interface Returned {
  text: string;
  keywords: string[];
  number: number;
  date: Date;
}

/** What a record may give for the declared fields. */
export type FieldValues<Declared extends Fields> = {
  readonly [Name in keyof Declared]?: Given[TypeOf<Declared[Name]>] | null;
};

/** The properties of a hit. With no declaration, any name may be read. */
export type PropertiesOf<Declared extends Fields> = [Declared] extends [never]
  ? Readonly<Record<string, string | number | Date>>
  : { readonly [Name in keyof Declared]?: Returned[TypeOf<Declared[Name]>] };

function spelledOut(declaration: FieldDeclaration): Exclude<FieldDeclaration, FieldType> {
  return typeof declaration === "object" && declaration !== null ? declaration : { type: declaration };
}

/** The option `fields` as lines of configuration. */
export function directivesOfFields(fields: Fields): string {
  if (typeof fields !== "object" || fields === null || Array.isArray(fields)) {
    throw new SwishError("usage", `The option 'fields' must be an object, such as { name: "text" }`);
  }
  const lines = Object.entries(fields).map(([name, declaration]) => {
    const { type, weight = 1, ...others } = spelledOut(declaration);
    const refuse = (fault: string): never => {
      throw new SwishError("usage", `In the option 'fields', '${name}' ${fault}`);
    };
    if (!/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u.test(name)) refuse("must be a name of letters, digits, _, . and -");
    if (!FIELD_TYPES.includes(type)) refuse(`must have one of the types ${FIELD_TYPES.join(", ")}`);
    if (!(Number.isFinite(weight) && weight > 0)) refuse("must have a weight above 0");
    for (const key of Object.keys(others)) refuse(`has the unknown key '${key}'. These exist: type, weight`);
    return `RecordField ${name} ${type} ${weight}\n`;
  });
  return lines.join("");
}

const isText = (value: unknown): boolean => typeof value === "string" || Number.isFinite(value);

const VALUE_RULES: Readonly<Record<FieldType, readonly [expected: string, test: (value: unknown) => boolean]>> = {
  text: ['a string. For a list, declare it as "keywords"', isText],
  keywords: ["a string or an array of strings", (value) => [value].flat().every(isText)],
  number: [
    "a finite number",
    (value) => Number.isFinite(typeof value === "string" ? numberOfText(value, "number") : value),
  ],
  date: [
    "a valid Date, or a string such as 2024-05-31",
    (value) =>
      value instanceof Date
        ? Number.isFinite(value.getTime())
        : typeof value === "string" && value.includes("-") && Number.isFinite(numberOfText(value, "date")),
  ],
};

/** What is wrong with a record's values, if anything is. */
export function faultOfValues(values: object, fields: Fields): string | undefined {
  for (const [name, value] of Object.entries(values)) {
    if (value == null || !Object.hasOwn(fields, name)) continue;
    const [expected, test] = VALUE_RULES[spelledOut(fields[name]).type];
    if (!test(value)) return `the field '${name}' must be ${expected}`;
  }
  return undefined;
}
