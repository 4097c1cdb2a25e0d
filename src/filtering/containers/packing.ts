// Whether a document is a container: an archive or a mailbox, whose members are documents of their own.

import { constants, gunzipSync } from "node:zlib";
import type { NamedParser } from "../../config/document-types.js";
import { claimedFamily, formatOf, type Naming } from "../formats.js";
import { unzippedName } from "../gzip.js";

export interface Packing {
  readonly format: "zip" | "tar" | "mailbox";
  readonly isGzipped: boolean;
}

/** How much of a gzip file is unpacked to sniff its content. Kept small, since it may grow a thousandfold. */
const COMPRESSED_HEAD_BYTES = 2048;

/** A `zip` may still be a misnamed .docx or EPUB; `ZipReader.kind` tells, from the names of its entries. */
export function packingOf(naming: Naming, head: Buffer, parser?: NamedParser): Packing | undefined {
  const format = formatOf(naming, head, parser);
  if (format === "tar" || format === "mailbox") return { format, isGzipped: false };
  if (format === "zip") return claimedFamily(naming)?.format === "zip" ? undefined : { format, isGzipped: false };
  if (format !== "gzip") return undefined;
  try {
    const start = gunzipSync(head.subarray(0, COMPRESSED_HEAD_BYTES), { finishFlush: constants.Z_SYNC_FLUSH });
    const inner = formatOf({ path: unzippedName(naming.path) }, start);
    return inner === "tar" || inner === "mailbox" ? { format: inner, isGzipped: true } : undefined;
  } catch {
    // The converter of gzip files will say what is wrong with it.
    return undefined;
  }
}
