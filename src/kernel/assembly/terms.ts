// Interns byte strings. An entry may be a run as it stands in the text, an index term, or both.
import { copyBytes, firstBytes, hashVector, newRegion } from "./memory";

@unmanaged
export class Entry {
  /** The first 16 bytes of the key, padded with zeros: all of it, as a rule. */
  head: v128;
  length: u32;
  longKeyOffset: u32;
  /**
   * As a run: 0 until analysed, then its one term, or the complement of an offset among the expansions.
   * As a spelling, which is never a run: the last document that had it.
   */
  meaning: i32;
}

const ENTRY_SHIFT = 5;

export const entries = newRegion(0);
export const longKeys = newRegion(1 << 22);
const slots = newRegion(1 << 24);
let slotMask: u32 = (1 << 14) - 1;
let seed: u64 = 0;

export function seedTerms(value: u32): void {
  seed = <u64>value * 0x2545f4914f6cdd1d;
}

export function clearTerms(): void {
  // Entry 0 stays unused, so that 0 can mean an empty slot.
  entries.used = 1 << ENTRY_SHIFT;
  longKeys.used = 0;
  memory.fill(slots.start, 0, (slotMask + 1) << 2);
}

export function entryCount(): u32 {
  return <u32>(entries.used >> ENTRY_SHIFT);
}

/** Valid until the next `intern`. */
export function entryOf(id: u32): Entry {
  return changetype<Entry>(entries.start + ((<usize>id) << ENTRY_SHIFT));
}

export function keyStart(id: u32): usize {
  const entry = entryOf(id);
  return entry.length <= 16 ? changetype<usize>(entry) : longKeys.start + entry.longKeyOffset;
}

export function keyLength(id: u32): u32 {
  return entryOf(id).length;
}

export function isSameKey(one: usize, other: usize, length: u32): bool {
  for (let done: u32 = 0; done < length; done += 16) {
    const difference = v128.xor(v128.load(one + done), v128.load(other + done));
    if (v128.any_true(firstBytes(difference, min(length - done, 16)))) return false;
  }
  return true;
}

export function hashKey(start: usize, length: u32): u32 {
  let hash = seed;
  for (let done: u32 = 0; done < length; done += 16) {
    hash = hashVector(firstBytes(v128.load(start + done), min(length - done, 16)), hash);
  }
  return <u32>(hash >> 32);
}

function doubleSlots(): void {
  slotMask = slotMask * 2 + 1;
  slots.reserve((slotMask + 1) << 2);
  memory.fill(slots.start, 0, (slotMask + 1) << 2);
  for (let id: u32 = 1, count = entryCount(); id < count; id++) {
    let slot = hashKey(keyStart(id), keyLength(id)) & slotMask;
    while (load<u32>(slots.start + (slot << 2))) slot = (slot + 1) & slotMask;
    store<u32>(slots.start + (slot << 2), id);
  }
}

function addEntry(slot: u32, head: v128, start: usize, length: u32): u32 {
  const id = entryCount();
  const entry = changetype<Entry>(entries.extend(1 << ENTRY_SHIFT));
  entry.head = head;
  entry.length = length;
  entry.meaning = 0;
  if (length > 16) {
    entry.longKeyOffset = <u32>longKeys.used;
    copyBytes(longKeys.extend(length), start, length);
  }
  store<u32>(slots.start + (slot << 2), id);
  if (id * 3 > slotMask) doubleSlots();
  return id;
}

function internLong(start: usize, length: u32): u32 {
  let slot = hashKey(start, length) & slotMask;
  while (true) {
    const id = load<u32>(slots.start + (slot << 2));
    if (!id) return addEntry(slot, v128.load(start), start, length);
    if (keyLength(id) === length && isSameKey(keyStart(id), start, length)) return id;
    slot = (slot + 1) & slotMask;
  }
}

function homeSlot(head: v128): u32 {
  return <u32>(hashVector(head, seed) >> 32) & slotMask;
}

/** The entry where a short key belongs: that key's as a rule, else another's, or the unused 0. */
export function likelyEntry(head: v128): u32 {
  return load<u32>(slots.start + (homeSlot(head) << 2));
}

export function intern(start: usize, length: u32): u32 {
  if (length > 16) return internLong(start, length);
  const head = firstBytes(v128.load(start), length);
  let slot = homeSlot(head);
  while (true) {
    const id = load<u32>(slots.start + (slot << 2));
    if (!id) return addEntry(slot, head, start, length);
    const entry = entryOf(id);
    if (!v128.any_true(v128.xor(entry.head, head)) && entry.length === length) return id;
    slot = (slot + 1) & slotMask;
  }
}
