// Segments that are inverted already, as those of `-M` and IgnoreLimit are, turned back into forward ones.
import { termKey } from "../../storage/format/term-key.js";
import type { Postings, SegmentReader } from "../../storage/index-reader.js";
import type { ForwardSegment } from "../../storage/segment-contents.js";
import { documentWindows } from "../segment-documents.js";

/** Each term that the documents from `first` to `last` have, with its postings at the first of them. */
function* termsOf(segment: SegmentReader, first: number, last: number): Generator<[key: Uint8Array, Postings]> {
  for (const field of segment.fields()) {
    for (const terms = segment.terms(field); terms.advance(); ) {
      const postings = terms.postings();
      if (postings.seek(first) <= last) yield [termKey(field, terms.word()), postings];
    }
  }
}

function forwardSegment(segment: SegmentReader, window: readonly number[]): ForwardSegment {
  const [first, last] = [window[0], window[window.length - 1]];
  const keys: Uint8Array[] = [];
  const keyOffsets = [0];
  const lists = Array.from({ length: last - first + 1 }, (): number[] => []);
  for (const [key, postings] of termsOf(segment, first, last)) {
    const term = keys.push(key) - 1;
    keyOffsets.push(keyOffsets[term] + key.length);
    do {
      postings.readPositions();
      const { document, frequency, positions, structures } = postings;
      const list = lists[document - first];
      for (let index = 0; index < frequency; index++) list.push((term << 8) | structures[index], positions[index]);
    } while (postings.advance() <= last);
  }

  const documentOffsets = new Uint32Array(window.length + 1);
  const occurrences = new Uint32Array(lists.reduce((sum, { length }) => sum + length, 0));
  for (const [place, document] of window.entries()) {
    const [list, start] = [lists[document - first], documentOffsets[place]];
    occurrences.set(list, 2 * start);
    // Taken as one number, an occurrence has its position in the upper half.
    new BigUint64Array(occurrences.buffer, 8 * start, list.length / 2).sort();
    documentOffsets[place + 1] = start + list.length / 2;
  }
  return {
    documents: window.map((document) => segment.record(document)),
    terms: {
      count: keys.length,
      keys: Buffer.concat(keys),
      keyOffsets: Uint32Array.from(keyOffsets),
      documentOffsets,
      occurrences,
    },
  };
}

export function* forwardSegments(segment: SegmentReader): Generator<ForwardSegment> {
  for (const window of documentWindows(segment)) yield forwardSegment(segment, window);
}
