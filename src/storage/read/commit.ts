// From the header of an index, in any source of bytes, to the segments of its latest commit.
import { SwishError } from "../../model/errors.js";
import {
  type CommitRecord,
  FORMAT_VERSION,
  HEADER_BYTES,
  MAGIC,
  type SegmentEntry,
  SIGNATURE_BYTES,
  SLOT_OFFSETS,
} from "../format/layout.js";
import { decodeSlot, type Slot, viewOf } from "../format/slot.js";
import type { IndexSnapshot } from "../index-reader.js";
import { type ByteSource, damaged } from "./byte-source.js";
import { isSoundRecord } from "./check-shapes.js";
import { liveFieldTotals } from "./field-totals.js";
import { Pages } from "./pages.js";
import { countLive, Segment } from "./segment.js";

export interface Commit {
  readonly header: Uint8Array;
  readonly version: number;
  /** One for each of `SLOT_OFFSETS`; undefined where it is torn or damaged. */
  readonly slots: readonly (Slot | undefined)[];
  readonly current: Slot;
  /** Where the commit ends. Anything after it was left by a run that did not finish. */
  readonly end: number;
  readonly commit: CommitRecord;
  readonly segments: readonly Segment[];
}

/** Swish-e 2.4 begins a file with this, as a number of 32 or 64 bits. SWISH 1 begins with a line of text. */
const SWISH_E_MAGIC = "\x00\xac\x26\x56";

function startOf(header: Uint8Array): string {
  return String.fromCharCode(...header.subarray(0, MAGIC.length));
}

function writtenBySwishE(header: Uint8Array): boolean {
  return startOf(header).includes(SWISH_E_MAGIC) || startOf(header) === "# SWISH ";
}

function writtenByUs(header: Uint8Array): boolean {
  return MAGIC.startsWith(startOf(header));
}

export function hasSignature(header: Uint8Array): boolean {
  return writtenByUs(header) || writtenBySwishE(header);
}

function readVersion(name: string, header: Uint8Array): number {
  if (header.length === 0) throw damaged(name, "empty");
  if (!writtenByUs(header)) {
    if (!writtenBySwishE(header)) throw new SwishError("index-foreign", `File "${name}" is not a swish-stream index`);
    const cure = "Rebuild it with swish-stream, from the same configuration";
    throw new SwishError("index-from-swish-e", `Index file "${name}" was written by Swish-e. ${cure}`);
  }
  const version = header.length < SIGNATURE_BYTES ? FORMAT_VERSION : viewOf(header).getUint32(MAGIC.length, true);
  if (version > FORMAT_VERSION) {
    const versions = `format version ${version}, and this swish-stream reads up to ${FORMAT_VERSION}`;
    throw new SwishError("index-too-new", `Index file "${name}" has ${versions}. Upgrade, or rebuild the index`);
  }
  if (version === 0) throw damaged(name, "damaged: it has no format version");
  if (header.length < HEADER_BYTES) throw damaged(name, "truncated");
  return version;
}

function openEntry(source: ByteSource, { pages, tables, deletions }: SegmentEntry): Segment {
  const bits = deletions && new Pages(source, deletions.pages);
  return new Segment(
    new Pages(source, pages),
    tables?.map((extent) => new Pages(source, extent)),
    bits && { ...deletions, pages: bits, bits: () => new Uint8Array(bits.read(0, bits.length)) },
  );
}

/** `reaches` says whether the source has so many bytes. */
export function readCommit(source: ByteSource, reaches: (end: number) => boolean): Commit {
  const header = source.read(0, HEADER_BYTES);
  const version = readVersion(source.name, header);
  const slots = SLOT_OFFSETS.map((offset) => decodeSlot(header, offset));
  const [first, second] = slots;
  const current = first && second && second.generation > first.generation ? second : (first ?? second);
  if (!current) throw damaged(source.name, "damaged: its header fails its checksums");
  const { offset, length } = current.commit;
  // The record is the last thing in a file.
  if (!reaches(offset + length)) throw damaged(source.name, "truncated");
  const record = new Pages(source, current.commit);
  const commit = record.readJson<CommitRecord>(0, record.length, (value) => isSoundRecord(value, offset));
  const segments = commit.segments.map((entry) => openEntry(source, entry));
  return { header, version, slots, current, end: offset + length, commit, segments };
}

/** A snapshot whose segments the search kernel can read. */
export interface SegmentsSnapshot extends IndexSnapshot {
  readonly segments: readonly Segment[];
}

/** Of segments that never change and need no closing. */
export function snapshotOf(
  { schema, indexedAt }: Pick<CommitRecord, "schema" | "indexedAt">,
  segments: readonly Segment[],
  bytes: number,
): SegmentsSnapshot {
  return {
    schema,
    indexedAt,
    documentCount: countLive(segments),
    fieldTotals: liveFieldTotals(segments),
    segments,
    bytes,
    hasChanged: () => false,
    close(): void {},
  };
}
