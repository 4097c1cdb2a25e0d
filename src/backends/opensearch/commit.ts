// The end of a run: it settles duplicate paths, updates the table of words, and makes all visible in one write.
import { randomUUID } from "node:crypto";
import type { Schema } from "../../config/schema.js";
import { inBatches } from "../batches.js";
import { nowInSeconds } from "../lease.js";
import { keyRulesOf } from "../sort-keys.js";
import { FORMAT } from "../stored-forms.js";
import { type BulkWriter, changing } from "./bulk.js";
import { readCatalog, type Stored, switchAlias, writeRecord } from "./catalog.js";
import type { Json } from "./cluster.js";
import type { DataIndex, Hit } from "./data-index.js";
import { countTokens } from "./field-text.js";
import {
  HEAD_ID,
  type Head,
  having,
  IS_DOCUMENT,
  lengthField,
  visibleIn,
  WORDS_AND_LENGTHS,
  withLabels,
  wordsField,
} from "./layout.js";
import type { WriteSession } from "./session.js";
import { type DocumentSource, sequenceIn } from "./source.js";
import type { Tally } from "./tally.js";
import { WordTableWriter } from "./word-blocks.js";

const LABELS_PER_STEP = 1000;
/** Removing a document reads all its words, so few are removed at a time. */
const RETIRED_PER_STEP = 100;

/** When something happened in a run. Parts count as if one had followed the other. */
export type Moment = readonly [part: number, sequence: number];

const BEFORE_THE_RUN: Moment = [-1, 0];

function isBefore(one: Moment, other: Moment): boolean {
  return (one[0] - other[0] || one[1] - other[1]) < 0;
}

/** What a run, or all the parts of one, has put into an index. */
export interface Load {
  readonly index: DataIndex;
  /** The commit that an update follows. */
  readonly base: Stored<Head> | undefined;
  readonly schema: Schema;
  readonly tally: Tally;
  readonly nextNumber: number;
  /** False if no path can be there twice. */
  readonly hasRivals: boolean;
  /** By label. A removal applies only to documents from before its moment. */
  readonly removals: Map<string, Moment>;
  readonly clearedAt: Moment | undefined;
}

type Version = Hit<DocumentSource>;
const VERSION_FIELDS = ["number", "details", "part", "label"];

export function generationAfter(base: Stored<Head> | undefined): number {
  return (base?.value.generation ?? 0) + 1;
}

/** Whether the commit has no document to take out. */
function onlyAdds({ hasRivals, removals, clearedAt }: Load): boolean {
  return !hasRivals && removals.size === 0 && clearedAt === undefined;
}

export class Commit {
  /** Documents of the run that a later one with the same path has replaced. */
  superseded = 0;
  readonly #session: WriteSession;
  readonly #bulk: BulkWriter;
  readonly #load: Load;
  readonly #generation: number;
  readonly #firstNumber: number;

  constructor(session: WriteSession, bulk: BulkWriter, load: Load) {
    this.#session = session;
    this.#bulk = bulk;
    this.#load = load;
    this.#generation = generationAfter(load.base);
    this.#firstNumber = load.base?.value.nextNumber ?? 1;
  }

  /** Does all that searches do not see yet. The documents must have been written. */
  async prepare(): Promise<Head> {
    const { cluster } = this.#session;
    const { index, base, schema, tally, nextNumber } = this.#load;
    const keyRules = keyRulesOf(schema, base?.value);
    // Where nothing must be looked up first, the table of words is made while the cluster is busy with its refresh.
    const [, wordCounts] = onlyAdds(this.#load)
      ? await Promise.all([index.refresh(), this.#writeWords()])
      : [await this.#settleDocuments(), await this.#writeWords()];
    await this.#bulk.refresh();

    const documents = (base?.value.documents ?? 0) + tally.documents;
    const found = await index.count(visibleIn(this.#generation, IS_DOCUMENT));
    if (found !== documents)
      throw cluster.failure(`it has ${found} documents, and should have ${documents}. Run again`);
    const facts = {
      schema,
      documents,
      nextNumber,
      wordCounts,
      fields: tally.table.fields,
      keyRules,
      stamp: index.stamp,
    };
    return { format: FORMAT, commit: randomUUID(), indexedAt: nowInSeconds(), generation: this.#generation, ...facts };
  }

  async show(head: Head): Promise<void> {
    const { cluster } = this.#session;
    const { index, base } = this.#load;
    await this.#session.confirmLock();
    // Replicas get the head only through a refresh.
    if (!(await writeRecord(cluster, index.name, HEAD_ID, head, { ...base?.version, refresh: true }))) {
      throw cluster.failure("another run has changed the index. Run again");
    }
    if (base === undefined) await switchAlias(cluster, (await readCatalog(cluster)).live, index.name);
  }

  #visible(...filters: Json[]): Json {
    return visibleIn(this.#generation, ...filters);
  }

  async #settleDocuments(): Promise<void> {
    await this.#bulk.refresh();
    await this.#settlePaths();
    await this.#clear();
  }

  /** Leaves one document at most for each path that came twice, was there before, or was removed. */
  async #settlePaths(): Promise<void> {
    const { index, base, removals } = this.#load;
    const query = this.#visible(having("label"), ...(base ? [{ term: { born: this.#generation } }] : []));
    const search = { query, sort: ["label"], size: LABELS_PER_STEP, stored_fields: "_none_" };
    for await (const page of index.scan(search)) {
      await this.#settle([...new Set(page.map(({ sort }) => String(sort[0])))]);
    }
    for (const labels of inBatches([...removals.keys()], LABELS_PER_STEP)) await this.#settle(labels);
  }

  async #settle(labels: readonly string[]): Promise<void> {
    const { removals } = this.#load;
    const rivals = new Map<string, Version[]>(labels.map((label) => [label, []]));
    for await (const page of this.#versions(withLabels(labels))) {
      for (const version of page) rivals.get(version._source.label ?? version._id)?.push(version);
    }
    const losers: Version[] = [];
    for (const [label, versions] of rivals) {
      // A request that was repeated after its answer was lost leaves a second copy, which the tally has not counted.
      const distinct = versions.filter(({ _source }, at) => _source.number !== versions[at - 1]?._source.number);
      const copies = versions.filter((version) => !distinct.includes(version));
      await this.#bulk.add(copies.map(({ _id }) => changing(_id, { died: this.#generation })));

      let winner: Version | undefined;
      for (const version of distinct) {
        if (winner === undefined || !isBefore(this.#momentOf(version), this.#momentOf(winner))) winner = version;
      }
      const replaced = distinct.filter((version) => version !== winner);
      this.superseded += replaced.filter((version) => this.#momentOf(version) !== BEFORE_THE_RUN).length;
      losers.push(...replaced);
      const removedAt = removals.get(label);
      if (winner && removedAt && isBefore(this.#momentOf(winner), removedAt)) losers.push(winner);
      removals.delete(label);
    }
    await this.#retire(losers);
  }

  async #clear(): Promise<void> {
    const { clearedAt } = this.#load;
    if (clearedAt === undefined) return;
    await this.#bulk.refresh();
    for await (const page of this.#versions(IS_DOCUMENT)) {
      await this.#retire(page.filter((version) => isBefore(this.#momentOf(version), clearedAt)));
    }
  }

  #versions(filter: Json): AsyncIterable<readonly Version[]> {
    const search = { query: this.#visible(filter), sort: ["number", "label"], _source: VERSION_FIELDS };
    return this.#load.index.scan(search);
  }

  #momentOf({ _source }: Version): Moment {
    return _source.number < this.#firstNumber ? BEFORE_THE_RUN : [_source.part ?? 0, sequenceIn(_source)];
  }

  /** Marks documents as removed in this generation, and takes them out of the tally. */
  async #retire(versions: readonly Version[]): Promise<void> {
    const { index, tally } = this.#load;
    const fields = tally.table.fields.map(({ name }) => ({ words: wordsField(name), length: lengthField(name) }));
    for (const values of inBatches(
      versions.map(({ _id }) => _id),
      RETIRED_PER_STEP,
    )) {
      const search = { query: { ids: { values } }, size: values.length, _source: WORDS_AND_LENGTHS };
      for (const { _source = {} } of (await index.search<Json | undefined>(search)).hits.hits) {
        tally.documents--;
        for (const [number, { words, length }] of fields.entries()) {
          const text = _source[words];
          if (typeof text !== "string") continue;
          tally.table.count(number, Number(_source[length]), -1);
          for (const [token, count] of countTokens(text)) tally.addWord(token, undefined, number, -1, -count);
        }
      }
      await this.#bulk.add(values.map((id) => changing(id, { died: this.#generation })));
      if (tally.isFull) await this.#bulk.add(tally.spill({ born: this.#generation }));
    }
  }

  async #writeWords(): Promise<Head["wordCounts"]> {
    const { index, base, tally } = this.#load;
    const table = { index, generation: this.#generation };
    const words = new WordTableWriter(table, this.#bulk, tally.table.fields, base?.value);
    if (tally.hasSpilled) {
      await this.#bulk.add(tally.spill({ born: this.#generation }));
      await this.#bulk.refresh();
    }
    for await (const changes of tally.hasSpilled ? tally.merge(index) : [tally.take()]) await words.apply(changes);
    return words.wordCounts;
  }
}
