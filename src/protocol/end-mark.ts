// Through a pipe, a stream whose producer was killed between two documents looks complete. So our writer marks each
// document's place in its stream, with blanks after the digits of Content-Length. Swish-e and the first release skip
// those. They warn of a new header, and refuse anything after the last body.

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
  const found = bytes.readUIntBE(start, MARK_BYTES);
  return PLACES.find(({ code }) => code === found)?.place;
}
