// Turns a run into index words. The host is asked once for each distinct run, and not at all for a plain one.
import { analyseRun } from "./host";
import { exchange, newRegion } from "./memory";
import { entryOf, intern } from "./terms";
import { addDistance, recordWord } from "./tokens";

/** The `meaning` of a run that looks plain but has a rule of its own, such as a stop word. */
const EXCEPTION: i32 = i32.MIN_VALUE;

/** For each run that is not simply one term: the gap after it, the number of words, then each term and step. */
export const expansions = newRegion(1 << 22);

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
  expansions.extend(8);
  const gap = analyseRun(start, length);
  const header = expansions.start + offset;
  const count = <u32>((expansions.used - offset) >> 3) - 1;
  if (count === 1 && gap === 0 && load<u32>(header, 12) === 1) {
    expansions.used = offset;
    return load<u32>(header, 8);
  }
  store<u32>(header, gap);
  store<u32>(header, count, 4);
  return ~(<i32>offset);
}

export function recordRun(start: usize, length: u32, structure: u32): void {
  const id = intern(start, length);
  let meaning = entryOf(id).meaning;
  if (meaning === 0 || meaning === EXCEPTION) {
    meaning = findMeaning(id, start, length);
    entryOf(id).meaning = meaning;
  }
  if (meaning > 0) {
    recordWord(meaning, 1, structure);
    return;
  }
  const header = expansions.start + <usize>~meaning;
  for (let index: u32 = 1, count = load<u32>(header, 4); index <= count; index++) {
    recordWord(load<u32>(header + (index << 3)), load<u32>(header + (index << 3), 4), structure);
  }
  addDistance(load<u32>(header));
}
