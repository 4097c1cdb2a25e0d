import { END, type Postings } from "../../storage/index-reader.js";
import type { Leaf } from "../query.js";
import { visitPostings } from "./expand-term.js";
import { sink } from "./heap.js";
import type { SegmentScope } from "./segment-scope.js";

/**
 * Where a leaf occurs, document by document. `seek` never moves backwards, and may stop at a document that only might
 * hold the leaf: there `frequency` is an upper bound until `readPositions` makes it exact, and perhaps 0.
 */
export type Occurrences = Pick<Postings, "frequency" | "positions" | "structures" | "seek" | "readPositions">;

/** Undefined if the segment cannot hold the leaf. A phrase occurs where its first word does. */
export async function openOccurrences(
  { field, slots }: Leaf,
  { segment, structures, pace }: SegmentScope,
): Promise<Occurrences | undefined> {
  const words: Occurrences[] = [];
  for (const { terms } of slots) {
    const lists: Postings[] = [];
    await visitPostings(segment, field, terms, pace, (postings) => lists.push(postings));
    if (lists.length === 0) return undefined;
    const word = lists.length === 1 ? lists[0] : new AnyOccurrences(lists);
    words.push(structures === 0 ? word : new ContextOccurrences(word, structures));
  }
  const offsets = slots.map((slot) => slot.offset);
  return words.length === 1 ? words[0] : new PhraseOccurrences(words, offsets);
}

class OccurrenceBuffer {
  frequency = 0;
  positions = new Uint32Array(16);
  structures = new Uint8Array(16);

  protected reserve(count: number): void {
    if (count <= this.positions.length) return;
    this.positions = new Uint32Array(2 * count);
    this.structures = new Uint8Array(2 * count);
  }
}

class ContextOccurrences extends OccurrenceBuffer implements Occurrences {
  private readonly word: Occurrences;
  private readonly wanted: number;

  constructor(word: Occurrences, wanted: number) {
    super();
    this.word = word;
    this.wanted = wanted;
  }

  seek(target: number): number {
    const document = this.word.seek(target);
    this.frequency = this.word.frequency;
    return document;
  }

  readPositions(): void {
    this.word.readPositions();
    const { frequency, positions, structures } = this.word;
    this.reserve(frequency);
    let kept = 0;
    for (let place = 0; place < frequency; place++) {
      if ((structures[place] & this.wanted) === 0) continue;
      this.positions[kept] = positions[place];
      this.structures[kept++] = structures[place];
    }
    this.frequency = kept;
  }
}

class PhraseOccurrences extends OccurrenceBuffer implements Occurrences {
  private readonly words: readonly Occurrences[];
  private readonly offsets: readonly number[];

  constructor(words: readonly Occurrences[], offsets: readonly number[]) {
    super();
    this.words = words;
    this.offsets = offsets;
  }

  seek(target: number): number {
    const { words } = this;
    let document = target;
    for (let agreed = 0, turn = 0; agreed < words.length; turn = turn + 1 === words.length ? 0 : turn + 1) {
      const found = words[turn].seek(document);
      if (found === END) return END;
      agreed = found === document ? agreed + 1 : 1;
      document = found;
    }
    this.frequency = words[0].frequency;
    return document;
  }

  readPositions(): void {
    const first = this.words[0];
    first.readPositions();
    this.reserve(first.frequency);
    this.frequency = first.frequency;
    for (let slot = 1; slot < this.words.length && this.frequency > 0; slot++) {
      this.words[slot].readPositions();
      this.keepFollowed(slot === 1 ? first : this, this.words[slot], this.offsets[slot]);
    }
  }

  private keepFollowed(starts: Occurrences, word: Occurrences, offset: number): void {
    const { positions: startPositions, structures: startStructures, frequency: startCount } = starts;
    const { positions: wordPositions, frequency: wordCount } = word;
    const { positions, structures } = this;
    let kept = 0;
    let next = 0;
    for (let place = 0; place < startCount; place++) {
      const wanted = startPositions[place] + offset;
      while (next < wordCount && wordPositions[next] < wanted) next++;
      if (next === wordCount) break;
      if (wordPositions[next] !== wanted) continue;
      positions[kept] = startPositions[place];
      structures[kept++] = startStructures[place];
    }
    this.frequency = kept;
  }
}

/** Several words as one. They wait in a binary heap, ordered by their next document. */
class AnyOccurrences extends OccurrenceBuffer implements Occurrences {
  private readonly heap: Postings[];
  private readonly present: Postings[] = [];
  private document = -1;
  private packed = new Float64Array(16);

  constructor(unmoved: Postings[]) {
    super();
    this.heap = unmoved;
  }

  seek(target: number): number {
    if (target <= this.document) return this.document;
    const { heap } = this;
    while (heap[0].document < target) {
      heap[0].seek(target);
      sink(heap, 0, isEarlier);
    }
    this.document = heap[0].document;
    this.present.length = 0;
    this.frequency = 0;
    if (this.document !== END) this.gather(0);
    return this.document;
  }

  readPositions(): void {
    this.reserve(this.frequency);
    if (this.packed.length < this.frequency) this.packed = new Float64Array(2 * this.frequency);
    let count = 0;
    for (const word of this.present) {
      word.readPositions();
      for (let place = 0; place < word.frequency; place++) {
        this.packed[count++] = word.positions[place] * 256 + word.structures[place];
      }
    }
    if (this.present.length > 1) this.packed.subarray(0, count).sort();
    for (let place = 0; place < count; place++) {
      this.positions[place] = this.packed[place] / 256;
      this.structures[place] = this.packed[place] - this.positions[place] * 256;
    }
  }

  private gather(place: number): void {
    if (place >= this.heap.length || this.heap[place].document !== this.document) return;
    this.present.push(this.heap[place]);
    this.frequency += this.heap[place].frequency;
    this.gather(2 * place + 1);
    this.gather(2 * place + 2);
  }
}

function isEarlier(one: Postings, other: Postings): boolean {
  return one.document < other.document;
}
