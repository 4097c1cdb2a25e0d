// What a server keeps for us without looking inside.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { SwishError } from "../model/errors.js";
import { shownLocation } from "../model/location.js";
import { MODIFIED, PATH, SIZE } from "../model/names.js";
import type { StoredVersion } from "../storage/index-writer.js";
import type { DocumentRecord, PropertyValue } from "../storage/segment-contents.js";
import type { IndexState } from "./server.js";

export const FORMAT = 1;
const MAX_PLAIN_BYTES = 512;

export function readState<State extends IndexState = IndexState>(json: string, location: string): State {
  const state: State = JSON.parse(json);
  if (state.format === FORMAT) return state;
  const message = `The index "${shownLocation(location)}" was written by a newer swish-stream. Upgrade this one`;
  throw new SwishError("index-too-new", message);
}

export interface Details extends StoredVersion {
  readonly path: string;
  readonly properties: readonly (readonly [string, PropertyValue])[];
}

export function detailsOf({ path, size, modified, fingerprint, properties }: DocumentRecord): Details {
  return { path, size, modified, fingerprint, properties: [...properties] };
}

export function readDetails(json: string): Details {
  return JSON.parse(json);
}

export function propertyIn(
  { path, size, modified, properties }: Details | DocumentRecord,
  name: string,
): PropertyValue | undefined {
  if (name === PATH) return path;
  if (name === SIZE) return size;
  if (name === MODIFIED) return modified;
  return "get" in properties ? properties.get(name) : properties.find(([known]) => known === name)?.[1];
}

/** What a document adds to the statistics, kept so that its removal can take that away. */
type WordList = readonly (readonly [field: number, length: number, words: readonly string[]])[];

export function packWordList(list: WordList): Buffer {
  return pack(Buffer.from(JSON.stringify(list)), 1);
}

export function readWordList(packed: Buffer): WordList {
  return JSON.parse(unpack(packed));
}

/** The first byte tells whether the rest is compressed. For a short text, starting zlib costs more than it saves. */
export function pack(text: Uint8Array, level: number): Buffer {
  const compressed = text.length > MAX_PLAIN_BYTES;
  return Buffer.concat([Buffer.of(Number(compressed)), compressed ? deflateRawSync(text, { level }) : text]);
}

export function unpack(packed: Buffer): string {
  return (packed[0] === 0 ? packed.subarray(1) : inflateRawSync(packed.subarray(1))).toString();
}
