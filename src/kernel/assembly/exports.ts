// The kernel's entry point. Its exports are typed for JavaScript in ../interface.ts.
import { capture } from "./capture";
import { expansions } from "./expansions";
import { dictionary, occurrences } from "./invert";
import { exchange, newRegion } from "./memory";
import { clearPairs } from "./pairs";
import { flushQueue } from "./queue";
import { clearTerms, entries, entryCount, intern, seedTerms } from "./terms";
import { learnAscii } from "./text";
import { countWords, recordLast, startTokens, tokens } from "./tokens";

export { captureLength, cutCapture, outlineCapture, setCapturing, tidyCapture } from "./capture";
export { configureCompounds } from "./compounds";
export { limitGrowth, segmentCost } from "./cost";
export { listElements, listedElements, textOfPage, watchAttribute } from "./elements";
export { addRunSpelling, addRunWord } from "./expansions";
export { countOccurrences, layOutTerms, listOccurrences, placeOccurrences, startCounting } from "./invert";
export { applyTag, findEndTag, scanMarkup } from "./markup";
export { markException } from "./meanings";
export { forgetNames, setDialect } from "./names";
export { recordNames } from "./page-names";
export { flushQueue } from "./queue";
export { configureRuns, setLanguageMark } from "./runs";
export { clearMarks, setStructure } from "./structure";
export { keyLength, keyStart } from "./terms";
export { breakText, scanText, setJoinsLines } from "./text";
export { setActiveField, setActiveFieldCount, tokenAt } from "./tokens";

const body = newRegion(1 << 24);
/** Text that is not part of the body: a path, an attribute's value, what a reference stands for. */
const aside = newRegion(1 << 16);

/** A vocabulary smaller than this serves the next segment too, which would meet most of it again. */
let keptEntries: usize = 0;

/** Sizes the regions so that within the budget none has to move, which would leave its old pages resident. */
export function initialise(budget: usize, seed: u32): void {
  tokens.reserve(budget / 2);
  entries.reserve(budget / 2);
  dictionary.reserve(budget / 2);
  occurrences.reserve(budget);
  keptEntries = min<usize>(budget >> 8, 1 << 17);
  seedTerms(seed);
  learnAscii();
}

export function startSegment(): void {
  tokens.used = 0;
  if (entryCount() > 0 && <usize>entryCount() < keptEntries) return;
  clearTerms();
  clearPairs();
  expansions.used = 0;
}

export function startDocument(): void {
  flushQueue();
  startTokens();
  capture.used = 0;
}

export function tokenCount(): u32 {
  flushQueue();
  return <u32>(tokens.used >> 2);
}

export function wordCount(): u32 {
  flushQueue();
  return countWords();
}

export function reserveBody(length: usize): usize {
  body.reserve(length);
  return body.start;
}

export function reserveAside(length: usize): usize {
  aside.reserve(length);
  return aside.start;
}

export function reserveExchange(length: usize): usize {
  exchange.reserve(length);
  return exchange.start;
}

export function internExchange(length: u32): u32 {
  return intern(exchange.start, length);
}

/** Records the term in the exchange region, which has its field in its key. */
export function recordExchange(length: u32): void {
  recordLast(intern(exchange.start, length));
}

export function dictionaryStart(): usize {
  return dictionary.start;
}

export function occurrencesStart(): usize {
  return occurrences.start;
}
