// Records each occurrence as four bytes. Positions and structure are implied by steps and control tokens.
import { CONTROL_STEP, GAP_CONTROL, MAX_ACTIVE_FIELDS, STEP_BITS, STRUCTURE_CONTROL } from "../constants";
import { copyBytes, newRegion } from "./memory";
import { entryOf, intern, keyLength, keyStart } from "./terms";

export const tokens = newRegion(0);
const fieldedKey = newRegion(1 << 16);

/** For each field that takes words now: the entry of its key prefix, or 0 for the default field. */
const activeFields = memory.data(MAX_ACTIVE_FIELDS * 4);
let activeFieldCount: u32 = 0;
let defaultFieldAlone = false;

let gap: u32 = 0;
let recordedStructure: u32 = 0;
let words: u32 = 0;

/** Counts from 1, and on through all segments. */
export let documentNumber: u32 = 0;

export function startTokens(): void {
  documentNumber++;
  gap = 0;
  recordedStructure = 0;
  words = 0;
}

export function tokenAt(index: u32): u32 {
  return load<u32>(tokens.start + ((<usize>index) << 2));
}

/** Words of this document so far, each counted once whatever its fields. */
export function countWords(): u32 {
  return words;
}

export function setActiveField(index: u32, prefix: u32): void {
  store<u32>(activeFields + (index << 2), prefix);
}

export function setActiveFieldCount(count: u32): void {
  activeFieldCount = count;
  defaultFieldAlone = count === 1 && load<u32>(activeFields) === 0;
}

export function addDistance(positions: u32): void {
  gap += positions;
}

function push(token: u32): void {
  store<u32>(inline.always(tokens.extend(4)), token);
}

function pushTerm(term: u32, step: u32): void {
  inline.always(push((term << STEP_BITS) | step));
}

function termInField(word: u32, prefix: u32): u32 {
  if (!prefix) return word;
  const prefixLength = keyLength(prefix);
  const length = prefixLength + keyLength(word);
  fieldedKey.reserve(length);
  copyBytes(fieldedKey.start, keyStart(prefix), prefixLength);
  copyBytes(fieldedKey.start + prefixLength, keyStart(word), keyLength(word));
  return intern(fieldedKey.start, length);
}

function recordUnusual(word: u32, step: u32, structure: u32): void {
  if (!activeFieldCount) return;
  if (step) words++;
  if (structure !== recordedStructure) {
    push((structure << 4) | STRUCTURE_CONTROL);
    recordedStructure = structure;
  }
  let distance = step + gap;
  gap = 0;
  if (distance >= <u32>CONTROL_STEP) {
    push((distance << 4) | GAP_CONTROL);
    distance = 0;
  }
  for (let index: u32 = 0; index < activeFieldCount; index++) {
    pushTerm(termInField(word, load<u32>(activeFields + (index << 2))), distance);
    distance = 0;
  }
}

export function recordWord(word: u32, step: u32, structure: u32): void {
  const distance = step + gap;
  if (defaultFieldAlone && structure === recordedStructure && distance < <u32>CONTROL_STEP) {
    words += <u32>(step !== 0);
    gap = 0;
    inline.always(pushTerm(word, distance));
  } else {
    recordUnusual(word, step, structure);
  }
}

export function takesWords(): bool {
  return activeFieldCount !== 0;
}

/** Records a term that has its field in its key, unless this document has it already. It takes no position. */
export function recordOnce(term: u32): void {
  const entry = entryOf(term);
  // A branch here would wait for memory, and would often be guessed wrong.
  const isNew = <u32>(entry.meaning !== <i32>documentNumber);
  entry.meaning = documentNumber;
  inline.always(push(term << STEP_BITS));
  tokens.used -= (isNew ^ 1) << 2;
}

/** Records a term that has its field in its key, after the document's words. */
export function recordLast(term: u32): void {
  pushTerm(term, 1);
}
