import { SwishError } from "../../model/errors.js";
import { hashPath } from "../format/path-hash.js";
import type { Slicing } from "../index-writer.js";

/** A search opens every slice. */
const MAX_SLICES = 256;
/** Leaves room, within a file system's 255 bytes, for the name of the slice's lock. */
const MAX_NAME_LENGTH = 200;

export function checkSlicing(slicing: Slicing): void {
  if (typeof slicing === "function" || (Number.isInteger(slicing) && slicing >= 1 && slicing <= MAX_SLICES)) return;
  throw new SwishError("usage", `The number of slices must be from 1 to ${MAX_SLICES}, not ${slicing}`);
}

export function checkSliceCount(count: number): void {
  if (count <= MAX_SLICES) return;
  throw new SwishError("usage", `The function 'slices' gave more than ${MAX_SLICES} names. Make it give fewer`);
}

/** The files that exist even with no document. */
export function fixedSliceFiles(slicing: Slicing | undefined): string[] {
  return typeof slicing === "number" ? Array.from({ length: slicing }, (_, index) => String(index + 1)) : [];
}

/** Whatever the caller's function says becomes the name of a visible file inside the folder. */
export function sliceFileOf(path: string, slicing: Slicing): string {
  if (typeof slicing === "number") return String(((hashPath(path) >>> 0) % slicing) + 1);
  const name = slicing(path);
  const escaped = (character: string): string => Buffer.from(character).toString("hex").replace(/../g, "%$&");
  const file = typeof name === "string" ? name.replace(/^[.-]|[^\w.-]/gu, escaped) : "";
  if (file !== "" && file.length <= MAX_NAME_LENGTH) return file;
  throw new SwishError("usage", `The function 'slices' must give a short, non-empty string. For '${path}' it did not`);
}
