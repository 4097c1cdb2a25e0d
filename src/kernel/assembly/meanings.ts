// Turns a run into index words. The host is asked once for each distinct run, and not at all for a plain one.
import { meaningOfCompound } from "./compounds";
import { askHost, recordExpansion } from "./expansions";
import { exchange } from "./memory";
import { entryOf, intern } from "./terms";
import { recordWord } from "./tokens";

/** The `meaning` of a run that looks plain but has a rule of its own, such as a stop word. */
const EXCEPTION: i32 = i32.MIN_VALUE;

let plainMinLength: u32 = 1;
let plainMaxLength: u32 = 0;

export function setPlainLengths(min: u32, max: u32): void {
  plainMinLength = min;
  plainMaxLength = max;
}

export function markException(length: u32): void {
  entryOf(intern(exchange.start, length)).meaning = EXCEPTION;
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
  const meaning = meaningOfCompound(start, length);
  return meaning ? meaning : askHost(start, length);
}

/** Whether a run's `meaning` is an expansion. */
export function isExpansion(meaning: i32): bool {
  return meaning < 0 && meaning !== EXCEPTION;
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
