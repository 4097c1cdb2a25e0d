// Iterators over the occurrences of phrases, of sets of words, and of words in some parts of a document.
import { DocIterator, Impacts, Occurrences } from "../../../storage/assembly/iterator";
import { Vector } from "../../../storage/assembly/vector";
import { END, OCCURRENCE_HALVES } from "../../../storage/format/constants";
import { TALLY_NUMBERS } from "../kernel-layout";
import { insertByCost, intersect, sliceEnd } from "./intersect";

/** A phrase occurs where its first word does. */
@final
export class Phrase extends Occurrences {
  private readonly words: Vector<DocIterator> = new Vector<DocIterator>();
  /** For each of `words`, its offset from the first word of the phrase. */
  private readonly offsets: Vector<u32> = new Vector<u32>();
  private readonly starts: Vector<u32> = new Vector<u32>();

  constructor(private readonly first: Occurrences) {
    super();
    this.add(first, 0);
  }

  add(word: Occurrences, offset: u32): void {
    insertByCost(this.words, word);
    let place = this.offsets.length;
    this.offsets.push(offset);
    for (; this.words.get(place) !== word; place--) this.offsets.set(place, this.offsets.get(place - 1));
    this.offsets.set(place, offset);
    this.cost = this.words.get(0).cost;
  }

  find(target: i32): i32 {
    let doc = intersect(this.words, target);
    while (doc !== END && !this.findStarts()) doc = intersect(this.words, doc + 1);
    return doc;
  }

  rewind(): void {
    super.rewind();
    for (let place: u32 = 0; place < this.words.length; place++) this.words.get(place).rewind();
  }

  @inline
  private positionsOf(place: u32): Vector<u32> {
    const word = changetype<Occurrences>(this.words.get(place));
    word.readPositions(false);
    return word.positions;
  }

  /** The rarest words go first, so that the commonest one's positions are seldom read. */
  private findStarts(): bool {
    const starts = this.starts;
    let earlier = this.positionsOf(0);
    let shift = this.offsets.get(0);
    starts.resize(earlier.length);
    for (let place: u32 = 1; place < this.words.length && earlier.length; place++) {
      const positions = this.positionsOf(place);
      const offset = this.offsets.get(place);
      let kept: u32 = 0;
      for (let index: u32 = 0, next: u32 = 0; index < earlier.length && next < positions.length; ) {
        const start = <i32>(earlier.get(index) - shift);
        const other = <i32>(positions.get(next) - offset);
        if (start === other) starts.set(kept++, start);
        index += <u32>(start <= other);
        next += <u32>(start > other);
      }
      starts.length = kept;
      earlier = starts;
      shift = 0;
    }
    return starts.length > 0;
  }

  readPositions(_withStructures: bool): void {
    const first = this.first;
    const starts = this.starts;
    first.readPositions(true);
    this.positions.length = 0;
    this.structures.length = 0;
    for (let index: u32 = 0, next: u32 = 0; index < first.positions.length && next < starts.length; ) {
      const position = first.positions.get(index);
      if (position === starts.get(next)) {
        this.positions.push(position);
        this.structures.push(first.structures.get(index));
      }
      if (position <= starts.get(next)) index++;
      else next++;
    }
  }
}

/** The union of two words' occurrences. More words make a balanced tree of these. */
@final
export class EitherWord extends Occurrences {
  constructor(
    private readonly one: Occurrences,
    private readonly other: Occurrences,
  ) {
    super();
    this.cost = min<u32>(one.cost + other.cost, END);
  }

  find(target: i32): i32 {
    return min(this.one.seek(target), this.other.seek(target));
  }

  rewind(): void {
    super.rewind();
    this.one.rewind();
    this.other.rewind();
  }

  readPositions(_withStructures: bool): void {
    const one = this.one;
    const other = this.other;
    if (one.doc === this.doc) one.readPositions(true);
    if (other.doc === this.doc) other.readPositions(true);
    const oneCount = one.doc === this.doc ? one.positions.length : 0;
    const otherCount = other.doc === this.doc ? other.positions.length : 0;
    this.positions.resize(oneCount + otherCount);
    this.structures.resize(oneCount + otherCount);
    for (let left: u32 = 0, right: u32 = 0; left + right < oneCount + otherCount; ) {
      const isLeft = right === otherCount || (left < oneCount && one.positions.get(left) <= other.positions.get(right));
      const word = isLeft ? one : other;
      this.positions.set(left + right, word.positions.get(isLeft ? left : right));
      this.structures.set(left + right, word.structures.get(isLeft ? left : right));
      if (isLeft) left++;
      else right++;
    }
  }
}

/** The occurrences of a word that have one of some flags of `Structure`. */
@final
export class InContext extends Occurrences {
  constructor(
    private readonly word: Occurrences,
    private readonly wanted: u32,
  ) {
    super();
    this.cost = word.cost;
  }

  find(target: i32): i32 {
    const word = this.word;
    this.positions.length = 0;
    this.structures.length = 0;
    for (let doc = word.seek(target); doc < sliceEnd; doc = word.seek(doc + 1)) {
      word.readPositions(true);
      for (let index: u32 = 0; index < word.positions.length; index++) {
        if (!(word.structures.get(index) & this.wanted)) continue;
        this.positions.push(word.positions.get(index));
        this.structures.push(word.structures.get(index));
      }
      if (this.positions.length) return doc;
    }
    return END;
  }

  rewind(): void {
    super.rewind();
    this.word.rewind();
  }

  /** `find` has read the positions already. */
  readPositions(_withStructures: bool): void {}
}

const TALLY_ENTRY_BYTES: u32 = 4 * TALLY_NUMBERS;

/** Occurrences that were counted before, since the idf of a phrase or a wildcard needs all of them. */
@final
export class Tally extends Occurrences {
  private entry: usize;
  private readonly end: usize;

  /** `source` has the same documents, and is needed only for positions. */
  constructor(
    private readonly entries: usize,
    count: u32,
    private readonly source: Occurrences | null,
  ) {
    super();
    this.cost = count;
    this.entry = entries;
    this.end = entries + count * TALLY_ENTRY_BYTES;
  }

  find(target: i32): i32 {
    for (; this.entry < this.end; this.entry += TALLY_ENTRY_BYTES) {
      if (load<i32>(this.entry) >= target) return load<i32>(this.entry);
    }
    return END;
  }

  rewind(): void {
    super.rewind();
    this.entry = this.entries;
    const source = this.source;
    if (source) source.rewind();
  }

  /** The frequency is only an upper bound. */
  count(): void {
    this.weight = load<u32>(this.entry, 4);
    this.inTitle = load<u32>(this.entry, 8);
    this.frequency = this.weight / OCCURRENCE_HALVES;
  }

  readPositions(withStructures: bool): void {
    const source = this.source;
    if (!source || source.seek(this.doc) !== this.doc) return;
    source.readPositions(withStructures);
    this.positions = source.positions;
    this.structures = source.structures;
  }

  bound(impacts: Impacts): void {
    let weight: u32 = OCCURRENCE_HALVES;
    let inTitle: u32 = 0;
    for (let entry = this.entry; entry < this.end; entry += TALLY_ENTRY_BYTES) {
      weight = max(weight, load<u32>(entry, 4));
      inTitle = max(inTitle, load<u32>(entry, 8));
    }
    impacts.clear();
    impacts.weight = <f64>weight / OCCURRENCE_HALVES;
    impacts.inTitle = inTitle;
  }
}
