// Writes the live documents of an index as one segment in chunks. The same documents give the same chunks, whatever
// the index's history and the threads that built it, and nothing of a removed document comes along.
import type { Schema } from "../config/schema.js";
import { DEFAULT_FIELD } from "../model/names.js";
import { inPathOrder, joinTerms } from "../storage/commit/join-segments.js";
import type { Manifest } from "../storage/format/export-layout.js";
import type { SegmentDirectory } from "../storage/format/layout.js";
import { liveFieldTotals } from "../storage/read/field-totals.js";
import { openSealed, type Segment } from "../storage/read/segment.js";
import { UncheckedPages } from "../storage/read/unchecked-pages.js";
import type { DocumentRecord } from "../storage/segment-contents.js";
import { ByteWriter } from "../storage/write/byte-writer.js";
import { TableEncoder } from "../storage/write/table-encoder.js";
import type { ChunkFolder } from "./chunk-folder.js";
import { writeBlocks } from "./dictionary-blocks.js";
import { startHelper } from "./fragment-helper.js";
import { type FragmentNames, FragmentWriter } from "./fragments.js";
import { writeTable } from "./table-chunks.js";

const DOCUMENTS_PER_PAUSE = 1024;
/** In an index of short documents, a text below this size stays in the table, where one request brings several. */
const SHORTEST_FRAGMENT = 512;
const SHORT_DOCUMENT_WORDS = 100;

/** A live document, and where the index has it. */
interface Place {
  readonly segment: Segment;
  readonly document: number;
}

class MemoryPages extends UncheckedPages {
  readonly #content: Uint8Array;

  constructor(content: Uint8Array) {
    super("(in memory)", content.length);
    this.#content = content;
  }

  override read(offset: number, length: number): Uint8Array {
    return this.#content.subarray(offset, offset + length);
  }
}

/** Where a document has a fragment, the table keeps only the properties that a search may sort or filter by. */
function recordOf(
  { segment, document }: Place,
  fragment: string | undefined,
  listed: ReadonlySet<string>,
): DocumentRecord {
  if (fragment === undefined) return { ...segment.record(document), sequence: 0, fingerprint: undefined };
  const { documents, start } = segment.tableOf(document);
  const row = document - start;
  const { size, modified } = documents.version(row);
  const properties = documents.properties(row);
  for (const name of properties.keys()) if (!listed.has(name)) properties.delete(name);
  return {
    path: documents.paths.get(row),
    sequence: 0,
    size,
    modified,
    fingerprint: Number.parseInt(fragment, 16),
    properties,
    fieldLengths: documents.lengths.of(row),
  };
}

class SegmentExporter {
  readonly #segments: readonly Segment[];
  readonly #folder: ChunkFolder;
  readonly #pause: () => Promise<void>;
  /** In the order of their paths, which gives their numbers in the export. */
  readonly #places: Place[] = [];
  readonly #numbers: ReadonlyMap<Segment, Int32Array>;

  constructor(segments: readonly Segment[], folder: ChunkFolder, pause: () => Promise<void>) {
    this.#segments = segments;
    this.#folder = folder;
    this.#pause = pause;
    this.#numbers = new Map(segments.map((segment) => [segment, new Int32Array(segment.documentCount).fill(-1)]));
  }

  async write(schema: Schema): Promise<Pick<Manifest, "directory" | "blocks" | "table">> {
    const owned = this.#segments.flatMap((segment) => segment.tables.map((table) => ({ segment, table })));
    for (const { segment, document } of inPathOrder(owned)) {
      this.#numbersOf(segment)[document] = this.#places.length;
      if (this.#places.push({ segment, document }) % DOCUMENTS_PER_PAUSE === 0) await this.#pause();
    }
    const { words = 0, documents = 0 } = liveFieldTotals(this.#segments).get(DEFAULT_FIELD) ?? {};
    const plan = {
      numbers: owned.map(({ segment, table }) => this.#numbersOf(segment).slice(table.start, table.end)),
      shortest: words < SHORT_DOCUMENT_WORDS * documents ? SHORTEST_FRAGMENT : 0,
      claims: new Int32Array(new SharedArrayBuffer(4)),
    };
    const tables = owned.map(({ table }) => table);
    const helper = startHelper(
      tables.map(({ pages }) => pages),
      plan,
      this.#folder,
    );
    try {
      const terms = await this.#writeTerms();
      const fragments = new FragmentWriter(
        tables.map((table) => table.documents),
        plan,
        this.#folder,
      );
      while (fragments.writeBatch()) await this.#pause();
      for (const [number, name] of (await helper?.finish()) ?? []) fragments.names.set(number, name);
      return { ...terms, table: await this.#writeTable(schema, fragments.names) };
    } finally {
      await helper?.stop();
    }
  }

  #numbersOf(segment: Segment): Int32Array {
    return this.#numbers.get(segment) as Int32Array;
  }

  async #writeTerms(): Promise<Pick<Manifest, "directory" | "blocks">> {
    // Memory that is never touched costs nothing, and growing would copy.
    const terms = new ByteWriter(this.#segments.reduce((sum, { pages }) => sum + pages.extent.length, 0) * 2);
    await joinTerms(this.#numbers, [this.#places.length], terms, true, this.#pause);
    const pages = new MemoryPages(terms.written());
    const directory = pages.readDirectory<SegmentDirectory>(() => true);
    return { directory, blocks: await writeBlocks(pages, directory.dictionary, this.#folder, this.#pause) };
  }

  async #writeTable(schema: Schema, fragments: FragmentNames): Promise<Manifest["table"]> {
    const sealed = new ByteWriter();
    // Whole chunks are compressed, in a way that browsers can undo by themselves.
    const encoder = new TableEncoder({ ...schema, content: { ...schema.content, compressionLevel: 0 } }, sealed);
    const listed = new Set(schema.properties.map(({ name }) => name));
    for (const [number, place] of this.#places.entries()) {
      encoder.addDocument(recordOf(place, fragments.get(number), listed));
      if (number % DOCUMENTS_PER_PAUSE === 0) await this.#pause();
    }
    const directory = encoder.finish();
    const pages = openSealed(sealed.written());
    return writeTable(pages.read(0, pages.length), directory, this.#folder);
  }
}

export function exportSegments(
  segments: readonly Segment[],
  schema: Schema,
  folder: ChunkFolder,
  pause: () => Promise<void>,
): Promise<Pick<Manifest, "directory" | "blocks" | "table">> {
  return new SegmentExporter(segments, folder, pause).write(schema);
}
