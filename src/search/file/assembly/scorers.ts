// The nodes of a query. Each is a `DocIterator`, whose contract is in storage/assembly/iterator.ts, and has a score.
import { DocIterator } from "../../../storage/assembly/iterator";
import { firstFrom } from "../../../storage/assembly/sorted-lists";
import { Vector } from "../../../storage/assembly/vector";
import { END } from "../../../storage/format/constants";
import { insertByCost, intersect, sliceEnd } from "./intersect";
import { Spans } from "./spans";

export abstract class Scorer extends DocIterator {
  /** Only the parts that match `doc` add to its score. */
  abstract score(): f64;

  /** What a conjunction moves in its place. */
  iterator(): DocIterator {
    return this;
  }

  /** Adds the places in `doc` where it matches, for `near`. */
  addSpans(_spans: Spans): void {}
}

/** `and`. The cheapest operand leads, and the others only look at what it offers. */
export class Conjunction extends Scorer {
  /** In the order in which their scores are summed. */
  protected readonly operands: Vector<Scorer> = new Vector<Scorer>();
  protected readonly byCost: Vector<DocIterator> = new Vector<DocIterator>();

  add(operand: Scorer): void {
    this.operands.push(operand);
    insertByCost(this.byCost, operand.iterator());
    this.cost = this.byCost.get(0).cost;
  }

  find(target: i32): i32 {
    return intersect(this.byCost, target);
  }

  rewind(): void {
    super.rewind();
    for (let place: u32 = 0; place < this.operands.length; place++) this.operands.get(place).rewind();
  }

  score(): f64 {
    let sum: f64 = 0;
    for (let place: u32 = 0; place < this.operands.length; place++) sum += this.operands.get(place).score();
    return sum;
  }

  addSpans(spans: Spans): void {
    for (let place: u32 = 0; place < this.operands.length; place++) this.operands.get(place).addSpans(spans);
  }
}

/** `or` of two operands. More make a balanced tree, which takes the place of the usual heap. */
@final
export class Disjunction extends Scorer {
  constructor(
    private readonly one: Scorer,
    private readonly other: Scorer,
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

  mark(bits: usize, from: i32, to: i32): void {
    this.one.mark(bits, from, to);
    this.other.mark(bits, from, to);
    this.doc = min(this.one.doc, this.other.doc);
  }

  score(): f64 {
    return (this.one.doc === this.doc ? this.one.score() : 0) + (this.other.doc === this.doc ? this.other.score() : 0);
  }

  addSpans(spans: Spans): void {
    if (this.one.doc === this.doc) this.one.addSpans(spans);
    if (this.other.doc === this.doc) this.other.addSpans(spans);
  }
}

/** `not`. */
@final
export class Complement extends Scorer {
  constructor(private readonly operand: Scorer) {
    super();
    this.cost = END;
  }

  find(target: i32): i32 {
    let doc = target;
    while (doc < sliceEnd && this.operand.seek(doc) === doc) doc++;
    return doc < sliceEnd ? doc : END;
  }

  rewind(): void {
    super.rewind();
    this.operand.rewind();
  }

  score(): f64 {
    return 0;
  }
}

/** Matches as `required` does. `optional` only adds to the score. */
@final
export class Preference extends Scorer {
  constructor(
    private readonly required: Scorer,
    private readonly optional: Scorer,
  ) {
    super();
    this.cost = required.cost;
  }

  find(target: i32): i32 {
    return this.required.seek(target);
  }

  rewind(): void {
    super.rewind();
    this.required.rewind();
    this.optional.rewind();
  }

  list(from: i32, to: i32, docs: Vector<i32>): void {
    this.required.list(from, to, docs);
  }

  mark(bits: usize, from: i32, to: i32): void {
    this.required.mark(bits, from, to);
    this.doc = this.required.doc;
  }

  score(): f64 {
    return this.required.score() + (this.optional.seek(this.doc) === this.doc ? this.optional.score() : 0);
  }
}

/** The documents of an array: those that passed a filter. */
@final
export class Listed extends DocIterator {
  private index: u32 = 0;

  constructor(
    private readonly docs: usize,
    count: u32,
  ) {
    super();
    this.cost = count;
  }

  find(target: i32): i32 {
    if (this.doc < 0) this.index = firstFrom(this.docs, 0, this.cost, target);
    for (; this.index < this.cost; this.index++) {
      if (load<i32>(this.docs + 4 * this.index) >= target) return load<i32>(this.docs + 4 * this.index);
    }
    return END;
  }

  has(doc: i32): bool {
    const index = firstFrom(this.docs, 0, this.cost, doc);
    return index < this.cost && load<i32>(this.docs + 4 * index) === doc;
  }
}

/** `near`, of two operands. */
@final
export class Near extends Conjunction {
  private readonly left: Spans = new Spans();
  private readonly right: Spans = new Spans();
  private readonly pairs: Spans = new Spans();

  constructor(private readonly distance: f64) {
    super();
  }

  find(target: i32): i32 {
    let doc = super.find(target);
    while (doc !== END && !this.pairUp(true)) doc = super.find(doc + 1);
    return doc;
  }

  addSpans(spans: Spans): void {
    this.pairUp(false);
    spans.addAll(this.pairs);
  }

  private pairUp(stopsAtFirst: bool): bool {
    this.left.clear();
    this.right.clear();
    this.operands.get(0).addSpans(this.left);
    this.operands.get(1).addSpans(this.right);
    return this.pairs.pairUp(this.left, this.right, this.distance, stopsAtFirst);
  }
}
