// A segment's documents as operations of the bulk API.
import type { PropertyDefinition, Schema } from "../../config/schema.js";
import { splitList } from "../../model/records.js";
import type { SegmentReader } from "../../storage/index-reader.js";
import { documentWindows } from "../segment-documents.js";
import { encodeKey, keyOf } from "../sort-keys.js";
import { type Details, detailsOf, pack, propertyIn } from "../stored-forms.js";
import { labelOf } from "../tokens.js";
import type { Operation } from "./bulk.js";
import type { Part } from "./cluster-url.js";
import { FieldTexts, Output } from "./field-text.js";
import { itemsField, keyField, laterId, lengthField, markedStructures, PATH_FIELD, wordsField } from "./layout.js";
import type { Tally } from "./tally.js";

const NEW_LINE = 0x0a;

/** What a document's source has beside its keys and its fields. */
export interface DocumentSource {
  readonly number: number;
  readonly sequence: number;
  readonly details: string;
  /** Packed, in base64. */
  readonly text?: string;
  readonly part?: number;
  readonly label?: string;
}

interface Numbering {
  readonly firstNumber: number;
  /** Set in an update. The documents of a rebuild need none, since nobody searches their index yet. */
  readonly born?: number;
  readonly part?: Part;
}

/** The lines for a document whose path the index may hold already. Those two are compared at the commit. */
function laterStart(label: string, number: number): string {
  return `{"index":{"_id":"${laterId(label, number)}"}}\n{"label":"${label}",`;
}

export class DocumentEncoder {
  /** The parts of a rebuild interleave their numbers, so that no two use the same one. */
  nextNumber: number;
  readonly #schema: Schema;
  readonly #tally: Tally;
  readonly #numbering: Numbering;
  readonly #keys: readonly { readonly property: PropertyDefinition; readonly name: string; readonly items?: string }[];
  readonly #output = new Output();

  constructor(schema: Schema, tally: Tally, numbering: Numbering) {
    this.nextNumber = numbering.firstNumber + (numbering.part?.number ?? 1) - 1;
    this.#schema = schema;
    this.#tally = tally;
    this.#numbering = numbering;
    this.#keys = schema.properties
      .map((property) => ({
        property,
        name: keyField(property).name,
        items: property.list ? itemsField(property) : undefined,
      }))
      .filter(({ name }) => name !== PATH_FIELD);
  }

  /** Adds the documents to the tally as it goes. */
  *encode(segment: SegmentReader): Generator<Operation> {
    const [tally, output] = [this.#tally, this.#output];
    const marked = markedStructures(this.#schema);
    for (const window of documentWindows(segment)) {
      const fields = segment.fields().map((name) => {
        const number = tally.table.numberOf(name);
        const texts = new FieldTexts(
          segment,
          name,
          window[0],
          window[window.length - 1],
          (token, word, documents, occurrences) => tally.addWord(token, word, number, documents, occurrences),
        );
        const [lengthStart, wordsStart] = [`,"${lengthField(name)}":`, `,"${wordsField(name)}":"`];
        return { number, texts, lengths: segment.fieldLengths(name), lengthStart, wordsStart };
      });
      for (const document of window) {
        const { path, label, number, start } = this.#begin(segment, document);
        output.length = 0;
        let pending = start;
        for (const field of fields) {
          if (!field.texts.has(document)) continue;
          const length = field.lengths.get(document);
          tally.table.count(field.number, length, 1);
          output.write(pending + field.lengthStart + length + field.wordsStart);
          field.texts.write(document, marked, output);
          pending = '"';
        }
        output.write(`${pending}}\n`);
        tally.documents++;
        const lines = Buffer.from(output.bytes.subarray(0, output.length));
        const onConflict = (): Operation => {
          const members = lines.subarray(lines.indexOf(NEW_LINE) + 2);
          return { path, lines: Buffer.concat([Buffer.from(laterStart(label, number)), members]) };
        };
        yield { path, lines, onConflict: this.#numbering.born === undefined ? onConflict : undefined };
      }
    }
  }

  /** Numbers the document, and gives its lines up to its fields. */
  #begin(segment: SegmentReader, document: number): { path: string; label: string; number: number; start: string } {
    const { born, part } = this.#numbering;
    const record = segment.record(document);
    const { path, sequence } = record;
    const label = labelOf(path);
    const number = this.nextNumber;
    this.nextNumber += part?.of ?? 1;
    const details = detailsOf(record);
    const text = record.text && pack(record.text, this.#schema.content.compressionLevel).toString("base64");
    const source = { number, sequence, born, part: part?.number, details: JSON.stringify(details), text };
    const action = born === undefined ? `{"create":{"_id":"${label}"}}\n{` : laterStart(label, number);
    return { path, label, number, start: action + JSON.stringify(source).slice(1, -1) + this.#keyMembers(details) };
  }

  #keyMembers(details: Details): string {
    let members = `,"${PATH_FIELD}":${JSON.stringify(encodeKey(details.path))}`;
    for (const { property, name, items } of this.#keys) {
      const key = keyOf(propertyIn(details, property.name), property);
      if (key === undefined) continue;
      members += `,"${name}":${JSON.stringify(typeof key === "number" ? key : encodeKey(key))}`;
      if (items) members += `,"${items}":${JSON.stringify(splitList(String(key)).map(encodeKey))}`;
    }
    return members;
  }
}
