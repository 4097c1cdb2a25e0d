import { FilterError } from "../failures.js";

/** Containers inside each other, or files embedded in each other. */
export const MAX_DEPTH = 8;
/** Files of an archive, with those of the archives inside it. */
export const MAX_MEMBERS = 100_000;
export const MAX_MESSAGES = 5_000_000;

/** What a container may unpack to. Real files seldom shrink to a hundredth, and bombs shrink to a thousandth. */
export function maxUnpackedBytes(containerBytes: number, maxDocumentBytes: number): number {
  return Math.max(4 * maxDocumentBytes, 100 * containerBytes);
}

export function unpacksTooFar(maxBytes: number): FilterError {
  const rule = "4 times MaxDocumentSize, or 100 times its own size";
  return new FilterError(`it unpacks to more than the limit of ${maxBytes} bytes (${rule})`);
}

export function tooManyMembers(): FilterError {
  return new FilterError(`it holds more than the limit of ${MAX_MEMBERS} files`);
}

export function tooManyMessages(): FilterError {
  return new FilterError(`it holds more than the limit of ${MAX_MESSAGES} messages`);
}

export function tooDeep(): FilterError {
  return new FilterError(`it lies more than the limit of ${MAX_DEPTH} containers deep`);
}
