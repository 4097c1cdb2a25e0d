import { withoutSuffix } from "../words/languages/languages.js";
import { SPELLINGS, type Spelling, VARIANTS } from "../words/word-rules.js";
import { autoCorrectEdits, EditDistance } from "./edit-distance.js";
import type { Term } from "./query.js";
import type { SearchedIndex } from "./query-analyser.js";
import type { Completion } from "./search-result.js";
import { commonestFirst } from "./terms.js";
import type { TimeSlice } from "./time-slice.js";

/** A spelling, and the number of documents that have it. */
interface KnownSpelling extends Spelling {
  readonly documents: number;
}

/** A word that is spelled nearly like another. */
export interface Neighbour extends Completion {
  readonly edits: number;
  /** Its index words in the fields that were searched. */
  readonly indexWords: readonly string[];
}

/** How many neighbours are checked against the fields. */
const MOST_NEIGHBOURS = 20;

/** Asks one index which words it has, and how they are spelled. It serves one search. */
export class Dictionary {
  readonly #index: SearchedIndex;
  readonly #timeSlice: TimeSlice;
  readonly #answers = new Map<string, Promise<Completion[]>>();

  constructor(index: SearchedIndex, timeSlice: TimeSlice) {
    this.#index = index;
    this.#timeSlice = timeSlice;
  }

  words(field: string, term: Term): Promise<Completion[]> {
    const question = JSON.stringify([field, term]);
    const answer = this.#answers.get(question) ?? this.#index.reader.words(field, term, this.#timeSlice);
    this.#answers.set(question, answer);
    return answer;
  }

  /** The number of documents that have the index word, in the field where most do. */
  async docFreq(text: string, fields: readonly string[]): Promise<number> {
    let most = 0;
    for (const field of fields) {
      for (const { documents } of await this.words(field, { kind: "word", text })) most = Math.max(most, documents);
    }
    return most;
  }

  /** The index words among `words` that occur in at least one of the fields. */
  async known(words: Iterable<string>, fields: readonly string[]): Promise<string[]> {
    const known: string[] = [];
    for (const word of new Set(words)) if ((await this.docFreq(word, fields)) > 0) known.push(word);
    return known;
  }

  /** The index words of a word or a compound as written. */
  indexWordsOf(written: string): readonly string[] {
    const [first] = this.#index.analyser.rules.splitQuery(written).terms;
    return first?.compound?.words ?? first?.words ?? [];
  }

  /** The compounds and the words with marks that have this key. */
  variantsOf(key: string): Promise<KnownSpelling[]> {
    return this.#variants(`${key} `);
  }

  /** Every spelling whose key begins with `start`. */
  async spellingsFrom(start: string): Promise<KnownSpelling[]> {
    const variants = await this.#variants(start);
    const marked = new Set(variants.map(({ written }) => written));
    const plain = (await this.words(SPELLINGS, { kind: "prefix", text: start })).filter(
      ({ word }) => !marked.has(word),
    );
    return [...plain.map(({ word, documents }) => ({ key: word, written: word, documents })), ...variants];
  }

  /** The known words within some edits of a word as written: the nearest first, and then the commonest. */
  async neighboursOf(written: string, limit: number, fields: readonly string[]): Promise<Neighbour[]> {
    const [stem = written] = this.indexWordsOf(written);
    const { spellingOf } = this.#index.analyser.rules;
    if (spellingOf === undefined) {
      return (await this.#similar(stem, limit, fields)).map((found) => ({ ...found, indexWords: [found.word] }));
    }
    const neighbours: Neighbour[] = [];
    for (const found of await this.#similar(written, limit, [SPELLINGS])) {
      const indexWords = await this.known(this.indexWordsOf(found.word), fields);
      if (indexWords.length > 0) neighbours.push({ ...found, indexWords });
    }
    if (neighbours.length > 0) return neighbours;
    // A compound, or a word with another ending or other marks, is found by its index word.
    const near: Omit<Neighbour, "indexWords">[] = [];
    for (const text of new Set([spellingOf(written).key, stem])) {
      const edits = Math.min(limit, autoCorrectEdits(withoutSuffix(text)));
      if (edits > 0 && near.length === 0) near.push(...(await this.#similar(text, edits, fields)));
    }
    for (const found of near) {
      const spellings = await this.spellingsFrom(withoutSuffix(found.word).slice(0, -1));
      const spelling = spellings.find((each) => this.indexWordsOf(each.written).includes(found.word));
      if (spelling) neighbours.push({ ...found, word: spelling.written, indexWords: [found.word] });
    }
    return neighbours;
  }

  async #similar(text: string, limit: number, fields: readonly string[]): Promise<Omit<Neighbour, "indexWords">[]> {
    const distance = new EditDistance(text, limit);
    const found: Completion[][] = [];
    for (const field of fields) found.push(await this.words(field, { kind: "similar", text, edits: limit }));
    return found
      .flat()
      .map(({ word, documents }) => ({ word, documents, edits: distance.to(word) }))
      .sort((one, other) => one.edits - other.edits || commonestFirst(one, other))
      .slice(0, MOST_NEIGHBOURS);
  }

  async #variants(start: string): Promise<KnownSpelling[]> {
    const found = await this.words(VARIANTS, { kind: "prefix", text: start });
    return found.toSorted(commonestFirst).map(({ word, documents }) => {
      const [key, written] = word.split(" ");
      return { key, written, documents };
    });
  }
}
