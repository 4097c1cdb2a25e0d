import { Columns } from "./postings";
import { Vector } from "./vector";

/** Puts postings in the order of their documents. They come as a few ascending runs, which a merge sort exploits. */
@final
export class ColumnSorter {
  /** A document above the place of its posting. */
  private order: Vector<u64> = new Vector<u64>();
  private spare: Vector<u64> = new Vector<u64>();
  private readonly firstOccurrences: Vector<u32> = new Vector<u32>();
  private readonly unsorted: Columns = new Columns();

  sort(columns: Columns): void {
    const docs = columns.docs;
    let ascending: u32 = 1;
    while (ascending < docs.length && docs.get(ascending - 1) < docs.get(ascending)) ascending++;
    if (ascending >= docs.length) return;
    this.order.resize(docs.length);
    this.spare.resize(docs.length);
    this.firstOccurrences.resize(docs.length);
    for (let index: u32 = 0, occurrence: u32 = 0; index < docs.length; index++) {
      this.order.set(index, ((<u64>docs.get(index)) << 32) | index);
      this.firstOccurrences.set(index, occurrence);
      occurrence += columns.repeats.get(index) + 1;
    }
    for (let runs: u32 = 2; runs > 1; ) runs = this.mergeRuns();
    this.rearrange(columns);
  }

  @inline
  private endOfRun(start: u32): u32 {
    let end = start + 1;
    while (end < this.order.length && this.order.get(end - 1) < this.order.get(end)) end++;
    return min(end, this.order.length);
  }

  /** Merges each run with the next, and gives how many are left. */
  private mergeRuns(): u32 {
    const source = this.order;
    const target = this.spare;
    let runs: u32 = 0;
    for (let at: u32 = 0; at < source.length; runs++) {
      const middle = this.endOfRun(at);
      const end = this.endOfRun(middle);
      for (let left = at, right = middle; at < end; at++) {
        const one = left < middle ? source.get(left) : u64.MAX_VALUE;
        const other = right < end ? source.get(right) : u64.MAX_VALUE;
        target.set(at, min(one, other));
        left += <u32>(one < other);
        right += <u32>(one >= other);
      }
    }
    this.order = target;
    this.spare = source;
    return runs;
  }

  private rearrange(columns: Columns): void {
    const unsorted = this.unsorted;
    unsorted.clear();
    unsorted.repeats.append(columns.repeats.start, columns.repeats.length);
    unsorted.distances.append(columns.distances.start, columns.distances.length);
    unsorted.structures.append(columns.structures.start, columns.structures.length);
    for (let index: u32 = 0, to: u32 = 0; index < this.order.length; index++) {
      const place = <u32>this.order.get(index);
      const repeats = unsorted.repeats.get(place);
      columns.docs.set(index, <u32>(this.order.get(index) >> 32));
      columns.repeats.set(index, repeats);
      for (let from = this.firstOccurrences.get(place), last = from + repeats; from <= last; from++, to++) {
        columns.distances.set(to, unsorted.distances.get(from));
        columns.structures.set(to, unsorted.structures.get(from));
      }
    }
  }
}
