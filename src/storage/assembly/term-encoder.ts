// Turns the columns of one term after another into the bytes of format 2.
import {
  BITSET,
  BLOCK_SIZE,
  COUNTED,
  IN_TITLE,
  MIXED,
  OCCURRENCE_HALVES,
  PLAIN_BODY,
  PLAIN_TEXT,
  RATIO_UNIT,
  REPEATED,
  SKIP_BYTES,
  UNBOUNDED,
  UNUSUAL,
  USUALLY_BODY,
} from "../format/constants";
import { DictionaryEncoder } from "./dictionary";
import { bytesFor } from "./frame";
import { MAX_FRAME_BYTES, putFrame } from "./frame-encoder";
import { extraHalves } from "./iterator";
import { Columns } from "./postings";
import { encodeStructures, firstAtLeast, scale, sumUp } from "./simd";
import { MAX_VARINT_BYTES, putVarint } from "./varint";
import { Vector } from "./vector";

/** Up to this many occurrences, the heads of frames cost more than packing saves. */
const MOST_SHORT: u32 = 16;
/** The first byte of every key outside the default field. */
const FIELD_MARK = 1;

const numbers = memory.data(4 * (BLOCK_SIZE + 16), 16);
/** For each document of a block, the occurrences up to its last. */
const ends = memory.data(4 * (BLOCK_SIZE + 16), 16);
const weights = memory.data(4 * (BLOCK_SIZE + 16), 16);

/** The flags in which any of the structures differs from `usual`. */
function survey(structures: usize, count: u32, usual: u8): u32 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let differences = i8x16.splat(0);
  for (let index: u32 = 0; index < count; index += 16) {
    const inside = i8x16.gt_s(i8x16.splat(<i8>min<u32>(count - index, 16)), lanes);
    differences = v128.or(differences, v128.and(v128.xor(v128.load(structures + index), i8x16.splat(usual)), inside));
  }
  let all = i64x2.extract_lane(differences, 0) | i64x2.extract_lane(differences, 1);
  all |= all >>> 32;
  all |= all >>> 16;
  return <u8>(all | (all >>> 8));
}

function usualStructure(structures: usize, count: u32): u8 {
  for (let index: u32 = 0; index < count; index++) {
    const structure = load<u8>(structures + index);
    if (structure === PLAIN_BODY || structure === PLAIN_TEXT) return structure;
  }
  return <u8>PLAIN_BODY;
}

/** Fill `columns`, and call `endTerm` and `addKey`. The host takes `output` and the dictionary's bytes now and then. */
@final
export class TermEncoder {
  readonly columns: Columns = new Columns();
  readonly output: Vector<u8> = new Vector<u8>();
  readonly dictionary: DictionaryEncoder = new DictionaryEncoder();
  /** Each document's words in the default field, up to 65,535. The impacts of other fields do without. */
  readonly lengths: Vector<u16> = new Vector<u16>();
  /** What the impacts add to each length. */
  padding: u32 = 0;
  /** The positions go straight to `output`, and these two follow them when the term ends. */
  private readonly blocks: Vector<u8> = new Vector<u8>();
  private readonly skips: Vector<u8> = new Vector<u8>();
  private key: usize = 0;
  private keyLength: u32 = 0;
  private termStart: u32 = 0;
  docFreq: u32 = 0;
  positionBytes: u32 = 0;
  private occurrences: u32 = 0;
  private lastDoc: u32 = -1;

  startTerm(key: usize, keyLength: u32): void {
    this.key = key;
    this.keyLength = keyLength;
    this.termStart = this.output.length;
    this.docFreq = 0;
    this.positionBytes = 0;
    this.occurrences = 0;
    this.lastDoc = -1;
  }

  /** Encodes the full blocks, so that a long term never stands in memory whole. */
  flush(): void {
    const count = this.columns.docs.length;
    if (count > <u32>BLOCK_SIZE) this.putBlocks((count - 1) & ~(BLOCK_SIZE - 1));
  }

  endTerm(): void {
    const columns = this.columns;
    const output = this.output;
    if (!columns.docs.length) return;
    if (!this.docFreq && columns.distances.length <= MOST_SHORT) {
      this.putShort();
    } else {
      this.putBlocks(columns.docs.length);
      this.positionBytes = output.length - this.termStart;
      output.append(this.blocks.start, this.blocks.length);
      if (this.skips.length) this.putSkipTable();
      this.blocks.length = 0;
    }
    columns.clear();
  }

  @inline
  termLength(): u32 {
    return this.output.length - this.termStart;
  }

  /** A term with no document gets no key. */
  addKey(): void {
    if (this.docFreq)
      this.dictionary.add(this.key, this.keyLength, this.termLength(), this.docFreq, this.positionBytes);
  }

  private putShort(): void {
    const columns = this.columns;
    let out = this.output.room(MOST_SHORT * (3 * MAX_VARINT_BYTES + 1));
    let structure: u8 = <u8>PLAIN_TEXT;
    this.docFreq = columns.docs.length;
    for (let index: u32 = 0, at: u32 = 0, previous: u32 = -1; index < this.docFreq; index++) {
      const repeats = columns.repeats.get(index);
      const end = at + repeats + 1;
      let changes: u32 = 0;
      for (let next = at; next < end; next++) changes |= columns.structures.get(next) ^ structure;
      const gap = columns.docs.get(index) - previous - 1;
      previous = columns.docs.get(index);
      out = inline.always(putVarint(out, (gap << 2) | (repeats ? REPEATED : 0) | (changes ? UNUSUAL : 0)));
      if (repeats) out = putVarint(out, repeats - 1);
      for (; at < end; at++) {
        const isNew = columns.structures.get(at) !== structure;
        out = putVarint(out, changes ? (columns.distances.get(at) << 1) | <u32>isNew : columns.distances.get(at));
        structure = columns.structures.get(at);
        if (isNew) store<u8>(out++, structure);
      }
    }
    this.output.endAt(out);
  }

  /** Encodes the first `count` documents of the columns, and drops them. */
  private putBlocks(count: u32): void {
    const columns = this.columns;
    const hasSkipTable = this.docFreq + columns.docs.length > <u32>BLOCK_SIZE;
    let occurrence: u32 = 0;
    for (let first: u32 = 0; first < count; first += BLOCK_SIZE) {
      occurrence += this.putBlock(first, min<u32>(BLOCK_SIZE, count - first), occurrence, hasSkipTable);
    }
    this.docFreq += count;
    this.occurrences += occurrence;
    if (count === columns.docs.length) return;
    columns.docs.dropFirst(count);
    columns.repeats.dropFirst(count);
    columns.distances.dropFirst(occurrence);
    columns.structures.dropFirst(occurrence);
  }

  /** Gives the number of its occurrences. */
  private putBlock(first: u32, size: u32, firstOccurrence: u32, hasSkipEntry: bool): u32 {
    const docs = this.columns.docs.address(first);
    const repeats = this.columns.repeats.address(first);
    const structures = this.columns.structures.address(firstOccurrence);
    sumUp(repeats, size, 0, ends);
    const total = load<u32>(ends + 4 * (size - 1));
    const usual = usualStructure(structures, total);
    const differences = survey(structures, total, usual);

    let out = this.putDocs(this.blocks.room(8 * MAX_FRAME_BYTES), docs, size);
    store<u8>(out, (differences & COUNTED) | (differences ? MIXED : 0) | (usual === PLAIN_BODY ? USUALLY_BODY : 0));
    out = putFrame(putVarint(out + 1, this.output.length - this.termStart), repeats, size, 0);
    scale(repeats, size, OCCURRENCE_HALVES, OCCURRENCE_HALVES, weights, false);
    let mostInTitle: u32 = 0;
    for (let flags = differences & COUNTED; flags; flags &= flags - 1) {
      const flag = flags & (0 - flags);
      const most = countFlag(structures, total, size, flag);
      if (flag === IN_TITLE) mostInTitle = most;
      scale(numbers, size, extraHalves(flag), 0, weights, true);
      out = putFrame(out, numbers, size, 0);
    }
    this.blocks.endAt(out);
    if (hasSkipEntry) this.putSkipEntry(docs, size, mostInTitle);
    this.putOccurrences(firstOccurrence, total, differences ? usual : 0);
    return total;
  }

  private putDocs(target: usize, docs: usize, size: u32): usize {
    const base = this.lastDoc + 1;
    this.lastDoc = load<u32>(docs + 4 * (size - 1));
    store<u32>(numbers, load<u32>(docs) - base);
    for (let at: usize = 4; at < 4 * size; at += 16) {
      v128.store(numbers + at, i32x4.add(v128.load(docs + at), v128.not(v128.load(docs + at - 4))));
    }
    // A bitset is the quickest to search and to count, so it may take some more room than gaps would.
    const bytes = bytesFor(this.lastDoc + 1 - base);
    if (bytes * 8 > size * 6) return putFrame(target, numbers, size, size >> 4);
    store<u8>(target, BITSET);
    store<u8>(target, bytes, 1);
    for (let index: u32 = 0, place: u32 = 0; place * 8 < bytes; place++) {
      let word: u64 = 0;
      for (; index < size && (load<u32>(docs + 4 * index) - base) >> 6 === place; index++) {
        word |= (<u64>1) << (load<u32>(docs + 4 * index) - base);
      }
      store<u64>(target + 8 * place, word, 2);
    }
    return target + 2 + bytes;
  }

  /** `usual` is 0 if no occurrence has another structure. */
  private putOccurrences(first: u32, total: u32, usual: u8): void {
    for (let at = first, end = first + total; at < end; at += BLOCK_SIZE) {
      const count = min<u32>(BLOCK_SIZE, end - at);
      let out = putFrame(this.output.room(2 * MAX_FRAME_BYTES), this.columns.distances.address(at), count, 0);
      if (usual) {
        const structures = this.columns.structures.address(at);
        if (survey(structures, count, usual)) {
          encodeStructures(structures, count, usual, numbers);
          out = putFrame(out, numbers, count, 0);
        } else {
          store<u8>(out++, 0);
        }
      }
      this.output.endAt(out);
    }
  }

  @inline
  private hasLengths(): bool {
    return load<u8>(this.key) !== FIELD_MARK;
  }

  private putSkipEntry(docs: usize, size: u32, mostInTitle: u32): void {
    const lengths = this.lengths.start;
    const padding = <i32>this.padding;
    let mostHalves: u32 = 0;
    // The bits of floats that are not negative compare as the floats do.
    let leastRatio: u32 = this.hasLengths() ? u32.MAX_VALUE : 0;
    for (let at: usize = 0; at < <usize>size * 4; at += 4) {
      const halves = load<i32>(weights + at);
      const length = padding + <i32>load<u16>(lengths + 2 * load<u32>(docs + at));
      mostHalves = max<u32>(mostHalves, halves);
      leastRatio = min(leastRatio, reinterpret<u32>(<f32>length / <f32>halves));
    }
    const entry = this.skips.room(SKIP_BYTES);
    this.skips.length += SKIP_BYTES;
    store<u32>(entry, this.lastDoc);
    store<u32>(entry, this.blocks.length, 4);
    store<u8>(entry, min<u32>((mostHalves + 1) / OCCURRENCE_HALVES, UNBOUNDED), 8);
    store<u8>(entry, min<u32>(mostInTitle, UNBOUNDED), 9);
    store<u16>(entry, <u32>min<f32>(reinterpret<f32>(leastRatio) * <f32>(RATIO_UNIT * OCCURRENCE_HALVES), 0xffff), 10);
  }

  /** The table ends with an entry for the whole term. */
  private putSkipTable(): void {
    const skips = this.skips;
    const whole = skips.room(SKIP_BYTES);
    store<u32>(whole, this.occurrences);
    store<u32>(whole, this.hasLengths() ? this.padding : 0, 4);
    store<u32>(whole, load<u32>(skips.start, 8), 8);
    for (let entry = skips.start; entry < whole; entry += SKIP_BYTES) {
      store<u8>(whole, max(load<u8>(whole, 8), load<u8>(entry, 8)), 8);
      store<u8>(whole, max(load<u8>(whole, 9), load<u8>(entry, 9)), 9);
      store<u16>(whole, min(load<u16>(whole, 10), load<u16>(entry, 10)), 10);
    }
    this.output.append(skips.start, skips.length + SKIP_BYTES);
    skips.length = 0;
  }
}

/** Fills `numbers` with how many of each document's occurrences have the flag, and gives the greatest. */
function countFlag(structures: usize, total: u32, size: u32, flag: u32): u32 {
  for (let at: usize = 0; at < 4 * size; at += 16) v128.store(numbers + at, i32x4.splat(0));
  const flags = i8x16.splat(<i8>flag);
  let most: u32 = 0;
  // Few occurrences have a flag, so it is they that are walked, and not the documents.
  for (let first: u32 = 0, index: u32 = 0; first < total; first += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.and(v128.load(structures + first), flags), flags));
    for (let left = found & ((1 << min<u32>(total - first, 16)) - 1); left; left &= left - 1) {
      index = firstAtLeast(ends, index, first + ctz(left) + 1);
      const count = load<u32>(numbers + 4 * index) + 1;
      store<u32>(numbers + 4 * index, count);
      most = max(most, count);
    }
  }
  return most;
}
