import type { Settings } from "../config/settings.js";
import { type Index, openIndex } from "../library/open-index.js";
import { SwishError } from "../model/errors.js";
import { QueryError } from "../search/query-error.js";
import type { SearchOptions } from "../search/search-options.js";
import type { IndexHeader, SearchResult } from "../search/search-result.js";
import { withCure } from "./advice.js";
import { type Arguments, usageError } from "./arguments/arguments.js";
import { indexLocations } from "./arguments/common-flags.js";
import type { Console } from "./console.js";
import { headerLine, queryHeaderLines } from "./formats/headers.js";
import { definesProperty, explanationLines, formatValue, HitPrinter, isBuiltIn } from "./formats/hit-line.js";
import { withWindowsRow } from "./formats/output-encoding.js";
import {
  ANCHOR,
  HEADING,
  MATCHED_WORDS,
  parseResultFormat,
  type ResultFormat,
  SNIPPET,
  standardFormat,
} from "./formats/result-format.js";
import { oneLine } from "./formats/text.js";
import { configuredOptions, searchOptionsOf } from "./search-options.js";
import { withSearchingFlags } from "./v8-flags.js";

type NamedFormats = Readonly<Record<string, string>>;

interface Search {
  readonly index: Index;
  readonly query: string;
  readonly options: SearchOptions;
}

/** How much of a faulty query is shown on each side of the fault. */
const QUOTED_CHARACTERS = 36;
/** A search for no more hits runs too little JavaScript for V8's flags to matter. */
const FEW_HITS = 100;

function resultFormatOf(args: Arguments, namedFormats: readonly NamedFormats[]): ResultFormat {
  const text = args.last("-x");
  if (text === undefined) return standardFormat(args.all("-p"), args.last("-d"));
  const named = namedFormats.flatMap(Object.entries).find(([name]) => name.toLowerCase() === text.toLowerCase());
  return parseResultFormat(named?.[1] ?? text);
}

function refuseUnknownProperties(names: readonly string[], headers: readonly IndexHeader[]): void {
  for (const name of names) {
    const property = name.toLowerCase();
    if (!isBuiltIn(property) && !headers.every((header) => definesProperty(header, property))) {
      throw new SwishError("unknown-property", `Unknown Display property name "${name}"`);
    }
  }
}

function knowsSortKeys({ index, options: { sort = [] } }: Search): boolean {
  const isKnown = (name: string): boolean =>
    isBuiltIn(name) || index.headers.every((header) => definesProperty(header, name));
  return sort.every(({ property }) => isKnown(property.toLowerCase()));
}

/** Asks for no more of each document than will be printed. */
function optionsToFetch(names: readonly string[], headers: readonly IndexHeader[]): SearchOptions {
  const stored = names.filter((name) => !isBuiltIn(name) && headers.some((header) => definesProperty(header, name)));
  return {
    properties: stored,
    snippets: names.includes(SNIPPET),
    sections: names.includes(ANCHOR) || names.includes(HEADING),
    matchedWords: names.includes(MATCHED_WORDS),
  };
}

function facetLines(facets: SearchResult["facets"]): string {
  return Object.entries(facets)
    .flatMap(([name, values]) =>
      values.map(({ value, count }) => headerLine(`Facet ${oneLine(name)}`, `${count} ${formatValue(value)}`)),
    )
    .join("");
}

function placeInQuery(query: string, offset: number): string {
  const before = [...oneLine(query.slice(0, offset))];
  const shownBefore = before.slice(-QUOTED_CHARACTERS);
  const shownAfter = [...oneLine(query.slice(offset))].slice(0, QUOTED_CHARACTERS);
  const quotation = shownBefore.join("") + shownAfter.join("");
  return `At character ${before.length + 1} of the query:\n  ${quotation}\n  ${" ".repeat(shownBefore.length)}^\n`;
}

function seconds(value: number): string {
  return `${value.toFixed(3)} seconds`;
}

async function printText(search: Search, format: ResultFormat, level: number, console: Console): Promise<void> {
  const { index, query, options } = search;
  const { stdout } = console;
  const terminal = stdout.isTerminal();
  const printed = format.flatMap((part) => (typeof part === "string" ? [] : part.property));
  const start = process.uptime();
  let result: SearchResult;
  try {
    result = await index.search(query, { ...options, ...optionsToFetch(printed, index.headers), suggest: terminal });
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    // Swish-e checks the sort keys before it has looked at the query.
    const shown = error.code === "unknown-property" && !knowsSortKeys(search) ? "" : query;
    stdout.write(queryHeaderLines(level, shown, index.headers, error.parsed));
    const isBadLimit = error.code === "bad-query" && error.offset === undefined && options.ranges?.length;
    console.fail(isBadLimit ? withCure(error, "-L takes numbers, or dates such as 2024-05-31.") : error);
    // Stdout stays as Swish-e has it.
    if (error.offset !== undefined) console.stderr.write(placeInQuery(query, error.offset));
    return;
  }

  for (const warning of result.warnings ?? []) console.alarm(warning);
  stdout.write(queryHeaderLines(level, query, index.headers, result.parsed));
  if (result.total === 0) {
    if (level > 0) stdout.write("err: no results\n.\n");
    if (result.suggestion) stdout.write(`Did you mean: ${oneLine(result.suggestion)}\n`);
    return;
  }
  if (level > 0) {
    stdout.write(headerLine("Number of hits", result.total));
    if (result.totalIsLowerBound) stdout.write(headerLine("Total", "a lower bound, since matches were skipped"));
    stdout.write(headerLine("Search time", seconds(process.uptime() - start)));
    stdout.write(headerLine("Run time", seconds(process.uptime())));
  }
  stdout.write(facetLines(result.facets));
  if (result.hits.length === 0) throw usageError("No more results");

  const coloured = terminal && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  const printer = new HitPrinter(format, index.headers, coloured, stdout.encoding);
  let count = options.offset ?? 0;
  for (const hit of result.hits) {
    if (stdout.closed) return;
    stdout.write(printer.line(hit, ++count));
    if (hit.explanation) stdout.write(explanationLines(hit.explanation));
  }
  if (level > 0) stdout.write(".\n");
}

async function printJson({ index, query, options }: Search, args: Arguments, console: Console): Promise<void> {
  const textFlag = (["-x", "-d", "-H"] as const).find((name) => args.has(name));
  if (textFlag) throw usageError(`'${textFlag}' cannot be used with --json.  Choose properties with -p.`);
  const chosen = args.all("-p").map((name) => name.toLowerCase());
  const fetched = args.has("-p") ? optionsToFetch(chosen, index.headers) : { snippets: true };
  console.printJson({ query, ...(await index.search(query, { ...options, ...fetched, suggest: true })) });
}

/** `-w`. The settings are those of `-c`. */
export async function searchCommand(args: Arguments, console: Console, settings?: Settings): Promise<void> {
  const options = searchOptionsOf(args, settings ? configuredOptions(settings.schema.search) : {});
  const level = args.integer("-H") ?? 1;
  const index = await openIndex(indexLocations(args, settings));
  try {
    refuseUnknownProperties(args.all("-p"), index.headers);
    const limit = options.limit ?? index.headers[0].maxHits ?? Number.POSITIVE_INFINITY;
    const typed = args.all("-w").filter(Boolean).join(" ");
    const query = console.stdout.encoding === "latin1" ? withWindowsRow(typed) : typed;
    const search = { index, options: { ...options, limit }, query };
    const namedFormats = [settings?.schema.search ?? [], index.headers].flat().map((each) => each.namedFormats);
    const print = (): Promise<void> =>
      console.json
        ? printJson(search, args, console)
        : printText(search, resultFormatOf(args, namedFormats), level, console);
    await (limit <= FEW_HITS ? print() : withSearchingFlags(print));
  } finally {
    await index.close();
  }
}
