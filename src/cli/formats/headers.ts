import type { IndexHeader, ParsedQuery } from "../../search/search-result.js";
import { DEFAULT_DATE_FORMAT, strftime } from "./strftime.js";
import { oneLine } from "./text.js";

export const SWISH_E_VERSION = "2.4.7";
export const FORMAT_LINE = `# SWISH format: ${SWISH_E_VERSION}\n`;

/**
 * Scripts build a character class from this header, so the default (Unicode letters) is shown as Swish-e's Latin-1 set.
 */
const LATIN_WORD_CHARACTERS =
  "0123456789abcdefghijklmnopqrstuvwxyzªµºÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿ";

export function headerLine(name: string, value: string | number): string {
  return `# ${name}: ${oneLine(String(value))}\n`;
}

function characterSet(characters = LATIN_WORD_CHARACTERS): string {
  return [...new Set(characters)].sort().join("");
}

function spaceEnded(words: readonly string[] = []): string {
  return words.map((word) => `${word} `).join("");
}

type HeaderValue = string | number | readonly string[];

/** Swish-e's headers, in its order. A value is worked out on demand, since counting the words reads them all. */
export function indexHeaderValues(header: IndexHeader): Map<string, () => HeaderValue> {
  const { documentationUrl } = header;
  const values: Record<string, () => HeaderValue> = {
    Name: () => header.name,
    "Saved as": () => header.location.slice(header.location.lastIndexOf("/") + 1),
    "Total Words": () => header.words,
    "Total Files": () => header.documents,
    "Removed Files": () => header.removedDocuments,
    "Total Word Pos": () => header.occurrences,
    "Removed Word Pos": () => 0,
    "Indexed on": () => strftime(DEFAULT_DATE_FORMAT, header.indexedAt),
    Description: () => header.description,
    Pointer: () => header.pointer,
    "Maintained by": () => header.admin,
    ...(documentationUrl !== undefined && { DocUrl: () => documentationUrl }),
    MinWordLimit: () => header.minWordLength,
    MaxWordLimit: () => header.maxWordLength,
    WordCharacters: () => characterSet(header.wordCharacters),
    BeginCharacters: () => characterSet(header.beginCharacters),
    EndCharacters: () => characterSet(header.endCharacters),
    IgnoreFirstChar: () => characterSet(header.ignoreFirstCharacters),
    IgnoreLastChar: () => characterSet(header.ignoreLastCharacters),
    StopWords: () => header.stopWords,
    BuzzWords: () => header.buzzwords,
    "Stemming Applied": () => Number(/^stem/i.test(header.fuzzyMode)),
    "Soundex Applied": () => Number(/^soundex$/i.test(header.fuzzyMode)),
    "Fuzzy Mode": () => header.fuzzyMode,
    IgnoreTotalWordCountWhenRanking: () => Number(header.ignoreTotalWordCount),
  };
  return new Map(Object.entries(values));
}

/** What `-H 2` says about an index, and with `wordLists` what `-H 3` says. */
export function indexHeaderLines(header: IndexHeader, wordLists: boolean): string {
  const lines = Array.from(indexHeaderValues(header), ([name, read]) => {
    const value = read();
    if (typeof value !== "object") return headerLine(name, value);
    return wordLists ? `# ${name}:${oneLine(value.map((word) => ` ${word}`).join(""))}\n` : "";
  });
  return lines.join("");
}

/** The headers that come before the number of hits or an error, at a level of `-H`. */
export function queryHeaderLines(
  level: number,
  query: string,
  headers: readonly IndexHeader[],
  parsed: readonly ParsedQuery[],
): string {
  if (level === 0) return "";
  const queryLine = headerLine("Search words", query === "" ? "(null)" : query);
  let lines = FORMAT_LINE + queryLine;
  headers.forEach((header, place) => {
    if (level > 1) {
      lines += `#\n${headerLine("Index File", header.location)}${indexHeaderLines(header, level > 2)}`;
      lines += queryLine + headerLine("Parsed Words", spaceEnded(parsed[place]?.words));
    }
    lines += headerLine("Removed stopwords", spaceEnded(parsed[place]?.removedStopWords));
  });
  return level > 1 ? `${lines}#\n` : lines;
}
