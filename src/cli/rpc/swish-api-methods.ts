// The methods that perl/SWISH/API.pm calls. They are private to the package. Core Perl takes longer to parse ten hits
// as JSON than we take to find them, so each answer is a flat list of byte strings: an error's number, kind and
// message, and then the values.
import { defaultSettings } from "../../config/defaults.js";
import { messageOf, SwishError } from "../../model/errors.js";
import { PATH } from "../../model/names.js";
import { Structure } from "../../model/structure.js";
import { CONTEXTS } from "../../search/check-options.js";
import { Lexicon } from "../../search/lexicon.js";
import { QueryError } from "../../search/query-error.js";
import type { SearchOptions } from "../../search/search-options.js";
import type { Hit, IndexHeader, ParsedQuery } from "../../search/search-result.js";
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

type Method = (snapshot: Snapshot, request: Request, encoding: OutputEncoding) => Promise<string[]> | string[];

const NO_ERROR = ["0", "", ""];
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

function errorOf(error: unknown, encoding: OutputEncoding): string[] {
  const message = messageOf(error);
  const known = Object.keys(ERROR_NUMBERS).find((kind) => message.startsWith(kind));
  const isMisuse = error instanceof QueryError || (error instanceof SwishError && error.code === "usage");
  const kind = known ?? (isMisuse ? SYNTAX_ERROR : "Index file error");
  return [String(ERROR_NUMBERS[kind]), kind, toBytes(known ? message.slice(known.length + 2) : message, encoding)];
}

function optionsOf(request: SearchRequest, headers: readonly IndexHeader[]): SearchOptions {
  const { offset, limit, properties, sort, limits, structure = Structure.file, delimiter, raw } = request;
  const context = structure & Structure.file ? undefined : CONTEXTS.filter((name) => structure & Structure[name]);
  return {
    offset,
    limit,
    properties: properties.map(textOfBytes).filter((name) => headers.some((header) => definesProperty(header, name))),
    ...(sort && { sort: sortKeysOf(textOfBytes(sort).match(/\S+/g) ?? []) }),
    ...(limits && { ranges: rangesOf(limits.map(textOfBytes)) }),
    // No word is in none of the parts, and no path starts with NUL.
    ...(context && { context, pathPrefix: context.length === 0 ? "\0" : undefined }),
    ...(delimiter && { phraseDelimiter: textOfBytes(delimiter) }),
    ...(raw && { rawRanks: true }),
  };
}

function propertyOf({ properties }: Hit, name: string, encoding: OutputEncoding): string {
  const value = Object.hasOwn(properties, name) ? properties[name] : "";
  if (typeof value === "number") return String(value);
  if (value instanceof Date) return String(value.getTime() / 1000);
  return toBytes(typeof value === "string" ? value : [value].flat().join(", "), name === PATH ? "utf8" : encoding);
}

/**
 * The version and the total; each index's parsed words and removed stop words; and for each hit its index, rank,
 * number and properties, with "" for one that it lacks.
 */
async function search({ index, version }: Snapshot, request: Request, encoding: OutputEncoding): Promise<string[]> {
  const { headers } = index;
  const opening = (error: readonly string[], total: number, parsed: readonly ParsedQuery[]): string[] => {
    const answer = [...error, version, String(total)];
    for (let place = 0; place < headers.length; place++) {
      const { words = [], removedStopWords = [] } = parsed[place] ?? {};
      answer.push(toBytes(words.join(" "), encoding), toBytes(removedStopWords.join(" "), encoding));
    }
    return answer;
  };
  try {
    const { total, hits, parsed } = await index.search(textOfBytes(request.query), optionsOf(request, headers));
    const answer = opening(NO_ERROR, total, parsed);
    const names = request.properties.map(textOfBytes);
    for (const hit of hits) {
      answer.push(`${headers.findIndex(({ location }) => location === hit.index)}`, `${hit.rank}`, `${hit.number}`);
      for (const name of names) answer.push(propertyOf(hit, name, encoding));
    }
    return answer;
  } catch (error) {
    return opening(errorOf(error, encoding), 0, error instanceof QueryError ? error.parsed : []);
  }
}

/** Unlike a search, the original's stemmers take a word in the case that it has. */
function fuzzyForms(fuzzyMode: string, word: string): readonly string[] {
  const { schema } = defaultSettings;
  const { rules, isPhonetic } = new Lexicon({ ...schema, words: { ...schema.words, fuzzyMode } });
  const forms = rules.codesOf(isPhonetic ? word.toLowerCase() : word).filter((form) => form !== "");
  return forms.length > 0 ? forms : [word];
}

function fuzzyError(fuzzyMode: string, word: string, [form]: readonly string[]): number {
  if (fuzzyMode === "Soundex" && form === word.toLowerCase()) return /^\p{L}/u.test(word) ? 2 : 1;
  return /^stem/i.test(fuzzyMode) && word === "" ? 4 : 0;
}

function answerOf(values: readonly (string | number)[], encoding: OutputEncoding): string[] {
  return [...NO_ERROR, ...values.map((value) => toBytes(String(value), encoding))];
}

const METHODS: Readonly<Record<string, Method>> = {
  search,
  /** The version; then for each field, property and alias its name, number, type, and the name that it stands for. */
  names({ index, version }, request, encoding) {
    const { entries } = new NameTable(index.headers[request.index]);
    const rows = entries.flatMap(({ name, type, target }, place) => [name, place + 1, TYPE_NUMBERS[type], target]);
    return answerOf([version, ...rows], encoding);
  },
  headerNames: ({ index }, _, encoding) => answerOf([...indexHeaderValues(index.headers[0]).keys()], encoding),
  header({ index }, request, encoding) {
    const values = [...indexHeaderValues(index.headers[request.index])];
    const [, value] = values.find(([name]) => name.toLowerCase() === request.text.toLowerCase()) ?? [];
    if (value === undefined) return ["-241", "Index Header Error", ""];
    // The original gives an empty header no value at all.
    return answerOf(
      [value()].flat().filter((each) => each !== ""),
      encoding,
    );
  },
  /** The stemmer's error number, and the forms. */
  fuzzify({ index }, request, encoding) {
    const { fuzzyMode } = index.headers[request.index];
    const word = textOfBytes(request.text);
    const forms = fuzzyForms(fuzzyMode, word);
    return answerOf([fuzzyError(fuzzyMode, word, forms), ...forms], encoding);
  },
  stem: (_, { text }, encoding) => answerOf(fuzzyForms("Stemming_en1", textOfBytes(text)), encoding),
  words: async ({ parts }, { index, text }, encoding) =>
    answerOf(await parts[index].words(textOfBytes(text)), encoding),
};

export function swishApiMethods(indexes: OpenIndexes, encoding: OutputEncoding): Methods {
  const entries = Object.entries(METHODS).map(([name, method]) => {
    const call = async (params: object): Promise<string[]> => {
      const request = params as Request;
      try {
        return await method(
          await (request.version ? indexes.at(request.version) : indexes.current()),
          request,
          encoding,
        );
      } catch (error) {
        return errorOf(error, encoding);
      }
    };
    return [`swishApi.${name}`, call] as const;
  });
  return new Map(entries);
}
