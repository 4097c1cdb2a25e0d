import { END, type IndexSnapshot, type SegmentReader } from "../../storage/index-reader.js";
import { declaredWordGroups, type WordSource } from "../../storage/vocabulary.js";
import { NameTable } from "./name-table.js";
import { oneLine } from "./text.js";

/** The occurrences of a word in one field of one document. */
interface Posting {
  readonly field: number;
  readonly segment: SegmentReader;
  readonly document: number;
  /** Each as `position/structure`. */
  readonly places: readonly string[];
}

/** The parts of `-T index_all`, in Swish-e's forms. */
export class IndexDump {
  readonly #snapshot: IndexSnapshot;
  readonly #location: string;
  readonly #names: NameTable;
  /** The `swishfilenum` of each segment's first document. */
  readonly #firstNumbers = new Map<SegmentReader, number>();

  constructor(snapshot: IndexSnapshot, location: string) {
    this.#snapshot = snapshot;
    this.#location = location;
    this.#names = new NameTable(snapshot.schema);
    let number = 1;
    for (const segment of snapshot.segments) {
      this.#firstNumbers.set(segment, number);
      number += segment.documentCount;
    }
  }

  names(): string {
    return `\n\n-----> METANAMES for ${this.#location} <-----\n${this.#names.lines.join("\n")}\n\n`;
  }

  *wordsAlone(): Generator<string> {
    for (const [word] of this.#words()) yield `${word}\n`;
  }

  *wordsWithFields(): Generator<string> {
    yield `${this.#wordsHeading()}\n`;
    let separator = "";
    for (const [word, sources] of this.#words()) {
      yield separator + [word, ...new Set(sources.map((source) => this.#fieldNumber(source)))].join("\t");
      separator = "\n";
    }
  }

  *wordsByNumber(): Generator<string> {
    yield this.#wordsHeading();
    for (const [word, sources] of this.#words()) {
      yield `\n${word}`;
      for (const { field, segment, document, places } of this.#postings(sources)) {
        yield ` [${field} ${this.#documentNumber(segment, document)} ${places.length} (${places.join(" ")})]`;
      }
      yield "\n";
    }
  }

  *wordsByPath(): Generator<string> {
    yield this.#wordsHeading();
    for (const [word, sources] of this.#words()) {
      yield `\n${word}\n`;
      for (const { field, segment, document, places } of this.#postings(sources)) {
        yield ` Meta:${field} ${oneLine(segment.path(document))} Freq:${places.length} Pos/Struct:${places.join(",")}\n`;
      }
    }
  }

  /** Swish-e lists the properties twice, under the names of its two ways to read them. */
  *documents(): Generator<string> {
    yield `\n\n-----> FILES in index ${this.#location} <-----\n`;
    for (const [segment, document] of this.#liveDocuments()) {
      const properties = this.#names.propertyLines(segment.record(document));
      yield `Dumping File Properties for File Number: ${this.#documentNumber(segment, document)}\n (No Properties)\n\n`;
      yield `ReadAllDocProperties:\n${properties}\n\nReadSingleDocPropertiesFromDisk:\n${properties}\n\n`;
    }
  }

  *wordCounts(): Generator<string> {
    const { fields } = this.#snapshot.schema;
    for (const [segment, document] of this.#liveDocuments()) {
      const words = fields.reduce((sum, { name }) => sum + segment.fieldLengths(name).get(document), 0);
      yield `${this.#documentNumber(segment, document)} ${words}\n`;
    }
  }

  #wordsHeading(): string {
    return `\n-----> WORD INFO in index ${this.#location} <-----\n`;
  }

  *#words(): Generator<[string, WordSource[]]> {
    for (const sources of declaredWordGroups(this.#snapshot)) {
      const order = (a: WordSource, b: WordSource): number =>
        this.#fieldNumber(a) - this.#fieldNumber(b) ||
        this.#documentNumber(a.segment, 0) - this.#documentNumber(b.segment, 0);
      yield [oneLine(sources[0].terms.word()), sources.sort(order)];
    }
  }

  *#postings(sources: readonly WordSource[]): Generator<Posting> {
    for (const source of sources) {
      const postings = source.terms.postings();
      while (postings.advance() !== END) {
        postings.readPositions();
        const { document, frequency, positions, structures } = postings;
        const places = Array.from({ length: frequency }, (_, at) => `${positions[at]}/${structures[at].toString(16)}`);
        yield { field: this.#fieldNumber(source), segment: source.segment, document, places };
      }
    }
  }

  *#liveDocuments(): Generator<[SegmentReader, number]> {
    for (const segment of this.#snapshot.segments) {
      for (let document = 0; document < segment.documentCount; document++) {
        if (segment.isLive(document)) yield [segment, document];
      }
    }
  }

  #fieldNumber({ field }: WordSource): number {
    return this.#names.fields.get(field) ?? 0;
  }

  #documentNumber(segment: SegmentReader, document: number): number {
    return (this.#firstNumbers.get(segment) ?? 0) + document;
  }
}
