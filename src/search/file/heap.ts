/** Restores a binary heap in which the item at `start` may belong further down. */
export function sink<Item>(heap: Item[], start: number, isAbove: (one: Item, other: Item) => boolean): void {
  const item = heap[start];
  let place = start;
  for (let child = 2 * place + 1; child < heap.length; child = 2 * place + 1) {
    if (child + 1 < heap.length && isAbove(heap[child + 1], heap[child])) child++;
    if (!isAbove(heap[child], item)) break;
    heap[place] = heap[child];
    place = child;
  }
  heap[place] = item;
}

/** Keeps the first `capacity` (at least 1) of the numbers offered, in the order of `compare`. */
export class FirstFew {
  private readonly heap: number[] = [];
  private readonly capacity: number;
  private readonly compare: (one: number, other: number) => number;
  private readonly isLater: (one: number, other: number) => boolean;

  constructor(capacity: number, compare: (one: number, other: number) => number) {
    this.capacity = capacity;
    this.compare = compare;
    this.isLater = (one, other) => compare(one, other) > 0;
  }

  /** The last of those kept, once there are enough. */
  get last(): number | undefined {
    return this.heap.length === this.capacity ? this.heap[0] : undefined;
  }

  offer(item: number): void {
    const { heap } = this;
    if (heap.length < this.capacity) {
      if (heap.push(item) < this.capacity) return;
      for (let place = heap.length >> 1; place >= 0; place--) sink(heap, place, this.isLater);
    } else if (this.compare(item, heap[0]) < 0) {
      heap[0] = item;
      sink(heap, 0, this.isLater);
    }
  }

  /** Ends the collecting. */
  inOrder(): number[] {
    return this.heap.sort(this.compare);
  }
}
