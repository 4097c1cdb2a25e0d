// What a document's source holds beside its keys and its words.
import type { DocumentRecord } from "../../storage/segment-contents.js";
import type { FoundDocument } from "../server.js";
import { decodeString } from "../sort-keys.js";
import type { Details } from "../stored-forms.js";
import { labelOf, laterId, PATH_FIELD } from "./layout.js";
import type { Output } from "./output.js";

export interface DocumentSource {
  readonly number: number;
  /** As a sort key. */
  readonly [PATH_FIELD]: string;
  /** `Packed`, as JSON. */
  readonly details: string;
  /** Packed, in base64. */
  readonly text?: string;
  readonly part?: number;
  readonly label?: string;
}

type Packed = readonly [
  sequence: number,
  size: number,
  modified: number | null,
  fingerprint: number | null,
  ...properties: Details["properties"],
];

/** The members of a source that `foundIn` needs. */
export const FOUND = ["number", PATH_FIELD, "details"];

const [DETAILS_START, COMMA, DETAILS_END] = [',"details":"[', ",", ']"'].map((text) => Buffer.from(text));

/** Writes the member `details`, after a comma. */
export function writeDetails(
  { sequence, size, modified, fingerprint, properties }: DocumentRecord,
  output: Output,
): void {
  output.writeBytes(DETAILS_START);
  output.writeNumber(sequence);
  for (const number of [size, modified, fingerprint]) {
    output.writeBytes(COMMA);
    output.writeNumber(number);
  }
  if (properties.size > 0) output.write(`,${JSON.stringify(JSON.stringify([...properties])).slice(2, -2)}`);
  output.writeBytes(DETAILS_END);
}

export function sequenceIn({ details }: DocumentSource): number {
  return (JSON.parse(details) as Packed)[0];
}

export function foundIn(source: DocumentSource): FoundDocument {
  const [, size, modified, fingerprint, ...properties]: Packed = JSON.parse(source.details);
  const path = decodeString(source[PATH_FIELD]);
  const details = { path, size, modified: modified ?? undefined, fingerprint: fingerprint ?? undefined, properties };
  return { number: source.number, details: JSON.stringify(details satisfies Details) };
}

/** How the lines begin for a document whose path the index may hold already. Those two are compared at the commit. */
export function laterStart(label: string, number: number): string {
  return `{"index":{"_id":${JSON.stringify(laterId(label, number))}}}\n{"label":${JSON.stringify(label)},`;
}

/** Reads back the lines of an operation that has failed. Undefined unless it adds a document. */
export function documentIn(lines: Buffer): { path: string; asLater?: Buffer } | undefined {
  const source = lines.subarray(lines.indexOf("\n") + 1);
  const { number, label, [PATH_FIELD]: key }: DocumentSource = JSON.parse(source.toString() || "{}");
  if (number === undefined) return undefined;
  const path = decodeString(key);
  if (label !== undefined) return { path };
  return { path, asLater: Buffer.concat([Buffer.from(laterStart(labelOf(path), number)), source.subarray(1)]) };
}
