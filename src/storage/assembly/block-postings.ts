// The counts and the positions of a term in the block form. Each is decoded only for a block that is asked for them.
import {
  BLOCK_SIZE,
  COUNTED,
  END,
  IN_TITLE,
  MIXED,
  OCCURRENCE_HALVES,
  PLAIN_BODY,
  PLAIN_TEXT,
  USUALLY_BODY,
} from "../format/constants";
import { DocBlocks } from "./doc-blocks";
import { Frame } from "./frame";
import { malformed } from "./host";
import { Batch, extraHalves } from "./iterator";
import { Columns } from "./postings";
import { decodeStructures, firstAtLeast, scale, sumUp } from "./simd";
import { placesInOne, placesInOther } from "./sorted-lists";
import { cursor, MAX_VARINT_BYTES, readByte, readFrom, readVarint } from "./varint";
import { Vector } from "./vector";

/** For more of its documents, decoding all the counts of a block is quicker than picking them out. */
const MOST_PICKS: u32 = 4;

const scratch = memory.data(4 * (BLOCK_SIZE + 16), 16);
const zeros = memory.data(4 * BLOCK_SIZE, 16);

@final
export class BlockPostings extends DocBlocks {
  private positionsStart: u32 = 0;
  // The block that each of the groups of fields below is about.
  private countsBlock: i32 = -1;
  private repeatsBlock: i32 = -1;
  private weightsBlock: i32 = -1;
  private positionsBlock: i32 = -1;

  private flags: u32 = 0;
  private firstFrame: u32 = 0;
  private readonly repeatsFrame: Frame = new Frame();
  private picks: u32 = 0;

  private readonly repeats: Vector<u32> = new Vector<u32>();

  private readonly weights: Vector<u32> = new Vector<u32>();
  private readonly titleCounts: Vector<u32> = new Vector<u32>();

  /** For each document, the block's occurrences up to its last. */
  private readonly ends: Vector<u32> = new Vector<u32>();
  private readonly distanceFrame: Frame = new Frame();
  private readonly structureFrame: Frame = new Frame();
  private frameNumber: i32 = -1;
  private nextFrame: u32 = 0;

  protected start(offset: u32, length: u32, positionBytes: u32): void {
    if (positionBytes > length) malformed();
    this.startBlocks(offset + positionBytes, offset + length);
    this.positionsStart = offset;
    this.countsBlock = -1;
    this.repeatsBlock = -1;
    this.weightsBlock = -1;
    this.positionsBlock = -1;
  }

  private openCounts(): void {
    if (this.countsBlock === this.block) return;
    const head = this.pages.bytes(this.docsEnd, 1 + MAX_VARINT_BYTES);
    readFrom(head);
    this.flags = readByte();
    this.firstFrame = this.positionsStart + inline.always(readVarint());
    this.repeatsFrame.open(this.pages, this.docsEnd + <u32>(cursor - head), this.size);
    this.picks = 0;
    this.countsBlock = this.block;
  }

  private loadRepeats(): void {
    if (this.repeatsBlock === this.block) return;
    this.openCounts();
    this.repeatsFrame.decode(this.pages, this.repeats.resize(this.size));
    this.repeatsBlock = this.block;
  }

  private loadWeights(): void {
    this.loadRepeats();
    const size = this.size;
    const weights = this.weights.resize(size);
    scale(this.repeats.start, size, OCCURRENCE_HALVES, OCCURRENCE_HALVES, weights, false);
    for (let flags = this.flags & COUNTED, offset = this.repeatsFrame.end; flags; flags &= flags - 1) {
      const flag = flags & (0 - flags);
      const counts = flag === IN_TITLE ? this.titleCounts.resize(size) : scratch;
      offset = this.frame.open(this.pages, offset, size);
      this.frame.decode(this.pages, counts);
      scale(counts, size, extraHalves(flag), 0, weights, true);
    }
    this.weightsBlock = this.block;
  }

  /** Decodes all the block's weights once enough of them have been wanted. Tells whether they are decoded. */
  @inline
  private wantWeights(count: u32): bool {
    if (this.weightsBlock === this.block) return true;
    this.openCounts();
    this.picks += count;
    if (this.picks <= MOST_PICKS) return false;
    this.loadWeights();
    return true;
  }

  /** `count` for one place of the block, with no other decoded. */
  private pickCounts(place: u32): void {
    const pages = this.pages;
    this.frequency =
      1 + (this.repeatsBlock === this.block ? this.repeats.get(place) : this.repeatsFrame.pick(pages, place));
    this.weight = OCCURRENCE_HALVES * this.frequency;
    this.inTitle = 0;
    for (let flags = this.flags & COUNTED, offset = this.repeatsFrame.end; flags; flags &= flags - 1) {
      const flag = flags & (0 - flags);
      offset = this.frame.open(pages, offset, this.size);
      const count = this.frame.pick(pages, place);
      this.weight += count * extraHalves(flag);
      if (flag === IN_TITLE) this.inTitle = count;
    }
  }

  count(): void {
    const place = this.place();
    // Whoever asks about a block's first document is probably reading them all.
    if (this.wantWeights(place ? 1 : BLOCK_SIZE)) {
      this.frequency = this.repeats.get(place) + 1;
      this.weight = this.weights.get(place);
      this.inTitle = this.flags & IN_TITLE ? this.titleCounts.get(place) : 0;
    } else {
      this.pickCounts(place);
    }
  }

  readBatch(from: i32, to: i32, batch: Batch): void {
    batch.size = 0;
    if (this.seek(from) >= to) return;
    if (this.weightsBlock !== this.block) this.loadWeights();
    const docs = this.listDocs();
    const first = this.place();
    batch.size = (this.last < to ? this.size : firstAtLeast(docs, first, to)) - first;
    batch.docs = docs + 4 * first;
    batch.weights = this.weights.address(first);
    batch.inTitle = this.flags & IN_TITLE ? this.titleCounts.address(first) : zeros;
  }

  readAmong(wanted: usize, count: u32, batch: Batch): void {
    batch.clear();
    for (let first: u32 = 0; first < count; first += this.passed) {
      const found = this.findInBlock(wanted + 4 * first, count - first);
      if (!found) continue;
      const isDecoded = this.wantWeights(found);
      const weights = this.weights.start;
      const inTitle = this.flags & IN_TITLE ? this.titleCounts.start : zeros;
      for (let at: usize = 0; at < 4 * found; at += 4) {
        const place = first + load<u32>(placesInOne + at);
        const doc = load<i32>(wanted + 4 * place);
        const cell = load<u32>(placesInOther + at);
        if (isDecoded) {
          batch.add(doc, load<u32>(weights + 4 * cell), load<u32>(inTitle + 4 * cell), place);
        } else {
          this.pickCounts(cell);
          batch.add(doc, this.weight, this.inTitle, place);
        }
      }
    }
  }

  private startPositions(): void {
    this.loadRepeats();
    sumUp(this.repeats.start, this.size, 0, this.ends.resize(this.size));
    // Every frame takes a byte at least.
    if (this.ends.get(this.size - 1) / BLOCK_SIZE > this.blocksStart - this.positionsStart) malformed();
    this.frameNumber = -1;
    this.nextFrame = this.firstFrame;
    this.positionsBlock = this.block;
  }

  /** Only the heads of the frames before it are read. */
  private openFrame(number: i32): void {
    if (number < this.frameNumber) {
      this.frameNumber = -1;
      this.nextFrame = this.firstFrame;
    }
    const total = this.ends.get(this.size - 1);
    while (this.frameNumber < number) {
      const count = min<u32>(BLOCK_SIZE, total - ++this.frameNumber * BLOCK_SIZE);
      this.nextFrame = this.distanceFrame.open(this.pages, this.nextFrame, count);
      if (this.flags & MIXED) this.nextFrame = this.structureFrame.open(this.pages, this.nextFrame, count);
    }
  }

  /** Decodes the block's occurrences from `first` up to `end`. `structures` may be 0. */
  private decodeOccurrences(first: u32, end: u32, distances: usize, structures: usize): void {
    const usual: u8 = this.flags & USUALLY_BODY ? <u8>PLAIN_BODY : <u8>PLAIN_TEXT;
    for (let at = first; at < end; ) {
      this.openFrame(at / BLOCK_SIZE);
      const from = at % BLOCK_SIZE;
      const count = min<u32>(BLOCK_SIZE - from, end - at);
      this.distanceFrame.decodeSome(this.pages, from, from + count, distances + 4 * (at - first));
      if (structures) {
        const target = structures + (at - first);
        if (this.flags & MIXED && this.structureFrame.bits) {
          this.structureFrame.decodeSome(this.pages, from, from + count, scratch);
          decodeStructures(scratch, count, usual, target);
        } else {
          for (let index: u32 = 0; index < count; index += 8) {
            store<u64>(target + index, <u64>usual * (<u64>-1 / 255), 0, 1);
          }
        }
      }
      at += count;
    }
  }

  readPositions(withStructures: bool): void {
    if (this.positionsBlock !== this.block) this.startPositions();
    const place = this.place();
    const end = this.ends.get(place);
    const frequency = this.repeats.get(place) + 1;
    if (frequency - 1 >= end || end > this.ends.get(this.size - 1)) malformed();
    const positions = this.positions.resize(frequency);
    this.decodeOccurrences(end - frequency, end, positions, withStructures ? this.structures.resize(frequency) : 0);
    for (let index: u32 = 1, position = load<u32>(positions); index < frequency; index++) {
      position += load<u32>(positions + 4 * index);
      store<u32>(positions + 4 * index, position);
    }
  }

  appendTo(columns: Columns, target: i32): i32 {
    if (target > this.last && !this.loadBlock(target)) return END;
    this.startPositions();
    const size = this.size;
    const total = this.ends.get(size - 1);
    if (this.repeatsFrame.bits > 24) this.checkEnds();
    columns.docs.append(this.listDocs(), size);
    columns.repeats.append(this.repeats.start, size);
    this.decodeOccurrences(0, total, columns.distances.room(total), columns.structures.room(total));
    columns.distances.length += total;
    columns.structures.length += total;
    return this.last;
  }

  /** Only very wide frequencies can make their sum overflow. */
  private checkEnds(): void {
    for (let place: u32 = 0; place < this.size; place++) {
      if (this.ends.get(place) <= this.repeats.get(place)) malformed();
    }
  }
}
