import type { Ordering } from "../reader.js";
import { FirstFew } from "./heap.js";
import type { MatchList } from "./match-list.js";
import { type LeafPair, Proximity } from "./proximity.js";
import type { SegmentScope } from "./segment-scope.js";

const STEPS_PER_BONUS = 50;

interface Scored {
  readonly document: number;
  readonly score: number;
}

/** Picks the first matches of one segment. Proximity costs most, so it is worked out only where it can matter. */
export class FirstMatches {
  private readonly scope: SegmentScope;
  private readonly matches: MatchList;
  private readonly pairs: readonly LeafPair[];

  constructor(scope: SegmentScope, matches: MatchList, pairs: readonly LeafPair[]) {
    this.scope = scope;
    this.matches = matches;
    this.pairs = pairs;
  }

  /** The `count` best, leaving out any that score below `floor`. */
  async best(count: number, floor: number): Promise<Scored[]> {
    const { documents, scores: plainScores, count: total } = this.matches;
    const { pace } = this.scope;
    const scores = this.pairs.length === 0 ? plainScores : new Float64Array(total);
    const proximity = await Proximity.open(this.pairs, this.scope);
    const few = new FirstFew(count, (one, other) => scores[other] - scores[one] || one - other);
    let needed = floor;
    for (let place = 0; place < total; place++) {
      place = nextReaching(plainScores, place, total, needed, proximity.ceiling);
      if (place === total) break;
      scores[place] = proximity.raise(documents[place], plainScores[place], needed);
      if (scores[place] >= needed) few.offer(place);
      const { last } = few;
      if (last !== undefined) needed = scores[last];
      if (pace.due(1 + STEPS_PER_BONUS * this.pairs.length)) await pace.pause();
    }
    return this.pick(few.inOrder(), scores);
  }

  /** The first `count` in any other order. */
  async first(count: number, order: readonly Ordering[]): Promise<Scored[]> {
    const total = this.matches.count;
    const scores = this.matches.scores.slice(0, total);
    const needsScores = order.some(({ by }) => by === "score");
    if (needsScores) await this.raiseScores(scores, scores.keys());
    const columns = order.map((ordering) => this.columnOf(ordering, scores));
    const few = new FirstFew(count, (one, other) => {
      for (const column of columns) if (column[one] !== column[other]) return column[one] < column[other] ? -1 : 1;
      return one - other;
    });
    for (let place = 0; place < total; place++) {
      const { last } = few;
      if (last !== undefined) place = nextAtMost(columns[0], place, columns[0][last]);
      if (place === total) break;
      few.offer(place);
      if (this.scope.pace.due(2)) await this.scope.pace.pause();
    }
    const places = few.inOrder();
    if (!needsScores) await this.raiseScores(scores, Int32Array.from(places).sort());
    return this.pick(places, scores);
  }

  /** A number for each match that ascends in the wanted order. */
  private columnOf({ by, descending }: Ordering, scores: Float64Array): Float64Array {
    const { documents, count } = this.matches;
    const values = new Float64Array(count);
    if (by === "location") return values;
    const column = typeof by === "string" ? undefined : this.scope.segment.sortColumn(by);
    for (let place = 0; place < count; place++) {
      const value = column?.rank(documents[place]) ?? (by === "score" ? scores[place] : place);
      values[place] = descending ? -value : value;
    }
    return values;
  }

  private async raiseScores(scores: Float64Array, ascendingPlaces: Iterable<number>): Promise<void> {
    if (this.pairs.length === 0) return;
    const { pace } = this.scope;
    const proximity = await Proximity.open(this.pairs, this.scope);
    for (const place of ascendingPlaces) {
      scores[place] = proximity.raise(this.matches.documents[place], scores[place], 0);
      if (pace.due(STEPS_PER_BONUS * this.pairs.length)) await pace.pause();
    }
  }

  private pick(places: readonly number[], scores: Float64Array): Scored[] {
    return places.map((place) => ({ document: this.matches.documents[place], score: scores[place] }));
  }
}

function nextReaching(scores: Float64Array, start: number, end: number, needed: number, bonus: number): number {
  let place = start;
  if (bonus === 0) while (place < end && scores[place] < needed) place++;
  else while (place < end && scores[place] + bonus < needed) place++;
  return place;
}

function nextAtMost(values: Float64Array, start: number, bound: number): number {
  let place = start;
  while (place < values.length && values[place] > bound) place++;
  return place;
}
