// A norm is a field's length in one byte, rounded down to its five leading bits. Bounds use norms, since four times as
// many stay in the processor's cache. Scores use the lengths themselves.
import { cachedPage, claimPage, pageAt } from "../../../storage/assembly/page-cache";
import { PAGE_BYTES } from "../../../storage/format/constants";
import { LENGTHS_PER_PAGE, NORMS_PER_PAGE } from "../kernel-layout";

/** It stands for all longer fields too. */
export const GREATEST_NORM: u32 = 255;

const made = memory.data(PAGE_BYTES, 16);

function normOfLength(length: u32): u32 {
  const shift = max<i32>(27 - clz(length), 0);
  return min<u32>(16 * shift + (length >> shift), GREATEST_NORM);
}

/** The least length that has this norm. */
export function lengthOfNorm(norm: u32): i32 {
  const shift = max<i32>((norm >> 4) - 1, 0);
  return (norm - 16 * shift) << shift;
}

function makePage(lengths: u32, norms: u32, page: u32): usize {
  const parts: u32 = NORMS_PER_PAGE / LENGTHS_PER_PAGE;
  for (let part: u32 = 0; part < parts && lengths + page * parts + part < norms; part++) {
    const source = pageAt(lengths, page * parts + part);
    for (let place: u32 = 0; place < <u32>LENGTHS_PER_PAGE; place++) {
      store<u8>(made + part * LENGTHS_PER_PAGE + place, normOfLength(load<u32>(source + 4 * place)));
    }
  }
  const target = claimPage(norms + page);
  memory.copy(target, made, PAGE_BYTES);
  return target;
}

/** `lengths` is the first page of the field's lengths. Those of its norms follow them, from `norms` on. */
export function readNorm(lengths: u32, norms: u32, doc: u32): u32 {
  const page = doc / NORMS_PER_PAGE;
  const address = cachedPage(norms + page);
  return load<u8>((address ? address : makePage(lengths, norms, page)) + (doc % NORMS_PER_PAGE));
}
