// A segment's documents as operations of the bulk API.
import type { PropertyDefinition, Schema } from "../../config/schema.js";
import { splitList } from "../../model/records.js";
import type { DocumentRecord, ForwardSegment } from "../../storage/segment-contents.js";
import { encodeKey, keyOf } from "../sort-keys.js";
import { pack, propertyIn } from "../stored-forms.js";
import type { Operation } from "./bulk.js";
import type { Part } from "./cluster-url.js";
import { FieldTexts } from "./field-text.js";
import { itemsField, keyField, labelOf, markedStructures, PATH_FIELD } from "./layout.js";
import { Output } from "./output.js";
import { laterStart, writeDetails } from "./source.js";
import type { Tally } from "./tally.js";

const [CREATE_START, CREATE_END, NUMBER_START, END] = ['{"create":{"_id":', "}}\n{", '"number":', "}\n"].map((text) =>
  Buffer.from(text),
);

interface Numbering {
  readonly firstNumber: number;
  /** Set in an update. The documents of a rebuild need none, since nobody searches their index yet. */
  readonly born?: number;
  readonly part?: Part;
}

export class DocumentEncoder {
  /** The parts of a rebuild interleave their numbers, so that no two use the same one. */
  nextNumber: number;
  readonly #schema: Schema;
  readonly #tally: Tally;
  readonly #numbering: Numbering;
  /** The members that are the same in all documents, and the start of the path's. */
  readonly #common: Buffer;
  readonly #keys: readonly { readonly property: PropertyDefinition; readonly start: Buffer; readonly items?: string }[];
  readonly #output = new Output();

  constructor(schema: Schema, tally: Tally, numbering: Numbering) {
    const { firstNumber, born, part } = numbering;
    this.nextNumber = firstNumber + (part?.number ?? 1) - 1;
    this.#schema = schema;
    this.#tally = tally;
    this.#numbering = numbering;
    const owner = (born === undefined ? "" : `,"born":${born}`) + (part ? `,"part":${part.number}` : "");
    this.#common = Buffer.from(`${owner},"${PATH_FIELD}":`);
    this.#keys = schema.properties
      .filter((property) => keyField(property).name !== PATH_FIELD)
      .map((property) => ({
        property,
        start: Buffer.from(`,"${keyField(property).name}":`),
        items: property.list ? itemsField(property) : undefined,
      }));
  }

  /** Adds the documents to the tally as it goes. Each operation is valid until the next. */
  *encode(segment: ForwardSegment): Generator<Operation> {
    const output = this.#output;
    const texts = new FieldTexts(segment, this.#tally, markedStructures(this.#schema));
    for (let document = 0; document < segment.documents.length; document++) {
      output.length = 0;
      this.#begin(segment.documents[document]);
      this.#writeKeys(segment.documents[document]);
      texts.write(document, output);
      output.writeBytes(END);
      this.#tally.documents++;
      yield output.written();
    }
    texts.tallyWords();
  }

  /** Numbers the document, and writes its lines up to its keys. */
  #begin(record: DocumentRecord): void {
    const output = this.#output;
    const { born, part } = this.#numbering;
    const label = labelOf(record.path);
    if (born === undefined) {
      output.writeBytes(CREATE_START);
      output.writeString(label);
      output.writeBytes(CREATE_END);
    } else output.write(laterStart(label, this.nextNumber));
    output.writeBytes(NUMBER_START);
    output.writeNumber(this.nextNumber);
    this.nextNumber += part?.of ?? 1;
    output.writeBytes(this.#common);
    output.writeString(encodeKey(record.path));
    writeDetails(record, output);
    if (record.text)
      output.write(`,"text":"${pack(record.text, this.#schema.content.compressionLevel).toString("base64")}"`);
  }

  #writeKeys(record: DocumentRecord): void {
    const output = this.#output;
    for (const { property, start, items } of this.#keys) {
      const key = keyOf(propertyIn(record, property.name), property);
      if (key === undefined) continue;
      output.writeBytes(start);
      if (typeof key === "number") output.writeNumber(key);
      else output.writeString(encodeKey(key));
      if (items) output.write(`,"${items}":${JSON.stringify(splitList(String(key)).map(encodeKey))}`);
    }
  }
}
