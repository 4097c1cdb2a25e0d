// Merges the terms of several segments into one, a stripe at a time.
import { BLOCK_SIZE, END, MERGE_ALL, MERGE_KEYS, MERGE_POSTINGS } from "../format/constants";
import { compareKeys, copyShort, DictionaryScan } from "./dictionary";
import { lowMask } from "./frame";
import { malformed } from "./host";
import { PostingsPool } from "./open-postings";
import { Columns, Segment } from "./postings";
import { ColumnSorter } from "./sort-columns";
import { TermEncoder } from "./term-encoder";
import { Vector } from "./vector";

/** Postings wait until there are this many: few enough to stay in the processor's cache. */
const MOST_WAITING: u32 = 8 * BLOCK_SIZE;
/** An entry of a dictionary takes about as long to merge as this many bytes of postings. */
const ENTRY_BYTES: u32 = 12;

@final
class Input {
  /** The first seven bytes of the key, and its length up to 8, as a number that orders most keys. */
  head: u64 = 0;

  constructor(
    readonly place: u32,
    readonly terms: DictionaryScan,
    readonly postings: PostingsPool,
    /** For each document, its new number, or -1 to drop it. */
    readonly numbers: usize,
  ) {}

  advance(): bool {
    if (!this.terms.advance()) return false;
    const key = this.terms.key;
    this.head = bswap<u64>(load<u64>(key.start) & lowMask(8 * min<u32>(key.length, 7))) | min<u32>(key.length, 8);
    return true;
  }

  @inline
  isBefore(other: Input): bool {
    if (this.head !== other.head) return this.head < other.head;
    const order = this.head & 8 ? compareKeys(this.terms.key, other.terms.key) : 0;
    return order ? order < 0 : this.place < other.place;
  }
}

/** Gives the postings from `first` on their new numbers. */
function renumber(columns: Columns, first: u32, firstOccurrence: u32, numbers: usize): void {
  const docs = columns.docs;
  let dropped: i32 = 0;
  for (let at = docs.address(first), end = docs.address(docs.length); at < end; at += 4) {
    const number = load<i32>(numbers + 4 * load<u32>(at));
    store<i32>(at, number);
    dropped |= number;
  }
  if (dropped >= 0) return;
  let kept = first;
  let to = firstOccurrence;
  for (let index = first, from = firstOccurrence; index < docs.length; index++) {
    const end = from + columns.repeats.get(index) + 1;
    if (<i32>docs.get(index) >= 0) {
      docs.set(kept, docs.get(index));
      columns.repeats.set(kept++, columns.repeats.get(index));
      for (; from < end; from++, to++) {
        columns.distances.set(to, columns.distances.get(from));
        columns.structures.set(to, columns.structures.get(from));
      }
    }
    from = end;
  }
  docs.length = kept;
  columns.repeats.length = kept;
  columns.distances.length = to;
  columns.structures.length = to;
}

@final
export class TermMerger {
  /** For a stripe that two threads share: the length, the documents and the detail of each term. */
  readonly entries: Vector<u32> = new Vector<u32>();
  /** A binary heap, with the least key first. */
  private readonly inputs: Vector<Input> = new Vector<Input>();
  private readonly key: Vector<u8> = new Vector<u8>();
  private added: u32 = 0;

  /** `sorter` is null if the new numbers keep the order of the inputs and of their documents. */
  constructor(
    private readonly encoder: TermEncoder,
    private readonly sorter: ColumnSorter | null,
  ) {}

  add(segment: Segment, terms: DictionaryScan, numbers: usize): void {
    const input = new Input(this.added++, terms, new PostingsPool(segment), numbers);
    if (!input.advance()) return;
    const inputs = this.inputs;
    let place = inputs.length;
    inputs.push(input);
    for (; place > 0 && input.isBefore(inputs.get((place - 1) >> 1)); place = (place - 1) >> 1) {
      inputs.set(place, inputs.get((place - 1) >> 1));
    }
    inputs.set(place, input);
  }

  /** Takes the terms that make up the next `bytes` of the inputs. Says whether any are left. */
  step(bytes: u32, work: u32): bool {
    if (work !== MERGE_KEYS) this.entries.length = 0;
    if (work === MERGE_POSTINGS) this.encoder.output.length = 0;
    for (let taken: u64 = 0, term: u32 = 0; taken < bytes && this.inputs.length; term++) {
      taken += this.mergeTerm((work & MERGE_POSTINGS) !== 0);
      if (work === MERGE_ALL) this.encoder.addKey();
      else if (work === MERGE_KEYS) this.addKeyOfEntry(term);
      else if (work === MERGE_POSTINGS) this.addEntry();
    }
    return this.inputs.length > 0;
  }

  private addEntry(): void {
    this.entries.push(this.encoder.termLength());
    this.entries.push(this.encoder.docFreq);
    this.entries.push(this.encoder.positionBytes);
  }

  private addKeyOfEntry(term: u32): void {
    const entry = this.entries.address(3 * term);
    if (term * 3 >= this.entries.length) malformed();
    if (!load<u32>(entry, 4)) return;
    const key = this.key;
    this.encoder.dictionary.add(key.start, key.length, load<u32>(entry), load<u32>(entry, 4), load<u32>(entry, 8));
  }

  /** Gives what the term counts towards a step. */
  private mergeTerm(encodes: bool): u64 {
    const inputs = this.inputs;
    const key = this.key;
    const least = inputs.get(0).terms.key;
    copyShort(key.resize(least.length), least.start, least.length);
    this.encoder.startTerm(key.start, key.length);
    const head = inputs.get(0).head;
    let bytes: u64 = 0;
    do {
      const input = inputs.get(0);
      bytes += <u64>input.terms.length + ENTRY_BYTES;
      if (encodes) this.copyPostings(input);
      if (!input.advance()) inputs.set(0, inputs.get(--inputs.length));
      else if (input.head < head || (input.head === head && compareKeys(input.terms.key, key) <= 0)) malformed();
      this.sinkFirst();
    } while (inputs.length && inputs.get(0).head === head && !(head & 8 && compareKeys(inputs.get(0).terms.key, key)));
    if (encodes) {
      const sorter = this.sorter;
      if (sorter) sorter.sort(this.encoder.columns);
      this.encoder.endTerm();
    }
    return bytes;
  }

  private copyPostings(input: Input): void {
    const terms = input.terms;
    const columns = this.encoder.columns;
    const postings = input.postings.open(terms.offset, terms.length, terms.docFreq, terms.detail);
    for (let last = -1, left = <i32>terms.docFreq; left > 0; ) {
      const first = columns.docs.length;
      const firstOccurrence = columns.distances.length;
      last = postings.appendTo(columns, last + 1);
      if (last === END) malformed();
      left -= columns.docs.length - first;
      renumber(columns, first, firstOccurrence, input.numbers);
      if (!this.sorter && columns.docs.length > MOST_WAITING) this.encoder.flush();
    }
  }

  private sinkFirst(): void {
    const inputs = this.inputs;
    const input = inputs.get(0);
    let place: u32 = 0;
    for (let child: u32 = 1; child < inputs.length; child = 2 * place + 1) {
      if (child + 1 < inputs.length) child += <u32>inputs.get(child + 1).isBefore(inputs.get(child));
      if (!inputs.get(child).isBefore(input)) break;
      inputs.set(place, inputs.get(child));
      place = child;
    }
    inputs.set(place, input);
  }
}
