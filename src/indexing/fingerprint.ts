// The number that is stored with each document, so that a later run can tell whether it must be indexed again.
//
//   bits 0-31   the CRC-32 of the body, and of any description from outside it
//   bits 32-45  the stamp: a hash of a file's exact times, which spares reading a file that no one has touched
//   bits 46-47  set for a member of an archive or a mailbox, whose other bits are its container's (model/members.ts)
//   bits 48-52  the revision of the configuration that the document was indexed under
import { crc32 } from "node:zlib";
import { REVISIONS } from "../config/build-record.js";
import type { SourceDocument } from "../model/source-document.js";
import type { StoredVersion } from "../storage/index-writer.js";

const CHECKSUMS = 2 ** 32;
const STAMPS = 2 ** 14;
const REVISION_UNIT = 2 ** 48;
/** The stamp of a document with no time. In an index of the first release, also of one with a time and no checksum. */
const NO_STAMP = 0;
/** The stamp of a document whose times cannot vouch for its content. */
const IN_DOUBT = 1;
/** Some file systems count time in pairs of seconds. */
const CLOCK_STEP_MILLISECONDS = 2000;

function stampOf({ modified, fileTimes, description }: SourceDocument): number {
  if (modified === undefined) return NO_STAMP;
  // A file that has just been saved can be saved again without a change in its times.
  if (!fileTimes || Math.abs(Date.now() - fileTimes.ctimeMs) < CLOCK_STEP_MILLISECONDS) return IN_DOUBT;
  return 2 + (crc32(`${fileTimes.mtimeMs} ${fileTimes.ctimeMs} ${description}`) % (STAMPS - 2));
}

function storedStamp({ fingerprint = 0 }: StoredVersion): number {
  return Math.floor(fingerprint / CHECKSUMS) % STAMPS;
}

export function revisionOf({ fingerprint = 0 }: StoredVersion): number {
  return Math.floor(fingerprint / REVISION_UNIT) % REVISIONS;
}

export function fingerprintOf(document: SourceDocument, body: Iterable<Uint8Array>, revision: number): number {
  let checksum = 0;
  for (const piece of body) checksum = crc32(piece, checksum);
  if (document.description !== undefined) checksum = crc32(document.description, checksum);
  return checksum + CHECKSUMS * stampOf(document) + REVISION_UNIT * revision;
}

/** Whether the size and the times show, without a look at the body, that the document is the stored one. */
export function isUntouched(document: SourceDocument, stored: StoredVersion): boolean {
  const { size, modified, description } = document;
  if (modified === undefined || stored.modified !== modified || stored.size !== size) return false;
  const stamp = storedStamp(stored);
  if (stamp === NO_STAMP) return stored.fingerprint === (description === undefined ? undefined : crc32(description));
  return stamp !== IN_DOUBT && stamp === stampOf(document);
}

export function hasSameContent(size: number, fingerprint: number, stored: StoredVersion): boolean {
  return stored.size === size && (stored.fingerprint ?? -1) % CHECKSUMS === fingerprint % CHECKSUMS;
}
