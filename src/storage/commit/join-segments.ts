// Joins segments into one, so that a search looks each word up once and finds its postings together. The terms stream
// through WebAssembly to the file. A table of documents is written again only if the plan says so.
import type { Schema } from "../../config/schema.js";
import { DEFAULT_FIELD } from "../../model/names.js";
import type { DictionaryLayout, SegmentEntry } from "../format/layout.js";
import { mergeCursors } from "../merge-cursors.js";
import { liveFieldTotals } from "../read/field-totals.js";
import type { Pages } from "../read/pages.js";
import type { Segment } from "../read/segment.js";
import { ByteWriter } from "../write/byte-writer.js";
import { TableEncoder } from "../write/table-encoder.js";
import { lengthForImpacts, TermsWriter } from "../write/terms-writer.js";
import { type Join, type OwnedTable, total } from "./merge-policy.js";
import type { OutputFile } from "./output-file.js";

const DOCUMENTS_PER_PAUSE = 256;
const TERMS_PER_PAUSE = 1 << 14;
const BYTES_PER_PAUSE = 1 << 19;
/** Room for what is read ahead of an input's dictionary and of its terms, twice over. */
const CACHE_PAGES_PER_INPUT = 64;
const MOST_CACHE_PAGES = 8192;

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
  mergeTerms(sorts: boolean): Promise<Pages> {
    return this.#output.appendContent(async (content) => {
      await mergeTerms(this.#numbers, this.#sizes, content, sorts, this.#pause);
    });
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
export async function mergeTerms(
  renumbering: Renumbering,
  tables: readonly number[],
  output: Pick<ByteWriter, "copy">,
  sorts: boolean,
  pause: () => Promise<void>,
): Promise<DictionaryLayout> {
  const count = total(tables, (size) => size);
  const fields = [...liveFieldTotals([...renumbering.keys()])];
  const writer = new TermsWriter(output, lengthsAfter(renumbering, count), { tables, fields });
  const module = writer.newEncoder(Math.min(CACHE_PAGES_PER_INPUT * Math.max(renumbering.size, 1), MOST_CACHE_PAGES));
  const { exports } = module;
  try {
    exports.startMerge(sorts);
    for (const [{ pages, format, documentCount, directory }, numbers] of renumbering) {
      const address = exports.allocate(numbers.byteLength);
      module.bytes.set(new Uint8Array(numbers.buffer), address);
      const input = exports.newSegment(module.offer(pages), pages.length, format, documentCount);
      exports.addToMerge(input, directory.dictionary.levelOffsets[0], directory.dictionary.terms, address);
    }
    while (writer.takeFrom(module, () => exports.stepMerge(TERMS_PER_PAUSE, BYTES_PER_PAUSE))) await pause();
  } catch (error) {
    throw module.explain(error);
  }
  return writer.finish();
}

/** Appends the joined segment to `output`. `pause` is awaited now and then, to let a signal through. */
export async function joinSegments(
  { segments, tables, settled }: Join,
  schema: Schema,
  output: OutputFile,
  pause: () => Promise<void>,
): Promise<SegmentEntry> {
  const joiner = new Joiner(segments, output, pause);
  for (const step of tables) {
    if ("kept" in step) joiner.keepTable(step.kept);
    else await joiner.mergeTables(step.merged, schema);
  }
  const pages = await joiner.mergeTerms(tables.some((step) => "merged" in step && step.merged.length > 1));
  return { pages: pages.extent, tables: joiner.tables.map(({ extent }) => extent), settled };
}
