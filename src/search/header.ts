import type { Schema } from "../config/schema.js";
import type { IndexHeader } from "./search-result.js";

/** What a back end knows of an index beyond its schema. */
interface IndexFacts
  extends Pick<IndexHeader, "location" | "indexedAt" | "documents" | "removedDocuments" | "occurrences" | "bytes"> {
  /** Called at most once, and only if someone asks. */
  countWords(): number;
}

export function headerOf(schema: Schema, { countWords, ...facts }: IndexFacts): IndexHeader {
  const { about, words, search } = schema;
  let wordCount: number | undefined;
  return {
    ...facts,
    ...about,
    get words(): number {
      wordCount ??= countWords();
      return wordCount;
    },
    fields: schema.fields.map(({ name, aliases, bias }) => ({ name, aliases, bias })),
    properties: schema.properties.map(({ name, aliases, type }) => ({ name, aliases, type })),
    fuzzyMode: words.fuzzyMode,
    minWordLength: words.minLength,
    maxWordLength: words.maxLength,
    wordCharacters: words.wordCharacters,
    beginCharacters: words.beginCharacters,
    endCharacters: words.endCharacters,
    ignoreFirstCharacters: words.ignoreFirstCharacters,
    ignoreLastCharacters: words.ignoreLastCharacters,
    stopWords: [...words.stopWords, ...(words.frequentWords ?? [])],
    buzzwords: words.buzzwords,
    ...(schema.preset && { preset: schema.preset.name }),
    storesText: schema.content.storeText,
    ignoreTotalWordCount: search.ignoreTotalWordCount ?? true,
    syntax: search.simpleSyntax ? "simple" : "swish",
    defaultOperator: search.defaultOperator,
    maxHits: search.maxHits,
    namedFormats: search.namedFormats,
  };
}
