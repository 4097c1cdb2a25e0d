// What ranking must know of one word. It counts live documents alone, so that ranks do not depend on an index's history.
import type { TermEntry } from "../../storage/read/key-cursor.js";
import type { Segment } from "../../storage/read/segment.js";
import { type Address, type Kernel, withKernel } from "./kernel.js";

/** For each segment, what has been counted, by the term's offset. */
type Memo = WeakMap<Segment, Map<number, number>>;

const docFreqs: Memo = new WeakMap();
const occurrences: Memo = new WeakMap();

function remembered(
  memo: Memo,
  segment: Segment,
  term: TermEntry,
  count: (kernel: Kernel, word: Address) => number,
): number {
  const counts = memo.get(segment) ?? new Map<number, number>();
  const known = counts.get(term.offset);
  if (known !== undefined) return known;
  memo.set(segment, counts);
  const counted = withKernel(segment, { from: 0, to: segment.documentCount }, (kernel) =>
    count(kernel, kernel.exports.word(term.offset, term.length, term.documents, term.detail)),
  );
  return segment.pages.source.cache.keep(counts, term.offset, counted, 0);
}

export function liveDocFreq(segment: Segment, term: TermEntry): number {
  if (segment.deletions === undefined) return term.documents;
  return remembered(docFreqs, segment, term, ({ exports }, word) => exports.countMatches(word));
}

export function liveOccurrences(segment: Segment, term: TermEntry): number {
  return remembered(occurrences, segment, term, ({ exports }, word) => {
    const stored = segment.deletions === undefined ? exports.storedOccurrences(word) : 0;
    return stored || exports.tally(word);
  });
}
