import { firstWhere } from "../first-where.js";
import { hashPath } from "../format/path-hash.js";
import { countLive, type Segment } from "../read/segment.js";

/** A document, by the place of its segment in a list. */
export interface Place {
  readonly segment: number;
  readonly document: number;
}

/** Of two documents with one path, chooses the one that stands. `earlier` is in an earlier segment. */
type Contest = (earlier: Place, later: Place) => Place;

/** One of `count` partitions of all paths, by hash. */
interface Partition {
  readonly number: number;
  readonly count: number;
}

const DOCUMENTS_PER_PARTITION = 1 << 20;
const MAX_LOAD = 0.7;

/** Enough partitions to keep each one's table within a fixed size. */
export function partitionsOf(segments: readonly Segment[]): Partition[] {
  const count = Math.ceil(countLive(segments) / DOCUMENTS_PER_PARTITION);
  return Array.from({ length: count }, (_, number) => ({ number, count }));
}

function inPartition(hash: number, { number, count }: Partition): boolean {
  return (hash >>> 22) % count === number;
}

function countPartition(segments: readonly Segment[], partition: Partition): number {
  if (partition.count === 1) return countLive(segments);
  let count = 0;
  for (const { documents } of segments.flatMap(({ tables }) => tables)) {
    for (const hash of documents.pathHashes()) if (inPartition(hash, partition)) count++;
  }
  return count;
}

/** The live documents of some segments by path. It is built from stored hashes: a path is read only to confirm. */
export class PathTable {
  readonly #segments: readonly Segment[];
  /** Documents are numbered through all segments, from 1. */
  readonly #firstNumbers: number[] = [];
  /** Pairs of a hash and a document's number, which is 0 in a free slot. */
  readonly #slots: Int32Array;

  constructor(segments: readonly Segment[], contest: Contest, partition: Partition = { number: 0, count: 1 }) {
    this.#segments = segments;
    this.#slots = new Int32Array(2 << Math.ceil(Math.log2(countPartition(segments, partition) / MAX_LOAD + 2)));
    let first = 1;
    for (const segment of segments) {
      this.#firstNumbers.push(first);
      for (const { documents, start, end } of segment.tables) {
        const hashes = documents.pathHashes();
        for (let document = start; document < end; document++) {
          const hash = hashes[document - start];
          if (inPartition(hash, partition) && segment.isLive(document)) this.#insert(hash, first + document, contest);
        }
      }
      first += segment.documentCount;
    }
  }

  find(path: string): Place | undefined {
    const hash = hashPath(path);
    const slots = this.#slots;
    for (let slot = (hash << 1) & (slots.length - 1); slots[slot + 1] !== 0; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot] !== hash) continue;
      const place = this.#placeOf(slots[slot + 1]);
      if (this.#pathAt(place) === path) return place;
    }
    return undefined;
  }

  #insert(hash: number, number: number, contest: Contest): void {
    const slots = this.#slots;
    let slot = (hash << 1) & (slots.length - 1);
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot] !== hash) continue;
      const earlier = this.#placeOf(slots[slot + 1]);
      const later = this.#placeOf(number);
      if (this.#pathAt(earlier) !== this.#pathAt(later)) continue;
      if (contest(earlier, later) === later) slots[slot + 1] = number;
      return;
    }
    slots[slot] = hash;
    slots[slot + 1] = number;
  }

  #placeOf(number: number): Place {
    const firsts = this.#firstNumbers;
    const segment = firstWhere(firsts.length, (candidate) => firsts[candidate] > number) - 1;
    return { segment, document: number - firsts[segment] };
  }

  #pathAt({ segment, document }: Place): string {
    return this.#segments[segment].path(document);
  }
}
