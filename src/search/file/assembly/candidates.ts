// The documents that may still be among the best, in ascending order, with what is known of their scores.
import { firstFrom } from "../../../storage/assembly/sorted-lists";
import { Vector } from "../../../storage/assembly/vector";
import { END } from "../../../storage/format/constants";

/** In `Bounds.state`, above the bits of the clauses: the document is known to match, and its score is known. */
export const MATCHES: u32 = 1 << 24;
export const SCORED: u32 = 1 << 25;
/** The rest of the state is the greatest frequency of a clause. `MANY` stands for all higher ones too. */
export const FREQUENCY_SHIFT: u32 = 26;
export const MANY: u32 = 63;

@unmanaged
export class Bounds {
  /** What the clauses so far add up to at most, and at least. */
  upper!: f64;
  lower!: f32;
  state!: u32;
}

export const BOUNDS_BYTES: usize = 16;

@final
export class Candidates {
  readonly docs: Vector<i32> = new Vector<i32>();
  private readonly bounds: Vector<u8> = new Vector<u8>();

  @inline
  get count(): u32 {
    return this.docs.length;
  }

  @inline
  at(place: u32): Bounds {
    return changetype<Bounds>(this.address(place));
  }

  @inline
  address(place: u32): usize {
    return this.bounds.start + BOUNDS_BYTES * place;
  }

  /** New candidates are not cleared. */
  @inline
  resize(count: u32): void {
    this.docs.resize(count);
    this.bounds.resize(<u32>BOUNDS_BYTES * count);
  }

  /** Takes all of `docs` as matches of which nothing else is known. */
  startFromDocs(): void {
    const count = this.count;
    this.resize(count);
    for (let place: u32 = 0; place < count; place++) {
      const bounds = this.at(place);
      bounds.upper = 0;
      bounds.lower = 0;
      bounds.state = MATCHES;
    }
  }

  /** The first place from `from` on whose lower bound is above `least`, or `count`. */
  nextAbove(from: u32, least: f32): u32 {
    const start = this.bounds.start;
    const end = start + BOUNDS_BYTES * this.count;
    let at = start + BOUNDS_BYTES * from;
    while (at < end && changetype<Bounds>(at).lower <= least) at += BOUNDS_BYTES;
    return <u32>((at - start) / BOUNDS_BYTES);
  }

  /** Keeps those whose upper bound reaches `least`, with `bonus` for each of `partners` that they hold. */
  keepReaching(least: f64, bonus: f64, partners: u32): void {
    const docs = this.docs.start;
    const all = this.bounds.start;
    let kept: usize = 0;
    for (let at: usize = 0, end = <usize>this.count * 4; at < end; at += 4) {
      const bounds = changetype<Bounds>(all + 4 * at);
      const stays = bounds.upper + bonus * <f64>popcnt(<i32>(bounds.state & partners)) >= least;
      inline.always(move(docs + kept, all + 4 * kept, docs + at, changetype<usize>(bounds)));
      kept += 4 * <usize>stays;
    }
    this.resize(<u32>kept / 4);
  }

  /** Takes in a few others, which it lacks. */
  insert(few: Candidates): void {
    let end = this.count;
    this.resize(end + few.count);
    for (let left = few.count; left; left--) {
      const place = firstFrom(this.docs.start, 0, end, few.docs.get(left - 1));
      memory.copy(this.docs.address(place + left), this.docs.address(place), 4 * (end - place));
      memory.copy(this.address(place + left), this.address(place), BOUNDS_BYTES * (end - place));
      move(
        this.docs.address(place + left - 1),
        this.address(place + left - 1),
        few.docs.address(left - 1),
        few.address(left - 1),
      );
      end = place;
    }
  }

  /** Becomes the union of two lists that share no document. */
  merge(one: Candidates, other: Candidates): void {
    const count = one.count + other.count;
    this.resize(count);
    store<i32>(one.docs.room(1), END);
    store<i32>(other.docs.room(1), END);
    let oneDoc = one.docs.start;
    let oneBounds = one.bounds.start;
    let otherDoc = other.docs.start;
    let otherBounds = other.bounds.start;
    for (let doc = this.docs.start, bounds = this.bounds.start, end = doc + 4 * count; doc < end; doc += 4) {
      // A mask, since a branch would be guessed wrong half of the time.
      const isOne = <usize>((load<i32>(oneDoc) - load<i32>(otherDoc)) >> 31);
      inline.always(
        move(doc, bounds, (oneDoc & isOne) | (otherDoc & ~isOne), (oneBounds & isOne) | (otherBounds & ~isOne)),
      );
      bounds += BOUNDS_BYTES;
      oneDoc += 4 & isOne;
      oneBounds += BOUNDS_BYTES & isOne;
      otherDoc += 4 & ~isOne;
      otherBounds += BOUNDS_BYTES & ~isOne;
    }
  }
}

function move(toDoc: usize, toBounds: usize, doc: usize, bounds: usize): void {
  store<i32>(toDoc, load<i32>(doc));
  store<u64>(toBounds, load<u64>(bounds));
  store<u64>(toBounds, load<u64>(bounds, 8), 8);
}
