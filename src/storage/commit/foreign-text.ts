import { closeSync, constants, openSync, readSync } from "node:fs";
import { SwishError } from "../../model/errors.js";
import { HEADER_BYTES } from "../format/layout.js";
import { hasSignature } from "../read/index-file.js";
import { bestEffort } from "./best-effort.js";

/**
 * A rebuild replaces any index, however damaged, but not a configuration or a page that `-f` names by mistake.
 * Every index begins with a signature or has zeros in its header, and text has neither.
 */
export function refuseToReplaceText(location: string): void {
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
  if (start.includes(0) || hasSignature(start) || start.toString("latin1").trim() === "") return;
  const cure = "Name another file with -f, or remove this one";
  throw new SwishError("index-foreign", `File "${location}" holds text and no index, so it is not replaced. ${cure}`);
}
