import { CharacterClass, type WordRules } from "../../words/word-rules.js";
import type { Term } from "../query.js";
import { fixedStartOf } from "../term-test.js";

/**
 * A pattern that is found somewhere in every word of a text that matches one of the terms, so that a scan may leap
 * from one find to the next. There is none where plain letters can stand for others, as under stemming.
 */
export function landmarksOf(rules: WordRules, terms: readonly Term[]): RegExp | undefined {
  const starts = terms.map(fixedStartOf);
  if (starts.includes("") || rules.plainAscii === undefined) return undefined;
  // Whatever else can be part of a word may be translated or folded into anything.
  let unplain = "\\x80-\\uffff";
  for (const sign of "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~") {
    if (rules.classify(sign.charCodeAt(0)) === CharacterClass.word) unplain += `\\${sign}`;
  }
  const plain = starts.filter((start) => /^[a-z0-9]+$/.test(start));
  return new RegExp([...plain, `[${unplain}]`].join("|"), "gi");
}
