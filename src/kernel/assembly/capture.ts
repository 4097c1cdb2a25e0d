// Keeps a document's text, without markup, while a property or the stored text wants it.
import { TIDY_ALL, TIDY_KEEP } from "../constants";
import { copyBytes, exchange, newRegion } from "./memory";

/** Stands in the capture where markup ended a word. */
const BOUNDARY: u32 = 0;
/** Stands where markup ended a word though it draws no gap. It is a backspace, which is not text either. */
const SPLIT: u32 = 8;

export const capture = newRegion(1 << 24);
let capturing = false;

export function setCapturing(on: bool): void {
  capturing = on;
}

export function captureLength(): u32 {
  return <u32>capture.used;
}

export function cutCapture(length: u32): void {
  capture.used = length;
}

export function captureText(start: usize, end: usize): void {
  if (!capturing) return;
  inline.always(copyBytes(inline.always(capture.extend(end - start)), start, end - start));
}

export function captureBoundary(): void {
  if (capturing) store<u8>(capture.extend(1), BOUNDARY);
}

export function captureSplit(): void {
  if (capturing) store<u8>(capture.extend(1), SPLIT);
}

function copyBlanks(start: usize, end: usize, target: usize, mode: u32): usize {
  let out = target;
  for (let at = start; at < end; at++) {
    const byte = load<u8>(at);
    if (mode === TIDY_KEEP) store<u8>(out++, byte);
    else if (byte === 0x20 || at === start || load<u8>(at - 1) === 0x20) store<u8>(out++, 0x20);
  }
  return out;
}

/**
 * Copies part of the capture to the exchange region, trimmed, and stops after about `limit` bytes. Returns the length.
 * Blanks around a boundary become one. TIDY_CONTROLS also makes each row of control characters a space, and
 * TIDY_ALL each row of blanks, with a line feed for a boundary.
 */
export function tidyCapture(from: u32, to: u32, mode: u32, limit: u32): u32 {
  exchange.reserve(to - from);
  return tidyInto(exchange.start, from, to, mode, limit);
}

function tidyInto(target: usize, from: u32, to: u32, mode: u32, limit: u32): u32 {
  const end = capture.start + to;
  let at = capture.start + from;
  let out = target;
  while (at < end && out - target < limit) {
    const bytes = v128.load(at);
    const blanks = i8x16.bitmask(i8x16.le_u(bytes, i8x16.splat(0x20)));
    const spaces = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0x20)));
    // A lone space after text needs no care, unless it may be the last byte.
    const lone = spaces & ~(blanks >> 1) & 0x7ffe & (end - at > 16 ? -1 : 0);
    const plain = min(<usize>ctz((blanks & ~lone) | 0x10000), end - at);
    v128.store(out, bytes);
    at += plain;
    out += plain;
    if (plain) continue;
    if (load<u8>(at) === SPLIT && (++at === end || load<u8>(at) > 0x20)) {
      // Stored text parts the words as the index does, so that a snippet can mark them.
      const next = <u32>load<u8>(at);
      const startsWord = next >= 0x80 || (next | 0x20) - 0x61 < 26 || next - 0x30 < 10;
      if (mode === TIDY_ALL && startsWord && at < end && out > target) store<u8>(out++, 0x20);
      continue;
    }
    const blanksStart = at;
    let boundary = false;
    for (; at < end && load<u8>(at) <= 0x20; at++) if (load<u8>(at) === BOUNDARY) boundary = true;
    if (out === target || at === end) continue;
    if (mode === TIDY_ALL) store<u8>(out++, boundary ? 0x0a : 0x20);
    else if (boundary) store<u8>(out++, 0x20);
    else out = copyBlanks(blanksStart, at, out, mode);
  }
  return <u32>(out - target);
}

/** Where a heading lies in the capture, and afterwards in the text. */
@unmanaged
class Heading {
  from: u32;
  to: u32;
  startsSection: u32;
}

/** How much of the capture `outlineCapture` has copied, and the length of its text. */
let outlined: u32 = 0;
let textLength: u32 = 0;

/** Adds the capture up to `to` on a new line, and returns where that starts. */
function addUpTo(to: u32): u32 {
  const end = min(max(to, outlined), <u32>capture.used);
  const start = textLength + <u32>(textLength > 0);
  const length = tidyInto(exchange.start + start, outlined, end, TIDY_ALL, u32.MAX_VALUE);
  outlined = end;
  if (!length) return textLength;
  if (textLength) store<u8>(exchange.start + textLength, 0x0a);
  textLength = start + length;
  return start;
}

/** `tidyCapture` for the whole text, with each heading on one line, and `mark` before each that starts a section. */
export function outlineCapture(headings: usize, count: u32, mark: u32): u32 {
  exchange.reserve(capture.used + 4 * count + 1);
  outlined = textLength = 0;
  for (let number: u32 = 0; number < count; number++) {
    const heading = changetype<Heading>(headings + number * offsetof<Heading>());
    addUpTo(heading.from);
    if (heading.startsSection) store<u8>(exchange.start + textLength++, mark);
    heading.from = addUpTo(heading.to);
    heading.to = textLength;
    for (let at = exchange.start + heading.from; at < exchange.start + textLength; at++) {
      if (load<u8>(at) === 0x0a) store<u8>(at, 0x20);
    }
  }
  addUpTo(<u32>capture.used);
  return textLength;
}
