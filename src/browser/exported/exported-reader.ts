// The reader of an index file, over the chunks of an export. It adds only fetching: several things at once, where it
// knows what will be read, and the fragments that hold long texts.
import { MODIFIED, PATH, SIZE, TITLE } from "../../model/names.js";
import { FileReader } from "../../search/file/file-reader.js";
import type { Pace } from "../../search/pace.js";
import { leavesOf, type Term } from "../../search/query.js";
import type { Candidate, Collection, PreparedSearch, Selection, StoredDocument } from "../../search/reader.js";
import type { Completion } from "../../search/search-result.js";
import { type Manifest, NAME_DIGITS } from "../../storage/format/export-layout.js";
import { decodeText } from "../../storage/platform.js";
import { snapshotOf } from "../../storage/read/commit.js";
import { Segment } from "../../storage/read/segment.js";
import type { PropertyValue } from "../../storage/segment-contents.js";
import { ChunkedPages, type Chunks, whenFetched } from "./chunks.js";

const LINE_END = 0x0a;

interface Fragment {
  readonly properties: ReadonlyMap<string, PropertyValue>;
  readonly text: string;
}

function parseFragment(bytes: Uint8Array): Fragment {
  const end = bytes.indexOf(LINE_END);
  return { properties: new Map(JSON.parse(decodeText(bytes, 0, end))), text: decodeText(bytes, end + 1) };
}

/** A document of the table, with what its fragment adds. */
class ExportedDocument<Stored extends StoredDocument> implements StoredDocument {
  readonly stored: Stored;
  readonly #reader: ExportedReader;
  #fragment: Fragment | undefined;

  constructor(stored: Stored, reader: ExportedReader) {
    this.stored = stored;
    this.#reader = reader;
  }

  get number(): number {
    return this.stored.number;
  }

  get path(): string {
    return this.stored.path;
  }

  property(name: string): PropertyValue | undefined {
    const isInTable = this.#reader.schema.properties.some((property) => property.name === name);
    const fragment = isInTable ? this.#fragment : this.fragment();
    return (
      fragment?.properties.get(name) ??
      (fragment && !this.#reader.isColumn(name) ? undefined : this.stored.property(name))
    );
  }

  text(): string | undefined {
    return this.fragment()?.text ?? this.stored.text();
  }

  fragment(): Fragment | undefined {
    this.#fragment ??= this.#reader.fragmentOf(this.number);
    return this.#fragment;
  }
}

class ExportedCandidate extends ExportedDocument<Candidate> implements Candidate {
  readonly score = this.stored.score;
  readonly keys = this.stored.keys;
}

export class ExportedReader extends FileReader {
  readonly #chunks: Chunks;
  readonly #terms: ChunkedPages;
  readonly #segment: Segment;

  private constructor(location: string, manifest: Manifest, chunks: Chunks, terms: ChunkedPages, segment: Segment) {
    super(location, snapshotOf(manifest, [segment], manifest.bytes));
    this.#chunks = chunks;
    this.#terms = terms;
    this.#segment = segment;
  }

  static async open(location: string, manifest: Manifest, chunks: Chunks): Promise<ExportedReader> {
    const [terms, table] = [manifest.terms, manifest.table].map((list) => new ChunkedPages(location, chunks, list));
    return new ExportedReader(location, manifest, chunks, terms, await whenFetched(() => new Segment(terms, [table])));
  }

  isColumn(name: string): boolean {
    return [PATH, SIZE, MODIFIED].includes(name);
  }

  fragmentOf(number: number): Fragment | undefined {
    const name = this.#segment
      .version(number - 1)
      .fingerprint?.toString(16)
      .padStart(NAME_DIGITS, "0");
    return name === undefined ? undefined : parseFragment(this.#chunks.get([name])[0]);
  }

  override async prepare(selection: Selection, pace: Pace): Promise<PreparedSearch> {
    const lookUps = leavesOf(selection.query, "all").flatMap(({ field, slots }) =>
      slots.flatMap(({ terms }) => terms.map((term) => this.#prefetchPostings(field, term))),
    );
    await Promise.all(lookUps);
    const { statistics, collect } = await whenFetched(() => super.prepare(selection, pace));
    return { statistics, collect: async (request) => this.#withFragments(await collect(request)) };
  }

  override words(field: string, term: Term, pace: Pace): Promise<Completion[]> {
    return whenFetched(() => super.words(field, term, pace));
  }

  override async document(path: string): Promise<StoredDocument | undefined> {
    const stored = await super.document(path);
    return stored && new ExportedDocument(stored, this);
  }

  async #prefetchPostings(field: string, term: Term): Promise<void> {
    if (term.kind !== "word") return;
    await whenFetched(() => {
      const entry = this.#segment.findTerm(field, term.text);
      if (entry) this.#terms.prefetch(entry.offset, entry.length);
    });
  }

  #withFragments(collection: Collection): Collection {
    return {
      ...collection,
      candidates: collection.candidates.map((candidate) => new ExportedCandidate(candidate, this)),
      async load(page: readonly Candidate[], { text }): Promise<void> {
        const read = (document: ExportedCandidate): unknown =>
          (text && document.fragment()) || document.property(TITLE);
        await Promise.all(
          page.flatMap((document) => [
            whenFetched(() => read(document as ExportedCandidate)),
            whenFetched(() => document.path),
          ]),
        );
      },
    };
  }
}
