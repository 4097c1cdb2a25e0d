// Turns a run into index words. The host is asked once for each distinct run, and not at all for a plain one.
import { analyseRun } from "./host";
import { exchange, newRegion } from "./memory";
import { entryOf, intern } from "./terms";
import { addDistance, documentNumber, recordOnce, recordWord, takesWords } from "./tokens";

/** The `meaning` of a run that looks plain but has a rule of its own, such as a stop word. */
const EXCEPTION: i32 = i32.MIN_VALUE;

/** What a run that is not simply one term stands for. Each word's term and step follow, then each spelling's term. */
@unmanaged
class Expansion {
  /** Positions to leave empty after it. */
  gap: u32;
  wordCount: u32;
  spellingCount: u32;
  /** The last document that was given its spellings. */
  lastDocument: u32;
}

const HEADER_SIZE: usize = 16;

export const expansions = newRegion(1 << 22);

let spellingCount: u32 = 0;
let plainMinLength: u32 = 1;
let plainMaxLength: u32 = 0;

export function setPlainLengths(min: u32, max: u32): void {
  plainMinLength = min;
  plainMaxLength = max;
}

export function markException(length: u32): void {
  entryOf(intern(exchange.start, length)).meaning = EXCEPTION;
}

export function addRunWord(length: u32, step: u32): void {
  const term = intern(exchange.start, length);
  const place = expansions.extend(8);
  store<u32>(place, term);
  store<u32>(place, step, 4);
}

/** Call it after the run's last `addRunWord`. */
export function addRunSpelling(length: u32): void {
  const term = intern(exchange.start, length);
  store<u32>(expansions.extend(4), term);
  spellingCount++;
}

function isPlain(start: usize, length: u32): bool {
  if (length < plainMinLength || length > plainMaxLength) return false;
  for (let index: u32 = 0; index < length; index++) {
    const byte = <u32>load<u8>(start + index);
    if (byte - 0x61 >= 26 && byte - 0x30 >= 10) return false;
  }
  return true;
}

function findMeaning(id: u32, start: usize, length: u32): i32 {
  if (entryOf(id).meaning !== EXCEPTION && isPlain(start, length)) return id;
  const offset = expansions.used;
  expansions.extend(HEADER_SIZE);
  spellingCount = 0;
  const gap = analyseRun(start, length);
  const expansion = changetype<Expansion>(expansions.start + offset);
  const words = changetype<usize>(expansion) + HEADER_SIZE;
  const wordCount = <u32>(expansions.used - offset - HEADER_SIZE - spellingCount * 4) >> 3;
  if (wordCount === 1 && spellingCount === 0 && gap === 0 && load<u32>(words, 4) === 1) {
    expansions.used = offset;
    return load<u32>(words);
  }
  expansion.gap = gap;
  expansion.wordCount = wordCount;
  expansion.spellingCount = spellingCount;
  expansion.lastDocument = 0;
  return ~(<i32>offset);
}

/** Whether a run's `meaning` is an expansion. */
export function isExpansion(meaning: i32): bool {
  return meaning < 0 && meaning !== EXCEPTION;
}

export function recordExpansion(meaning: i32, structure: u32): void {
  const expansion = changetype<Expansion>(expansions.start + <usize>~meaning);
  let at = changetype<usize>(expansion) + HEADER_SIZE;
  for (const end = at + (expansion.wordCount << 3); at < end; at += 8) {
    inline.always(recordWord(load<u32>(at), load<u32>(at, 4), structure));
  }
  if (expansion.lastDocument !== documentNumber && takesWords()) {
    expansion.lastDocument = documentNumber;
    for (const end = at + (expansion.spellingCount << 2); at < end; at += 4) recordOnce(load<u32>(at));
  }
  addDistance(expansion.gap);
}

export function recordRun(start: usize, length: u32, structure: u32): void {
  const id = intern(start, length);
  let meaning = entryOf(id).meaning;
  if (meaning === 0 || meaning === EXCEPTION) {
    meaning = findMeaning(id, start, length);
    entryOf(id).meaning = meaning;
  }
  if (meaning > 0) recordWord(meaning, 1, structure);
  else recordExpansion(meaning, structure);
}
