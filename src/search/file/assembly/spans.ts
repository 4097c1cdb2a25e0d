import { Vector } from "../../../storage/assembly/vector";

/** The first and last positions of groups of words that stand near each other. */
@final
export class Spans {
  private readonly firsts: Vector<f64> = new Vector<f64>();
  private readonly lasts: Vector<f64> = new Vector<f64>();
  private isInOrder: bool = true;
  private hasGroups: bool = false;

  clear(): void {
    this.firsts.length = 0;
    this.lasts.length = 0;
    this.isInOrder = true;
    this.hasGroups = false;
  }

  add(first: f64, last: f64): void {
    const count = this.firsts.length;
    this.firsts.push(first);
    this.lasts.push(last);
    if (count && !this.isBefore(count - 1, count)) this.isInOrder = false;
    if (last > first) this.hasGroups = true;
  }

  addAll(other: Spans): void {
    for (let place: u32 = 0; place < other.firsts.length; place++) {
      this.add(other.firsts.get(place), other.lasts.get(place));
    }
  }

  /**
   * Fills this list with the pairs of a left and a right span whose words all lie within `distance`, and returns
   * whether there are any. Each span is tried only with its two nearest neighbours on the other side, which give the
   * tightest pairs.
   */
  pairUp(left: Spans, right: Spans, distance: f64, stopsAtFirst: bool): bool {
    left.sort();
    right.sort();
    this.clear();
    const anchors = right.hasGroups ? right : left;
    const others = right.hasGroups ? left : right;
    const count = others.firsts.length;
    for (let anchor: u32 = 0, next: u32 = 0; anchor < anchors.firsts.length; anchor++) {
      const first = anchors.firsts.get(anchor);
      const last = anchors.lasts.get(anchor);
      const middle = (first + last) / 2;
      while (next > 0 && others.firsts.get(next - 1) >= middle) next--;
      while (next < count && others.firsts.get(next) < middle) next++;
      for (let other = next ? next - 1 : 0; other <= next && other < count; other++) {
        if (max(last - others.firsts.get(other), others.lasts.get(other) - first) > distance) continue;
        if (stopsAtFirst) return true;
        this.add(min(first, others.firsts.get(other)), max(last, others.lasts.get(other)));
      }
    }
    return this.firsts.length > 0;
  }

  private isBefore(one: u32, other: u32): bool {
    const difference = this.firsts.get(one) - this.firsts.get(other);
    return difference ? difference < 0 : this.lasts.get(one) < this.lasts.get(other);
  }

  /** A heapsort, which also drops repeats. */
  private sort(): void {
    if (this.isInOrder) return;
    const count = this.firsts.length;
    for (let place = count >> 1; place > 0; place--) this.sink(place - 1, count);
    for (let end = count - 1; end > 0; end--) {
      this.swap(0, end);
      this.sink(0, end);
    }
    let kept: u32 = 1;
    for (let place: u32 = 1; place < count; place++) if (this.isBefore(kept - 1, place)) this.swap(kept++, place);
    this.firsts.length = kept;
    this.lasts.length = kept;
  }

  private sink(start: u32, end: u32): void {
    for (let place = start, child = start * 2 + 1; child < end; place = child, child = child * 2 + 1) {
      if (child + 1 < end && this.isBefore(child, child + 1)) child++;
      if (!this.isBefore(place, child)) return;
      this.swap(place, child);
    }
  }

  private swap(one: u32, other: u32): void {
    const first = this.firsts.get(one);
    const last = this.lasts.get(one);
    this.firsts.set(one, this.firsts.get(other));
    this.lasts.set(one, this.lasts.get(other));
    this.firsts.set(other, first);
    this.lasts.set(other, last);
  }
}
