// Gathers characters into runs, which may span inline tags, and turns each finished run into index words.
import { analyseRun, foldUnspaced } from "./host";
import { exchange, newRegion } from "./memory";
import { entryOf, intern } from "./terms";
import { leaveGap, recordWord } from "./tokens";

/** The `meaning` of a run that looks plain but has a rule of its own, such as a stop word. */
const EXCEPTION: i32 = i32.MIN_VALUE;

const run = newRegion(1 << 20);
/** For each run that is not simply one term: the gap after it, the number of words, then each term and step. */
export const expansions = newRegion(1 << 22);

let unspaced = false;
let needsFolding = false;
let structure: u32 = 0;
let runStructure: u32 = 0;
let maxRunLength: u32 = 0;
let plainMinLength: u32 = 1;
let plainMaxLength: u32 = 0;

export function configureRuns(maxLength: u32, plainMin: u32, plainMax: u32): void {
  maxRunLength = maxLength;
  plainMinLength = plainMin;
  plainMaxLength = plainMax;
}

export function markException(length: u32): void {
  entryOf(intern(exchange.start, length)).meaning = EXCEPTION;
}

/** Does not end the run: a word has the structure of all its parts. */
export function setStructure(flags: u32): void {
  structure = flags;
}

export function addRunWord(length: u32, step: u32): void {
  const term = intern(exchange.start, length);
  const place = expansions.extend(8);
  store<u32>(place, term);
  store<u32>(place, step, 4);
}

function isPlain(length: u32): bool {
  if (length < plainMinLength || length > plainMaxLength) return false;
  for (let index: u32 = 0; index < length; index++) {
    const byte = <u32>load<u8>(run.start + index);
    if (byte - 0x61 >= 26 && byte - 0x30 >= 10) return false;
  }
  return true;
}

function findMeaning(id: u32, length: u32): i32 {
  if (entryOf(id).meaning !== EXCEPTION && isPlain(length)) return id;
  const offset = expansions.used;
  expansions.extend(8);
  const gap = analyseRun(run.start, length);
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

function recordOtherRun(id: u32, length: u32): void {
  let meaning = entryOf(id).meaning;
  if (meaning === 0 || meaning === EXCEPTION) {
    meaning = findMeaning(id, length);
    entryOf(id).meaning = meaning;
  }
  if (meaning > 0) {
    recordWord(meaning, 1, runStructure);
    return;
  }
  const header = expansions.start + <usize>~meaning;
  for (let index: u32 = 1, count = load<u32>(header, 4); index <= count; index++) {
    recordWord(load<u32>(header + (index << 3)), load<u32>(header + (index << 3), 4), runStructure);
  }
  leaveGap(load<u32>(header));
}

export function characterLength(leadByte: u32): u32 {
  return leadByte < 0x80 ? 1 : clz(~(leadByte << 24));
}

function recordBigrams(runLength: u32): void {
  const length = needsFolding ? foldUnspaced(run.start, runLength) : runLength;
  let at = needsFolding ? exchange.start : run.start;
  const end = at + length;
  while (at < end) {
    const next = at + characterLength(load<u8>(at));
    const afterNext = next < end ? next + characterLength(load<u8>(next)) : next;
    recordWord(intern(at, <u32>(afterNext - at)), 1, runStructure);
    at = next;
  }
  unspaced = false;
  needsFolding = false;
}

function recordRun(): void {
  const length = <u32>run.used;
  if (unspaced) {
    recordBigrams(length);
  } else if (length <= maxRunLength) {
    const id = intern(run.start, length);
    const meaning = entryOf(id).meaning;
    if (meaning > 0) recordWord(meaning, 1, runStructure);
    else recordOtherRun(id, length);
  }
  run.used = 0;
  runStructure = 0;
}

export function endRun(): void {
  if (run.used) recordRun();
}

/** Adds the first `length` of 16 bytes to a run of word characters. */
export function addWordBytes(bytes: v128, length: u32): void {
  if (unspaced) recordRun();
  const used = run.used;
  if (used <= maxRunLength) {
    v128.store(run.start + used, bytes);
    run.used = used + length;
  }
  runStructure |= structure;
}

export function addUnspacedBytes(bytes: v128, length: u32, unfolded: bool): void {
  if (!unspaced) endRun();
  unspaced = true;
  if (unfolded) needsFolding = true;
  v128.store(run.extend(length), bytes);
  runStructure |= structure;
}
