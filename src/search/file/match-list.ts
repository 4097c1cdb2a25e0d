const BYTES_PER_MATCH = 12;
const SLAB_BYTES = 1 << 16;

/** Making a buffer costs more than searching for a rare word, so short lists are cut from a shared one. */
let slab = new ArrayBuffer(0);
let slabUsed = 0;

/** Documents of one segment in ascending order, each with a score. */
export class MatchList {
  readonly documents: Int32Array;
  readonly scores: Float64Array;
  count = 0;

  constructor(capacity: number) {
    const bytes = BYTES_PER_MATCH * (capacity + (capacity % 2));
    const isShort = bytes <= SLAB_BYTES / 8;
    if (isShort && slabUsed + bytes > slab.byteLength) [slab, slabUsed] = [new ArrayBuffer(SLAB_BYTES), 0];
    const buffer = isShort ? slab : new ArrayBuffer(bytes);
    const start = isShort ? slabUsed : 0;
    if (isShort) slabUsed += bytes;
    this.scores = new Float64Array(buffer, start, capacity);
    this.documents = new Int32Array(buffer, start + this.scores.byteLength, capacity);
  }

  add(document: number, score: number): void {
    this.documents[this.count] = document;
    this.scores[this.count++] = score;
  }

  /** Moves the match at `place` down to `kept`, for filtering in place. */
  move(place: number, kept: number): void {
    this.documents[kept] = this.documents[place];
    this.scores[kept] = this.scores[place];
  }

  /** Adds the scores that `other` has for the documents here. */
  addScores(other: MatchList): void {
    let next = 0;
    for (let place = 0; place < this.count; place++) {
      const document = this.documents[place];
      while (next < other.count && other.documents[next] < document) next++;
      if (next === other.count) return;
      if (other.documents[next] === document) this.scores[place] += other.scores[next];
    }
  }

  /** The documents that `subset` lacks, with no score. */
  without(subset: MatchList): MatchList {
    const rest = new MatchList(this.count - subset.count);
    let next = 0;
    for (let place = 0; place < this.count; place++) {
      if (next < subset.count && subset.documents[next] === this.documents[place]) next++;
      else rest.add(this.documents[place], 0);
    }
    return rest;
  }

  unite(other: MatchList): MatchList {
    if (other.count === 0) return this;
    if (this.count === 0) return other;
    const union = new MatchList(this.count + other.count);
    let next = 0;
    for (let place = 0; place < this.count; place++) {
      const document = this.documents[place];
      for (; next < other.count && other.documents[next] < document; next++) {
        union.add(other.documents[next], other.scores[next]);
      }
      const shared = next < other.count && other.documents[next] === document;
      union.add(document, this.scores[place] + (shared ? other.scores[next++] : 0));
    }
    for (; next < other.count; next++) union.add(other.documents[next], other.scores[next]);
    return union;
  }
}
