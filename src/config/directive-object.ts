import { SwishError } from "../model/errors.js";

type Value = string | number | boolean;

/**
 * Directives by name. A string is the rest of the line as a file would have it, and a boolean is yes or no. A list
 * holds the values of one line, which need no quotes, and a list of lists gives several lines.
 */
export type DirectiveObject = Readonly<
  Record<string, Value | readonly Value[] | readonly (readonly Value[])[] | undefined>
>;

function refuse(problem: string): never {
  throw new SwishError("usage", `The option 'directives' ${problem}`);
}

function textOf(name: string, value: unknown): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number" || (typeof value === "string" && !/[\r\n]/.test(value))) return String(value);
  return refuse(`must give ${name} one line of text, a number, a boolean, or a list of those`);
}

function lineOf(name: string, values: unknown): string {
  if (typeof values === "string" && /\\\s*$/.test(values)) {
    refuse(`gives ${name} a final backslash, which would continue the line. Put the value in a list`);
  }
  if (!Array.isArray(values)) return `${name} ${textOf(name, values)}`;
  return [name, ...values.map((value) => `"${textOf(name, value).replace(/["\\]/g, "\\$&")}"`)].join(" ");
}

/** The lines of configuration that the option `directives` stands for. */
export function directiveText(directives: string | DirectiveObject | undefined): string | undefined {
  if (directives === undefined || typeof directives === "string") return directives;
  if (typeof directives !== "object" || directives === null || Array.isArray(directives)) {
    refuse('must be lines of text, or an object such as { MetaNames: ["author"] }');
  }
  const lines = Object.entries(directives).flatMap(([name, values]) => {
    if (!/^\w+$/.test(name)) refuse(`has the key "${name}", which is no directive's name`);
    if (values === undefined) return [];
    const isSeveral = Array.isArray(values) && values.some(Array.isArray);
    return (isSeveral ? values : [values]).map((line) => lineOf(name, line));
  });
  return lines.join("\n");
}
