import { SwishError } from "../model/errors.js";
import { Structure } from "../model/structure.js";
import { type Context, type SearchOptions, SYNTAXES, type WordOptions } from "./search-options.js";

export const CONTEXTS: readonly Context[] = ["head", "body", "title", "heading", "emphasis", "comment", "meta"];

type Test = (value: unknown) => boolean;

/** What an option must be, in words and as a test. */
type Rule = readonly [expected: string, test: Test];

const isText: Test = (value) => typeof value === "string";
const isCount: Test = (value) => value === Infinity || (Number.isInteger(value) && Number(value) >= 0);
const isFlag: Test = (value) => typeof value === "boolean";
const isBound: Test = (value) => isText(value) || typeof value === "number" || value instanceof Date;

function optional(test: Test): Test {
  return (value) => value === undefined || test(value);
}

function listOf(test: Test): Test {
  return (value) => Array.isArray(value) && value.every(test);
}

function objectOf(tests: Readonly<Record<string, Test>>): Test {
  return (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.keys(value).every((name) => Object.hasOwn(tests, name)) &&
    Object.entries(tests).every(([name, test]) => test(Reflect.get(value, name)));
}

function oneOf(...choices: readonly unknown[]): Rule {
  return [`one of ${choices.join(", ")}`, (value) => choices.includes(value)];
}

const COUNT: Rule = ["a whole number, 0 or more", isCount];
const FLAG: Rule = ["true or false", isFlag];
const TEXT: Rule = ["a string", isText];
const NAMES: Rule = ["an array of strings", listOf(isText)];

const SHARED_RULES = {
  limit: COUNT,
  indexes: NAMES,
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  timeLimit: ["a number of milliseconds", (value) => typeof value === "number" && value >= 0],
} as const satisfies Record<string, Rule>;

const WORD_RULES: Readonly<Record<keyof WordOptions, Rule>> = { ...SHARED_RULES, field: TEXT };

const SEARCH_RULES: Readonly<Record<keyof SearchOptions, Rule>> = {
  ...SHARED_RULES,
  offset: COUNT,
  sort: ["an array of { property, descending }", listOf(objectOf({ property: isText, descending: optional(isFlag) }))],
  ranges: [
    "an array of { property, from, to }",
    listOf(objectOf({ property: isText, from: optional(isBound), to: optional(isBound) })),
  ],
  pathPrefix: TEXT,
  contains: [
    "an object of property names and strings",
    (value) => value instanceof Object && !Array.isArray(value) && Object.values(value).every(isText),
  ],
  browse: FLAG,
  matchedWords: FLAG,
  explain: FLAG,
  exactTotal: FLAG,
  sections: FLAG,
  context: [`an array of ${CONTEXTS.join(", ")}`, listOf(oneOf(...CONTEXTS)[1])],
  properties: NAMES,
  snippets: ["true, false or { length }", (value) => isFlag(value) || objectOf({ length: optional(isCount) })(value)],
  facets: NAMES,
  facetLimit: COUNT,
  prefix: oneOf(true, false, "last"),
  fuzzy: FLAG,
  suggest: FLAG,
  syntax: oneOf(...SYNTAXES),
  defaultOperator: oneOf("and", "or"),
  defaultField: ["one or more names", (value) => [value].flat().length > 0 && [value].flat().every(isText)],
  operators: ["the words for { and, or, not }", objectOf({ and: isText, or: isText, not: isText })],
  phraseDelimiter: [
    "one character, and no space or backslash",
    (value) => isText(value) && /^[^\s\\]$/.test(`${value}`),
  ],
  rawRanks: FLAG,
  rankScheme: oneOf("bm25", "frequency"),
  wildcardLimit: COUNT,
};

// These refuse what the types forbid, for callers without types.

export function checkSearch(query: string, options: SearchOptions): void {
  checkText("query", query);
  check(options, SEARCH_RULES);
}

export function checkWordLookUp(prefix: string, options: WordOptions): void {
  checkText("prefix", prefix);
  check(options, WORD_RULES);
}

export function checkText(name: string, text: string): void {
  if (!isText(text)) throw new SwishError("usage", `The ${name} must be a string`);
}

function check(options: object, rules: Readonly<Record<string, Rule>>): void {
  if (typeof options !== "object" || options === null) throw new SwishError("usage", "The options must be an object");
  for (const name of Object.keys(options)) {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      throw new SwishError("usage", `There is no option '${name}'. These exist: ${Object.keys(rules).join(", ")}`);
    }
    const [expected, test] = rules[name];
    if (!test(value)) throw new SwishError("usage", `The option '${name}' must be ${expected}`);
  }
}

export function structuresOf(contexts: readonly Context[] = []): number {
  return contexts.reduce((flags, context) => flags | Structure[context], 0);
}
