/** The most bytes that the header lines of one document may hold. */
export const MAX_HEADER_BYTES = 64 * 1024;

export const HEADER_NAMES = [
  "Path-Name",
  "Content-Length",
  "Last-Mtime",
  "Document-Type",
  "No-Contents",
  "Charset",
  "Content-Type",
  "Update-Mode",
  "Producer-Error",
  "Source-Failure",
] as const;

export type HeaderName = (typeof HEADER_NAMES)[number];

const COLON = 0x3a;
const SPELLINGS = HEADER_NAMES.map((name) => Buffer.from(name.toLowerCase()));

/** The header whose name, in any case, and a colon begin at `start`. It makes no string: it runs for every line. */
export function headerAt(bytes: Buffer, start: number, end: number): HeaderName | undefined {
  for (let index = 0; index < SPELLINGS.length; index++) {
    const spelling = SPELLINGS[index];
    const length = spelling.length;
    if (start + length >= end || bytes[start + length] !== COLON) continue;
    let matched = 0;
    while (matched < length && (bytes[start + matched] | 0x20) === spelling[matched]) matched++;
    if (matched === length) return HEADER_NAMES[index];
  }
  return undefined;
}

// End marks. Through a pipe, a stream whose producer was killed between two documents looks complete. So our writer
// marks each document as first, middle or last, with blanks after the digits of Content-Length. Swish-e and the first
// release ignore those blanks, whereas they would warn of a new header and refuse anything after the last body.

export type Place = "first" | "middle" | "last";

/** A stream of one document has no mark: it is either whole or cut inside that document. */
const MARKS: Readonly<Record<Place, string>> = { first: "\t\t ", middle: "\t\t\t", last: "\t \t" };

const MARK_BYTES = 3;
const PLACES = Object.entries(MARKS).map(([place, mark]) => ({
  place: place as Place,
  code: Buffer.from(mark).readUIntBE(0, MARK_BYTES),
}));

/** What follows the digits. The header is then repeated, so that a program that keeps its last value sees no mark. */
export function markText(place: Place, length: number): string {
  return `${MARKS[place]}\nContent-Length: ${length}`;
}

/** The place that the blanks between `start` and `end` stand for, if they are a mark. */
export function markAt(bytes: Buffer, start: number, end: number): Place | undefined {
  if (end - start < MARK_BYTES) return undefined;
  const found = (bytes[start] << 16) | (bytes[start + 1] << 8) | bytes[start + 2];
  for (const { place, code } of PLACES) if (code === found) return place;
  return undefined;
}
