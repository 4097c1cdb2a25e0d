/** Wide loads and stores may reach this far past the end of any data. */
const PADDING: usize = 64;

/** A growable array with no bounds checks. Growing moves it. */
@final
export class Vector<Item> {
  start: usize = 0;
  length: u32 = 0;
  private capacity: u32 = 0;

  @inline
  address(index: u32): usize {
    return this.start + <usize>index * sizeof<Item>();
  }

  @inline
  get(index: u32): Item {
    return load<Item>(this.address(index));
  }

  @inline
  set(index: u32, item: Item): void {
    store<Item>(this.address(index), item);
  }

  @inline
  push(item: Item): void {
    store<Item>(this.room(1), item);
    this.length++;
  }

  /** The address of the end, after which `count` more items fit. */
  @inline
  room(count: u32): usize {
    if (count >= this.capacity - this.length) this.grow(count);
    return this.address(this.length);
  }

  /** Sets the length, and gives the start. New items are not cleared. */
  @inline
  resize(length: u32): usize {
    if (length >= this.capacity) this.grow(length - this.length);
    this.length = length;
    return this.start;
  }

  /** After writing into `room`: makes this address the end. */
  @inline
  endAt(address: usize): void {
    this.length = <u32>((address - this.start) / sizeof<Item>());
  }

  append(source: usize, count: u32): void {
    memory.copy(this.room(count), source, <usize>count * sizeof<Item>());
    this.length += count;
  }

  dropFirst(count: u32): void {
    this.length -= count;
    memory.copy(this.start, this.address(count), <usize>this.length * sizeof<Item>());
  }

  private grow(count: u32): void {
    const capacity = max<u64>(<u64>this.length + count + 1, <u64>this.capacity + (this.capacity >> 1) + 8);
    const bytes = capacity * sizeof<Item>();
    if (bytes >> 30) unreachable();
    const start = heap.alloc(<usize>bytes + PADDING);
    if (this.length) memory.copy(start, this.start, <usize>this.length * sizeof<Item>());
    this.start = start;
    this.capacity = <u32>capacity;
  }
}
