// Gathers characters into runs, which may span inline tags.
import { foldUnspaced } from "./host";
import { recordRun, setPlainLengths } from "./meanings";
import { exchange, firstBytes, lowerCase, newRegion } from "./memory";
import { recordPairs } from "./pairs";
import { enqueue, flushQueue } from "./queue";
import { structure } from "./structure";

const run = newRegion(1 << 20);

let unspaced = false;
let needsFolding = false;
let runStructure: u32 = 0;
let maxRunLength: u32 = 0;

/**
 * Where the rules keep spellings, a run keeps its case and begins with this byte, which stands for the document's
 * language. No UTF-8 begins with it, so no run is taken for a term or for a run of another language. Else it is 0.
 */
let languageMark: u32 = 0;

export function setLanguageMark(mark: u32): void {
  languageMark = mark;
}

export function configureRuns(maxLength: u32, plainMin: u32, plainMax: u32): void {
  maxRunLength = maxLength;
  setPlainLengths(plainMin, plainMax);
}

function closeUnspacedRun(length: u32): void {
  // This comes first also because a waiting run could need the exchange region.
  flushQueue();
  const foldedLength = needsFolding ? foldUnspaced(run.start, length) : length;
  const start = needsFolding ? exchange.start : run.start;
  recordPairs(start, start + foldedLength, runStructure);
  unspaced = false;
  needsFolding = false;
}

function closeRun(): void {
  const length = <u32>run.used;
  if (unspaced) {
    closeUnspacedRun(length);
  } else if (length <= 16) {
    enqueue(firstBytes(v128.load(run.start), length), length, runStructure);
  } else if (length <= maxRunLength + <u32>(languageMark !== 0)) {
    flushQueue();
    recordRun(run.start, length, runStructure);
  }
  run.used = 0;
  runStructure = 0;
}

export function endRun(): void {
  if (run.used) closeRun();
}

export function isInRun(): bool {
  return run.used !== 0;
}

export function isInUnspacedRun(): bool {
  return unspaced;
}

/** Whether the open run ends in one hyphen, the ASCII one or U+2010, after something else. */
export function endsInHyphen(): bool {
  const end = run.start + run.used;
  if (run.used > 4 && load<u32>(end - 4) >> 8 === 0x9080e2) return load<u8>(end - 4) !== 0x2d;
  return run.used > 2 && load<u8>(end - 1) === 0x2d && load<u8>(end - 2) !== 0x2d;
}

/** Takes the first `length` of 15 bytes as a whole run. None may be open. */
export function addWholeRun(bytes: v128, length: u32): void {
  const mark = i8x16.splat(<i8>languageMark);
  const key = languageMark
    ? i8x16.shuffle(mark, bytes, 0, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30)
    : lowerCase(bytes);
  const keyLength = length + <u32>(languageMark !== 0);
  inline.always(enqueue(firstBytes(key, keyLength), keyLength, structure));
}

/** Adds the first `length` of 16 bytes to a run of word characters. */
export function addWordBytes(bytes: v128, length: u32): void {
  if (unspaced) closeRun();
  if (languageMark && !run.used) store<u8>(run.start + run.used++, languageMark);
  const used = run.used;
  if (used <= maxRunLength + 1) {
    v128.store(run.start + used, languageMark ? bytes : lowerCase(bytes));
    run.used = used + length;
  }
  runStructure |= structure;
}

export function addUnspacedBytes(start: usize, length: u32, unfolded: bool): void {
  if (!unspaced) endRun();
  unspaced = true;
  if (unfolded) needsFolding = true;
  const target = inline.always(run.extend(length));
  for (let done: u32 = 0; done < length; done += 16) v128.store(target + done, v128.load(start + done));
  runStructure |= structure;
}
