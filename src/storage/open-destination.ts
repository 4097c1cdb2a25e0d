import { closeSync, constants, existsSync, openSync, readSync } from "node:fs";
import { dirname } from "node:path";
import { forCaller } from "../model/caller.js";
import { SwishError } from "../model/errors.js";
import type { Destination, Intent } from "./commit/destination.js";
import { bestEffort } from "./commit/system-calls.js";
import { Transaction } from "./commit/transaction.js";
import { HEADER_BYTES, SLOT_OFFSETS } from "./format/layout.js";
import { decodeSlot } from "./format/slot.js";
import type { WriterOptions } from "./index-writer.js";
import { hasSignature } from "./read/commit.js";
import { isSliceFolder } from "./slices/slice-folder.js";

/** Our header has only zeros between its signature and its first slot, unlike that of any common format. */
const ZEROS = { start: 16, end: 480 };

function isRemainsOfIndex(start: Buffer): boolean {
  if (hasSignature(start) || /^[\0\s]*$/.test(start.toString("latin1"))) return true;
  if (start.length >= ZEROS.end && start.subarray(ZEROS.start, ZEROS.end).every((byte) => byte === 0)) return true;
  return start.length === HEADER_BYTES && SLOT_OFFSETS.some((offset) => decodeSlot(start, offset));
}

/** A rebuild replaces what is left of any index, but not a page or a picture that `-f` names by mistake. */
function refuseToReplaceForeignFile(location: string): void {
  let start = Buffer.alloc(0);
  bestEffort(() => {
    const descriptor = openSync(location, constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      const header = Buffer.alloc(HEADER_BYTES);
      start = header.subarray(0, readSync(descriptor, header, 0, HEADER_BYTES, 0));
    } finally {
      closeSync(descriptor);
    }
  });
  if (isRemainsOfIndex(start)) return;
  const content = start.includes(0) ? "other data" : "text";
  const cure = `Name another file${forCaller(" with -f", "")}, or remove this one`;
  throw new SwishError(
    "index-foreign",
    `File "${location}" holds ${content} and no index, so it is not replaced. ${cure}`,
  );
}

/** Takes the write lock of an index file or a folder of slices, or throws `index-locked`. */
export async function openDestination(location: string, intent: Intent, options: WriterOptions): Promise<Destination> {
  if (options.slices === undefined && !isSliceFolder(location)) {
    if (existsSync(location) && isSliceFolder(dirname(location))) {
      throw new SwishError(
        "usage",
        `"${location}" is only one slice of an index. ${forCaller("Give its folder to -f", "Name its folder")}`,
      );
    }
    if (intent === "rebuild") refuseToReplaceForeignFile(location);
    return Transaction.begin(location, intent, options);
  }
  const { SlicedTransaction } = await import("./slices/sliced-transaction.js");
  return SlicedTransaction.begin(location, intent, options);
}
