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
