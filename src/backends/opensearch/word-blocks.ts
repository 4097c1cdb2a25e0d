// The table of words. OpenSearch cannot list its terms, and an entry for each word would take longer to load than the
// documents. So words are kept in blocks: each is in one, which is found by the word's token or spelling.
import { randomUUID } from "node:crypto";
import { inBatches } from "../batches.js";
import type { IndexState, WordFilter, WordRow } from "../server.js";
import { spellingOf } from "../tokens.js";
import { type FieldCounts, kindOf, type WordEntry } from "../vocabulary.js";
import { type BulkWriter, changing, type Operation, putting } from "./bulk.js";
import type { Json } from "./cluster.js";
import type { DataIndex } from "./data-index.js";
import { having, visibleIn } from "./layout.js";
import type { WordChange } from "./word-sums.js";

const WORDS_PER_BLOCK = 64;
const CHANGES_PER_STEP = 4000;
const BLOCKS_PER_PAGE = 1000;
/** Lucene's fuzzy query allows no more edits, and its tokenizer cuts a much longer spelling. */
const MAX_EDITS = 2;
const MAX_FUZZY_LENGTH = 100;

/** A word of the table, as its change since no document held it. */
type Entry = WordChange;

interface Block {
  /** The tokens in order, and then the spellings that differ from theirs. */
  readonly spellings: string;
  /** JSON: for each token, the rest of its entry. */
  readonly entries: string;
}

function entriesIn({ spellings, entries }: Block): Entry[] {
  const tokens = spellings.split(" ");
  return (JSON.parse(entries) as [number[], string?][]).map((rest, place) =>
    rest.length === 1 ? [tokens[place], rest[0]] : [tokens[place], rest[0], rest[1]],
  );
}

function blockOf(entries: readonly Entry[]): Block {
  const spellings = entries.map(([token]) => token);
  for (const entry of entries) if (entry[2] !== undefined) spellings.push(spellingOf(entry[2]));
  return { spellings: spellings.join(" "), entries: JSON.stringify(entries.map((entry) => entry.slice(1))) };
}

function addCounts(counts: number[], field: number, documents: number, occurrences: number): void {
  let at = 0;
  while (at < counts.length && counts[at] !== field) at += 3;
  if (at === counts.length) counts.push(field, 0, 0);
  counts[at + 1] += documents;
  counts[at + 2] += occurrences;
}

function rowOf([token, counts, word = token]: Entry): WordRow {
  const [documents, occurrences]: FieldCounts[] = [{}, {}];
  for (let at = 0; at < counts.length; at += 3) {
    documents[counts[at]] = counts[at + 1];
    occurrences[counts[at]] = counts[at + 2];
  }
  return { token, entry: JSON.stringify([word, documents, occurrences] satisfies WordEntry) };
}

interface WordTable {
  readonly index: DataIndex;
  readonly generation: number;
}

async function* blocks(
  { index, generation }: WordTable,
  query: Json,
): AsyncGenerator<{ id: string; entries: Entry[] }> {
  const search = { query: visibleIn(generation, query), sort: ["block"], size: BLOCKS_PER_PAGE };
  for await (const page of index.scan<Block>(search)) {
    for (const { _id, _source } of page) yield { id: _id, entries: entriesIn(_source) };
  }
}

function blockQuery({ pattern, similar }: WordFilter): Json {
  if (similar && similar.edits <= MAX_EDITS && similar.size <= MAX_FUZZY_LENGTH) {
    return {
      fuzzy: { spellings: { value: spellingOf(similar.word), fuzziness: similar.edits, rewrite: "constant_score" } },
    };
  }
  if (pattern === "") return having("spellings");
  return pattern.endsWith("*") ? { prefix: { spellings: pattern.slice(0, -1) } } : { term: { spellings: pattern } };
}

export async function* readWords(table: WordTable, filter: WordFilter): AsyncGenerator<WordRow[]> {
  const start = filter.pattern.replace("*", "");
  const isWhole = start !== "" && start === filter.pattern;
  for await (const { entries } of blocks(table, blockQuery(filter))) {
    yield entries.filter(([token]) => (isWhole ? token === start : token.startsWith(start))).map(rowOf);
  }
}

/** Changes the table within a generation that is not committed yet. */
export class WordTableWriter {
  /** As in `IndexState`. */
  readonly wordCounts: Record<string, number>;
  readonly #table: WordTable;
  readonly #bulk: BulkWriter;
  readonly #fields: IndexState["fields"];
  readonly #wasEmpty: boolean;
  #hasWritten = false;

  constructor(table: WordTable, bulk: BulkWriter, fields: IndexState["fields"], base: IndexState | undefined) {
    this.wordCounts = { ...base?.wordCounts };
    this.#table = table;
    this.#bulk = bulk;
    this.#fields = fields;
    this.#wasEmpty = base === undefined;
  }

  /** The changes are in order, and a word has one in a run at most. Each block that holds any is written anew. */
  async apply(all: Iterable<WordChange>): Promise<void> {
    for (const changes of inBatches(all, CHANGES_PER_STEP)) {
      const entries = this.#wasEmpty ? changes.filter((each) => this.#count(each, 1)) : await this.#join(changes);
      // Blocks of equal size, or else each update would split off one with a few words.
      const size = Math.ceil(entries.length / Math.ceil(entries.length / WORDS_PER_BLOCK));
      await this.#bulk.add(Array.from(inBatches(entries, size), (each) => this.#putting(each)));
    }
  }

  /** Removes the blocks that hold any of the words, and gives all their entries with the changes made, in order. */
  async #join(changes: readonly WordChange[]): Promise<Entry[]> {
    // An earlier step may have moved some of the words to new blocks.
    if (this.#hasWritten) await this.#bulk.refresh();
    this.#hasWritten = true;
    const left = new Map(changes.map((change) => [change[0], change]));
    const entries: Entry[] = [];
    for await (const block of blocks(this.#table, { terms: { spellings: [...left.keys()] } })) {
      for (const entry of block.entries) {
        const change = left.get(entry[0]);
        if (change === undefined || this.#change(entry, change)) entries.push(entry);
        if (change) left.delete(entry[0]);
      }
      await this.#bulk.add([changing(block.id, { died: this.#table.generation })]);
    }
    for (const change of left.values()) if (this.#count(change, 1)) entries.push(change);
    return entries.sort((one, other) => (one[0] < other[0] ? -1 : 1));
  }

  /** False if no document holds the word afterwards. */
  #change(entry: Entry, [, counts]: WordChange): boolean {
    this.#count(entry, -1);
    for (let at = 0; at < counts.length; at += 3) addCounts(entry[1], counts[at], counts[at + 1], counts[at + 2]);
    return this.#count(entry, 1);
  }

  /** False for a word that no document holds. */
  #count([, counts]: Entry, change: number): boolean {
    const numbers: number[] = [];
    for (let at = 0; at < counts.length; at += 3) if (counts[at + 1] !== 0) numbers.push(counts[at]);
    if (numbers.length === 0) return false;
    const kind = kindOf(numbers, this.#fields);
    this.wordCounts[kind] = (this.wordCounts[kind] ?? 0) + change;
    return true;
  }

  #putting(entries: readonly Entry[]): Operation {
    const block = randomUUID();
    return putting(`words.${block}`, { block, born: this.#table.generation, ...blockOf(entries) });
  }
}
