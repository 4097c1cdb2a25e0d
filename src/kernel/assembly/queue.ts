// Short runs wait here and are looked up together. One at a time, each would wait for memory twice.
import { checkCost } from "./cost";
import { expansionOf, expansions, recordExpansion } from "./expansions";
import { isExpansion, recordRun } from "./meanings";
import { allocate } from "./memory";
import { entryOf, likelyEntry } from "./terms";
import { addDistance, recordWord } from "./tokens";

@unmanaged
class Waiting {
  /** Padded with zeros. */
  bytes: v128;
  length: u8;
  structure: u8;
  gap: u32;
  candidate: u32;
  /** The candidate's `meaning`, if it is this run; else 0. */
  term: i32;
}

/** Expansions that take no more than this stay in the cache by themselves. */
const CACHED_BYTES: usize = 1 << 17;
const WAITING_SIZE: usize = 32;
const first = allocate(256 * WAITING_SIZE);
const last = first + 256 * WAITING_SIZE;
let next = first;
let gap: u32 = 0;

export function leaveGap(positions: u32): void {
  gap += positions;
}

function recordWaiting(): void {
  const end = next;
  next = first;
  // With no branch in them, the loads of these two loops overlap.
  for (let at = first; at < end; at += WAITING_SIZE) {
    const waiting = changetype<Waiting>(at);
    waiting.candidate = likelyEntry(waiting.bytes);
  }
  for (let at = first; at < end; at += WAITING_SIZE) {
    const waiting = changetype<Waiting>(at);
    const entry = entryOf(waiting.candidate);
    const differs = <u32>v128.any_true(v128.xor(entry.head, waiting.bytes)) | (entry.length ^ waiting.length);
    waiting.term = select<i32>(0, entry.meaning, differs);
  }
  // This loop only brings the expansions into the cache.
  for (let at = first; at < end && expansions.used > CACHED_BYTES; at += WAITING_SIZE) {
    const waiting = changetype<Waiting>(at);
    waiting.candidate = expansionOf(select<i32>(waiting.term, -1, isExpansion(waiting.term))).wordCount;
  }
  for (let at = first; at < end; at += WAITING_SIZE) {
    const waiting = changetype<Waiting>(at);
    addDistance(waiting.gap);
    const term = waiting.term;
    const structure = waiting.structure;
    if (term > 0) inline.always(recordWord(term, 1, structure));
    else if (isExpansion(term)) inline.always(recordExpansion(term, structure));
    else recordRun(at, waiting.length, structure);
  }
  checkCost();
}

/** Call it before anything reads the tokens, adds to them another way, or changes the fields. */
export function flushQueue(): void {
  recordWaiting();
  addDistance(gap);
  gap = 0;
}

export function enqueue(bytes: v128, length: u32, structure: u32): void {
  const waiting = changetype<Waiting>(next);
  waiting.bytes = bytes;
  waiting.length = <u8>length;
  waiting.structure = <u8>structure;
  waiting.gap = gap;
  gap = 0;
  next += WAITING_SIZE;
  if (next === last) recordWaiting();
}
