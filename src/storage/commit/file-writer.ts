import type { Schema } from "../../config/schema.js";
import type { CommitResult, IndexWriter, StoredVersion } from "../index-writer.js";
import { countLive, type Segment } from "../read/segment.js";
import type { Destination } from "./destination.js";
import { findFrequentWords, withFrequentWords } from "./frequent-words.js";
import type { Part } from "./merge-policy.js";
import { PathTable, type Place } from "./path-table.js";
import { resolvePaths } from "./resolve-paths.js";

/** A run of indexing on an index file, or on a folder of them. */
export class FileWriter implements IndexWriter {
  readonly previousSchema: Schema | undefined;
  readonly previousCount: number;
  readonly #transaction: Destination;
  readonly #previous: readonly Segment[];
  readonly #parts: Part[];
  readonly #removals = new Map<string, number>();
  #clearedAt: number | undefined;
  #previousPaths: PathTable | undefined;

  constructor(transaction: Destination) {
    const { previous } = transaction;
    this.#transaction = transaction;
    this.#previous = previous?.parts.map(({ segment }) => segment) ?? [];
    this.#parts = [...(previous?.parts ?? [])];
    this.previousSchema = previous?.schema;
    this.previousCount = countLive(this.#previous);
  }

  find(path: string): StoredVersion | undefined {
    if (this.previousCount === 0) return undefined;
    this.#previousPaths ??= new PathTable(this.#previous, (earlier) => earlier);
    const place = this.#previousPaths.find(path);
    return place && this.#previous[place.segment].version(place.document);
  }

  *paths(): Iterable<string> {
    for (const segment of this.#previous) {
      for (let document = 0; document < segment.documentCount; document++) {
        if (segment.isLive(document)) yield segment.path(document);
      }
    }
  }

  addSegment(segment: Uint8Array): Promise<void> {
    return this.#transaction.guard(() => {
      const settled = this.previousCount === 0;
      this.#parts.push({ segment: this.#transaction.addSegment(segment), settled, isNew: true });
    });
  }

  remove(path: string, sequence: number): void {
    this.#removals.set(path, Math.max(sequence, this.#removals.get(path) ?? sequence));
  }

  clear(sequence: number): void {
    this.#clearedAt = Math.max(sequence, this.#clearedAt ?? sequence);
  }

  commit(schema: Schema): Promise<CommitResult> {
    return this.#transaction.guard(async () => {
      const { segments, superseded } = this.#resolvePaths();
      // IgnoreLimit is a judgement on a whole collection, so an update keeps to the words that its build found.
      const frequentWords = this.previousCount === 0 ? findFrequentWords(segments, schema) : [];
      const committed = await this.#transaction.commit(
        segments.map((segment, index) => ({ ...this.#parts[index], segment })),
        withFrequentWords(schema, [
          ...(this.previousSchema?.words.frequentWords ?? []),
          ...(schema.words.frequentWords ?? []),
          ...frequentWords,
        ]),
      );
      return { ...committed, superseded, frequentWords };
    });
  }

  #resolvePaths(): { segments: Segment[]; superseded: number } {
    this.#previousPaths = undefined;
    const all = this.#parts.map(({ segment }) => segment);
    const isNew = (place: Place): boolean => place.segment >= this.#previous.length;
    const sequenceOf = (place: Place): number =>
      isNew(place) ? all[place.segment].sequence(place.document) : -Infinity;
    let superseded = 0;
    const segments = resolvePaths(all, {
      replaces: (later, earlier) => sequenceOf(later) >= sequenceOf(earlier),
      onReplaced: (place) => {
        if (isNew(place)) superseded++;
      },
      removals: { byPath: this.#removals, everyPath: this.#clearedAt, sequenceOf },
    });
    return { segments, superseded };
  }

  abort(): Promise<void> {
    return this.#transaction.end();
  }
}
