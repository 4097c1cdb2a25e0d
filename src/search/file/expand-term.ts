import type { FieldTerms } from "../../storage/read/field-terms.js";
import type { Segment } from "../../storage/read/segment.js";
import { EditDistance } from "../edit-distance.js";
import type { Term } from "../query.js";
import type { Selection } from "../reader.js";
import { fixedStartOf, termTest, tooManyWildcardWords, wildcardsOf } from "../terms.js";
import type { TimeSlice } from "../time-slice.js";
import { liveDocFreq } from "./term-statistics.js";

const STEPS_PER_WORD = 20;

/** Calls `visit` for each word of the segment that the term matches. `visit` returns its cost, in `TimeSlice` steps. */
export async function visitWords(
  segment: Segment,
  field: string,
  term: Term,
  timeSlice: TimeSlice,
  visit: (cursor: FieldTerms) => number,
): Promise<void> {
  const cursor = segment.terms(field, fixedStartOf(term));
  if (term.kind === "similar") {
    const distance = new EditDistance(term.text, term.edits);
    for (let more = cursor.advance(); more; ) {
      const word = cursor.word();
      const steps = distance.to(word) <= term.edits ? visit(cursor) : 0;
      const { nextCandidate } = distance;
      more =
        nextCandidate === undefined || word.startsWith(nextCandidate) ? cursor.advance() : cursor.seek(nextCandidate);
      if (timeSlice.due(steps + 2 * STEPS_PER_WORD)) await timeSlice.pause();
    }
    return;
  }
  const test = term.kind === "prefix" ? undefined : termTest(term);
  while (cursor.advance()) {
    const steps = test === undefined || test(cursor.word()) ? visit(cursor) : 0;
    if (timeSlice.due(steps + STEPS_PER_WORD)) await timeSlice.pause();
    if (term.kind === "word") return;
  }
}

/** Refuses a query whose wildcards stand for too many words in all, before any postings are read. */
export async function checkWildcards(
  segments: readonly Segment[],
  { query, wildcardLimit }: Selection,
  timeSlice: TimeSlice,
): Promise<void> {
  const wildcards = wildcardsOf(query);
  // Counting each segment's words apart makes no strings, and settles nearly every query.
  let roughCount = 0;
  for (const { field, term } of wildcards) {
    for (const segment of segments) {
      const cursor = segment.terms(field, fixedStartOf(term));
      while (roughCount <= wildcardLimit && cursor.advance()) roughCount++;
    }
  }
  if (roughCount <= wildcardLimit) return;
  let allowance = wildcardLimit;
  for (const { field, term } of wildcards) {
    const words = new Set<string>();
    for (const segment of segments) {
      await visitWords(segment, field, term, timeSlice, (cursor) => {
        if (liveDocFreq(segment, cursor.entry) > 0) words.add(cursor.word());
        if (words.size <= allowance) return 1;
        throw tooManyWildcardWords(wildcardLimit);
      });
    }
    allowance -= words.size;
  }
}
