// What a run adds to an index's statistics and takes from them. The changes to words outgrow memory, so they go to the
// cluster in sorted runs of blocks, which the commit merges.
import { randomUUID } from "node:crypto";
import { inBatches } from "../batches.js";
import type { FieldTable } from "../field-table.js";
import { type Operation, putting } from "./bulk.js";
import type { Json } from "./cluster.js";
import type { DataIndex } from "./data-index.js";
import { having } from "./layout.js";
import { type WordChange, WordSums } from "./word-sums.js";

const MAX_WORDS_IN_MEMORY = 500_000;
const WORDS_PER_BLOCK = 256;
const BLOCKS_PER_PAGE = 200;

interface TallyBlock {
  /** The names of the fields, by the numbers that the block's writer gave them. */
  readonly fields: readonly string[];
  readonly changes: readonly WordChange[];
}

export class Tally {
  readonly table: FieldTable;
  documents = 0;
  hasSpilled = false;
  words = new WordSums();

  constructor(table: FieldTable) {
    this.table = table;
  }

  addWord(token: string, word: string | undefined, field: number, documents: number, occurrences: number): void {
    const bytes = Buffer.from(token);
    this.words.add(this.words.rowOf(bytes, 0, bytes.length, field), documents, occurrences, word);
  }

  get isFull(): boolean {
    return this.words.size > MAX_WORDS_IN_MEMORY;
  }

  /** Takes out the changes, in order. */
  take(): Iterable<WordChange> {
    const { words } = this;
    this.words = new WordSums();
    return words.changes();
  }

  /** `numberOf` gives this tally's number for a field of the change. */
  #addChange([token, counts, word]: WordChange, numberOf = (field: number): number => field): void {
    for (let at = 0; at < counts.length; at += 3)
      this.addWord(token, word, numberOf(counts[at]), counts[at + 1], counts[at + 2]);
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
  async *merge(index: DataIndex): AsyncGenerator<Iterable<WordChange>> {
    const search = { query: having("first"), sort: ["first", "block"], size: BLOCKS_PER_PAGE };
    for await (const page of index.scan<{ first: string; entries: string }>(search)) {
      for (const { _source } of page) {
        const { fields, changes }: TallyBlock = JSON.parse(_source.entries);
        const numbers = fields.map(this.table.numberOf);
        for (const change of changes) this.#addChange(change, (field) => numbers[field]);
      }
      const complete: WordChange[] = [];
      for (const change of this.take()) {
        if (change[0] < page[page.length - 1]._source.first) complete.push(change);
        else this.#addChange(change);
      }
      yield complete;
    }
    yield this.take();
  }
}
