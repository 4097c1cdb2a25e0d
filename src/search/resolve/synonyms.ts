import type { QueryTerm, WordRules } from "../../words/word-rules.js";
import type { QueryAnalyser } from "../query-analyser.js";
import type { QueryToken } from "./query-tokens.js";

/** Some tokens of a query, and the texts that are found as well. */
interface SynonymMatch {
  readonly tokens: readonly QueryToken[];
  readonly synonyms: readonly string[];
}

interface Entry {
  readonly terms: readonly QueryTerm[];
  readonly synonyms: readonly string[];
}

/** By the first index word of what they replace. */
const tables = new WeakMap<WordRules, Map<string, Entry[]>>();

function tableOf({ rules, schema }: QueryAnalyser): Map<string, Entry[]> {
  let table = tables.get(rules);
  if (table !== undefined) return table;
  table = new Map();
  for (const { from, to = from } of schema.search.synonyms ?? []) {
    for (const text of from) {
      const entry = { terms: rules.splitQuery(text).terms, synonyms: to.filter((other) => other !== text) };
      if (entry.terms.length === 0) continue;
      for (const word of wordsOf(entry.terms[0])) table.set(word, [...(table.get(word) ?? []), entry]);
    }
  }
  tables.set(rules, table);
  return table;
}

/** `C++` stands for itself, and not for its part. */
function wordsOf({ words, compound }: QueryTerm): readonly string[] {
  return compound?.length === 1 ? compound.words : words;
}

/** Finds the entries of SynonymsFile among some tokens. They are compared by stem. */
export function synonymsAmong(tokens: readonly QueryToken[], analyser: QueryAnalyser): SynonymMatch[] {
  if (analyser.schema.search.synonyms === undefined) return [];
  const table = tableOf(analyser);
  const typed = tokens.map((token) => (token.typed ? wordsOf(token.typed) : []));
  return typed.flatMap((words, start) =>
    [...new Set(words.flatMap((word) => table.get(word) ?? []))]
      .filter(({ terms }) =>
        terms.every((term, index) => wordsOf(term).some((word) => typed[start + index]?.includes(word))),
      )
      .map(({ terms, synonyms }) => ({ tokens: tokens.slice(start, start + terms.length), synonyms })),
  );
}
