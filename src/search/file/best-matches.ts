import { type PlacedSegment, SegmentDocument } from "./segment-document.js";

/** Collects the best matches over all slices and segments, with those that tie with the last of them. */
export class BestMatches {
  readonly count: number;
  readonly #matches: SegmentDocument[] = [];
  #floor = 0;
  #isSettled = true;

  /** `count` is at least 1, and may be `Infinity`. */
  constructor(count: number) {
    this.count = count;
  }

  /** No lower score can be among the best. */
  get floor(): number {
    this.#settle();
    return this.#floor;
  }

  /** Takes pairs of a document and its score, in the order of the documents. */
  add(placed: PlacedSegment, scored: Float64Array): void {
    const matches = this.#matches;
    for (let at = 0; at < scored.length; at += 2) matches.push(new SegmentDocument(placed, scored[at], scored[at + 1]));
    this.#isSettled &&= scored.length === 0;
    if (matches.length > this.count) this.#settle();
  }

  #settle(): void {
    const matches = this.#matches;
    if (this.#isSettled || matches.length < this.count) return;
    matches.sort((one, other) => other.score - one.score);
    this.#floor = matches[this.count - 1].score;
    this.#isSettled = true;
    if (matches.length > this.count) this.#dropLosers();
  }

  /** Ties go by path, and a table's paths ascend, so only its first few ties can get a place. */
  #dropLosers(): void {
    const matches = this.#matches;
    let kept = matches.findIndex(({ score }) => score === this.#floor);
    const places = this.count - kept;
    for (let at = kept, ties = 0; matches[at]?.score === this.#floor; at++) {
      ties = ties > 0 && matches[at].table === matches[kept - 1].table ? ties + 1 : 1;
      if (ties <= places) matches[kept++] = matches[at];
    }
    matches.length = kept;
  }

  /** In any order. */
  get matches(): readonly SegmentDocument[] {
    return this.#matches;
  }
}
