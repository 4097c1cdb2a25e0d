// Scans UTF-8 text into runs, 16 bytes at a time where it is ASCII.
import { captureBoundary, captureText } from "./capture";
import { classify, describeEntity, expandEntity } from "./host";
import { allocate } from "./memory";
import { MAX_NAME_LENGTH, slotForName } from "./names";
import { characterLength, threeByteCharacter } from "./pairs";
import { leaveGap } from "./queue";
import { addUnspacedBytes, addWholeRun, addWordBytes, endRun, endsInHyphen, isInRun, isInUnspacedRun } from "./runs";

// The values of CharacterClass in the word rules.
const SEPARATOR: u32 = 1;
const BUMP: u32 = 2;
const WORD: u32 = 3;
const UNSPACED: u32 = 5;
const UNSPACED_UNFOLDED: u32 = 6;
const JOINER: u32 = 7;

const LESS_THAN: u32 = 0x3c;
const AMPERSAND: u32 = 0x26;
const HYPHEN: u32 = 0x2d;
const LINE_FEED: u32 = 0x0a;
const SOFT_HYPHEN: u32 = 0xad;

/** By code point; 0 until the host has been asked. */
const classes = allocate(0x110000);
/** By byte: WORD or SEPARATOR where the fast loop may take it, else 0. */
const quickClasses = memory.data(256);
/** Sets of ASCII bytes: for each low nibble, a bit for each high nibble. */
const wordSet = memory.data(16, 16);
const separatorSet = memory.data(16, 16);
const encoded = memory.data(32, 16);

let joinsLines = false;
/** The place after the last soft hyphen, or after the reference that stood for it. */
let softHyphenEnd: usize = 0;

export function setJoinsLines(on: bool): void {
  joinsLines = on;
}

function classOf(codePoint: u32): u32 {
  if (!load<u8>(classes + codePoint)) store<u8>(classes + codePoint, classify(codePoint));
  return load<u8>(classes + codePoint);
}

export function learnAscii(): void {
  for (let byte: u32 = 0; byte < 0x80; byte++) {
    const characterClass = classOf(byte);
    if (byte === LESS_THAN || byte === AMPERSAND || (characterClass !== WORD && characterClass !== SEPARATOR)) continue;
    store<u8>(quickClasses + byte, characterClass);
    const place = (characterClass === WORD ? wordSet : separatorSet) + (byte & 15);
    store<u8>(place, <u32>load<u8>(place) | (1 << (byte >> 4)));
  }
}

/** A bit for each of the 16 bytes that is not in the set, and one after them. */
function outside(bytes: v128, set: usize): u32 {
  const nibble = i8x16.splat(15);
  const rows = i8x16.swizzle(v128.load(set), v128.and(bytes, nibble));
  const bits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  const columns = i8x16.swizzle(bits, v128.and(i16x8.shr_u(bytes, 4), nibble));
  return i8x16.bitmask(i8x16.eq(v128.and(rows, columns), i8x16.splat(0))) | 0x10000;
}

/** The end of the unspaced characters from `start` that have three bytes, as nearly all do, and have been seen before. */
function endOfUnspaced(start: usize, end: usize): usize {
  let at = start;
  while (at < end && load<u8>(classes + inline.always(threeByteCharacter(load<u32>(at)))) === UNSPACED) at += 3;
  return at;
}

/** Takes one character, or several unspaced ones, and returns their length. */
function scanCharacter(at: usize, end: usize): u32 {
  const lead = <u32>load<u8>(at);
  let length = characterLength(lead);
  let codePoint = length === 1 ? lead : lead & (0x7f >> length);
  for (let index: u32 = 1; index < length; index++) codePoint = (codePoint << 6) | (load<u8>(at + index) & 0x3f);
  const characterClass = inline.always(classOf(min(codePoint, 0x10ffff)));
  if (characterClass === WORD) {
    addWordBytes(v128.load(at), length);
  } else if (characterClass === JOINER) {
    if (isInRun() && !isInUnspacedRun()) addWordBytes(v128.load(at), length);
  } else if (characterClass >= UNSPACED) {
    length = <u32>(inline.always(endOfUnspaced(at + length, end)) - at);
    addUnspacedBytes(at, length, characterClass === UNSPACED_UNFOLDED);
  } else if (characterClass <= BUMP) {
    endRun();
    if (characterClass === BUMP) leaveGap(1);
  } else if (codePoint === SOFT_HYPHEN) {
    softHyphenEnd = at + length;
  }
  return length;
}

function scanCodePoint(codePoint: u32): void {
  const length: u32 = codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
  let rest = codePoint;
  for (let index = length - 1; index > 0; index--) {
    store<u8>(encoded + index, 0x80 | (rest & 0x3f));
    rest >>= 6;
  }
  store<u8>(encoded, length === 1 ? rest : (0xf00 >> length) | rest);
  captureText(encoded, encoded + length);
  scanCharacter(encoded, encoded + length);
}

function isReferenceByte(byte: u32): bool {
  return (byte | 0x20) - 0x61 < 26 || byte - 0x30 < 10 || byte === 0x23 || byte - 0x2d < 2 || byte === 0x5f;
}

/** Takes an ampersand and whatever could be a reference after it, and returns the place after that. */
function scanReference(start: usize, end: usize): usize {
  let at = start + 1;
  while (at < end && isReferenceByte(load<u8>(at))) at++;
  if (at < end && load<u8>(at) === 0x3b) at++;
  const length = <u32>(at - start);
  let codePoint = -1;
  if (length <= MAX_NAME_LENGTH) {
    const slot = slotForName(v128.load(start), length);
    if (!slot.known) slot.answer = describeEntity(start, length);
    slot.known = true;
    codePoint = slot.answer;
  }
  if (codePoint >= 0) scanCodePoint(codePoint);
  else expandEntity(start, length);
  if (codePoint === SOFT_HYPHEN) softHyphenEnd = at;
  return at;
}

/** The place after blanks that hold one line end or a page end. After any others, `start`. */
function endOfLineBreak(start: usize, end: usize): usize {
  let lines: u32 = 0;
  let endsPage = false;
  let at = start;
  for (; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte === LINE_FEED) lines++;
    else if (byte === 0x0c) endsPage = true;
    else if (byte !== 0x20 && byte !== 0x09 && byte !== 0x0d) break;
  }
  return lines === 1 || endsPage ? at : start;
}

/** If a line ends at `at` and the open run goes on after it, the place where it does. Else `at`. */
function afterLineBreak(at: usize, end: usize): usize {
  if (isInUnspacedRun()) return endOfLineBreak(at, end);
  const isHyphenated = endsInHyphen();
  if (!isHyphenated && at !== softHyphenEnd) return at;
  const next = endOfLineBreak(at, end);
  const byte = <u32>load<u8>(next);
  if (next === at || next === end || (byte < 0x80 && (byte | 0x20) - 0x61 >= 26)) return at;
  if (isHyphenated) addWordBytes(i8x16.splat(<i8>LINE_FEED), 1);
  return next;
}

/** Whether stored text is joined at a line end too. Korean has spaces, and after Chinese may come a Latin word. */
function joinsText(next: usize, end: usize): bool {
  const lead = <u32>load<u8>(next);
  return !isInUnspacedRun() || (next < end && lead >= 0xe0 && lead <= 0xe9);
}

/** Scans to `end`, or with `stopAtMarkup` to the first `<`, and returns where it stopped. The last run stays open. */
export function scanText(start: usize, end: usize, references: bool, stopAtMarkup: bool): usize {
  let at = start;
  let uncaptured = start;
  while (at < end) {
    const byte = <u32>load<u8>(at);
    const quickClass = <u32>load<u8>(quickClasses + byte);
    if (quickClass === WORD) {
      const bytes = v128.load(at);
      const length = min(ctz(outside(bytes, wordSet)), <u32>(end - at));
      const separators = ctz(outside(bytes, separatorSet) >> length);
      if (separators && at + length < end && !isInRun() && !(joinsLines && load<u8>(at + length - 1) === HYPHEN)) {
        addWholeRun(bytes, length);
        at += length + separators;
      } else {
        addWordBytes(bytes, length);
        at += length;
      }
    } else if (quickClass === SEPARATOR) {
      const next = joinsLines && byte <= 0x20 && isInRun() ? afterLineBreak(at, end) : at;
      if (next === at) {
        endRun();
        at += ctz(outside(v128.load(at), separatorSet));
      } else {
        if (joinsText(next, end)) {
          captureText(uncaptured, at);
          uncaptured = next;
        }
        at = next;
      }
    } else if (byte === LESS_THAN && stopAtMarkup) {
      break;
    } else if (byte === AMPERSAND && references) {
      captureText(uncaptured, at);
      at = scanReference(at, end);
      uncaptured = at;
    } else {
      at += inline.always(scanCharacter(at, end));
    }
  }
  at = min(at, end);
  captureText(uncaptured, at);
  return at;
}

/** Ends the word as markup does, and leaves `gap` positions empty. */
export function breakText(gap: u32): void {
  endRun();
  softHyphenEnd = 0;
  captureBoundary();
  leaveGap(gap);
}
