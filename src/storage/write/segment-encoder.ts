import type { Schema } from "../../config/schema.js";
import { DEFAULT_FIELD } from "../../model/names.js";
import type { DocumentRecord, InvertedTerms } from "../segment-contents.js";
import type { ByteWriter } from "./byte-writer.js";
import { sealInPlace } from "./seal.js";
import { TableEncoder } from "./table-encoder.js";
import { lengthForImpacts, TermsWriter } from "./terms-writer.js";

interface EndedTable {
  readonly bytes: number;
  readonly terms: TermsWriter;
}

/** Builds one segment in memory (see `splitSegment`): first its documents in order of path, then its terms by key. */
export class SegmentEncoder {
  readonly #output: ByteWriter;
  readonly #table: TableEncoder;
  readonly #lengths: number[] = [];
  #ended: EndedTable | undefined;

  /** `output` must be empty. */
  constructor(schema: Schema, output: ByteWriter) {
    this.#output = output;
    this.#table = new TableEncoder(schema, output);
  }

  addDocument(record: DocumentRecord): void {
    this.#table.addDocument(record);
    this.#lengths.push(lengthForImpacts(record.fieldLengths.get(DEFAULT_FIELD) ?? 0));
  }

  /** If it `sorts`, a term's documents may come in any order. */
  addTerms(terms: InvertedTerms, sorts = false): void {
    this.#endTable().terms.add(terms, sorts);
  }

  finish(): Uint8Array {
    const { bytes, terms } = this.#endTable();
    terms.finish();
    sealInPlace(this.#output, bytes);
    this.#output.uint32(bytes);
    return this.#output.written();
  }

  #endTable(): EndedTable {
    if (this.#ended === undefined) {
      const directory = this.#table.finish();
      const fields = directory.fields.map(([name, { words, documents }]) => [name, { words, documents }] as const);
      const terms = new TermsWriter(this.#output, new Uint16Array(this.#lengths), {
        tables: [directory.documents],
        fields,
      });
      this.#ended = { bytes: this.#output.length, terms };
    }
    return this.#ended;
  }
}
