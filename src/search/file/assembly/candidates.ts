// The documents of a window that MaxScore still considers, by their places in the window. Most windows have few, and
// walking a sparse bitset is slow, so they are kept in a sorted list as well.
import { setBit } from "../../../storage/assembly/iterator";

export const MAX_WINDOW = 16384;

function newList(): usize {
  return heap.alloc(4 * MAX_WINDOW + 4);
}

@final
export class Candidates {
  readonly bits: usize = heap.alloc(MAX_WINDOW / 8);
  /** Without those that wait for `mergeAdded`. */
  count: u32 = 0;
  private list: usize = newList();
  private added: usize = newList();
  private addedCount: u32 = 0;
  private spare: usize = newList();
  private passed: u32 = 0;

  constructor() {
    memory.fill(this.bits, 0, MAX_WINDOW / 8);
  }

  @inline
  at(place: u32): i32 {
    return load<i32>(this.list + 4 * place);
  }

  /** Between calls of `mergeAdded`, they must ascend. */
  @inline
  add(index: i32): void {
    setBit(this.bits, index);
    store<i32>(this.added + 4 * this.addedCount++, index);
  }

  /** A step of a pass that thins out the list, with no branch. Gives how many are kept so far. */
  @inline
  keepIf(stays: bool, index: i32, kept: u32): u32 {
    const byte = this.bits + (index >> 3);
    store<u8>(byte, <u32>load<u8>(byte) ^ ((<u32>!stays) << (index & 7)));
    store<i32>(this.list + 4 * kept, index);
    return kept + <u32>stays;
  }

  /** How many of the list lie before `index`. Between calls of `mergeAdded`, it must not descend. */
  @inline
  passUpTo(index: i32): u32 {
    if (this.count && this.at(this.count - 1) < index) this.passed = this.count;
    while (this.passed < this.count && this.at(this.passed) < index) this.passed++;
    return this.passed;
  }

  mergeAdded(): void {
    this.passed = 0;
    if (!this.addedCount) return;
    const list = this.list;
    if (this.count) {
      store<i32>(list + 4 * this.count, MAX_WINDOW);
      store<i32>(this.added + 4 * this.addedCount, MAX_WINDOW);
      let one = list;
      let other = this.added;
      for (let at = this.spare, end = at + 4 * (this.count + this.addedCount); at < end; at += 4) {
        const isFirst = <usize>(load<i32>(one) < load<i32>(other));
        store<i32>(at, min(load<i32>(one), load<i32>(other)));
        one += 4 * isFirst;
        other += 4 - 4 * isFirst;
      }
      this.list = this.spare;
      this.spare = list;
    } else {
      this.list = this.added;
      this.added = list;
    }
    this.count += this.addedCount;
    this.addedCount = 0;
  }

  clear(): void {
    for (let place: u32 = 0; place < this.count; place++) store<u8>(this.bits + (this.at(place) >> 3), 0);
    this.count = 0;
  }
}
