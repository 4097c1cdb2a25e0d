// Finds where the elements of an HTML page begin and end, before its text is scanned. It lists only those that have
// an id or that the host cares for, and asks the host once about each distinct start tag.
import {
  ELEMENT_COMMENT,
  ELEMENT_ENDS_SHIFT,
  ELEMENT_GROUP_SHIFT,
  ELEMENT_INLINE,
  ELEMENT_LINK,
  ELEMENT_LISTED,
  ELEMENT_RAW,
  ELEMENT_VOID,
} from "../constants";
import { describeElement, traitsOfElement } from "./host";
import { findEndTag } from "./markup";
import { allocate, exchange, findEither, firstBytes, hashVector, lowerCase, newRegion } from "./memory";

/** Places count from the start of the page. Text is counted in bytes that are not blank. See ListedElement. */
@unmanaged
class Listed {
  kind: i32;
  depth: u32;
  start: u32;
  contentStart: u32;
  contentEnd: u32;
  end: u32;
  textBefore: u32;
  text: u32;
  linkText: u32;
  links: u32;
  idStart: u32;
  idEnd: u32;
}

@unmanaged
class Open {
  name: u32;
  traits: u32;
  /** The place of its record in the list, or -1. */
  listed: i32;
}

@unmanaged
class Answer {
  key: u64;
  kind: i32;
  traits: u32;
}

/** Browsers stop nesting here too. Inline elements, which authors leave open, may take only half. */
const MAX_DEPTH: u32 = 512;
const ANSWER_BITS = 13;
const WATCHED_BITS = 14;
/** `h1` to `h6` share a name, since the end tag of one ends any other. */
const HEADING_NAME: u32 = 1;

const list = newRegion(1 << 20);
const stack = allocate(MAX_DEPTH << 4);
const answers = allocate(16 << ANSWER_BITS);
/** By `slotOfAttribute`. Two names may share a slot, which only costs the host some more questions. */
const watched = allocate(1 << WATCHED_BITS);

let base: usize = 0;
let depth: u32 = 0;
let text: u32 = 0;
let linkText: u32 = 0;
let links: u32 = 0;
let openLinks: u32 = 0;
let lastLinkEnd: usize = 0;

// What `readAttributes` found.
let key: u64 = 0;
let idStart: usize = 0;
let idEnd: usize = 0;
let selfClosing = false;

function slotOfAttribute(start: usize, end: usize): usize {
  const name = firstBytes(lowerCase(v128.load(start)), <u32>min(end - start, 16));
  return <usize>(hashVector(name, 0) >> (64 - WATCHED_BITS));
}

/** Tags that differ in the attribute whose name is in the exchange region are no longer the same to the host. */
export function watchAttribute(length: u32): void {
  store<u8>(watched + slotOfAttribute(exchange.start, exchange.start + length), 1);
}

function addToKey(start: usize, end: usize): void {
  for (let at = start; at < end; at += 16) key = hashVector(firstBytes(v128.load(at), <u32>min(end - at, 16)), key);
}

function skipBlanks(start: usize, end: usize): usize {
  let at = start;
  while (at < end && load<u8>(at) <= 0x20) at++;
  return at;
}

function endOfName(start: usize, end: usize): usize {
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    // `=` and `>` are neighbours.
    const signs = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(0x3d)), i8x16.splat(2));
    const others = v128.or(i8x16.eq(bytes, i8x16.splat(0x2f)), i8x16.le_u(bytes, i8x16.splat(0x20)));
    const found = i8x16.bitmask(v128.or(signs, others));
    if (found) return min(at + ctz(found), end);
  }
  return end;
}

/** Returns the place of the tag's `>`, or at least `end`. */
function readAttributes(start: usize, end: usize, isLink: bool): usize {
  let at = start;
  while (at < end) {
    const byte = load<u8>(at);
    if (byte === 0x3e) break;
    if (byte <= 0x20 || byte === 0x2f) {
      selfClosing = selfClosing || byte === 0x2f;
      at++;
      continue;
    }
    selfClosing = false;
    const name = at;
    const nameEnd = inline.always(endOfName(at + 1, end));
    at = inline.always(skipBlanks(nameEnd, end));
    let value = at;
    let valueEnd = at;
    if (load<u8>(at) === 0x3d) {
      value = at = inline.always(skipBlanks(at + 1, end));
      const quote = load<u8>(at);
      if (quote === 0x22 || quote === 0x27) {
        valueEnd = min(inline.always(findEither(++value, end, quote, quote)), end);
        at = valueEnd + 1;
      } else {
        while (at < end && load<u8>(at) > 0x20 && load<u8>(at) !== 0x3e) at++;
        valueEnd = at;
      }
    }
    const letters = load<u32>(name) | 0x20202020;
    const isId = nameEnd - name === 2 && <u16>letters === 0x6469;
    const isLinkPart = isLink && nameEnd - name === 4;
    // "name", and then "href": a link within the page is a kind of its own.
    if (isId || (isLinkPart && letters === 0x656d616e && !idStart)) {
      idStart = value;
      idEnd = valueEnd;
    } else if (isLinkPart && letters === 0x66657268) key += load<u8>(value) === 0x23 ? 1 : 2;
    if (load<u8>(watched + inline.always(slotOfAttribute(name, nameEnd)))) inline.always(addToKey(name, valueEnd));
  }
  return at;
}

function openAt(level: u32): Open {
  return changetype<Open>(stack + (level << 4));
}

function addRecord(kind: i32, start: usize, end: usize): i32 {
  const record = changetype<Listed>(list.extend(offsetof<Listed>()));
  record.kind = kind;
  record.depth = depth;
  record.start = <u32>(start - base);
  record.contentStart = record.contentEnd = record.end = <u32>(end - base);
  record.textBefore = text;
  record.text = record.linkText = record.links = 0;
  record.idStart = idStart ? <u32>(idStart - base) : 0;
  record.idEnd = idStart ? <u32>(idEnd - base) : 0;
  return <i32>(list.used - offsetof<Listed>());
}

/** Closes all elements from `level` inwards at `start`. The one at `level` ends at `end`, after its end tag. */
function closeFrom(level: u32, start: usize, end: usize): void {
  while (depth > level) {
    const open = openAt(--depth);
    if (open.traits & ELEMENT_LINK) {
      openLinks--;
      lastLinkEnd = end;
    }
    if (open.listed < 0) continue;
    const record = changetype<Listed>(list.start + open.listed);
    record.contentEnd = <u32>(start - base);
    record.end = <u32>((depth === level ? end : start) - base);
    record.text = text - record.textBefore;
    record.linkText = linkText - record.linkText;
    record.links = links - record.links;
  }
}

/** Closes the elements whose end tags were left out, with any inline ones that are still open inside them. */
function closeImplied(groups: u32, at: usize): void {
  for (let level = <i32>depth - 1; level >= 0; level--) {
    const traits = openAt(level).traits;
    if (groups & (1 << ((traits >> ELEMENT_GROUP_SHIFT) & 15))) closeFrom(level, at, at);
    else if (!(traits & ELEMENT_INLINE)) break;
  }
}

function openElement(start: usize, name: u32, nameEnd: usize, end: usize): usize {
  idStart = 0;
  selfClosing = false;
  const isLink = nameEnd === start + 2 && (load<u8>(start + 1) | 0x20) === 0x61;
  const after = inline.always(readAttributes(nameEnd, end, isLink)) + 1;
  if (after > end) return end;
  const slot = answers + ((<usize>(key >> (64 - ANSWER_BITS))) << 4);
  // A key may be in the neighbouring slot, or two common tags with one slot would push each other out.
  const neighbour = slot ^ 16;
  const answer = changetype<Answer>(select<usize>(neighbour, slot, load<u64>(neighbour) === key));
  if (answer.key !== key) {
    if (answer.key) v128.store(neighbour, v128.load(slot));
    answer.key = key;
    answer.kind = describeElement(<u32>(start - base));
    answer.traits = traitsOfElement(answer.kind);
  }
  const traits = answer.traits;
  if (traits >> ELEMENT_ENDS_SHIFT) closeImplied(traits >> ELEMENT_ENDS_SHIFT, start);
  const isListed = (traits & ELEMENT_LISTED) !== 0 || idStart !== 0 || (isLink && start === lastLinkEnd);
  const listed = isListed ? addRecord(answer.kind, start, after) : -1;
  if (traits & ELEMENT_RAW && !selfClosing) return findEndTag(after, end, start + 1, <u32>(nameEnd - start - 1));
  if (selfClosing || traits & ELEMENT_VOID || depth >= (traits & ELEMENT_INLINE ? MAX_DEPTH / 2 : MAX_DEPTH))
    return after;
  const open = openAt(depth++);
  open.name = name;
  open.traits = traits;
  open.listed = listed;
  if (isListed) {
    // The counts so far, from which closing it makes its own.
    const record = changetype<Listed>(list.start + listed);
    record.linkText = linkText;
    record.links = links;
  }
  if (traits & ELEMENT_LINK) {
    openLinks++;
    links++;
  }
  return after;
}

function endOfComment(start: usize, end: usize): usize {
  let at = findEither(start + 4, end, 0x3e, 0x3e);
  while (at < end && load<u16>(at - 2) !== 0x2d2d) at = findEither(at + 1, end, 0x3e, 0x3e);
  return min(at + 1, end);
}

/** Takes the markup whose `<` is at `start`, and returns the place after it. */
function takeMarkup(start: usize, end: usize): usize {
  const second = load<u8>(start + 1);
  const first = start + (second === 0x2f ? 2 : 1);
  if ((<u32>load<u8>(first) | 0x20) - 0x61 >= 26) {
    if (load<u32>(start) !== 0x2d2d213c) {
      return second === 0x21 || second === 0x3f ? findEither(start, end, 0x3e, 0x3e) + 1 : start + 1;
    }
    const after = endOfComment(start, end);
    idStart = 0;
    addRecord(ELEMENT_COMMENT, start, after);
    return after;
  }
  const nameEnd = inline.always(endOfName(first, end));
  const length = <u32>(nameEnd - first);
  key = hashVector(firstBytes(lowerCase(v128.load(first)), min(length, 16)), length);
  if (length > 16) addToKey(first + 16, nameEnd);
  const isHeading = length === 2 && (load<u8>(first) | 0x20) === 0x68 && <u32>load<u8>(first + 1) - 0x31 < 6;
  const name = isHeading ? HEADING_NAME : <u32>(key >> 32);
  if (second !== 0x2f) return inline.always(openElement(start, name, nameEnd, end));
  const after = load<u8>(nameEnd) === 0x3e ? nameEnd + 1 : min(findEither(nameEnd, end, 0x3e, 0x3e) + 1, end);
  let level = <i32>depth - 1;
  while (level >= 0 && openAt(level).name !== name) level--;
  if (level >= 0) inline.always(closeFrom(level, start, min(after, end)));
  return after;
}

/** Returns the number of bytes in the list, which is at `listedElements()` in the order of the start tags. */
export function listElements(start: usize, end: usize): u32 {
  base = start;
  list.used = 0;
  depth = text = linkText = links = openLinks = 0;
  lastLinkEnd = 0;
  for (let at = start; at < end; ) {
    const bytes = v128.load(at);
    const length = min(ctz(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0x3c))) | 0x10000), <i32>min(end - at, 16));
    const count = popcnt(i8x16.bitmask(i8x16.gt_u(bytes, i8x16.splat(0x20))) & ((1 << length) - 1));
    text += count;
    if (openLinks) linkText += count;
    at += length;
    if (length < 16 && at < end) at = inline.always(takeMarkup(at, end));
  }
  closeFrom(0, end, end);
  return <u32>list.used;
}

export function listedElements(): usize {
  return list.start;
}

export function textOfPage(): u32 {
  return text;
}
