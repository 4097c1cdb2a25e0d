// A field's length in each document. The host gives them in four bytes, and they are kept in two as well, since twice as
// many then stay in the processor's cache.
import { cachedPage, claimPage, pageAt } from "../../../storage/assembly/page-cache";
import { PAGE_BYTES } from "../../../storage/format/constants";
import { LENGTHS_PER_PAGE, SHORT_LENGTHS_PER_PAGE } from "../kernel-layout";

/** It stands for all longer fields too. */
const LONG: u32 = 0xffff;

const made = memory.data(PAGE_BYTES, 16);

function makePage(lengths: u32, shortLengths: u32, page: u32): usize {
  const parts: u32 = SHORT_LENGTHS_PER_PAGE / LENGTHS_PER_PAGE;
  for (let part: u32 = 0; part < parts && lengths + page * parts + part < shortLengths; part++) {
    const source = pageAt(lengths, page * parts + part);
    for (let place: u32 = 0; place < <u32>LENGTHS_PER_PAGE; place++) {
      store<u16>(made + 2 * (part * LENGTHS_PER_PAGE + place), min(load<u32>(source + 4 * place), LONG));
    }
  }
  const target = claimPage(shortLengths + page);
  memory.copy(target, made, PAGE_BYTES);
  return target;
}

function readLong(lengths: u32, doc: u32): u32 {
  return load<u32>(pageAt(lengths, doc / LENGTHS_PER_PAGE) + 4 * (doc % LENGTHS_PER_PAGE));
}

/** `lengths` is the first page of the field's lengths. Those of the short ones follow them, from `shortLengths` on. */
export function readLength(lengths: u32, shortLengths: u32, doc: u32): u32 {
  const page = doc / SHORT_LENGTHS_PER_PAGE;
  const cached = inline.always(cachedPage(shortLengths + page));
  const address = cached ? cached : makePage(lengths, shortLengths, page);
  const length = <u32>load<u16>(address + 2 * (doc % SHORT_LENGTHS_PER_PAGE));
  return length < LONG ? length : readLong(lengths, doc);
}

/** `readLength` for many documents, into an array of u32. The reads have a loop of their own, so that many overlap. */
export function readLengths(lengths: u32, shortLengths: u32, docs: usize, count: u32, target: usize): void {
  const end = <usize>count * 4;
  let at: usize = 0;
  for (; at < end; at += 4) {
    const doc = load<u32>(docs + at);
    const page = inline.always(cachedPage(shortLengths + doc / SHORT_LENGTHS_PER_PAGE));
    if (!page) break;
    store<usize>(target + at, page + 2 * (doc % SHORT_LENGTHS_PER_PAGE));
  }
  let carries: u32 = 0;
  for (let place = target; place < target + at; place += 4) {
    const length = <u32>load<u16>(load<usize>(place));
    store<u32>(place, length);
    carries |= length + 1;
  }
  if (carries > LONG) at = 0;
  for (; at < end; at += 4) store<u32>(target + at, readLength(lengths, shortLengths, load<u32>(docs + at)));
}
