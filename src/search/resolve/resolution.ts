import { QueryFault } from "../../query/query-fault.js";
import type { Phrase, Word } from "../../query/syntax-tree.js";
import type { Lexicon } from "../lexicon.js";
import { combine, type Query } from "../query.js";
import { type Place, queryOf, WordResolver, wordsAmong } from "./word-resolver.js";

/** A word as the user typed it, and where it is looked for. */
export interface TypedWord {
  readonly word: Word;
  readonly fields: readonly string[];
}

/** What a query leaves unsaid. */
export interface Meaning {
  readonly fields: readonly string[];
  readonly defaultOperator: "and" | "or";
  readonly phraseDelimiter: string;
}

/** The work of understanding one query for one index, and its record. */
export class Resolution {
  readonly lexicon: Lexicon;
  readonly words: WordResolver;
  readonly shown: string[] = [];
  readonly typedWords: TypedWord[] = [];
  readonly warnings: string[] = [];

  constructor(lexicon: Lexicon, forgiving: boolean) {
    this.lexicon = lexicon;
    this.words = new WordResolver(lexicon, forgiving);
  }

  field(name: string, offset?: number): string {
    const field = this.lexicon.field(name);
    if (field === undefined) throw new QueryFault("unknown-field", `Unknown metaname: '${name}'`, offset);
    return field;
  }

  placesOf(operand: Word | Phrase, fields: readonly string[]): Place[] {
    for (const word of operand.kind === "word" ? [operand] : operand.words) this.typedWords.push({ word, fields });
    return this.words.placesOf(operand);
  }
}

/** Each word among the places, anywhere in a document. */
export function allWords(places: readonly Place[], fields: readonly string[]): Query {
  return combine(
    "and",
    wordsAmong(places).map((word) => queryOf(word, fields)),
  );
}
