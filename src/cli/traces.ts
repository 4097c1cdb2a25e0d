import { type Arguments, usageError } from "./arguments/arguments.js";

const DUMPS = {
  index_header: "The index's headers",
  index_words: "Each word, with its fields, documents and positions",
  index_words_only: "Each word alone, one to a line",
  index_words_meta: "Each word and the numbers of its fields, set apart by tabs",
  index_words_full: "Each word, then a line for each document that holds it",
  index_stopwords: "The stop words",
  index_files: "Each document's properties",
  index_word_count: "The number of words in each document",
  index_metanames: "The fields and properties",
  index_all: "Headers, fields, words and documents",
  list_fuzzy_modes: "The choices of FuzzyIndexingMode",
  help: "This list",
};

const INDEXING_TRACES = {
  indexed_words: "Each word as it enters the index",
  parsed_words: "Each word as it is read from a document",
  properties: "Each document's properties",
  regex: "Each regular expression that is tried",
  parsed_tags: "Each tag that names a field or a property",
  parsed_text: "Text as it is read from a document",
};

export type IndexingTrace = keyof typeof INDEXING_TRACES;
export type Dump = keyof typeof DUMPS;

function chosen<Name extends string>(args: Arguments, table: Record<Name, string>): Set<Name> {
  const names = new Set<Name>();
  for (const written of args.all("-T")) {
    const name = written.toLowerCase();
    if (Object.hasOwn(table, name)) names.add(name as Name);
    else if (Object.hasOwn({ ...DUMPS, ...INDEXING_TRACES }, name)) {
      throw usageError(`'-T ${written}' traces indexing, so it cannot be used when dumping an index.`);
    } else throw usageError(`Invalid debugging option '${written}'.  Use '-T help' for help.`);
  }
  return names;
}

export function dumpsOf(args: Arguments): Set<Dump> {
  return chosen(args, DUMPS);
}

export function indexingTracesOf(args: Arguments): Set<IndexingTrace> {
  return chosen(args, INDEXING_TRACES);
}

export function traceHelp(): string {
  const rows = (table: Record<string, string>): string =>
    Object.entries(table)
      .map(([name, help]) => `${name.toUpperCase().padStart(22)} => ${help}\n`)
      .join("");
  return `To print an index:\n${rows(DUMPS)}\nWhile indexing:\n${rows(INDEXING_TRACES)}`;
}
