import { Vector } from "../../../storage/assembly/vector";
import { Proximity } from "./proximity";
import { Scorer } from "./scorers";

/** The `count` best of some scores, as a binary heap with the least first. */
@final
export class BestScores {
  /** 0 until there are enough. */
  least: f64 = 0;
  private readonly heap: Vector<f64> = new Vector<f64>();

  constructor(private readonly count: u32) {}

  copy(other: BestScores): void {
    this.heap.length = 0;
    if (other.heap.length) this.heap.append(other.heap.start, other.heap.length);
    this.least = other.least;
  }

  /** `score` must not be below `least`. */
  add(score: f64): void {
    const heap = this.heap;
    let place: u32 = 0;
    if (heap.length < this.count) {
      place = heap.length;
      heap.push(score);
      for (; place > 0 && heap.get((place - 1) >> 1) > score; place = (place - 1) >> 1) {
        heap.set(place, heap.get((place - 1) >> 1));
      }
    } else {
      for (let child: u32 = 1; child < heap.length; place = child, child = child * 2 + 1) {
        if (child + 1 < heap.length && heap.get(child + 1) < heap.get(child)) child++;
        if (heap.get(child) >= score) break;
        heap.set(place, heap.get(child));
      }
    }
    heap.set(place, score);
    if (heap.length === this.count) this.least = heap.get(0);
  }
}

/**
 * Collects the documents that may be among the best. Ties are broken by path. Document numbers follow the order of
 * paths only within one table of documents, so it keeps the first `count` ties of every table.
 */
@final
export class TopK {
  /** No lower score can be among the best. */
  threshold: f64;
  /** A document and its score, for each that was good enough when it came. */
  private readonly kept: Vector<f64> = new Vector<f64>();
  readonly best: BestScores;
  private ties: u32 = 0;

  constructor(
    readonly count: u32,
    floor: f64,
    /** Points at the current table's end, in an array of the ends of all tables. */
    private tableEnd: usize,
    readonly proximity: Proximity,
  ) {
    this.threshold = floor;
    this.best = new BestScores(count);
  }

  /** Considers the current document of `query`. */
  @inline
  collect(query: Scorer): void {
    const score = this.scoreOf(query);
    if (score >= this.threshold) this.keep(query.doc, score);
  }

  /** Of the current document. One that is below the threshold may get less than its due. */
  @inline
  scoreOf(query: Scorer): f64 {
    return this.proximity.raise(query.doc, query.score(), this.threshold);
  }

  /** Lets `scoreOf` start again from the first document. */
  rewind(query: Scorer): void {
    query.rewind();
    this.proximity.rewind();
  }

  /** At least `count` matches must reach `score`. */
  raiseThreshold(score: f64): void {
    if (score <= this.threshold) return;
    this.threshold = score;
    this.ties = 0;
  }

  /** Documents must ascend, and their scores reach the threshold. */
  keep(doc: i32, score: f64): void {
    for (; load<i32>(this.tableEnd) <= doc; this.tableEnd += 4) this.ties = 0;
    if (score === this.threshold && ++this.ties > this.count) return;
    this.kept.push(doc);
    this.kept.push(score);
    this.best.add(score);
    this.raiseThreshold(this.best.least);
  }

  /** Pairs of a document and its score, in the order of the documents. */
  finish(): Vector<f64> {
    const kept = this.kept;
    let length: u32 = 0;
    for (let at: u32 = 0; at < kept.length; at += 2) {
      if (kept.get(at + 1) < this.threshold) continue;
      kept.set(length++, kept.get(at));
      kept.set(length++, kept.get(at + 1));
    }
    kept.length = length;
    return kept;
  }
}
