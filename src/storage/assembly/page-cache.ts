// Checked pages of any number of extents, in the module's own memory. The host numbers all pages apart, from 1.
import { PAGE_BYTES, PAGE_CONTENT } from "../format/constants";
import { loadPages, malformed } from "./host";

const MAX_SLOTS: u32 = 1 << 14;
const HINTS: u32 = 1 << 17;
const MAX_READ_AHEAD: u32 = 16;

/** By the low bits of a page's number, the slot that it was last put in. The slot's owner says if it is still there. */
let hints: usize = 0;
let owners: usize = 0;
let slots: usize = 0;
let slotCount: u32 = 0;
/** Slots are filled in a ring, so the oldest page makes way. */
let nextSlot: u32 = 0;
let claims: u32 = 0;

/** Where bytes that lie in two pages are put together. */
const joined = memory.data(PAGE_BYTES + 64, 16);

/** Frees all of the heap but the cache, which comes first in it and keeps its pages. `count` may only grow. */
export function resetHeap(count: u32): void {
  if (count > slotCount) nextSlot = slotCount;
  slotCount = count;
  heap.reset();
  hints = heap.alloc(4 * (HINTS + MAX_SLOTS) + <usize>(count + 1) * PAGE_BYTES);
  owners = hints + 4 * HINTS;
  slots = owners + 4 * MAX_SLOTS;
}

/** Enough slots for twice the pages that have been loaded, within the bound. */
export function slotsWanted(): u32 {
  let count = max<u32>(slotCount, 256);
  while (count < MAX_SLOTS && count < claims * 2) count *= 2;
  return count;
}

/** The address of the page's content, or 0 if it is not in the cache. */
export function cachedPage(page: u32): usize {
  const slot = load<u32>(hints + ((page & (HINTS - 1)) << 2));
  return load<u32>(owners + (slot << 2)) === page ? slots + <usize>slot * PAGE_BYTES : 0;
}

/** Where the host must now put the page's content. */
export function claimPage(page: u32): usize {
  const slot = nextSlot;
  nextSlot = slot + 1 === slotCount ? 0 : slot + 1;
  claims = min(claims + 1, MAX_SLOTS);
  store<u32>(hints + ((page & (HINTS - 1)) << 2), slot);
  store<u32>(owners + (slot << 2), page);
  return slots + <usize>slot * PAGE_BYTES;
}

function fetchPage(first: u32, page: u32, wanted: u32): usize {
  let count: u32 = 1;
  while (count < wanted && !cachedPage(first + page + count)) count++;
  loadPages(first, page, count);
  return cachedPage(first + page);
}

/** The address of a page of the extent that starts at `first`. It holds until the cache is next used. */
export function pageAt(first: u32, page: u32): usize {
  const address = cachedPage(first + page);
  return address ? address : fetchPage(first, page, 1);
}

/** The content of an extent. */
@final
export class Pages {
  /** Set for a pass from start to end, in which so many pages are always loaded together. */
  readAhead: u32 = 0;
  /** Otherwise a missing page is loaded with those after it only between these offsets. */
  private aheadFrom: u32 = 0;
  private aheadTo: u32 = 1;

  constructor(
    readonly first: u32,
    readonly length: u32,
  ) {}

  /** Says that these bytes will probably be read in order. */
  @inline
  expect(from: u32, to: u32): void {
    this.aheadFrom = from;
    this.aheadTo = to;
  }

  /** The address of a page's worth of bytes or less. It holds until the cache is next used. */
  @inline
  bytes(offset: u32, length: u32): usize {
    const page = offset / PAGE_CONTENT;
    const within = offset - page * PAGE_CONTENT;
    const address = cachedPage(this.first + page);
    const isHere = address !== 0 && within + length <= <u32>PAGE_CONTENT && offset + length <= this.length;
    return isHere ? address + within : this.gather(offset, length);
  }

  private gather(offset: u32, length: u32): usize {
    if (length > <u32>PAGE_CONTENT || offset >= this.length || length > this.length - offset) malformed();
    const page = offset / PAGE_CONTENT;
    const within = offset - page * PAGE_CONTENT;
    const rest: u32 = PAGE_CONTENT - within;
    if (length <= rest) return this.page(page) + within;
    memory.copy(joined, this.page(page) + within, rest);
    memory.copy(joined + rest, this.page(page + 1), length - rest);
    return joined;
  }

  private page(page: u32): usize {
    const address = cachedPage(this.first + page);
    if (address) return address;
    const end = this.readAhead ? this.length : page >= this.aheadFrom / PAGE_CONTENT ? this.aheadTo : 1;
    const wanted = max((end - 1) / PAGE_CONTENT, page) - page + 1;
    return fetchPage(this.first, page, min(wanted, this.readAhead ? this.readAhead : MAX_READ_AHEAD));
  }
}
