// A segment lists documents by word, and a server takes words by document.
import type { PropertyDefinition, Schema } from "../config/schema.js";
import { FrequencyWeights } from "../search/scoring.js";
import type { SegmentReader } from "../storage/index-reader.js";
import { inBatches } from "./batches.js";
import type { NewDocument } from "./server.js";
import { encodeKey, keyOf } from "./sort-keys.js";
import { detailsOf, pack, packWordList, propertyIn } from "./stored-forms.js";
import { labelOf } from "./tokens.js";
import { WordWindow } from "./word-window.js";

/** Each window costs a pass over the dictionary, and memory for its words. */
const WORDS_PER_WINDOW = 2_000_000;

interface Layout {
  readonly schema: Schema;
  /** For each sort key after the path's. Unset for one that the schema no longer has. */
  readonly sorted: readonly (PropertyDefinition | undefined)[];
  numberOf(field: string): number;
}

export function* liveDocuments(segment: SegmentReader): Generator<number> {
  for (let document = 0; document < segment.documentCount; document++) if (segment.isLive(document)) yield document;
}

/** The live documents, in groups whose words fit in memory together. */
export function documentWindows(segment: SegmentReader): Iterable<number[]> {
  const lengths = segment.fields().map((field) => segment.fieldLengths(field));
  const sizeOf = (document: number): number => lengths.reduce((sum, column) => sum + column.get(document), 1);
  return inBatches(liveDocuments(segment), WORDS_PER_WINDOW, sizeOf);
}

/** The live documents, with consecutive numbers from `firstNumber`. */
export function* newDocuments(segment: SegmentReader, layout: Layout, firstNumber: number): Generator<NewDocument> {
  const weighing = new FrequencyWeights(layout.schema);
  let number = firstNumber;
  for (const window of documentWindows(segment)) {
    const words = new WordWindow(segment, window[0], window[window.length - 1], weighing, layout.numberOf);
    for (const document of window) {
      const record = segment.record(document);
      const details = detailsOf(record);
      const fields = words.fieldsOf(document);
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
