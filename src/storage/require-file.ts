import { SwishError } from "../model/errors.js";
import { isServerLocation, shownLocation } from "../model/location.js";

/** `done` completes "can be …". */
export function requireFile(location: string, done: string): void {
  if (!isServerLocation(location)) return;
  throw new SwishError("unsupported", `'${shownLocation(location)}' is in a server. Only an index file can be ${done}`);
}
