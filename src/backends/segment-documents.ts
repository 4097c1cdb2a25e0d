// A segment lists documents by word, and a server takes words by document.
import type { PropertyDefinition, Schema } from "../config/schema.js";
import { SwishError } from "../model/errors.js";
import { Weighing } from "../search/scoring.js";
import type { Postings, SegmentReader } from "../storage/index-reader.js";
import { inBatches } from "./batches.js";
import type { FieldWords, NewDocument } from "./server.js";
import { encodeKey, keyOf } from "./sort-keys.js";
import { detailsOf, pack, packWordList, propertyIn } from "./stored-forms.js";
import { inField, labelOf, wordToken } from "./tokens.js";

/** Each window costs a pass over the dictionary, and memory for its words. */
const WORDS_PER_WINDOW = 1_500_000;
const WORDS_PER_DOCUMENT = 50;
/** Sphinx has 23 bits for a position, and so has a place in PostgreSQL's integer. */
export const MAX_POSITION = 2 ** 23 - 1;

export interface Layout {
  readonly schema: Schema;
  /** For each sort key after the path's. Unset for one that the schema no longer has. */
  readonly sorted: readonly (PropertyDefinition | undefined)[];
  numberOf(field: string): number;
}

interface GatheredField extends FieldWords {
  readonly number: number;
  readonly words: string[];
}

export function* liveDocuments(segment: SegmentReader): Generator<number> {
  for (let document = 0; document < segment.documentCount; document++) if (segment.isLive(document)) yield document;
}

/** The live documents, with consecutive numbers from `firstNumber`. */
export function* newDocuments(segment: SegmentReader, layout: Layout, firstNumber: number): Generator<NewDocument> {
  const lengths = segment.fields().map((field) => segment.fieldLengths(field));
  const sizeOf = (document: number): number =>
    lengths.reduce((sum, column) => sum + column.get(document), WORDS_PER_DOCUMENT);
  let number = firstNumber;
  for (const window of inBatches(liveDocuments(segment), WORDS_PER_WINDOW, sizeOf)) {
    const gathered = gather(segment, window[0], window[window.length - 1], layout);
    for (const document of window) {
      const record = segment.record(document);
      const details = detailsOf(record);
      const fields = gathered[document - window[0]];
      const keys = layout.sorted.map((property) => property && keyOf(propertyIn(details, property.name), property));
      yield {
        number: number++,
        label: labelOf(record.path),
        path: record.path,
        keys: [record.path, ...keys].map(encodeKey),
        fields,
        details: JSON.stringify(details),
        wordList: packWordList(fields.map((field) => [field.number, field.length, field.words])),
        text: record.text && pack(record.text, layout.schema.content.compressionLevel),
      };
    }
  }
}

function gather(segment: SegmentReader, first: number, last: number, layout: Layout): GatheredField[][] {
  const documents = Array.from({ length: last - first + 1 }, (): GatheredField[] => []);
  const weighing = new Weighing(layout.schema);
  for (const name of segment.fields()) {
    const number = layout.numberOf(name);
    const lengths = segment.fieldLengths(name);
    for (const terms = segment.terms(name); terms.advance(); ) {
      const postings = terms.postings();
      if (postings.seek(first) > last) continue;
      const word = terms.word();
      const token = inField(number, wordToken(word));
      for (let document = postings.document; document <= last; document = postings.advance()) {
        const fields = documents[document - first];
        if (fields.at(-1)?.number !== number) {
          const length = lengths.get(document);
          fields.push({ number, length, words: [], tokens: [], weights: [], inTitle: [], ends: [], places: [] });
        }
        const field = fields[fields.length - 1];
        field.words.push(word);
        field.tokens.push(token);
        field.weights.push(weighing.frequencyOf(postings));
        field.inTitle.push(postings.inTitle);
        addPlaces(field, postings, segment);
      }
    }
  }
  return documents;
}

function addPlaces({ places, ends }: FieldWords, postings: Postings, segment: SegmentReader): void {
  postings.readPositions();
  const { frequency, positions, structures } = postings;
  if (positions[frequency - 1] > MAX_POSITION) throw tooLong(segment.path(postings.document));
  for (let index = 0; index < frequency; index++) places.push((positions[index] << 8) | structures[index]);
  ends.push(places.length);
}

export function tooLong(path: string): SwishError {
  const limit = `a server takes ${MAX_POSITION.toLocaleString("en-US")} word positions in one document`;
  return new SwishError("unsupported", `'${path}' is too long: ${limit}. Divide it, or set TruncateDocSize`);
}
