import { PAGE_BYTES, PAGE_CONTENT } from "../format/constants.js";
import { CHECKSUM_BYTES, type Extent } from "../format/layout.js";
import { viewOf } from "../format/slot.js";
import { crc32, decodeText } from "../platform.js";
import { type ByteSource, damaged } from "./byte-source.js";

const PAGES_PER_CHUNK = 64;
const NO_BYTES = new Uint8Array(0);

let spare = NO_BYTES;

/** The content of an extent. No byte leaves here before its page has passed its checksum. */
export class Pages {
  readonly source: ByteSource;
  readonly extent: Extent;
  /** Of the content. */
  readonly length: number;
  readonly pageCount: number;
  /** The content of one or more pages, by the first one's number. */
  readonly #runs = new Map<number, Uint8Array>();

  constructor(source: ByteSource, extent: Extent) {
    this.source = source;
    this.extent = extent;
    this.pageCount = Math.ceil(extent.length / PAGE_BYTES);
    this.length = extent.length - this.pageCount * CHECKSUM_BYTES;
  }

  /** The result is shared with the cache: do not change it. */
  read(offset: number, length: number): Uint8Array {
    const start = offset % PAGE_CONTENT;
    return this.around(offset, length).subarray(start, start + length);
  }

  /** `read` without the cost of a view: the bytes start at `offset % PAGE_CONTENT` of the result. */
  around(offset: number, length: number): Uint8Array {
    if (offset >>> 0 !== offset || length >>> 0 !== length || offset + length > this.length) throw this.malformed();
    if (length === 0) return NO_BYTES;
    const first = Math.floor(offset / PAGE_CONTENT);
    const end = offset - first * PAGE_CONTENT + length;
    const known = this.#runs.get(first);
    if (known !== undefined && known.length >= end) return known;
    const run = this.#content(first, Math.ceil(end / PAGE_CONTENT));
    return this.source.cache.keep(this.#runs, first, run, run.length);
  }

  /** A copy that a typed array of any width can view. */
  readAligned(offset: number, length: number): ArrayBuffer {
    return new Uint8Array(this.read(offset, length)).buffer;
  }

  readJson<Value>(offset: number, length: number, isSound: (value: Value) => boolean): Value {
    const text = decodeText(this.read(offset, length));
    try {
      const value: Value = JSON.parse(text);
      if (isSound(value)) return value;
    } catch {
      // It is no JSON, or it lacks a member.
    }
    throw this.malformed();
  }

  /** The JSON that ends a segment or a table, before its length. */
  readDirectory<Value>(isSound: (value: Value) => boolean): Value {
    const length = viewOf(this.read(this.length - 4, 4)).getUint32(0, true);
    return this.readJson(this.length - 4 - length, length, isSound);
  }

  /** Hands over whole pages, checksums and all, and keeps none. */
  loadPages(first: number, count: number, put: (page: number, bytes: Uint8Array) => void): void {
    if (first >= this.pageCount) throw this.malformed();
    if (spare.length < count * PAGE_BYTES) spare = new Uint8Array(count * PAGE_BYTES);
    const bytes = this.#verified(first, count, spare);
    for (let start = 0; start < bytes.length; start += PAGE_BYTES) {
      put(first + start / PAGE_BYTES, bytes.subarray(start, start + PAGE_BYTES));
    }
  }

  /** The error for content that passes its checksums and still makes no sense. */
  malformed(): Error {
    return damaged(this.source.name, `damaged: the part at byte ${this.extent.offset} is malformed`);
  }

  /** Checks every page, and hands them on as they stand in the file, in one buffer that is filled again. */
  verify(take?: (chunk: Uint8Array) => void): void {
    const room = new Uint8Array(Math.min(PAGES_PER_CHUNK * PAGE_BYTES, this.extent.length));
    for (let first = 0; first < this.pageCount; first += PAGES_PER_CHUNK) {
      const chunk = this.#verified(first, PAGES_PER_CHUNK, room);
      take?.(chunk);
    }
  }

  #content(first: number, count: number): Uint8Array {
    const bytes = this.#verified(first, count);
    for (let page = 1; page < count; page++) {
      bytes.copyWithin(page * PAGE_CONTENT, page * PAGE_BYTES, page * PAGE_BYTES + PAGE_CONTENT);
    }
    return bytes.subarray(0, bytes.length - count * CHECKSUM_BYTES);
  }

  #verified(first: number, count: number, room?: Uint8Array): Uint8Array {
    const { source, extent } = this;
    const offset = extent.offset + first * PAGE_BYTES;
    const length = Math.min(count * PAGE_BYTES, extent.length - first * PAGE_BYTES);
    const bytes = source.read(offset, length, room);
    if (bytes.length < length) throw damaged(source.name, "truncated");
    const view = viewOf(bytes);
    for (let start = 0, page = first; start < length; start += PAGE_BYTES, page++) {
      const end = Math.min(start + PAGE_BYTES, length) - CHECKSUM_BYTES;
      if (end <= start || crc32(bytes.subarray(start, end), (extent.salt + page) >>> 0) !== view.getUint32(end, true)) {
        throw damaged(source.name, `damaged: the page at byte ${offset + start} fails its checksum`);
      }
    }
    return bytes;
  }
}
