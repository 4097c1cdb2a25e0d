// RankByName: a page whose title, heading or id is the query ranks above pages that only mention it.
import { DEFAULT_FIELD, TITLE } from "../../model/names.js";
import { forEachKey, LONGEST_NAME, NAMES, wordsOfName } from "../../model/whole-names.js";
import type { Dictionary } from "../dictionary.js";
import { type Leaf, leafOf } from "../query.js";
import { idfOf } from "../scoring.js";
import type { Resolution } from "./resolution.js";

/** The leaves that raise the rank of pages with these names. Being scored like words, rare names count for more. */
export async function nameBonuses(
  { typedWords, respeller }: Resolution,
  dictionary: Dictionary,
  documents: number,
): Promise<Leaf[]> {
  const texts = typedWords
    .filter(({ fields }) => fields.includes(DEFAULT_FIELD) || fields.includes(TITLE))
    .map(({ word }) => respeller.corrections.get(word.text.toLowerCase()) ?? word.text);
  if (texts.join(" ").length > LONGEST_NAME) return [];
  const words: string[] = [];
  const idfs: number[] = [];
  for (const text of texts) {
    let docFreq = 0;
    for (const word of texts.length === 1 ? [] : dictionary.indexWordsOf(text))
      docFreq += await dictionary.docFreq(word, [DEFAULT_FIELD]);
    for (const word of wordsOfName(text)) {
      words.push(word);
      // A word that no page has cannot tell pages apart, so it gets the lowest idf.
      idfs.push(idfOf(docFreq === 0 ? documents : Math.min(docFreq, documents), documents));
    }
  }
  const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
  const shares = new Map<string, number>();
  forEachKey(words, (key, start, end) => shares.set(key, sum(idfs.slice(start, end)) / sum(idfs)));
  const bonuses: Leaf[] = [];
  for (const [key, share] of shares) {
    for (const { word } of await dictionary.words(NAMES, { kind: "prefix", text: `${key} ` })) {
      const strength = Number(word.slice(key.length));
      // Scaled by the number of words, as their BM25 score is. Squaring the share penalises a partial match.
      const boost = strength * words.length * share ** 2;
      bonuses.push({ ...leafOf(NAMES, [{ offset: 0, terms: [{ kind: "word", text: word }] }]), boost });
    }
  }
  return bonuses.sort((one, other) => (one.key < other.key ? -1 : 1));
}
