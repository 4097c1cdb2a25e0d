import { isUtf8 } from "node:buffer";

/** The text of a path, a header or an argument: UTF-8 if it is that, else Latin-1, which keeps different names different. */
export function decodeName(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString(undefined, start, end);
  return text.includes("\ufffd") && !isUtf8(bytes.subarray(start, end)) ? bytes.toString("latin1", start, end) : text;
}
