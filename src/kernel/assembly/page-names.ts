// RankByName: gathers the keys of a page's names, and records each with its strength. The keys are those that
// model/whole-names.ts makes of a query. A property test holds the two equal.
import { NAME_KIND_BASE, NAME_OF_TERM } from "../constants";
import { copyBytes, exchange, findEither, newRegion } from "./memory";
import { hashKey, intern, isSameKey, keyLength, keyStart } from "./terms";
import { recordLast } from "./tokens";

/** Its bytes follow it. */
@unmanaged
class Key {
  /** Each kind of name has two bits: the lower for a part of such a name, and the higher for a whole one. */
  kinds: u32;
  length: u32;
}

const KEY_HEADER: usize = 8;
const MOST_WORDS_MISSING = 2;
const MOST_KEYS: u32 = 50_000;
const MOST_KEYS_PER_NAME: u32 = 8;

/** In the order in which they were met. */
const keys = newRegion(1 << 16);
/** Each holds 0, or the offset of a key's bytes. */
const slots = newRegion(1 << 16);
/** The words of one name, end to end and without their dots, and where each of them starts. */
const letters = newRegion(1 << 12);
const wordStarts = newRegion(1 << 12);
let slotMask: u32 = 0;
let keyCount: u32 = 0;
/** Among the letters: where the last part of the last word starts, and the part before. Each is 0 unless a dot precedes it. */
let lastPart: u32 = 0;
let partBefore: u32 = 0;

function note(from: u32, to: u32, bit: u32): void {
  const start = letters.start + from;
  const length = to - from;
  let slot = hashKey(start, length) & slotMask;
  for (let offset = load<u32>(slots.start + (slot << 2)); offset; offset = load<u32>(slots.start + (slot << 2))) {
    const known = changetype<Key>(keys.start + offset - KEY_HEADER);
    if (known.length === length && isSameKey(keys.start + offset, start, length)) {
      known.kinds |= 1 << bit;
      return;
    }
    slot = (slot + 1) & slotMask;
  }
  const key = changetype<Key>(keys.extend(KEY_HEADER + length));
  key.kinds = 1 << bit;
  key.length = length;
  copyBytes(changetype<usize>(key) + KEY_HEADER, start, length);
  store<u32>(slots.start + (slot << 2), <u32>(keys.used - length));
  keyCount++;
}

function wordStart(word: u32): u32 {
  return load<u32>(wordStarts.start + (word << 2));
}

/** Returns the number of words. Whatever is not ASCII must be in lower case already, and counts as a letter. */
function readWords(start: usize, end: usize): u32 {
  letters.reserve(end - start);
  wordStarts.reserve((end - start + 1) << 2);
  let count: u32 = 0;
  let length: u32 = 0;
  let isInWord = false;
  let isAfterDot = false;
  for (let at = start; at < end; at++) {
    const byte = <u32>load<u8>(at);
    const isLetter = (byte | 0x20) - 0x61 < 26;
    if (isLetter || byte - 0x30 < 10 || byte >= 0x80 || (isInWord && (byte === 0x2b || byte === 0x23))) {
      if (!isInWord) {
        store<u32>(wordStarts.start + (count++ << 2), length);
        lastPart = partBefore = 0;
      } else if (isAfterDot) {
        partBefore = lastPart;
        lastPart = length;
      }
      store<u8>(letters.start + length++, isLetter ? byte | 0x20 : byte);
      isInWord = true;
      isAfterDot = false;
    } else if (byte === 0x20 || byte === 0x2f) isInWord = false;
    else if (byte === 0x2e || byte === 0x3a) isAfterDot = true;
  }
  store<u32>(wordStarts.start + (count << 2), length);
  return count;
}

/** The line starts with the name's kind, and then with the bit that its whole key gets. */
function addName(line: usize, end: usize): void {
  const kind = <u32>load<u8>(line) - NAME_KIND_BASE;
  const whole = <u32>load<u8>(line, 1) - NAME_KIND_BASE;
  const count = readWords(line + 2, end);
  if (!count) return;
  const length = wordStart(count);
  if (count > 1 && kind === NAME_OF_TERM) {
    // What stands before a defined name is mostly its type, and what follows it mostly its argument.
    note(0, length, whole);
    note(0, wordStart(1), kind);
    note(wordStart(count - 1), length, kind);
  } else {
    const shortest = <u32>max(<i32>count - MOST_WORDS_MISSING, 1);
    for (let first: u32 = 0; first + shortest <= count; first++) {
      for (let stop = first + shortest; stop <= count; stop++) {
        note(wordStart(first), wordStart(stop), stop - first === count ? whole : kind);
      }
    }
  }
  // `os.path.join` is looked up as `path.join` and `join` too.
  if (lastPart) note(lastPart, length, kind);
  if (partBefore) note(partBefore, length, kind);
}

/** It adds up over the kinds of name that agree on a key: 2 for each that is just that, and 1 for each that holds it. */
function strengthOf(kinds: u32): u32 {
  let strength: u32 = 0;
  for (let rest = kinds; rest; rest >>= 2) strength += min<u32>(rest & 3, 2);
  return strength;
}

function recordKey(key: Key, prefix: u32): void {
  letters.reserve(keyLength(prefix) + key.length + 3);
  copyBytes(letters.start, keyStart(prefix), keyLength(prefix));
  let at = letters.start + keyLength(prefix);
  copyBytes(at, changetype<usize>(key) + KEY_HEADER, key.length);
  at += key.length;
  const strength = strengthOf(key.kinds);
  store<u8>(at++, 0x20);
  if (strength >= 10) store<u8>(at++, 0x31);
  store<u8>(at++, 0x30 + (strength % 10));
  recordLast(intern(letters.start, <u32>(at - letters.start)));
}

/** Takes the names in the exchange region, one to a line. `prefix` is the entry of their field's prefix. */
export function recordNames(length: u32, names: u32, prefix: u32): void {
  slotMask = <u32>-1 >> clz(2 * min(names * MOST_KEYS_PER_NAME, MOST_KEYS + MOST_KEYS_PER_NAME) + 1);
  slots.reserve((slotMask + 1) << 2);
  memory.fill(slots.start, 0, (slotMask + 1) << 2);
  keys.used = keyCount = 0;
  const end = exchange.start + length;
  for (let at = exchange.start; at < end && keyCount <= MOST_KEYS; ) {
    const lineEnd = min(findEither(at, end, 0x0a, 0x0a), end);
    addName(at, lineEnd);
    at = lineEnd + 1;
  }
  for (let offset: usize = 0; offset < keys.used; ) {
    const key = changetype<Key>(keys.start + offset);
    recordKey(key, prefix);
    offset += KEY_HEADER + key.length;
  }
}
