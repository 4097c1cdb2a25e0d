// After Rasolofo and Savoy's BM25TP: two query words at most five positions apart count 1 / distance², and their sum
// is scored like a word of its own, as rare as the commoner of the two.
import { Occurrences } from "../../../storage/assembly/iterator";
import { Vector } from "../../../storage/assembly/vector";
import { Bm25, notePart, proximityWeight, trace } from "./leaf-scorer";

const WINDOW = 5;

/** A leaf that is in some pair. */
@final
export class PairedLeaf {
  private positionsDoc: i32 = -1;

  constructor(
    readonly occurrences: Occurrences,
    /** How many positions it spans after its first: 0 for a word, more for a phrase. */
    readonly width: i32,
  ) {}

  rewind(): void {
    this.positionsDoc = -1;
    this.occurrences.rewind();
  }

  @inline
  positions(): Vector<u32> {
    if (this.positionsDoc !== this.occurrences.doc) this.occurrences.readPositions(false);
    this.positionsDoc = this.occurrences.doc;
    return this.occurrences.positions;
  }
}

@final
class Pair {
  /** For the document at hand, the most that it can add. */
  bound: f64 = 0;

  constructor(
    readonly one: PairedLeaf,
    readonly other: PairedLeaf,
    readonly bm25: Bm25,
  ) {}

  @inline
  isIn(doc: i32): bool {
    return this.one.occurrences.seek(doc) === doc && this.other.occurrences.seek(doc) === doc;
  }

  @inline
  bonus(frequency: f64, doc: i32): f64 {
    return proximityWeight * this.bm25.score(frequency, 0, this.bm25.lengthOf(doc));
  }

  mostBonus(doc: i32): f64 {
    const one = this.one.occurrences;
    const other = this.other.occurrences;
    one.countOnce();
    other.countOnce();
    return this.bonus(mostCloseness(one.frequency, other.frequency), doc);
  }
}

function worth(distance: i32): f64 {
  return <u32>(distance - 1) < <u32>WINDOW ? 1 / <f64>(distance * distance) : 0;
}

/** Sums over the places where one leaf is followed by the other. */
function closeness(one: PairedLeaf, other: PairedLeaf): f64 {
  const ones = one.positions();
  const others = other.positions();
  let sum: f64 = 0;
  for (let place: u32 = 0, next: u32 = 0; place < ones.length; place++) {
    const position = ones.get(place);
    const before = next;
    while (next < others.length && others.get(next) < position) next++;
    if (next > before) sum += worth(position - others.get(next - 1) - other.width);
    if (next === others.length) break;
    if (place + 1 === ones.length || ones.get(place + 1) > others.get(next)) {
      sum += worth(others.get(next) - position - one.width);
    }
  }
  return sum;
}

/** An upper bound on `closeness`: how often two words with these frequencies can alternate. */
export function mostCloseness(one: u32, other: u32): u32 {
  return min(one, other) * 2 - <u32>(one === other);
}

/** Bounds and true scores are rounded differently, so a bound is multiplied by this before it is compared. */
export const BOUND_MARGIN = 1.0001;

/** The proximity bonus. Ask for documents in ascending order. */
@final
export class Proximity {
  private readonly pairs: Vector<Pair> = new Vector<Pair>();
  /** No bonus is greater. */
  private ceiling: f64 = 0;

  add(one: PairedLeaf, other: PairedLeaf, bm25: Bm25): void {
    this.pairs.push(new Pair(one, other, bm25));
    this.ceiling += proximityWeight * bm25.ceiling;
  }

  rewind(): void {
    for (let place: u32 = 0; place < this.pairs.length; place++) {
      this.pairs.get(place).one.rewind();
      this.pairs.get(place).other.rewind();
    }
  }

  /**
   * Whether a score can reach `needed`, given an upper bound that has the most for each pair. It reads the heaviest
   * pairs first, so the commonest words are seldom touched.
   */
  mayReach(doc: i32, upper: f64, needed: f64): bool {
    const pairs = this.pairs;
    let bound = upper;
    for (let place: u32 = 0; pairs.length > 1 && place < pairs.length && needed > 0; place++) {
      const pair = pairs.get(place);
      if (!pair.isIn(doc)) continue;
      const frequency = closeness(pair.one, pair.other);
      bound += (frequency === 0 ? 0 : pair.bonus(frequency, doc)) - pair.mostBonus(doc);
      if (bound * BOUND_MARGIN < needed) return false;
    }
    return true;
  }

  /** The score plus its bonus. Once the sum cannot reach `needed`, it stops reading positions and may return less. */
  @inline
  raise(doc: i32, score: f64, needed: f64): f64 {
    return this.ceiling === 0 || (score + this.ceiling) * BOUND_MARGIN < needed
      ? score
      : this.addBonus(doc, score, needed);
  }

  private addBonus(doc: i32, score: f64, needed: f64): f64 {
    const pairs = this.pairs;
    let rest: f64 = 0;
    for (let place: u32 = 0; place < pairs.length; place++) {
      const pair = pairs.get(place);
      pair.bound = pair.isIn(doc) ? pair.mostBonus(doc) : 0;
      rest += pair.bound;
    }
    let raised = score;
    for (let place: u32 = 0; place < pairs.length && (raised + rest) * BOUND_MARGIN >= needed; place++) {
      const pair = pairs.get(place);
      if (pair.bound === 0) continue;
      rest = max(rest - pair.bound, 0);
      const frequency = closeness(pair.one, pair.other);
      if (frequency === 0) continue;
      const bonus = pair.bonus(frequency, doc);
      if (trace) notePart(-1 - place, frequency, 0, pair.bm25.lengthOf(doc), bonus);
      raised += bonus;
    }
    return raised;
  }
}
