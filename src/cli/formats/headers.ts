import type { IndexHeader, ParsedQuery } from "../../search/search-result.js";
import { DEFAULT_DATE_FORMAT, strftime } from "./strftime.js";
import { oneLine } from "./text.js";

export const SWISH_E_VERSION = "2.4.7";
export const FORMAT_LINE = `# SWISH format: ${SWISH_E_VERSION}\n`;

/** Scripts make a character class of this header, so Unicode's letters stand as Swish-e's Latin-1 ones. */
const LATIN_WORD_CHARACTERS =
  "0123456789abcdefghijklmnopqrstuvwxyzªµºÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿ";

export function headerLine(name: string, value: string | number): string {
  return `# ${name}: ${oneLine(String(value))}\n`;
}

function characterSet(characters = LATIN_WORD_CHARACTERS): string {
  return [...new Set(characters)].sort().join("");
}

function wordListLine(name: string, words: readonly string[]): string {
  return `# ${name}:${oneLine(words.map((word) => ` ${word}`).join(""))}\n`;
}

function spaceEnded(words: readonly string[] = []): string {
  return words.map((word) => `${word} `).join("");
}

/** What `-H 2` says about an index, and with `wordLists` what `-H 3` says. */
export function indexHeaderLines(header: IndexHeader, wordLists: boolean): string {
  return [
    headerLine("Name", header.name),
    headerLine("Saved as", header.location.slice(header.location.lastIndexOf("/") + 1)),
    headerLine("Total Words", header.words),
    headerLine("Total Files", header.documents),
    headerLine("Removed Files", header.removedDocuments),
    headerLine("Total Word Pos", header.occurrences),
    headerLine("Removed Word Pos", 0),
    headerLine("Indexed on", strftime(DEFAULT_DATE_FORMAT, header.indexedAt)),
    headerLine("Description", header.description),
    headerLine("Pointer", header.pointer),
    headerLine("Maintained by", header.admin),
    header.documentationUrl === undefined ? "" : headerLine("DocUrl", header.documentationUrl),
    headerLine("MinWordLimit", header.minWordLength),
    headerLine("MaxWordLimit", header.maxWordLength),
    headerLine("WordCharacters", characterSet(header.wordCharacters)),
    headerLine("BeginCharacters", characterSet(header.beginCharacters)),
    headerLine("EndCharacters", characterSet(header.endCharacters)),
    headerLine("IgnoreFirstChar", characterSet(header.ignoreFirstCharacters)),
    headerLine("IgnoreLastChar", characterSet(header.ignoreLastCharacters)),
    wordLists ? wordListLine("StopWords", header.stopWords) + wordListLine("BuzzWords", header.buzzwords) : "",
    headerLine("Stemming Applied", Number(/^stem/i.test(header.fuzzyMode))),
    headerLine("Soundex Applied", Number(/^soundex$/i.test(header.fuzzyMode))),
    headerLine("Fuzzy Mode", header.fuzzyMode),
    headerLine("IgnoreTotalWordCountWhenRanking", Number(header.ignoreTotalWordCount)),
  ].join("");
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
