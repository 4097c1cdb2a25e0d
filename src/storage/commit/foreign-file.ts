import { closeSync, constants, openSync, readSync } from "node:fs";
import { forCaller } from "../../model/caller.js";
import { SwishError } from "../../model/errors.js";
import { HEADER_BYTES, SLOT_OFFSETS } from "../format/layout.js";
import { decodeSlot } from "../format/slot.js";
import { hasSignature } from "../read/commit.js";
import { bestEffort } from "./best-effort.js";

/** Our header has only zeros between its signature and its first slot. No other common format begins so. */
const ZEROS = { start: 16, end: 480 };

function isRemainsOfIndex(start: Buffer): boolean {
  if (hasSignature(start) || /^[\0\s]*$/.test(start.toString("latin1"))) return true;
  if (start.length >= ZEROS.end && start.subarray(ZEROS.start, ZEROS.end).every((byte) => byte === 0)) return true;
  return start.length === HEADER_BYTES && SLOT_OFFSETS.some((offset) => decodeSlot(start, offset));
}

/** A rebuild replaces what is left of any index, but not a page or a picture that `-f` names by mistake. */
export function refuseToReplaceForeignFile(location: string): void {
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
