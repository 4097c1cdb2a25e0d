// Encodes terms: for each its positions, its postings and its skip table. Typed for JavaScript in ../postings-encoder.ts.
import { COUNTED, FREQUENCY_SHIFT, LONG, PLAIN_BODY, PLAIN_TEXT, SKIP_BYTES, SKIP_INTERVAL, SPECIAL } from "./format";

/** The document and the structure, then the position. */
const OCCURRENCE_BYTES: usize = 8;

function putVarint(start: usize, value: u32): usize {
  let at = start;
  let rest = value;
  for (; rest >= 0x4000; rest >>= 7) store<u8>(at++, rest | 0x80);
  // One byte is about as likely as two, so a branch would be guessed wrong.
  const more = <u32>(rest >= 0x80);
  store<u16>(at, (rest & 0x7f) | (more << 7) | ((rest >> 7) << 8));
  return at + 1 + more;
}

function usualStructure(start: usize, end: usize): u32 {
  for (let at = start; at < end; at += OCCURRENCE_BYTES) {
    const structure = <u32>load<u8>(at);
    if (structure === PLAIN_BODY || structure === PLAIN_TEXT) return structure;
  }
  return PLAIN_BODY;
}

/** Each delta says whether a new structure follows. */
function putSpecialPositions(target: usize, start: usize, end: usize, usual: u32): usize {
  let out = target;
  let previous: u32 = 0;
  let current = usual;
  for (let at = start; at < end; at += OCCURRENCE_BYTES) {
    const structure = <u32>load<u8>(at);
    const position = load<u32>(at, 4);
    out = putVarint(out, ((position - previous) << 1) | <u32>(structure !== current));
    if (structure !== current) store<u8>(out++, structure);
    current = structure;
    previous = position;
  }
  return out;
}

function putFlagCounts(target: usize, start: usize, end: usize): usize {
  let flags: u32 = 0;
  for (let at = start; at < end; at += OCCURRENCE_BYTES) flags |= <u32>load<u8>(at) & COUNTED;
  store<u8>(target, flags);
  let out = target + 1;
  for (; flags; flags &= flags - 1) {
    const flag: u32 = 1 << ctz(flags);
    let count: u32 = 0;
    for (let at = start; at < end; at += OCCURRENCE_BYTES) count += <u32>((<u32>load<u8>(at) & flag) !== 0);
    out = putVarint(out, count);
  }
  return out;
}

/** Most terms have a few bytes, for which `memory.copy` is slow. It may write 16 bytes too many. */
function append(target: usize, start: usize, end: usize): usize {
  for (let done: usize = 0; start + done < end; done += 16) v128.store(target + done, v128.load(start + done));
  return target + (end - start);
}

function putTerm(target: usize, start: usize, end: usize, postings: usize, skips: usize, entry: usize): usize {
  const usual = usualStructure(start, end);
  let out = target;
  let postingsEnd = postings;
  let skipsEnd = skips;
  let documents: u32 = 0;
  let nextSkip = SKIP_INTERVAL;
  let previousDocument: u32 = u32.MAX_VALUE;
  for (let at = start; at < end; documents++) {
    if (documents === nextSkip) {
      store<u32>(skipsEnd, previousDocument);
      store<u32>(skipsEnd, postingsEnd - postings, 4);
      store<u32>(skipsEnd, out - target, 8);
      skipsEnd += SKIP_BYTES;
      nextSkip += SKIP_INTERVAL;
    }
    const first = at;
    const firstByte = out;
    const document = load<u32>(at) >> 8;

    // Most postings are plain, so write this one as plain and start again if it proves not to be.
    const plain = (document << 8) | usual;
    for (let previous: u32 = 0; at < end && load<u32>(at) === plain; at += OCCURRENCE_BYTES) {
      out = inline.always(putVarint(out, load<u32>(at, 4) - previous));
      previous = load<u32>(at, 4);
    }
    const plainEnd = at;
    while (at < end && load<u32>(at) >> 8 === document) at += OCCURRENCE_BYTES;
    const special = at !== plainEnd;
    if (special) out = putSpecialPositions(firstByte, first, at, usual);

    const frequency = <u32>((at - first) / OCCURRENCE_BYTES);
    const extra = <u32>(out - firstByte) - frequency;
    const head = (frequency << FREQUENCY_SHIFT) | (special ? SPECIAL : 0) | min(extra, LONG);
    postingsEnd = inline.always(putVarint(postingsEnd, document - previousDocument - 1));
    postingsEnd = inline.always(putVarint(postingsEnd, head));
    if (extra >= LONG) postingsEnd = putVarint(postingsEnd, extra - LONG);
    if (special) postingsEnd = putFlagCounts(postingsEnd, first, at);
    previousDocument = document;
  }
  const termEnd = append(append(out, postings, postingsEnd), skips, skipsEnd);
  store<u32>(entry, termEnd - target);
  store<u32>(entry, documents, 4);
  store<u32>(entry, ((<u32>(out - target)) << 1) | <u32>(usual === PLAIN_BODY), 8);
  return termEnd;
}

/** All but `count` are addresses. `postings` and `skips` are room to work in. Returns where the output ends. */
export function encode(
  count: u32,
  offsets: usize,
  occurrences: usize,
  postings: usize,
  skips: usize,
  entries: usize,
  output: usize,
): usize {
  let out = output;
  let start = occurrences;
  for (let term: u32 = 0; term < count; term++) {
    const offset = offsets + (term << 2);
    const end = start + <usize>(load<u32>(offset, 4) - load<u32>(offset)) * OCCURRENCE_BYTES;
    out = putTerm(out, start, end, postings, skips, entries + term * 12);
    start = end;
  }
  return out;
}
