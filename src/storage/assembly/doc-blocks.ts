// The documents of a term in the block form: its skip table, and each block's bit-packed gaps or bitset.
import { BITSET, BLOCK_SIZE, END, RATIO_UNIT, SKIP_BYTES, UNBOUNDED } from "../format/constants";
import { Frame, lowMask } from "./frame";
import { malformed } from "./host";
import { Impacts, ImpactTest, setBit } from "./iterator";
import { Postings } from "./postings";
import { firstAtLeast, sumUp } from "./simd";
import { findShared, firstFrom, placesInOne, placesInOther } from "./sorted-lists";
import { Vector } from "./vector";

/** With gaps of more bits, a block's sum could overflow. */
const MAX_GAP_BITS: u32 = 23;

function impactOf(byte: u32): f64 {
  return byte === UNBOUNDED ? Infinity : <f64>byte;
}

function readImpacts(skipEntry: usize, impacts: Impacts): void {
  impacts.weight = impactOf(load<u8>(skipEntry, 8));
  impacts.inTitle = impactOf(load<u8>(skipEntry, 9));
  impacts.lengthRatio = <f64>load<u16>(skipEntry, 10, 1) / RATIO_UNIT;
}

/** For each word of a bitset, the documents before it. */
const ranks = memory.data(4 * 32, 4);

/** Moves through the documents. What it knows of them is for `BlockPostings` to read. */
export abstract class DocBlocks extends Postings {
  protected readonly frame: Frame = new Frame();
  protected blocksStart: u32 = 0;
  protected termEnd: u32 = 0;
  protected block: i32 = -1;
  /** The block's documents, its last one, and the offset of what follows them. */
  protected size: u32 = 0;
  protected last: i32 = -1;
  protected docsEnd: u32 = 0;
  protected passed: u32 = 0;
  private readonly impacts: Impacts = new Impacts();
  private blockCount: i32 = 0;
  private skipTable: u32 = 0;
  private boundedBlock: i32 = 0;
  /** The first document that the block could have, which is bit 0 of its bitset. */
  private base: i32 = 0;
  private readonly bitset: Vector<u64> = new Vector<u64>();
  private readonly docs: Vector<u32> = new Vector<u32>();
  /** A bitset is searched as it is, and listed only for a batch. */
  private isListed: bool = false;
  private index: u32 = 0;

  protected startBlocks(start: u32, end: u32): void {
    this.blockCount = (this.cost + BLOCK_SIZE - 1) / BLOCK_SIZE;
    const tableBytes: u32 = this.blockCount > 1 ? (this.blockCount + 1) * SKIP_BYTES : 0;
    if (start > end || tableBytes > end - start) malformed();
    this.blocksStart = start;
    this.termEnd = end;
    this.skipTable = end - tableBytes;
    this.block = -1;
    this.boundedBlock = 0;
    this.last = -1;
  }

  /** The entry after the last block's is about the whole term. */
  @inline
  private skipEntry(block: i32): usize {
    return this.pages.bytes(this.skipTable + block * SKIP_BYTES, SKIP_BYTES);
  }

  @inline
  private lastOf(block: i32): i32 {
    return load<i32>(this.skipEntry(block), 0, 1);
  }

  /** The first block from `start` that reaches `target`, or `blockCount`. It gallops, since most seeks are short. */
  private blockReaching(start: i32, target: i32): i32 {
    let low = start;
    let high = start;
    for (let step = 1; high < this.blockCount && this.lastOf(high) < target; step *= 2) {
      low = high + 1;
      high += step;
    }
    for (high = min(high, this.blockCount); low < high; ) {
      const middle = (low + high) >> 1;
      if (this.lastOf(middle) < target) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Loads the block that reaches a target beyond `last`, if there is one. */
  protected loadBlock(target: i32): bool {
    const pages = this.pages;
    pages.expect(this.blocksStart, this.termEnd);
    let block = this.block + 1;
    if (block >= this.blockCount) return false;
    // Most moves are to the next block, which one look at its entry and the one before it settles.
    let before = block > 0 ? pages.bytes(this.skipTable + (block - 1) * SKIP_BYTES, 2 * SKIP_BYTES) : 0;
    if (this.blockCount > 1 && (!before || load<i32>(before, SKIP_BYTES, 1) < target)) {
      block = this.blockReaching(before ? block + 1 : 0, target);
      if (block >= this.blockCount) return false;
      before = block > 0 ? this.skipEntry(block - 1) : 0;
    }
    const base = before ? load<i32>(before, 0, 1) + 1 : 0;
    const offset = this.blocksStart + (before ? load<u32>(before, 4, 1) : 0);
    if (base <= this.last || base >= this.documentCount) malformed();
    this.block = block;
    this.base = base;
    this.size = min<u32>(BLOCK_SIZE, this.cost - block * BLOCK_SIZE);
    this.index = 0;
    const head = pages.bytes(offset, 2);
    this.isListed = load<u8>(head) !== BITSET;
    const last = this.isListed ? this.loadGaps(offset) : this.loadBitset(offset + 2, load<u8>(head, 1));
    if (last >= <u32>this.documentCount || (this.blockCount > 1 && <i32>last < target)) malformed();
    this.last = last;
    return this.last >= target;
  }

  private loadGaps(offset: u32): u32 {
    this.docsEnd = this.frame.open(this.pages, offset, this.size);
    if (this.frame.bits > MAX_GAP_BITS) malformed();
    const docs = this.docs.resize(this.size);
    this.frame.decode(this.pages, docs);
    sumUp(docs, this.size, this.base - 1, docs);
    return this.docs.get(this.size - 1);
  }

  private loadBitset(offset: u32, bytes: u32): u32 {
    const words = (bytes + 7) >> 3;
    const source = this.pages.bytes(offset, bytes);
    const target = this.bitset.resize(words);
    let word: u64 = 0;
    let count: u32 = 0;
    for (let at: u32 = 0; at < bytes; at += 8) {
      word = load<u64>(source + at, 0, 1) & lowMask(8 * (bytes - at));
      store<u64>(target + at, word);
      count += <u32>popcnt(word);
    }
    if (count !== this.size || !word) malformed();
    this.docsEnd = offset + bytes;
    return this.base + 64 * words - 1 - <u32>clz(word);
  }

  find(target: i32): i32 {
    if (target > this.last && !this.loadBlock(target)) return END;
    if (this.isListed) {
      const docs = this.docs.start;
      const index = this.index;
      this.index = inline.always(firstAtLeast(docs, index, target));
      return this.docs.get(this.index);
    }
    const bit: u32 = max(target - this.base, 0);
    let place = bit >> 6;
    let word = this.bitset.get(place) & ((<u64>-1) << bit);
    while (!word) word = this.bitset.get(++place);
    return this.base + 64 * place + <i32>ctz(word);
  }

  /** The place of `doc` in its block. */
  @inline
  protected place(): u32 {
    return this.isListed ? this.index : this.rank();
  }

  private rank(): u32 {
    const bit: u32 = this.doc - this.base;
    let rank = popcnt(this.bitset.get(bit >> 6) & lowMask(bit & 63));
    for (let place: u32 = 0; place < bit >> 6; place++) rank += popcnt(this.bitset.get(place));
    return <u32>rank;
  }

  /** The address of the block's documents. */
  protected listDocs(): usize {
    if (this.isListed) return this.docs.start;
    let at = this.docs.resize(this.size);
    for (let place: u32 = 0, first = this.base; place < this.bitset.length; place++, first += 64) {
      for (let word = this.bitset.get(place); word; word &= word - 1, at += 4) store<i32>(at, first + <i32>ctz(word));
    }
    this.index = this.doc >= this.base ? this.rank() : 0;
    this.isListed = true;
    return this.docs.start;
  }

  mark(bits: usize, from: i32, to: i32): void {
    for (let doc = this.seek(from); doc < to; doc = this.seek(min(this.last + 1, to))) {
      if (!this.isListed && this.base >= from && this.last < to && this.rank() === 0) {
        this.markBitset(bits, this.base - from);
        continue;
      }
      const docs = this.listDocs();
      const end = this.last < to ? this.size : firstAtLeast(docs, this.index, to);
      for (let index = this.index; index < end; index++) setBit(bits, load<i32>(docs + 4 * index) - from);
    }
  }

  list(from: i32, to: i32, docs: Vector<i32>): void {
    for (let doc = this.seek(from); doc < to; doc = this.seek(min(this.last + 1, to))) {
      const listed = this.listDocs();
      const end = this.last < to ? this.size : firstAtLeast(listed, this.index, to);
      docs.append(listed + 4 * this.index, end - this.index);
    }
  }

  retain(docs: Vector<i32>): void {
    const wanted = docs.start;
    const count = docs.length;
    let kept: u32 = 0;
    for (let first: u32 = 0; first < count; first += this.passed) {
      const found = this.findInBlock(wanted + 4 * first, count - first);
      for (let index: u32 = 0; index < found; index++) {
        store<i32>(wanted + 4 * kept++, load<i32>(wanted + 4 * (first + load<u32>(placesInOne + 4 * index))));
      }
    }
    docs.length = kept;
  }

  /**
   * Moves to the block of the first of some ascending documents, and looks for them in it, as `findShared` does. Sets
   * `passed` to how many of them that settles.
   */
  protected findInBlock(wanted: usize, count: u32): u32 {
    const first = load<i32>(wanted);
    const last = load<i32>(wanted + 4 * (count - 1));
    if (this.doc === END || (first > this.last && !this.loadBlock(first))) {
      this.doc = END;
      this.passed = count;
      return 0;
    }
    const passed = last <= this.last ? count : firstAtLeast(wanted, 0, this.last + 1);
    this.passed = passed;
    return this.isListed ? findShared(wanted, passed, this.docs.start, this.size) : this.findInBitset(wanted, passed);
  }

  private findInBitset(wanted: usize, count: u32): u32 {
    const bitset = this.bitset.start;
    const base = this.base;
    for (let place: u32 = 0, rank: u32 = 0; place < this.bitset.length; place++) {
      store<u32>(ranks + 4 * place, rank);
      rank += <u32>popcnt(load<u64>(bitset + 8 * place));
    }
    let found: u32 = 0;
    for (let index = firstFrom(wanted, 0, count, base); index < count; index++) {
      const bit: u32 = load<i32>(wanted + 4 * index) - base;
      const upTo = load<u64>(bitset + 8 * (bit >> 6)) << ~bit;
      store<u32>(placesInOne + 4 * found, index);
      store<u32>(placesInOther + 4 * found, load<u32>(ranks + 4 * (bit >> 6)) + <u32>popcnt(upTo) - 1);
      found += <u32>(upTo >> 63);
    }
    return found;
  }

  /** It may touch one word past the last bit. */
  private markBitset(bits: usize, first: u32): void {
    let at = bits + 8 * (first >> 6);
    let carry: u64 = 0;
    for (let place: u32 = 0; place < this.bitset.length; place++, at += 8) {
      const word = this.bitset.get(place);
      store<u64>(at, load<u64>(at) | (word << first) | carry);
      carry = (word >> 1) >> (63 - (first & 63));
    }
    store<u64>(at, load<u64>(at) | carry);
  }

  storedOccurrences(): u32 {
    return this.blockCount > 1 ? this.lastOf(this.blockCount) : 0;
  }

  bound(impacts: Impacts): void {
    impacts.clear();
    if (this.blockCount === 1) return;
    const entry = this.skipEntry(this.blockCount);
    readImpacts(entry, impacts);
    impacts.padding = load<u32>(entry, 4, 1);
    this.impacts.padding = impacts.padding;
  }

  skipTo(from: i32, to: i32, test: ImpactTest): i32 {
    if (this.blockCount === 1) return from;
    const impacts = this.impacts;
    let start = from;
    let block = this.blockReaching(this.boundedBlock, from);
    for (; start < to && block < this.blockCount; block++) {
      const entry = this.skipEntry(block);
      inline.always(readImpacts(entry, impacts));
      if (test.passes(impacts)) break;
      start = max(start, min(load<i32>(entry, 0, 1), END - 1) + 1);
    }
    // The last block that was passed over may reach beyond `to`.
    this.boundedBlock = max(block - 1, 0);
    return block < this.blockCount ? start : END;
  }
}
