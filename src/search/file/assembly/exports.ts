// The entry point of search.wasm. ../kernel.ts has its types, and says how it is used.
import { DocIterator, emphasise, Occurrences } from "../../../storage/assembly/iterator";
import { newPostings, PostingsPool } from "../../../storage/assembly/open-postings";
import { Pages, resetHeap, slotsWanted } from "../../../storage/assembly/page-cache";
import { Postings, Segment } from "../../../storage/assembly/postings";
import { Vector } from "../../../storage/assembly/vector";
import { LENGTHS_PER_PAGE, TERM_NUMBERS } from "../kernel-layout";
import { MATCHES } from "./candidates";
import { collectDocs, isLive, keepLive, setDeletions, TallyCollector } from "./collectors";
import { setSliceEnd, sliceEnd } from "./intersect";
import { Bm25, LeafConjunction, LeafScorer, proximityWeight, setScoring, traceInto } from "./leaf-scorer";
import { Clause, MaxScore } from "./max-score";
import { EitherWord, InContext, Phrase, Tally } from "./occurrences";
import { PairedLeaf, Proximity } from "./proximity";
import { Complement, Conjunction, Disjunction, Listed, Near, Preference, Scorer } from "./scorers";
import { TopK } from "./top-k";

export { checksum, checksumInput } from "../../../storage/assembly/checksum";
export { claimPage } from "../../../storage/assembly/page-cache";
export { emphasise, setScoring };

const TERM_BYTES: u32 = 4 * TERM_NUMBERS;

// All of these are made anew by `begin`.
let segment = changetype<Segment>(0);
let proximity = changetype<Proximity>(0);
let clauses = changetype<Vector<Clause>>(0);
let sliceStart: i32 = 0;
let outputStart: usize = 0;
let outputLength: u32 = 0;

/** Forgets all but the cache of pages, and starts on the documents of a segment from `from` up to `to`. */
export function begin(
  firstPage: u32,
  length: u32,
  format: u32,
  documents: i32,
  deletions: u32,
  from: i32,
  to: i32,
): void {
  resetHeap(slotsWanted());
  segment = new Segment(new Pages(firstPage, length), format, documents);
  proximity = new Proximity();
  clauses = new Vector<Clause>();
  sliceStart = from;
  setSliceEnd(to);
  setDeletions(deletions);
  traceInto(null);
}

export function allocate(bytes: u32): usize {
  return heap.alloc(bytes);
}

/** The address of the last collector's result. A function below that "leaves" something puts it here. */
export function output(): usize {
  return outputStart;
}

export function outputCount(): u32 {
  return outputLength;
}

function leave<Item>(vector: Vector<Item>): void {
  outputStart = vector.start;
  outputLength = vector.length;
}

export function word(offset: u32, length: u32, docFreq: u32, detail: u32): Postings {
  const postings = newPostings(segment, detail);
  postings.open(offset, length, docFreq, detail);
  return postings;
}

export function anyWord(terms: usize, count: u32): Occurrences {
  if (count === 0) return new Tally(0, 0, null);
  if (count === 1) return word(load<u32>(terms), load<u32>(terms, 4), load<u32>(terms, 8), load<u32>(terms, 12));
  const half = count >> 1;
  return new EitherWord(anyWord(terms, half), anyWord(terms + half * TERM_BYTES, count - half));
}

export function inContext(occurrences: Occurrences, structures: u32): Occurrences {
  return new InContext(occurrences, structures);
}

export function phrase(first: Occurrences): Phrase {
  return new Phrase(first);
}

export function addToPhrase(words: Phrase, next: Occurrences, offset: u32): void {
  words.add(next, offset);
}

export function tallied(entries: usize, count: u32, source: Occurrences | null): Occurrences {
  return new Tally(entries, count, source);
}

export function bm25(ceiling: f64, damping: f64, dampingPerWord: f64, lengths: u32): Bm25 {
  const shortLengths = lengths + (segment.documentCount + LENGTHS_PER_PAGE - 1) / LENGTHS_PER_PAGE;
  return new Bm25(ceiling, damping, dampingPerWord, lengths, shortLengths);
}

export function leaf(id: i32, occurrences: Occurrences, formula: Bm25, shift: f64): Scorer {
  return new LeafScorer(id, occurrences, formula, shift);
}

export function and(ofLeaves: bool): Conjunction {
  return ofLeaves ? new LeafConjunction() : new Conjunction();
}

export function near(distance: f64): Conjunction {
  return new Near(distance);
}

export function addOperand(conjunction: Conjunction, operand: Scorer): void {
  conjunction.add(operand);
}

export function or(one: Scorer, other: Scorer): Scorer {
  return new Disjunction(one, other);
}

export function not(operand: Scorer): Scorer {
  return new Complement(operand);
}

export function prefer(required: Scorer, optional: Scorer): Scorer {
  return new Preference(required, optional);
}

export function listed(docs: usize, count: u32): Listed {
  return new Listed(docs, count);
}

export function pairedLeaf(occurrences: Occurrences, width: i32): PairedLeaf {
  return new PairedLeaf(occurrences, width);
}

export function addPair(one: PairedLeaf, other: PairedLeaf, formula: Bm25): void {
  proximity.add(one, other, formula);
}

/** With clauses, `collectBest` scores only what may be among the best. See `Clause` in ../query-plan.ts. */
export function addClause(
  occurrences: Occurrences,
  formula: Bm25,
  repeats: f64,
  sureRepeats: f64,
  suffices: bool,
  bit: u32,
  partners: u32,
): void {
  const state = bit | (suffices ? MATCHES : 0);
  clauses.push(new Clause(occurrences, formula, proximityWeight / repeats, sureRepeats / repeats, state, partners));
}

export function storedOccurrences(postings: Postings): u32 {
  return postings.storedOccurrences();
}

export function countMatches(iterator: Scorer): u32 {
  return collectDocs(iterator, sliceStart, sliceEnd, null);
}

/** Counts the matches of `rest` that `commonest` lacks. It reads only the blocks of `commonest` that they fall in. */
export function countOutside(rest: Scorer, isLeaf: bool, commonest: Occurrences): u32 {
  const docs = new Vector<i32>();
  if (isLeaf) rest.iterator().list(sliceStart, sliceEnd, docs);
  else collectDocs(rest, sliceStart, sliceEnd, docs);
  keepLive(docs);
  const count = docs.length;
  commonest.retain(docs);
  return count - docs.length;
}

export function listMatches(query: Scorer): void {
  const list = new Vector<i32>();
  collectDocs(query, sliceStart, sliceEnd, list);
  leave(list);
}

/** Leaves the entries of a `Tally`, and returns the total number of occurrences. */
export function tally(occurrences: Occurrences): f64 {
  const collector = new TallyCollector(sliceStart, sliceEnd);
  collector.collect(occurrences);
  leave(collector.entries);
  return collector.occurrences;
}

/** `tally` of `anyWord`, but quicker and in less memory. */
export function tallyWords(terms: usize, count: u32): f64 {
  const collector = new TallyCollector(sliceStart, sliceEnd);
  const pool = new PostingsPool(segment);
  for (let term = terms; term < terms + count * TERM_BYTES; term += TERM_BYTES) {
    collector.addWord(pool.open(load<u32>(term), load<u32>(term, 4), load<u32>(term, 8), load<u32>(term, 12)));
  }
  collector.finishWords();
  leave(collector.entries);
  return collector.occurrences;
}

/**
 * Leaves pairs of a document and its score, and returns how many matches it met: all of them, unless `skips`. That
 * needs every match to hold some clause.
 */
export function collectBest(
  query: Scorer,
  within: Listed | null,
  skips: bool,
  count: u32,
  floor: f64,
  tableEnds: usize,
): u32 {
  const top = new TopK(count, floor, tableEnds, proximity);
  let matches: u32 = 0;
  if (clauses.length) {
    const maxScore = new MaxScore(query, clauses, top, within, segment.documentCount);
    matches = skips ? maxScore.collectUnion(sliceStart, sliceEnd) : maxScore.collectListed(sliceStart, sliceEnd);
  } else {
    const source: DocIterator = within ? <DocIterator>within : <DocIterator>query;
    for (let doc = source.seek(sliceStart); doc < sliceEnd; doc = source.seek(doc + 1)) {
      if (!isLive(doc) || query.seek(doc) !== doc) continue;
      top.collect(query);
      matches++;
    }
  }
  leave(top.finish());
  return matches;
}

/** Leaves the score of each of some matches, which must ascend. */
export function scoreEach(query: Scorer, docs: usize, count: u32): void {
  const scores = new Vector<f64>();
  for (let place: u32 = 0; place < count; place++) {
    const doc = load<i32>(docs + 4 * place);
    scores.push(query.seek(doc) === doc ? proximity.raise(doc, query.score(), 0) : 0);
  }
  leave(scores);
}

/** Leaves the parts of the score of the slice's first document. */
export function explain(query: Scorer): void {
  const parts = new Vector<f64>();
  traceInto(parts);
  if (query.seek(sliceStart) === sliceStart) proximity.raise(sliceStart, query.score(), 0);
  leave(parts);
}
