import { constants, fstatSync, openSync, type Stats, statSync } from "node:fs";
import { messageOf, SwishError, systemCodeOf } from "../../model/errors.js";
import {
  type CommitRecord,
  FORMAT_VERSION,
  HEADER_BYTES,
  MAGIC,
  type SegmentEntry,
  SIGNATURE_BYTES,
  SLOT_OFFSETS,
} from "../format/layout.js";
import { decodeSlot, type Slot } from "../format/slot.js";
import { damaged, FileSource } from "./byte-source.js";
import { isSoundRecord } from "./check-shapes.js";
import { Pages } from "./pages.js";
import { Segment } from "./segment.js";

/** An open index file, at its latest commit. */
export interface IndexFile {
  readonly source: FileSource;
  readonly stats: Stats;
  readonly header: Buffer;
  /** One for each of `SLOT_OFFSETS`; undefined where it is torn or damaged. */
  readonly slots: readonly (Slot | undefined)[];
  readonly current: Slot;
  /** Where the commit ends. Anything after it was left by a run that did not finish. */
  readonly end: number;
  readonly commit: CommitRecord;
  readonly segments: readonly Segment[];
}

/** Swish-e 2.4 begins a file with this, as a number of 32 or 64 bits. SWISH 1 begins with a line of text. */
const SWISH_E_MAGIC = "00ac2656";

function writtenBySwishE(header: Buffer): boolean {
  const start = header.subarray(0, 8);
  return start.includes(SWISH_E_MAGIC, 0, "hex") || start.toString("latin1") === "# SWISH ";
}

function writtenByUs(header: Buffer): boolean {
  return MAGIC.startsWith(header.toString("latin1", 0, MAGIC.length));
}

export function hasSignature(header: Buffer): boolean {
  return writtenByUs(header) || writtenBySwishE(header);
}

function checkSignature(name: string, header: Buffer): void {
  if (header.length === 0) throw damaged(name, "empty");
  if (!writtenByUs(header)) {
    if (!writtenBySwishE(header)) throw new SwishError("index-foreign", `File "${name}" is not a swish-stream index`);
    const cure = "Rebuild it with swish-stream, from the same configuration";
    throw new SwishError("index-from-swish-e", `Index file "${name}" was written by Swish-e. ${cure}`);
  }
  const version = header.length < SIGNATURE_BYTES ? FORMAT_VERSION : header.readUInt32LE(MAGIC.length);
  if (version > FORMAT_VERSION) {
    const versions = `format version ${version}, and this swish-stream reads ${FORMAT_VERSION}`;
    throw new SwishError("index-too-new", `Index file "${name}" has ${versions}. Upgrade, or rebuild the index`);
  }
  if (version < FORMAT_VERSION) throw damaged(name, "damaged: it has no format version");
  if (header.length < HEADER_BYTES) throw damaged(name, "truncated");
}

function openEntry(source: FileSource, { pages, deletions }: SegmentEntry): Segment {
  if (!deletions) return new Segment(new Pages(source, pages));
  const bits = new Pages(source, deletions.pages);
  return new Segment(new Pages(source, pages), {
    ...deletions,
    pages: bits,
    bits: () => new Uint8Array(bits.read(0, bits.length)),
  });
}

function readIndexFile(source: FileSource): IndexFile {
  const stats = fstatSync(source.descriptor);
  if (!stats.isFile()) {
    throw new SwishError("index-foreign", `"${source.name}" is not a file, so it is not a swish-stream index`);
  }
  const header = source.read(0, HEADER_BYTES);
  checkSignature(source.name, header);
  const slots = SLOT_OFFSETS.map((offset) => decodeSlot(header, offset));
  const [first, second] = slots;
  const current = first && second && second.generation > first.generation ? second : (first ?? second);
  if (!current) throw damaged(source.name, "damaged: its header fails its checksums");
  const { offset, length } = current.commit;
  const record = new Pages(source, current.commit);
  // The record is the last thing in a file, which a writer may have made longer since it was opened.
  if (offset + length > stats.size && offset + length > fstatSync(source.descriptor).size)
    throw damaged(source.name, "truncated");
  const commit = record.readJson<CommitRecord>(0, record.length, (value) => isSoundRecord(value, offset));
  const segments = commit.segments.map((entry) => openEntry(source, entry));
  return {
    source,
    stats,
    header,
    slots,
    current,
    end: offset + length,
    commit,
    segments,
  };
}

function openDescriptor(location: string, access: "read" | "write"): number {
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    return openSync(location, (access === "read" ? constants.O_RDONLY : constants.O_RDWR) | constants.O_NONBLOCK);
  } catch (cause) {
    const missing = systemCodeOf(cause) === "ENOENT";
    const reason = missing ? "No such file or directory" : messageOf(cause);
    const message = `Index file error: Could not open the index file '${location}': ${reason}`;
    throw new SwishError(missing ? "index-missing" : "io", message, { cause });
  }
}

/** Whether `location` still names the file that is open. */
export function isStillAt({ stats }: IndexFile, location: string): boolean {
  const now = statSync(location, { throwIfNoEntry: false });
  return now?.dev === stats.dev && now.ino === stats.ino;
}

/** Whether opening `location` again could give another commit. Costs a `stat` and one small read. */
export function hasMovedOn(file: IndexFile, location: string): boolean {
  try {
    return !isStillAt(file, location) || !file.source.read(0, HEADER_BYTES).equals(file.header);
  } catch {
    return true;
  }
}

export function openIndexFile(location: string, access: "read" | "write", cacheBytes: number): IndexFile {
  const source = new FileSource(location, openDescriptor(location, access), cacheBytes);
  try {
    return readIndexFile(source);
  } catch (error) {
    source.close();
    throw error;
  }
}
