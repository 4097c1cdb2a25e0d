// Joins segments into one, so that a search looks each word up once and finds its postings together. The terms stream
// through WebAssembly to the file. A table of documents is written again only if the plan says so.
import type { Schema } from "../../config/schema.js";
import { DEFAULT_FIELD } from "../../model/names.js";
import type { SegmentEntry } from "../format/layout.js";
import { mergeCursors } from "../merge-cursors.js";
import type { MergeHelper } from "../merge-helper.js";
import { liveFieldTotals } from "../read/field-totals.js";
import type { Pages } from "../read/pages.js";
import type { Segment } from "../read/segment.js";
import { ByteWriter } from "../write/byte-writer.js";
import { TableEncoder } from "../write/table-encoder.js";
import { lengthForImpacts, TermsWriter } from "../write/terms-writer.js";
import { type Join, type OwnedTable, total } from "./merge-policy.js";
import { mergeTerms } from "./merge-terms.js";
import type { OutputFile } from "./output-file.js";

const DOCUMENTS_PER_PAUSE = 256;

class DocumentCursor {
  readonly segment: Segment;
  document: number;
  path = "";
  readonly #end: number;

  constructor({ segment, table }: OwnedTable) {
    this.segment = segment;
    this.document = table.start - 1;
    this.#end = table.end;
  }

  advance(): boolean {
    while (++this.document < this.#end) {
      if (!this.segment.isLive(this.document)) continue;
      this.path = this.segment.path(this.document);
      return true;
    }
    return false;
  }
}

/** The live documents of some tables, whose paths must differ. */
export function* inPathOrder(tables: readonly OwnedTable[]): Generator<Readonly<DocumentCursor>> {
  const cursors = tables.map((table) => new DocumentCursor(table));
  for (const [cursor] of mergeCursors(cursors, (a, b) => (a.path < b.path ? -1 : 1))) yield cursor;
}

class Joiner {
  readonly tables: Pages[] = [];
  readonly #sizes: number[] = [];
  readonly #numbers: Renumbering;
  readonly #output: OutputFile;
  readonly #pause: () => Promise<void>;
  #count = 0;

  constructor(segments: readonly Segment[], output: OutputFile, pause: () => Promise<void>) {
    this.#numbers = new Map(segments.map((segment) => [segment, new Int32Array(segment.documentCount).fill(-1)]));
    this.#output = output;
    this.#pause = pause;
  }

  #numbersOf(segment: Segment): Int32Array {
    return this.#numbers.get(segment) as Int32Array;
  }

  keepTable({ segment, table }: OwnedTable): void {
    const numbers = this.#numbersOf(segment);
    for (let document = table.start; document < table.end; document++) numbers[document] = this.#count++;
    this.tables.push(this.#output.adopt(table.pages));
    this.#sizes.push(table.end - table.start);
  }

  async mergeTables(tables: readonly OwnedTable[], schema: Schema): Promise<void> {
    const bytes = new ByteWriter();
    const encoder = new TableEncoder(schema, bytes);
    for (const { segment, document } of inPathOrder(tables)) {
      encoder.addDocument(segment.record(document));
      this.#numbersOf(segment)[document] = this.#count++;
      if (this.#count % DOCUMENTS_PER_PAUSE === 0) await this.#pause();
    }
    this.#sizes.push(encoder.finish().documents);
    this.tables.push(this.#output.append(bytes.written()));
  }

  /** It comes after the tables. */
  joinTerms(sorts: boolean, helper: MergeHelper | undefined): Promise<Pages> {
    return this.#output.appendContent((content) =>
      joinTerms(this.#numbers, this.#sizes, content, sorts, this.#pause, helper),
    );
  }
}

/** For each segment: the new number of each document, or -1. */
type Renumbering = ReadonlyMap<Segment, Int32Array>;

function lengthsAfter(renumbering: Renumbering, count: number): Uint16Array {
  const lengths = new Uint16Array(count);
  for (const [segment, numbers] of renumbering) {
    const words = segment.readFieldLengths(DEFAULT_FIELD, 0, segment.documentCount);
    for (let document = 0; document < numbers.length; document++) {
      if (numbers[document] >= 0) lengths[numbers[document]] = lengthForImpacts(words[document]);
    }
  }
  return lengths;
}

/** Writes the terms of a segment with tables of these sizes. Unless it `sorts`, the new numbers must keep the order. */
export async function joinTerms(
  renumbering: Renumbering,
  tables: readonly number[],
  output: Pick<ByteWriter, "copy">,
  sorts: boolean,
  pause: () => Promise<void>,
  helper?: MergeHelper,
): Promise<void> {
  const count = total(tables, (size) => size);
  const fields = [...liveFieldTotals([...renumbering.keys()])];
  const writer = new TermsWriter(output, lengthsAfter(renumbering, count), { tables, fields });
  const inputs = Array.from(renumbering, ([{ pages, format, directory }, numbers]) => {
    const { levelOffsets, terms } = directory.dictionary;
    return { pages, format, leavesOffset: levelOffsets[0], terms, numbers };
  });
  await mergeTerms({ inputs, impacts: writer.impacts, sorts }, writer, pause, helper);
  writer.finish();
}

/** Appends the joined segment to `output`. `pause` is awaited now and then, to let a signal through. */
export async function joinSegments(
  { segments, tables, settled }: Join,
  schema: Schema,
  output: OutputFile,
  pause: () => Promise<void>,
  helper?: MergeHelper,
): Promise<SegmentEntry> {
  const joiner = new Joiner(segments, output, pause);
  for (const step of tables) {
    if ("kept" in step) joiner.keepTable(step.kept);
    else await joiner.mergeTables(step.merged, schema);
  }
  const sorts = tables.some((step) => "merged" in step && step.merged.length > 1);
  const pages = await joiner.joinTerms(sorts, helper);
  return { pages: pages.extent, tables: joiner.tables.map(({ extent }) => extent), settled };
}
