import { defaultSettings } from "../config/defaults.js";
import type { SearchDefaults } from "../config/schema.js";
import { type Context, type Range, type SearchOptions, type SortKey, SYNTAXES } from "../search/search-options.js";
import { type Arguments, usageError } from "./arguments/arguments.js";
import { COUNT } from "./formats/result-format.js";

const CONTEXTS: Readonly<Record<string, Context>> = {
  H: "head",
  B: "body",
  t: "title",
  h: "heading",
  e: "emphasis",
  c: "comment",
};
const EVERY_CONTEXT = "a";
/** What `-m` with no number meant in SWISH 1.2. */
const SWISH_1_MAX_HITS = 50;

function contextOf(letters: string | undefined): Context[] | undefined {
  if (!letters) return undefined;
  const stray = [...letters].find((letter) => !(letter in CONTEXTS) && letter !== EVERY_CONTEXT);
  if (stray !== undefined) throw usageError(`-t must only include HBthec.  Found '${stray}'`);
  return letters.includes(EVERY_CONTEXT) ? undefined : [...letters].map((letter) => CONTEXTS[letter]);
}

export function sortKeysOf(words: readonly string[]): SortKey[] | undefined {
  const keys: SortKey[] = [];
  for (let at = 0; at < words.length; at++) {
    const property = words[at];
    const direction = words[at + 1]?.toLowerCase();
    if (direction === "asc" || direction === "desc") at++;
    // Results are counted after they are sorted, so their count orders nothing.
    if (property.toLowerCase() !== COUNT) keys.push({ property, descending: direction === "desc" });
  }
  return keys.length > 0 ? keys : undefined;
}

export function rangesOf(words: readonly string[]): Range[] {
  const ranges: Range[] = [];
  for (let at = 0; at < words.length; at += 3) {
    const [property, low, high] = words.slice(at, at + 3);
    if (low === "<=") ranges.push({ property, to: high });
    else if (low === ">=") ranges.push({ property, from: high });
    else ranges.push({ property, from: low, to: high });
  }
  return ranges;
}

function substringsOf(written: readonly string[]): Record<string, string> {
  const entries = written.map((pair) => {
    const [, property, text] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (property === undefined) throw usageError(`'--contains' takes PROPERTY=TEXT, such as swishdocpath=${pair}`);
    return [property, text];
  });
  const contains = Object.fromEntries(entries);
  if (Object.keys(contains).length < entries.length) throw usageError("'--contains' takes each property only once.");
  return contains;
}

function phraseDelimiterOf(text: string | undefined): string | undefined {
  return text ? [...text][0] : undefined;
}

/** The search directives that a configuration sets. Those that it leaves alone stay as the index has them. */
export function configuredOptions(configured: SearchDefaults): SearchOptions {
  const { search: defaults } = defaultSettings.schema;
  const ownOperators = JSON.stringify(configured.operators) !== JSON.stringify(defaults.operators);
  return {
    limit: configured.maxHits,
    operators: ownOperators ? configured.operators : undefined,
    defaultOperator: configured.defaultOperator === defaults.defaultOperator ? undefined : configured.defaultOperator,
    syntax: configured.simpleSyntax ? "simple" : undefined,
  };
}

/** Turns the flags that choose, order and page the hits into the library's options. */
export function searchOptionsOf(args: Arguments, configured: SearchOptions): SearchOptions {
  if ((args.integer("-R") ?? 0) > 2) throw usageError("'-R' requires 0, 1 or 2.");
  const unstated = configured.limit ?? (args.has("-m") ? SWISH_1_MAX_HITS : undefined);
  const limit = args.last("-m")?.toLowerCase() === "all" ? 0 : (args.integer("-m") ?? unstated);
  return {
    ...configured,
    offset: Math.max((args.integer("-b") ?? 1) - 1, 0),
    limit: limit === 0 ? Number.POSITIVE_INFINITY : limit,
    sort: sortKeysOf(args.all("-s")),
    ranges: rangesOf(args.all("-L")),
    pathPrefix: args.last("--path-prefix"),
    contains: substringsOf(args.all("--contains")),
    browse: args.has("--browse") || undefined,
    context: contextOf(args.last("-t")),
    facets: args.all("--facet"),
    syntax: args.choice("--syntax", SYNTAXES) ?? configured.syntax,
    phraseDelimiter: phraseDelimiterOf(args.last("-P")),
    rawRanks: args.has("-a"),
    explain: args.has("--explain"),
    exactTotal: !args.has("--no-exact-total"),
  };
}
