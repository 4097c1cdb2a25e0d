// A short cut for CompoundWords: takes ASCII runs apart as words/compounds.ts does, and asks the host only for the
// stem of each new part. A manual has far fewer parts than names. A property test holds the two equal.
import { addSpelling, addWord, endExpansion, expansionOf, HEADER_SIZE, startExpansion } from "./expansions";
import { allocate, exchange } from "./memory";
import { rememberedStemOf } from "./stems";
import { entryOf, intern, keyLength, keyStart } from "./terms";

const APART: u32 = 0;
const DOT: u32 = 1;
const UNDERSCORE: u32 = 2;
const TIGHT: u32 = 3;

const LONGEST_NAME: usize = 64;
/** Longer runs are left to the host. */
const LONGEST_RUN: u32 = 200;

@unmanaged
class Part {
  start: usize;
  end: usize;
  /** To the part before. */
  bond: u32;
  meaning: i32;
}

const parts = allocate((LONGEST_RUN + 1) << 4);
let partCount: u32 = 0;
/** The terms of the run, gathered here because each new part writes an expansion of its own. */
const words = allocate(LONGEST_RUN * 4 * 8);
const spellings = allocate(LONGEST_RUN * 4 * 4);
let wordCount: u32 = 0;
let spellingCount: u32 = 0;
/** A word in lower case, after its language mark. */
const key = allocate(LONGEST_RUN);
const fieldedKey = allocate(LONGEST_RUN * 3);

let runStart: usize = 0;
let runEnd: usize = 0;
/** 0 turns the short cut off. */
let maxWordLength: u32 = 0;
/** The entries of what the keys of spellings and of variants begin with. */
let spellingPrefix: u32 = 0;
let variantPrefix: u32 = 0;

export function configureCompounds(maxLength: u32, spelling: u32, variant: u32): void {
  maxWordLength = maxLength;
  spellingPrefix = spelling;
  variantPrefix = variant;
}

function partAt(number: u32): Part {
  return changetype<Part>(parts + (number << 4));
}

function byteAt(at: usize, end: usize): u32 {
  return at < end ? load<u8>(at) : 0;
}

function isLower(byte: u32): bool {
  return byte - 0x61 < 26;
}

function isUpper(byte: u32): bool {
  return byte - 0x41 < 26;
}

function isDigit(byte: u32): bool {
  return byte - 0x30 < 10;
}

function isAlphanumeric(byte: u32): bool {
  return isLower(byte | 0x20) || isDigit(byte);
}

function bondOf(start: usize, end: usize): u32 {
  let bond = start === end ? TIGHT : UNDERSCORE;
  for (let at = start; at < end; at++) {
    const byte = load<u8>(at);
    if (byte !== 0x5f) bond = bond === UNDERSCORE && (byte === 0x2d || byte === 0x2e) ? DOT : APART;
  }
  return bond;
}

function addPart(start: usize, end: usize): void {
  const part = partAt(partCount);
  part.start = start;
  part.end = end;
  part.bond = partCount ? bondOf(partAt(partCount - 1).end, start) : APART;
  partCount++;
}

/** Adds letters and digits, divided where a capital starts a word or a dotted number starts. */
function addParts(from: usize, end: usize): void {
  let start = from;
  let number = end;
  if (byteAt(end, runEnd) === 0x2e && isDigit(byteAt(end + 1, runEnd))) {
    while (number > from && isDigit(load<u8>(number - 1))) number--;
  }
  for (let at = from + 1; at < end && end - from <= LONGEST_NAME; at++) {
    const isCapitalised = isLower(byteAt(at + 1, end)) && isLower(byteAt(at + 2, end));
    if (at !== number && !(isUpper(load<u8>(at)) && (isLower(load<u8>(at - 1)) || isCapitalised))) continue;
    addPart(start, at);
    start = at;
  }
  addPart(start, end);
}

/** Writes a part or a compound as one word in lower case, and returns its length. */
function writeJoined(target: usize, start: usize, end: usize): u32 {
  let out = target;
  for (let at = start; at < end; at++) {
    const byte = <u32>load<u8>(at);
    const isBetweenDigits = at > start && isDigit(load<u8>(at - 1)) && isDigit(byteAt(at + 1, end));
    if (isAlphanumeric(byte)) store<u8>(out++, byte | 0x20);
    else if (isBetweenDigits || byte === 0x2b || (byte === 0x23 && at > start)) store<u8>(out++, byte);
  }
  return <u32>(out - target);
}

function isKeyLetters(length: u32): bool {
  for (let index: u32 = 1; index <= length; index++) if (!isLower(load<u8>(key + index))) return false;
  return true;
}

/** Writes the word in `key` to `fieldedKey`, after a field's prefix, and returns the place after it. */
function writeFielded(prefix: u32, length: u32): usize {
  v128.store(fieldedKey, v128.load(keyStart(prefix)));
  const target = fieldedKey + keyLength(prefix);
  for (let done: u32 = 0; done < length; done += 16) v128.store(target + done, v128.load(key + 1 + done));
  return target + length;
}

/** The meaning of the word in `key` as a run of its own: its stem, and its spelling. */
function meaningOfKey(length: u32): i32 {
  const id = intern(key, length + 1);
  if (entryOf(id).meaning) return entryOf(id).meaning;
  const stemLength = isKeyLetters(length) ? rememberedStemOf(key, length) : 0;
  startExpansion();
  addWord(stemLength ? intern(exchange.start, stemLength) : intern(key + 1, length), 1);
  addSpelling(intern(fieldedKey, <u32>(writeFielded(spellingPrefix, length) - fieldedKey)));
  const meaning = endExpansion(0);
  entryOf(id).meaning = meaning;
  return meaning;
}

function termOf(meaning: i32): u32 {
  return load<u32>(changetype<usize>(expansionOf(meaning)), HEADER_SIZE);
}

function gatherWord(term: u32, step: u32): void {
  store<u64>(words + (wordCount++ << 3), ((<u64>step) << 32) | term);
}

function gatherSpelling(term: u32): void {
  store<u32>(spellings + (spellingCount++ << 2), term);
}

/** The length of the signs before the first part, if they belong to its name. */
function leadLength(): usize {
  const length = partAt(0).start - runStart;
  const first = load<u8>(runStart);
  const mayDouble = first === 0x2d || first === 0x5f;
  if (length === 1) return <usize>(mayDouble || first === 0x2e || first === 0x23);
  return length === 2 && mayDouble && load<u8>(runStart + 1) === first ? 2 : 0;
}

/** The length of the signs after a part that belong to its name. */
function tailLength(last: u32): usize {
  const start = partAt(last).end;
  const isFinal = last + 1 === partCount;
  const end = isFinal ? runEnd : partAt(last + 1).start;
  const first = byteAt(start, end);
  const length: usize = byteAt(start + 1, end) === first ? 2 : 1;
  const next = byteAt(start + length, end);
  if (first === 0x23) return <usize>(isFinal && length === 1);
  return (first === 0x5f || (first === 0x2b && length === 2)) && next !== 0x2b && next !== 0x5f ? length : 0;
}

function gatherCompound(first: u32, last: u32, start: usize, end: usize): void {
  const length = writeJoined(key + 1, start, end);
  if (length > maxWordLength) return;
  const between = partAt(last).start - partAt(first).end;
  const isPair = last === first + 1 && (!between || (between === 1 && load<u8>(partAt(first).end) === 0x2d));
  const isStemmed = (first === last || isPair) && isKeyLetters(length);
  const term = isStemmed ? termOf(meaningOfKey(length)) : intern(key + 1, length);
  if (term !== termOf(partAt(first).meaning) && term !== load<u32>(words + ((wordCount - 1) << 3))) gatherWord(term, 0);

  const space = writeFielded(variantPrefix, length);
  store<u8>(space, 0x20);
  for (let done: usize = 0; done < end - start; done += 16) v128.store(space + 1 + done, v128.load(start + done));
  gatherSpelling(intern(fieldedKey, <u32>(space + 1 + (end - start) - fieldedKey)));
}

/** Gathers the compounds that begin with a part. */
function gatherCompounds(first: u32): void {
  let last = first;
  for (let level = TIGHT; level > partAt(first).bond; level--) {
    const shorter = last;
    while (last + 1 < partCount && partAt(last + 1).bond >= level) last++;
    const lead = level === DOT && first === 0 ? leadLength() : 0;
    const tail = level === DOT ? tailLength(last) : 0;
    if (last > shorter || lead || tail)
      gatherCompound(first, last, partAt(first).start - lead, partAt(last).end + tail);
  }
}

/** Returns false for a run that is not ASCII, or has a line end. */
function divide(): bool {
  for (let at = runStart; at < runEnd; at++) if (load<i8>(at) <= 0x20) return false;
  partCount = 0;
  for (let at = runStart; at < runEnd; at++) {
    const start = at;
    while (isAlphanumeric(byteAt(at, runEnd))) at++;
    if (at > start) addParts(start, at);
  }
  return true;
}

/** The meaning of a run that begins with its language mark, or 0 if the host must find it. */
export function meaningOfCompound(start: usize, length: u32): i32 {
  if (!maxWordLength || length > LONGEST_RUN) return 0;
  runStart = start + 1;
  runEnd = start + length;
  if (!divide()) return 0;
  store<u8>(key, load<u8>(start));
  wordCount = spellingCount = 0;
  for (let number: u32 = 0; number < partCount; number++) {
    const part = partAt(number);
    if (part.end - part.start > maxWordLength) return 0;
    part.meaning = meaningOfKey(writeJoined(key + 1, part.start, part.end));
    gatherWord(termOf(part.meaning), 1);
    gatherSpelling(load<u32>(changetype<usize>(expansionOf(part.meaning)), HEADER_SIZE + 8));
    gatherCompounds(number);
  }
  // `Word` and `word.` share the expansion of `word`.
  if (spellingCount === 1) return partAt(0).meaning;
  startExpansion();
  for (let index: u32 = 0; index < wordCount; index++) {
    addWord(load<u32>(words + (index << 3)), load<u32>(words + (index << 3), 4));
  }
  for (let index: u32 = 0; index < spellingCount; index++) addSpelling(load<u32>(spellings + (index << 2)));
  return endExpansion(0);
}
