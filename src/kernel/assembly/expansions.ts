// What runs stand for. A run's meaning is its one term, or the complement of the offset of its expansion.
import { analyseRun } from "./host";
import { exchange, newRegion } from "./memory";
import { intern } from "./terms";
import { addDistance, documentNumber, recordOnce, recordWord, takesWords } from "./tokens";

/** Each word's term and step follow it, and then each spelling's term. */
@unmanaged
export class Expansion {
  /** Positions to leave empty after it. */
  gap: u32;
  wordCount: u32;
  spellingCount: u32;
  /** The last document that was given its spellings. */
  lastDocument: u32;
}

export const HEADER_SIZE: usize = 16;

export const expansions = newRegion(1 << 22);

/** The offset of the expansion that is being written. */
let open: usize = 0;

export function expansionOf(meaning: i32): Expansion {
  return changetype<Expansion>(expansions.start + <usize>~meaning);
}

export function startExpansion(): void {
  open = expansions.used;
  v128.store(expansions.extend(HEADER_SIZE), i32x4.splat(0));
}

export function addWord(term: u32, step: u32): void {
  store<u64>(expansions.extend(8), ((<u64>step) << 32) | term);
  expansionOf(~(<i32>open)).wordCount++;
}

/** Call it after the last `addWord`. */
export function addSpelling(term: u32): void {
  store<u32>(expansions.extend(4), term);
  expansionOf(~(<i32>open)).spellingCount++;
}

/** Returns the meaning. */
export function endExpansion(gap: u32): i32 {
  const expansion = expansionOf(~(<i32>open));
  const words = changetype<usize>(expansion) + HEADER_SIZE;
  expansion.gap = gap;
  if (expansion.wordCount !== 1 || expansion.spellingCount !== 0 || gap !== 0 || load<u32>(words, 4) !== 1) {
    return ~(<i32>open);
  }
  expansions.used = open;
  return load<u32>(words);
}

export function addRunWord(length: u32, step: u32): void {
  addWord(intern(exchange.start, length), step);
}

export function addRunSpelling(length: u32): void {
  addSpelling(intern(exchange.start, length));
}

export function askHost(start: usize, length: u32): i32 {
  startExpansion();
  return endExpansion(analyseRun(start, length));
}

export function recordExpansion(meaning: i32, structure: u32): void {
  const expansion = expansionOf(meaning);
  let at = changetype<usize>(expansion) + HEADER_SIZE;
  for (const end = at + (expansion.wordCount << 3); at < end; at += 8) {
    inline.always(recordWord(load<u32>(at), load<u32>(at, 4), structure));
  }
  if (expansion.lastDocument !== documentNumber && takesWords()) {
    expansion.lastDocument = documentNumber;
    for (const end = at + (expansion.spellingCount << 2); at < end; at += 4) inline.always(recordOnce(load<u32>(at)));
  }
  addDistance(expansion.gap);
}
