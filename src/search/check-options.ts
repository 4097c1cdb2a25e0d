import { SwishError } from "../model/errors.js";
import { Structure } from "../model/structure.js";
import type { Context, SearchOptions } from "./search-options.js";

const CONTEXTS: readonly Context[] = ["head", "body", "title", "heading", "emphasis", "comment"];

/** Refuses what the types forbid, for callers without types. */
export function checkOptions(query: string, options: SearchOptions): void {
  demand(typeof query === "string", "The query must be a string");
  const { offset, limit, facetLimit, wildcardLimit, timeLimit, snippets, phraseDelimiter = '"' } = options;
  const snippetLength = typeof snippets === "object" ? snippets.length : undefined;
  for (const [name, count] of Object.entries({ offset, limit, facetLimit, wildcardLimit, length: snippetLength })) {
    checkCount(name, count);
  }
  demand(timeLimit === undefined || timeLimit >= 0, "The option 'timeLimit' must be a number of milliseconds");
  for (const name of ["sort", "ranges", "context", "properties", "facets", "indexes"] as const) {
    demand(options[name] === undefined || Array.isArray(options[name]), `The option '${name}' must be an array`);
  }
  for (const key of [...(options.sort ?? []), ...(options.ranges ?? [])]) {
    demand(typeof key?.property === "string", "Each item of 'sort' and 'ranges' must be an object with a 'property'");
  }
  for (const context of options.context ?? []) checkChoice("context", context, CONTEXTS);
  checkChoice("syntax", options.syntax, ["swish", "simple"]);
  checkChoice("defaultOperator", options.defaultOperator, ["and", "or"]);
  checkChoice("rankScheme", options.rankScheme, ["bm25", "frequency"]);
  demand(options.defaultField?.length !== 0, "The option 'defaultField' names no field");
  demand(/^[^\s\\]$/.test(phraseDelimiter), "The phrase delimiter must be one character, and no space or backslash");
}

export function checkCount(name: string, count: number | undefined): void {
  const isCount = count === undefined || count === Infinity || (Number.isInteger(count) && count >= 0);
  demand(isCount, `The option '${name}' must be a whole number, 0 or more`);
}

export function structuresOf(contexts: readonly Context[] = []): number {
  return contexts.reduce((flags, context) => flags | Structure[context], 0);
}

function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new SwishError("usage", `The option '${name}' must be one of ${choices.join(", ")}, not '${value}'`);
}

function demand(condition: boolean, message: string): void {
  if (!condition) throw new SwishError("usage", message);
}
