// The table of words. OpenSearch cannot list its terms, and an entry for each word would take longer to load than the
// documents. So words are kept in blocks: each is in one, which is found by the word's token or spelling.
import { randomUUID } from "node:crypto";
import { inBatches } from "../batches.js";
import type { IndexState, WordFilter, WordRow } from "../server.js";
import { spellingOf, wordToken } from "../tokens.js";
import { addCounts, type FieldCounts, kindOf, type WordEntry } from "../vocabulary.js";
import { type BulkWriter, changing, type Operation, putting } from "./bulk.js";
import type { Cluster, Json } from "./cluster.js";
import { having, visibleIn } from "./layout.js";
import type { WordChange } from "./tally.js";

const WORDS_PER_BLOCK = 128;
const CHANGES_PER_STEP = 4000;
const BLOCKS_PER_PAGE = 500;
/** Lucene's fuzzy query allows no more edits, and its tokenizer cuts a much longer spelling. */
const MAX_EDITS = 2;
const MAX_FUZZY_LENGTH = 100;

type Entry = Required<WordEntry>;

interface WordTable {
  readonly cluster: Cluster;
  readonly index: string;
  readonly generation: number;
}

async function* blocks(
  { cluster, index, generation }: WordTable,
  query: Json,
  signal?: AbortSignal,
): AsyncGenerator<{ id: string; entries: Entry[] }> {
  const search = { query: visibleIn(generation, query), sort: ["block"], size: BLOCKS_PER_PAGE, _source: ["entries"] };
  for await (const page of cluster.scan<{ entries: string }>(index, search, signal)) {
    for (const { _id, _source } of page) yield { id: _id, entries: JSON.parse(_source.entries) };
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

export async function* readWords(
  table: WordTable,
  filter: WordFilter,
  signal?: AbortSignal,
): AsyncGenerator<WordRow[]> {
  const start = filter.pattern.replace("*", "");
  const isWhole = start !== "" && start === filter.pattern;
  for await (const { entries } of blocks(table, blockQuery(filter), signal)) {
    yield entries.flatMap((entry) => {
      const token = wordToken(entry[0]);
      return (isWhole ? token === start : token.startsWith(start)) ? { token, entry: JSON.stringify(entry) } : [];
    });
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

  constructor(table: WordTable, bulk: BulkWriter, fields: IndexState["fields"], base: IndexState | undefined) {
    this.wordCounts = { ...base?.wordCounts };
    this.#table = table;
    this.#bulk = bulk;
    this.#fields = fields;
    this.#wasEmpty = base === undefined;
  }

  /** The changes are in order, and a word has one in a run at most. Each block that holds any is written anew. */
  async apply(all: readonly WordChange[]): Promise<void> {
    const { generation } = this.#table;
    for (const changes of inBatches(all, CHANGES_PER_STEP)) {
      const entries = new Map<string, Entry>();
      const holding = { terms: { spellings: changes.map(([token]) => token) } };
      for await (const block of this.#wasEmpty ? [] : blocks(this.#table, holding)) {
        for (const entry of block.entries) entries.set(wordToken(entry[0]), entry);
        await this.#bulk.add([changing(block.id, { died: generation })]);
      }
      for (const change of changes) this.#change(entries, change);
      await this.#bulk.add(this.#blocksOf(entries));
      if (!this.#wasEmpty) await this.#bulk.refresh();
    }
  }

  #change(entries: Map<string, Entry>, [token, counts, word = token]: WordChange): void {
    const entry = entries.get(token) ?? [word, {}, {}];
    const [, documents, occurrences] = entry;
    this.#count(documents, -1);
    for (let at = 0; at < counts.length; at += 3) {
      addCounts(documents, { [counts[at]]: counts[at + 1] });
      addCounts(occurrences, { [counts[at]]: counts[at + 2] });
    }
    if (this.#count(documents, 1)) entries.set(token, entry);
    else entries.delete(token);
  }

  /** False for a word that no document holds. */
  #count(documents: FieldCounts, change: number): boolean {
    if (Object.keys(documents).length === 0) return false;
    const kind = kindOf(documents, this.#fields);
    this.wordCounts[kind] = (this.wordCounts[kind] ?? 0) + change;
    return true;
  }

  *#blocksOf(byToken: ReadonlyMap<string, Entry>): Generator<Operation> {
    // Blocks of equal size, or else each update would split off one with a few words.
    const size = Math.ceil(byToken.size / Math.ceil(byToken.size / WORDS_PER_BLOCK));
    for (const tokens of inBatches([...byToken.keys()].sort(), size)) {
      const entries = tokens.map((token) => byToken.get(token) as Entry);
      const others = entries.flatMap(([word], place) => (word === tokens[place] ? [] : spellingOf(word)));
      const block = randomUUID();
      const spellings = [...tokens, ...others].join(" ");
      yield putting(`words.${block}`, {
        block,
        born: this.#table.generation,
        spellings,
        entries: JSON.stringify(entries),
      });
    }
  }
}
