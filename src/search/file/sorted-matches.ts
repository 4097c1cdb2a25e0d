// Picks the top matches when the order is not by descending score.
import type { PlacedTable } from "../../storage/read/segment.js";
import type { Ordering } from "../reader.js";

/** Keeps the first `capacity` (at least 1) of the numbers offered, in the order of `compare`. */
class TopK {
  /** Once it is full, a binary heap with the last of them first. */
  readonly items: number[] = [];
  readonly #capacity: number;
  readonly #compare: (one: number, other: number) => number;

  constructor(capacity: number, compare: (one: number, other: number) => number) {
    this.#capacity = capacity;
    this.#compare = compare;
  }

  /** The last of those kept, once there are enough. */
  get last(): number | undefined {
    return this.items.length === this.#capacity ? this.items[0] : undefined;
  }

  offer(item: number): void {
    const { items } = this;
    if (items.length < this.#capacity) {
      if (items.push(item) < this.#capacity) return;
      for (let place = items.length >> 1; place >= 0; place--) this.#sink(place);
    } else if (this.#compare(item, items[0]) < 0) {
      items[0] = item;
      this.#sink(0);
    }
  }

  #sink(start: number): void {
    const { items } = this;
    const item = items[start];
    let place = start;
    for (let child = 2 * place + 1; child < items.length; child = 2 * place + 1) {
      if (child + 1 < items.length && this.#compare(items[child + 1], items[child]) > 0) child++;
      if (this.#compare(items[child], item) <= 0) break;
      items[place] = items[child];
      place = child;
    }
    items[place] = item;
  }
}

/** A number for each match that ascends in the wanted order. */
function valuesOf(
  { by, descending }: Ordering,
  table: PlacedTable,
  matches: Int32Array,
  scores?: Float64Array,
): Float64Array {
  const values = new Float64Array(matches.length);
  if (by === "location") return values;
  const column = typeof by === "string" ? undefined : table.documents.sortColumn(by);
  for (let place = 0; place < matches.length; place++) {
    const value = column?.rank(matches[place] - table.start) ?? (by === "score" && scores ? scores[place] : place);
    values[place] = descending ? -value : value;
  }
  return values;
}

function nextAtMost(values: Float64Array, start: number, bound: number): number {
  let place = start;
  while (place < values.length && values[place] > bound) place++;
  return place;
}

/** The indexes in `matches`, ascending, of the first `count` in the given order. An order by score needs `scores`. */
export function firstInOrder(
  table: PlacedTable,
  matches: Int32Array,
  order: readonly Ordering[],
  count: number,
  scores?: Float64Array,
): number[] {
  if (count >= matches.length) return Array.from(matches.keys());
  const columns = order.map((ordering) => valuesOf(ordering, table, matches, scores));
  const first = new TopK(count, (one, other) => {
    for (const column of columns) if (column[one] !== column[other]) return column[one] < column[other] ? -1 : 1;
    return one - other;
  });
  for (let place = 0; place < matches.length; place++) {
    const { last } = first;
    if (last !== undefined) place = nextAtMost(columns[0], place, columns[0][last]);
    if (place < matches.length) first.offer(place);
  }
  return first.items.sort((one, other) => one - other);
}
