// Collectors that count, list or tally an iterator's live documents, from `from` up to `to`. For the best, see
// top-k.ts.
import { DocIterator, hasBit, Occurrences, setBit } from "../../../storage/assembly/iterator";
import { pageAt } from "../../../storage/assembly/page-cache";
import { Vector } from "../../../storage/assembly/vector";
import { PAGE_BYTES } from "../../../storage/format/constants";
import { DELETIONS_PER_PAGE, TALLY_NUMBERS } from "../kernel-layout";

/** The first of the pages that have a bit for each deleted document, or 0. */
let deletions: u32 = 0;

export function setDeletions(firstPage: u32): void {
  deletions = firstPage;
}

export function isLive(doc: u32): bool {
  return !deletions || !hasBit(pageAt(deletions, doc / DELETIONS_PER_PAGE), doc % DELETIONS_PER_PAGE);
}

export function keepLive(docs: Vector<i32>): void {
  if (!deletions) return;
  let kept: u32 = 0;
  for (let place: u32 = 0; place < docs.length; place++) if (isLive(docs.get(place))) docs.set(kept++, docs.get(place));
  docs.length = kept;
}

const window = memory.data(PAGE_BYTES + 16, 16);

/** Counts the documents, and lists them if there is a list. They are marked in a bitset, so nothing is scored. */
export function collectDocs(iterator: DocIterator, from: i32, to: i32, list: Vector<i32> | null): u32 {
  let count: u32 = 0;
  for (let doc = iterator.seek(from); doc < to; doc = iterator.doc) {
    const start = doc & ~(DELETIONS_PER_PAGE - 1);
    const end = min(start + DELETIONS_PER_PAGE, to);
    const bytes: usize = ((end - start + 63) >> 6) * 8;
    memory.fill(window, 0, bytes);
    iterator.mark(window, start, end);
    const deleted = deletions ? pageAt(deletions, start / DELETIONS_PER_PAGE) : 0;
    for (let at: usize = 0; at < bytes; at += 8) {
      let word = load<u64>(window + at) & ~(deleted ? load<u64>(deleted + at) : 0);
      count += <u32>popcnt(word);
      if (list) for (; word; word &= word - 1) list.push(start + <i32>at * 8 + <i32>ctz(word));
    }
  }
  return count;
}

/** Collects the entries of a `Tally`. */
@final
export class TallyCollector {
  readonly entries: Vector<u32> = new Vector<u32>();
  occurrences: f64 = 0;
  // For `addWord`: a bit for each document that has some word, and the sums of those that do.
  private marks: usize = 0;
  private sums: usize = 0;

  constructor(
    private readonly from: i32,
    private readonly to: i32,
  ) {}

  collect(leaf: Occurrences): void {
    for (let doc = leaf.seek(this.from); doc < this.to; doc = leaf.seek(doc + 1)) {
      if (!isLive(doc)) continue;
      leaf.count();
      this.occurrences += leaf.frequency;
      this.addEntry(doc, leaf.weight, leaf.inTitle);
    }
  }

  @inline
  private addEntry(doc: i32, weight: u32, inTitle: u32): void {
    const entry = this.entries.room(TALLY_NUMBERS);
    this.entries.length += TALLY_NUMBERS;
    store<i32>(entry, doc);
    store<u32>(entry, weight, 4);
    store<u32>(entry, inTitle, 8);
  }

  /**
   * Merges one of a wildcard's words. No positions are needed, so counts are summed by document. End with
   * `finishWords`.
   */
  addWord(word: Occurrences): void {
    const from = this.from;
    if (!this.marks) {
      const bytes: usize = ((this.to - from + 63) >> 6) * 8;
      this.marks = heap.alloc(bytes);
      this.sums = heap.alloc(bytes * 64);
      memory.fill(this.marks, 0, bytes);
    }
    for (let doc = word.seek(from); doc < this.to; doc = word.seek(doc + 1)) {
      if (!isLive(doc)) continue;
      word.count();
      this.occurrences += word.frequency;
      const sum = this.sums + 8 * (doc - from);
      const before = hasBit(this.marks, doc - from) ? load<u64>(sum) : 0;
      store<u64>(sum, before + (((<u64>word.inTitle) << 32) | word.weight));
      setBit(this.marks, doc - from);
    }
  }

  finishWords(): void {
    for (let first = 0; this.marks && first < this.to - this.from; first += 64) {
      for (let word = load<u64>(this.marks + (first >> 3)); word; word &= word - 1) {
        const index = first + <i32>ctz(word);
        this.addEntry(this.from + index, load<u32>(this.sums + 8 * index), load<u32>(this.sums + 8 * index, 4));
      }
    }
  }
}
