// What a run adds to an index's statistics and takes from them. The changes to words outgrow memory, so they go to the
// cluster in sorted runs of blocks, which the commit merges.
import { randomUUID } from "node:crypto";
import { inBatches } from "../batches.js";
import type { FieldTable } from "../field-table.js";
import { type Operation, putting } from "./bulk.js";
import type { Cluster, Json } from "./cluster.js";
import { having } from "./layout.js";

const MAX_WORDS_IN_MEMORY = 400_000;
const WORDS_PER_BLOCK = 256;
const BLOCKS_PER_PAGE = 200;

/**
 * `counts` has three numbers for each change: the field's number, documents and occurrences. A token stands for its own
 * word where none is given, or else the table knows the word already.
 */
export type WordChange = [token: string, counts: number[], word?: string];

interface TallyBlock {
  /** The names of the fields, by the numbers that the block's writer gave them. */
  readonly fields: readonly string[];
  readonly changes: readonly WordChange[];
}

export class Tally {
  readonly table: FieldTable;
  documents = 0;
  hasSpilled = false;
  readonly #words = new Map<string, WordChange>();

  constructor(table: FieldTable) {
    this.table = table;
  }

  addWord(token: string, word: string | undefined, field: number, documents: number, occurrences: number): void {
    const change = this.#words.get(token);
    if (change === undefined) {
      const counts = [field, documents, occurrences];
      this.#words.set(token, word === undefined || word === token ? [token, counts] : [token, counts, word]);
      return;
    }
    if (word !== undefined && word !== token) change[2] = word;
    const counts = change[1];
    let at = 0;
    while (at < counts.length && counts[at] !== field) at += 3;
    if (at === counts.length) counts.push(field, 0, 0);
    counts[at + 1] += documents;
    counts[at + 2] += occurrences;
  }

  get isFull(): boolean {
    return this.#words.size > MAX_WORDS_IN_MEMORY;
  }

  /** Takes out the changes in order: all, or those before a token. */
  take(before?: string): WordChange[] {
    const tokens = [...this.#words.keys()].filter((token) => before === undefined || token < before).sort();
    const changes = tokens.map((token) => this.#words.get(token) as WordChange);
    if (before === undefined) this.#words.clear();
    else for (const token of tokens) this.#words.delete(token);
    return changes;
  }

  /** Moves the changes into blocks, each of which has the `owner`'s fields too. */
  *spill(owner: Json): Generator<Operation> {
    this.hasSpilled = true;
    const fields = this.table.fields.map(({ name }) => name);
    for (const changes of inBatches(this.take(), WORDS_PER_BLOCK)) {
      const block = randomUUID();
      const entries = JSON.stringify({ fields, changes } satisfies TallyBlock);
      yield putting(`tally.${block}`, { ...owner, block, first: changes[0][0], entries });
    }
  }

  /** The sums of all the blocks in the index, in order. It holds about one block of each run at a time. */
  async *merge(cluster: Cluster, index: string): AsyncGenerator<WordChange[]> {
    const search = { query: having("first"), sort: ["first", "block"], size: BLOCKS_PER_PAGE };
    for await (const page of cluster.scan<{ first: string; entries: string }>(index, search)) {
      for (const { _source } of page) {
        const { fields, changes }: TallyBlock = JSON.parse(_source.entries);
        const numbers = fields.map(this.table.numberOf);
        for (const [token, counts, word] of changes) {
          for (let at = 0; at < counts.length; at += 3) {
            this.addWord(token, word, numbers[counts[at]], counts[at + 1], counts[at + 2]);
          }
        }
      }
      yield this.take(page[page.length - 1]._source.first);
    }
    yield this.take();
  }
}
