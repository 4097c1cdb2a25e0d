// Explains a body that did not end where its Content-Length said. The reader learns of it only at the next header.
import { isAscii } from "node:buffer";
import { HEADER_NAMES } from "./headers.js";

const NEXT_HEADER = new RegExp(`(?:${HEADER_NAMES.join("|")}):`, "i");
const UNFINISHED_NAME = /[a-z-]{0,14}$/i;
const HEADER_AT_END = new RegExp(`(?<=[^-])(?:${HEADER_NAMES.join("|")})$`, "i");

/** Whether an unknown header's name is really the end of a body, run together with a known header. */
export function isRunTogether(name: string): boolean {
  return HEADER_AT_END.test(name);
}

/** The likely cause and its cure. `following` is what has arrived after the declared end of `body`. */
export function explainWrongLength(body: Uint8Array, following: Buffer): string {
  const text = following.toString("latin1");
  const nextHeader = text.search(NEXT_HEADER);
  const surplus = following.subarray(0, nextHeader < 0 ? text.search(UNFINISHED_NAME) : nextHeader);
  return isCountedInCharacters(body, surplus, nextHeader >= 0)
    ? "The length looks counted in characters, not bytes: encode the body first, then count its bytes."
    : "Content-Length must be the exact number of bytes in the body.";
}

function isCountedInCharacters(body: Uint8Array, surplus: Buffer, surplusIsWhole: boolean): boolean {
  if (isAscii(body)) return false;
  let end = surplus.length;
  while (end > 0 && (surplus[end - 1] === 0x0a || surplus[end - 1] === 0x0d)) end--;
  let codePoints = 0;
  let surrogatePairs = 0;
  for (const part of [body, surplus.subarray(0, end)]) {
    for (const byte of part) {
      if ((byte & 0xc0) !== 0x80) codePoints++;
      if (byte >= 0xf0) surrogatePairs++;
    }
  }
  // Perl and Python count code points, JavaScript and Java count UTF-16 units; closing line ends may be in or out.
  const most = codePoints + surrogatePairs + surplus.length - end;
  return codePoints <= body.length && (!surplusIsWhole || body.length <= most);
}
