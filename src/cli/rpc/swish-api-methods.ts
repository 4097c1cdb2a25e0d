// The methods that perl/SWISH/API.pm calls. They are private to the package. Core Perl takes longer to parse ten hits
// as JSON than we take to find them, so each answer is one byte string that Perl only has to split: an error's number,
// kind and message, and then the values.
import { defaultSettings } from "../../config/defaults.js";
import { messageOf, SwishError } from "../../model/errors.js";
import { PATH } from "../../model/names.js";
import { Structure } from "../../model/structure.js";
import { CONTEXTS } from "../../search/check-options.js";
import { QueryAnalyser } from "../../search/query-analyser.js";
import { QueryError } from "../../search/query-error.js";
import type { SearchOptions } from "../../search/search-options.js";
import type { Hit, ParsedQuery } from "../../search/search-result.js";
import { indexHeaderValues } from "../formats/headers.js";
import { definesProperty } from "../formats/hit-line.js";
import { NameTable } from "../formats/name-table.js";
import { type OutputEncoding, textOfBytes, toBytes } from "../formats/output-encoding.js";
import { rangesOf, sortKeysOf } from "../search-options.js";
import type { Methods } from "./json-rpc.js";
import type { OpenIndexes, Snapshot } from "./open-indexes.js";

interface SearchRequest {
  readonly query: string;
  readonly offset: number;
  readonly limit: number;
  readonly properties: readonly string[];
  readonly sort?: string;
  /** A property and two bounds for each limit, as for `-L`. */
  readonly limits?: readonly string[];
  readonly structure?: number;
  readonly delimiter?: string;
  readonly raw?: boolean;
}

interface Request extends SearchRequest {
  /** Unset: the newest. */
  readonly version?: string;
  /** The place of an index among those open. */
  readonly index: number;
  readonly text: string;
}

type Values = (string | number)[];
type Method = (snapshot: Snapshot, request: Request, encoding: OutputEncoding) => Promise<Values> | Values;

/** DEL is the one control character that JSON leaves as it is. */
const SEPARATOR = "\x7f";
const NO_ERROR = [0, "", ""];
const SYNTAX_ERROR = "Syntax error in query (missing end quote or unbalanced parenthesis?)";

/** Our messages start with Swish-e's words for the kind of error, and these are its numbers for them. */
const ERROR_NUMBERS: Readonly<Record<string, number>> = {
  "No search words specified": -253,
  "All search words too common to be useful": -252,
  "Index file error": -250,
  "Unknown property name to sort by": -248,
  "Unknown metaname": -246,
  "Single wildcard not allowed as word": -245,
  "Wildcard may not start a word": -244,
  "Search word exceeded maxwordlimit setting": -238,
  [SYNTAX_ERROR]: -237,
  "Failed to setup limit by property": -236,
  "Wildcard not allowed within a word": -235,
};

const TYPE_NUMBERS = { field: 0, string: 4, number: 8, date: 16 };

function errorOf(error: unknown): Values {
  const message = messageOf(error);
  const known = Object.keys(ERROR_NUMBERS).find((kind) => message.startsWith(kind));
  const isMisuse = error instanceof QueryError || (error instanceof SwishError && error.code === "usage");
  const kind = known ?? (isMisuse ? SYNTAX_ERROR : "Index file error");
  return [ERROR_NUMBERS[kind], kind, known ? message.slice(known.length + 2) : message];
}

function contextOf(structure: number = Structure.file): SearchOptions | undefined {
  if (structure & Structure.file) return undefined;
  const context = CONTEXTS.filter((name) => structure & Structure[name]);
  // With no part chosen nothing matches, and no path starts with NUL.
  return context.length > 0 ? { context } : { pathPrefix: "\0" };
}

function optionsOf(request: SearchRequest, properties: readonly string[]): SearchOptions {
  const { offset, limit, sort, limits, structure, delimiter, raw } = request;
  const options = { offset, limit, properties };
  if (!sort && !limits && structure === undefined && !delimiter && !raw) return options;
  return {
    ...options,
    ...contextOf(structure),
    sort: sortKeysOf(textOfBytes(sort ?? "").match(/\S+/g) ?? []),
    ranges: rangesOf(limits?.map(textOfBytes) ?? []),
    phraseDelimiter: delimiter ? textOfBytes(delimiter) : undefined,
    rawRanks: raw,
  };
}

function propertyOf({ properties, path }: Hit, name: string, encoding: OutputEncoding): string | number {
  // A path keeps the bytes that it has on disk, so that its link works.
  if (name === PATH) return encoding === "latin1" ? toBytes(path, "utf8") : path;
  const value = Object.hasOwn(properties, name) ? properties[name] : "";
  if (typeof value !== "object") return value;
  return value instanceof Date ? value.getTime() / 1000 : [value].flat().join(", ");
}

/** The version and the total, and each index's parsed words and removed stop words. */
function searchOpening(
  { parts, version }: Snapshot,
  error: Values,
  total: number,
  parsed: readonly ParsedQuery[],
): Values {
  const values = [...error, version, total];
  for (let place = 0; place < parts.length; place++) {
    values.push(parsed[place]?.words.join(" ") ?? "", parsed[place]?.removedStopWords.join(" ") ?? "");
  }
  return values;
}

/** After the opening, each hit has its index, rank, number and properties, with "" for one that it lacks. */
async function search(snapshot: Snapshot, request: Request, encoding: OutputEncoding): Promise<Values> {
  const { index } = snapshot;
  const locations = index.headers.map(({ location }) => location);
  const names = request.properties.map(textOfBytes);
  // The index may have been replaced by one that lacks a property.
  const stored = names.filter((name) => name !== PATH && index.headers.some((header) => definesProperty(header, name)));
  try {
    const { total, hits, parsed } = await index.search(textOfBytes(request.query), optionsOf(request, stored));
    const values = searchOpening(snapshot, NO_ERROR, total, parsed);
    for (const hit of hits) {
      values.push(locations.indexOf(hit.index), hit.rank, hit.number);
      for (const name of names) values.push(propertyOf(hit, name, encoding));
    }
    return values;
  } catch (error) {
    return searchOpening(snapshot, errorOf(error), 0, error instanceof QueryError ? error.parsed : []);
  }
}

/** Unlike a search, the original's stemmers take a word in the case that it has. */
function fuzzyForms(fuzzyMode: string, word: string): readonly string[] {
  const { schema } = defaultSettings;
  const { rules, isPhonetic } = new QueryAnalyser({ ...schema, words: { ...schema.words, fuzzyMode } });
  const forms = rules.codesOf(isPhonetic ? word.toLowerCase() : word).filter((form) => form !== "");
  return forms.length > 0 ? forms : [word];
}

function fuzzyError(fuzzyMode: string, word: string, [form]: readonly string[]): number {
  if (fuzzyMode === "Soundex" && form === word.toLowerCase()) return /^\p{L}/u.test(word) ? 2 : 1;
  return /^stem/i.test(fuzzyMode) && word === "" ? 4 : 0;
}

const METHODS: Readonly<Record<string, Method>> = {
  search,
  /** The version; then for each field, property and alias its name, number, type, and the name that it stands for. */
  names({ index, version }, request) {
    const { entries } = new NameTable(index.headers[request.index]);
    const rows = entries.flatMap(({ name, type, target }, place) => [name, place + 1, TYPE_NUMBERS[type], target]);
    return [...NO_ERROR, version, ...rows];
  },
  headerNames: ({ index }) => [...NO_ERROR, ...indexHeaderValues(index.headers[0]).keys()],
  header({ index }, request) {
    const values = [...indexHeaderValues(index.headers[request.index])];
    const [, value] = values.find(([name]) => name.toLowerCase() === request.text.toLowerCase()) ?? [];
    if (value === undefined) return [-241, "Index Header Error", ""];
    // The original gives an empty header no value at all.
    return [...NO_ERROR, ...[value()].flat().filter((each) => each !== "")];
  },
  /** The stemmer's error number, and the forms. */
  fuzzify({ index }, request) {
    const { fuzzyMode } = index.headers[request.index];
    const word = textOfBytes(request.text);
    const forms = fuzzyForms(fuzzyMode, word);
    return [...NO_ERROR, fuzzyError(fuzzyMode, word, forms), ...forms];
  },
  stem: (_, { text }) => [...NO_ERROR, ...fuzzyForms("Stemming_en1", textOfBytes(text))],
  words: async ({ parts }, { index, text }) => [...NO_ERROR, ...(await parts[index].words(textOfBytes(text)))],
};

function pack(values: Values, encoding: OutputEncoding): string {
  const isUnsafe = (value: string | number): value is string => typeof value === "string" && value.includes(SEPARATOR);
  const safe = values.some(isUnsafe) ? values.map((value) => `${value}`.replaceAll(SEPARATOR, " ")) : values;
  return toBytes(safe.join(SEPARATOR), encoding);
}

export function swishApiMethods(indexes: OpenIndexes, encoding: OutputEncoding): Methods {
  const entries = Object.entries(METHODS).map(([name, method]) => {
    const call = async (params: object): Promise<string> => {
      const request = params as Request;
      try {
        const snapshot = await (request.version ? indexes.at(request.version) : indexes.current());
        return pack(await method(snapshot, request, encoding), encoding);
      } catch (error) {
        return pack(errorOf(error), encoding);
      }
    };
    return [`swishApi.${name}`, call] as const;
  });
  return new Map(entries);
}
