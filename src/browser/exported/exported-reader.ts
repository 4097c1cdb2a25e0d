// The reader of an index file, over the chunks of an export. It adds only fetching: several things at once, where it
// knows what will be read, and the fragments that hold long texts.
import { DEFAULT_FIELD, MODIFIED, PATH, SIZE, TITLE } from "../../model/names.js";
import { forEachKey, LONGEST_NAME, NAMES, wordsOfName } from "../../model/whole-names.js";
import { visitWords } from "../../search/file/expand-term.js";
import { FileReader } from "../../search/file/file-reader.js";
import { leavesOf, type Term } from "../../search/query.js";
import type { Candidate, Collection, PreparedSearch, Selection, StoredDocument } from "../../search/reader.js";
import type { Completion } from "../../search/search-result.js";
import type { TimeSlice } from "../../search/time-slice.js";
import { type Manifest, NAME_DIGITS, PIECE_BYTES } from "../../storage/format/export-layout.js";
import { decodeText } from "../../storage/platform.js";
import { ByteReader } from "../../storage/read/byte-reader.js";
import { snapshotOf } from "../../storage/read/commit.js";
import type { TermEntry } from "../../storage/read/key-cursor.js";
import type { PropertyValue } from "../../storage/segment-contents.js";
import { loadLanguage } from "../../words/languages/languages.js";
import { SPELLINGS } from "../../words/word-rules.js";
import { type Chunks, TablePages, whenFetched } from "./chunks.js";
import { Dictionary, ExportedSegment } from "./exported-segment.js";

const LINE_END = 0x0a;
const MOST_EXPECTED_WORDS = 12;
/** In a longer query than this, a short word is likely to be a stop word, whose spelling is not looked up. */
const LONGEST_PLAIN_QUERY = 3;
const LONGEST_STOP_WORD = 3;
/** Of a commoner word, the kernel asks for the pieces that it needs. */
const MOST_PREFETCHED_BYTES = 2 * PIECE_BYTES;

interface Fragment {
  readonly properties: ReadonlyMap<string, PropertyValue>;
  readonly text: string;
}

/** A document of the table, whose text and properties may be in a fragment. */
class ExportedDocument implements Candidate {
  readonly number: number;
  readonly score: number;
  readonly keys: Candidate["keys"];
  readonly #stored: StoredDocument;
  readonly #reader: ExportedReader;
  #fragment: Fragment | undefined;

  constructor(stored: StoredDocument & Partial<Candidate>, reader: ExportedReader) {
    this.number = stored.number;
    this.score = stored.score ?? 0;
    this.keys = stored.keys ?? [];
    this.#stored = stored;
    this.#reader = reader;
  }

  get path(): string {
    return String(this.property(PATH));
  }

  property(name: string): PropertyValue | undefined {
    // The table has the declared properties too, and they are read there unless the fragment has come anyway.
    const isDeclared = this.#reader.schema.properties.some((property) => property.name === name);
    const fragment = isDeclared ? this.#fragment : this.fragment();
    return fragment && name !== MODIFIED ? fragment.properties.get(name) : this.#stored.property(name);
  }

  text(): string | undefined {
    return this.fragment()?.text ?? this.#stored.text();
  }

  fragment(): Fragment | undefined {
    this.#fragment ??= this.#reader.fragmentOf(this.number);
    return this.#fragment;
  }
}

export class ExportedReader extends FileReader {
  readonly languages: Manifest["languages"];
  readonly #chunks: Chunks;
  readonly #dictionary: Dictionary;
  readonly #segment: ExportedSegment;

  constructor(location: string, manifest: Manifest, chunks: Chunks) {
    const dictionary = new Dictionary(location, manifest, chunks);
    const segment = new ExportedSegment(dictionary, new TablePages(location, chunks, manifest.table));
    super(location, snapshotOf(manifest, [segment], manifest.bytes));
    this.#chunks = chunks;
    this.#dictionary = dictionary;
    this.#segment = segment;
    this.languages = manifest.languages;
    // The search that needs it hears of a failure.
    for (const { word } of manifest.languages.slice(0, 1)) loadLanguage(word).catch(() => {});
  }

  /** Resolving a query looks its words up one after another. This fetches the likely blocks side by side. */
  expect(query: string): void {
    // A rough rule will do, and Unicode's classes take milliseconds to compile.
    const words = query.toLowerCase().match(/[a-z\d\u00c0-\u1fff\u3040-\uffff]+/g) ?? [];
    const dictionary = this.#dictionary;
    const fetch = (field: string, word: string): void =>
      void dictionary.fetch(dictionary.blockFor(dictionary.keyOf(field, word)));
    const hasSpellings = this.#segment.fields().includes(SPELLINGS);
    for (const word of words.slice(0, MOST_EXPECTED_WORDS)) {
      fetch(DEFAULT_FIELD, word);
      if (hasSpellings && (words.length <= LONGEST_PLAIN_QUERY || word.length > LONGEST_STOP_WORD))
        fetch(SPELLINGS, word);
    }
    if (this.schema.content.indexNames && query.length <= LONGEST_NAME) {
      forEachKey(wordsOfName(query), (key) => fetch(NAMES, `${key} `));
    }
  }

  fragmentOf(number: number): Fragment | undefined {
    const fingerprint = this.#segment.tables[0].documents.fingerprints.optional(number - 1);
    if (fingerprint === undefined) return undefined;
    const [bytes] = this.#chunks.get([fingerprint.toString(16).padStart(NAME_DIGITS, "0")]);
    const end = bytes.indexOf(LINE_END);
    const properties = new Map<string, PropertyValue>(JSON.parse(decodeText(bytes, 0, end)));
    const record = new ByteReader(bytes.subarray(end + 1));
    record.skipVarints(2);
    return { properties, text: decodeText(record.bytes, record.at) };
  }

  override async prepare(selection: Selection, timeSlice: TimeSlice): Promise<PreparedSearch> {
    const lookUps = leavesOf(selection.query, "all").flatMap(({ field, slots }) =>
      slots.flatMap(({ terms }) => terms.map((term) => this.#fetchEntries(field, term, timeSlice))),
    );
    const entries = (await Promise.all(lookUps)).flat();
    // Past the limit the search is refused, and nothing need be fetched.
    if (entries.length <= selection.wildcardLimit) await this.#fetchPostings(entries);
    const { statistics, collect } = await whenFetched(() => super.prepare(selection, timeSlice));
    return { statistics, collect: async (request) => this.#withFragments(await collect(request)) };
  }

  override async words(field: string, term: Term, timeSlice: TimeSlice): Promise<Completion[]> {
    await this.#fetchEntries(field, term, timeSlice);
    return super.words(field, term, timeSlice);
  }

  override async document(path: string): Promise<StoredDocument | undefined> {
    const stored = await super.document(path);
    return stored && new ExportedDocument(stored, this);
  }

  /** Fetches the blocks that hold a term's words. */
  async #fetchEntries(field: string, term: Term, timeSlice: TimeSlice): Promise<TermEntry[]> {
    if (term.kind === "word") return [(await whenFetched(() => this.#segment.findTerm(field, term.text))) ?? []].flat();
    for (;;) {
      const arrivals: Promise<void>[] = [];
      const entries: TermEntry[] = [];
      await visitWords(this.#segment.scout(arrivals), field, term, timeSlice, ({ entry }) => {
        const { offset, length, documents, detail } = entry;
        entries.push({ offset, length, documents, detail });
        return 1;
      });
      if (arrivals.length === 0) return entries;
      await Promise.all(arrivals);
    }
  }

  /** Each piece that is missing later would have the search begun again. */
  async #fetchPostings(entries: readonly TermEntry[]): Promise<void> {
    const pieces = entries.flatMap(({ offset, length, detail }) => {
      // A term's positions come first, and the kernel may need few of a common word's, or none.
      const skipped = length > MOST_PREFETCHED_BYTES ? detail : 0;
      return this.#dictionary.packs.piecesOf(offset + skipped, Math.min(length - skipped, MOST_PREFETCHED_BYTES));
    });
    await Promise.all(pieces.map((name) => this.#chunks.fetch(name)));
  }

  #withFragments(collection: Collection): Collection {
    return {
      ...collection,
      candidates: collection.candidates.map((candidate) => new ExportedDocument(candidate, this)),
      async load(page: readonly Candidate[], { text }): Promise<void> {
        const loads = (page as ExportedDocument[]).map(async (document) => {
          if (text && (await whenFetched(() => document.fragment()))) return;
          await Promise.all([PATH, TITLE, SIZE, MODIFIED].map((name) => whenFetched(() => document.property(name))));
        });
        await Promise.all(loads);
      },
    };
  }
}
