// Scans text and ordinary tags. At anything else it stops, and the general parser reads that one piece.
import {
  EMPHASIS,
  EMPTY_TAG,
  END_TAG,
  ENDS_WORD,
  GAP_AT_END,
  GAP_AT_START,
  HEADING,
  NEEDS_ATTRIBUTES,
  REPORTED,
  ROLE_BITS,
  SCAN_REFERENCES,
  SKIP_COMMENTS,
  SKIP_DECLARATIONS,
  SKIPS_CONTENT,
  SPLITS_WORD,
  START_TAG,
} from "../constants";
import { captureSplit } from "./capture";
import { describeTag, reportTag, reportTagWithAttributes } from "./host";
import { findEither, firstBytes, lowerCase } from "./memory";
import { MAX_NAME_LENGTH, slotForName } from "./names";
import { endRun, isInRun } from "./runs";
import { mark } from "./structure";
import { breakText, scanText } from "./text";

const LESS_THAN: u8 = 0x3c;
const GREATER_THAN: u8 = 0x3e;
const SLASH: u8 = 0x2f;
const EQUALS: u8 = 0x3d;
const DASH: u8 = 0x2d;
/** `<!--`, as four bytes load. */
const COMMENT_START: u32 = 0x2d2d213c;
/** No place in a document has this address. */
const IRREGULAR: usize = 0;

/** Whether the tag that `findTagEnd` last read closes itself. */
let selfClosing = false;

function isBlank(byte: u32): bool {
  return byte === 0x20 || byte === 0x0a || byte === 0x09 || byte === 0x0d || byte === 0x0c;
}

function endsName(byte: u32): bool {
  return byte === GREATER_THAN || byte === SLASH || isBlank(byte);
}

/** The place of the `>` that ends a start tag, from the end of its name. */
function findTagEnd(nameEnd: usize, end: usize): usize {
  let from = nameEnd;
  while (true) {
    const at = findEither(from, end, EQUALS, GREATER_THAN);
    if (at >= end) return IRREGULAR;
    if (load<u8>(at) === GREATER_THAN) {
      let last = at;
      while (last > from && isBlank(load<u8>(last - 1))) last--;
      selfClosing = last > from && load<u8>(last - 1) === SLASH;
      return at;
    }
    const before = load<u8>(at - 1);
    if (at === from || before <= 0x20 || before === SLASH) return IRREGULAR;
    const quote = load<u8>(at + 1);
    if (quote === 0x22 || quote === 0x27) {
      from = findEither(at + 2, end, quote, quote) + 1;
    } else {
      if (isBlank(quote)) return IRREGULAR;
      from = at + 1;
      while (from < end && load<u8>(from) !== GREATER_THAN && !isBlank(load<u8>(from))) from++;
    }
  }
}

/** The place of the end tag that has the name at `name`, or `end`. */
export function findEndTag(start: usize, end: usize, name: usize, length: u32): usize {
  const wanted = firstBytes(lowerCase(v128.load(name)), length);
  let at = findEither(start, end, LESS_THAN, LESS_THAN);
  for (; at + length + 2 < end; at = findEither(at + 1, end, LESS_THAN, LESS_THAN)) {
    if (load<u8>(at + 1) !== SLASH || !endsName(load<u8>(at + 2 + length))) continue;
    if (!v128.any_true(v128.xor(firstBytes(lowerCase(v128.load(at + 2)), length), wanted))) return at;
  }
  return end;
}

/** Does what a tag's role asks, for this scanner and for the general parser alike. */
export function applyTag(description: u32, kind: u32): void {
  if (description & REPORTED) {
    reportTag(description >> ROLE_BITS, kind);
    return;
  }
  if (description & ENDS_WORD) {
    const startGap = <u32>((kind & START_TAG) !== 0 && (description & GAP_AT_START) !== 0);
    breakText(startGap + <u32>((kind & END_TAG) !== 0 && (description & GAP_AT_END) !== 0));
  } else if (description & SPLITS_WORD) {
    if (isInRun()) captureSplit();
    endRun();
  }
  if (description & (EMPHASIS | HEADING) && kind !== EMPTY_TAG) mark((description & HEADING) !== 0, kind === START_TAG);
}

/** Takes the tag whose `<` is at `start`, and returns the place after it. */
function scanTag(start: usize, end: usize): usize {
  const closing = load<u8>(start + 1) === SLASH;
  const name = start + 1 + <usize>closing;
  if ((<u32>load<u8>(name) | 0x20) - 0x61 >= 26) return IRREGULAR;
  const bytes = v128.load(name);
  const marks = v128.or(i8x16.eq(bytes, i8x16.splat(GREATER_THAN)), i8x16.eq(bytes, i8x16.splat(SLASH)));
  const length = <u32>ctz(i8x16.bitmask(v128.or(marks, i8x16.le_u(bytes, i8x16.splat(0x20)))) | 0x10000);
  const nameEnd = name + length;
  if (length > MAX_NAME_LENGTH || nameEnd >= end) return IRREGULAR;

  let tagEnd = nameEnd;
  let kind = closing ? END_TAG : START_TAG;
  if (load<u8>(nameEnd) !== GREATER_THAN) {
    if (closing || !endsName(load<u8>(nameEnd))) return IRREGULAR;
    tagEnd = inline.always(findTagEnd(nameEnd, end));
    if (tagEnd === IRREGULAR) return IRREGULAR;
    if (selfClosing) kind = EMPTY_TAG;
  }

  const slot = inline.always(slotForName(lowerCase(bytes), length));
  if (!slot.known) {
    slot.answer = describeTag(name, length);
    slot.known = true;
  }
  const description = slot.answer;
  if (description & NEEDS_ATTRIBUTES && tagEnd > nameEnd) {
    reportTagWithAttributes(description >> ROLE_BITS, kind, nameEnd, tagEnd);
  } else if (description) applyTag(description, kind);
  return description & SKIPS_CONTENT && kind === START_TAG ? findEndTag(tagEnd + 1, end, name, length) : tagEnd + 1;
}

/** The place after a comment that has no `--` inside, and does not end as `index` does. */
function skipComment(text: usize, end: usize): usize {
  if (load<u8>(text) === GREATER_THAN || load<u8>(text) === DASH) return IRREGULAR;
  let at = findEither(text, end, DASH, DASH);
  while (at + 2 < end && load<u8>(at + 1) !== DASH) at = findEither(at + 2, end, DASH, DASH);
  if (at + 2 >= end || load<u8>(at + 2) !== GREATER_THAN) return IRREGULAR;
  let last = at - 1;
  while (load<u8>(last) <= 0x20) last--;
  return load<u8>(last) >= 0x80 || (load<u8>(last) | 0x20) === 0x78 ? IRREGULAR : at + 3;
}

function skipCommentOrDeclaration(start: usize, end: usize, mode: u32): usize {
  if (load<u32>(start) === COMMENT_START) return mode & SKIP_COMMENTS ? skipComment(start + 4, end) : IRREGULAR;
  const isDoctype = load<u8>(start + 1) === 0x21 && (load<u32>(start + 2) | 0x20202020) === 0x74636f64;
  if (!(mode & SKIP_DECLARATIONS) || !(isDoctype || load<u8>(start + 1) === 0x3f)) return IRREGULAR;
  const close = findEither(start, end, GREATER_THAN, GREATER_THAN);
  return close < end ? close + 1 : IRREGULAR;
}

/** Returns `end`, or the place of a `<` that the general parser must read. */
export function scanMarkup(start: usize, end: usize, mode: u32): usize {
  const references = (mode & SCAN_REFERENCES) !== 0;
  let at = start;
  while (at < end) {
    if (load<u8>(at) !== LESS_THAN) {
      at = scanText(at, end, references, true);
      if (at >= end) break;
    }
    let next = scanTag(at, end);
    if (next === IRREGULAR) next = skipCommentOrDeclaration(at, end, mode);
    if (next === IRREGULAR) return at;
    at = next;
  }
  return end;
}
