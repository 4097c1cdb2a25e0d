import { crc32 } from "node:zlib";
import { CHECKSUM_BYTES, type Extent, PAGE_BYTES, PAGE_CONTENT } from "../format/layout.js";
import { type ByteSource, damaged } from "./byte-source.js";

const PAGES_PER_CHUNK = 64;
const NO_BYTES = Buffer.alloc(0);

/** The content of an extent. No byte leaves here before its page has passed its checksum. */
export class Pages {
  readonly source: ByteSource;
  readonly extent: Extent;
  /** Of the content. */
  readonly length: number;
  readonly #pageCount: number;
  /** The content of one or more pages, by the first one's number. */
  readonly #runs = new Map<number, Buffer>();

  constructor(source: ByteSource, extent: Extent) {
    this.source = source;
    this.extent = extent;
    this.#pageCount = Math.ceil(extent.length / PAGE_BYTES);
    this.length = extent.length - this.#pageCount * CHECKSUM_BYTES;
  }

  /** The result is shared with the cache: do not change it. */
  read(offset: number, length: number): Buffer {
    if (offset >>> 0 !== offset || length >>> 0 !== length || offset + length > this.length) throw this.malformed();
    if (length === 0) return NO_BYTES;
    const first = Math.floor(offset / PAGE_CONTENT);
    const start = offset - first * PAGE_CONTENT;
    let run = this.#runs.get(first);
    if (run === undefined || run.length < start + length) {
      run = this.#content(first, Math.ceil((start + length) / PAGE_CONTENT));
      this.source.cache.keep(this.#runs, first, run, run.length);
    }
    return run.subarray(start, start + length);
  }

  /** A copy that a typed array of any width can view. */
  readAligned(offset: number, length: number): ArrayBuffer {
    return new Uint8Array(this.read(offset, length)).buffer;
  }

  readJson<Value>(offset: number, length: number, isSound: (value: Value) => boolean): Value {
    const text = this.read(offset, length).toString();
    try {
      const value: Value = JSON.parse(text);
      if (isSound(value)) return value;
    } catch {
      // It is no JSON, or it lacks a member.
    }
    throw this.malformed();
  }

  /** The error for content that passes its checksums and still makes no sense. */
  malformed(): Error {
    return damaged(this.source.name, `damaged: the part at byte ${this.extent.offset} is malformed`);
  }

  /** Checks every page, and hands them on as they stand in the file, in one buffer that is filled again. */
  verify(take?: (chunk: Buffer) => void): void {
    const spare = Buffer.allocUnsafeSlow(Math.min(PAGES_PER_CHUNK * PAGE_BYTES, this.extent.length));
    for (let first = 0; first < this.#pageCount; first += PAGES_PER_CHUNK) {
      const chunk = this.#verified(first, PAGES_PER_CHUNK, spare);
      take?.(chunk);
    }
  }

  #content(first: number, count: number): Buffer {
    const bytes = this.#verified(first, count);
    for (let page = 1; page < count; page++) {
      bytes.copyWithin(page * PAGE_CONTENT, page * PAGE_BYTES, page * PAGE_BYTES + PAGE_CONTENT);
    }
    return bytes.subarray(0, bytes.length - count * CHECKSUM_BYTES);
  }

  #verified(first: number, count: number, spare?: Buffer): Buffer {
    const { source, extent } = this;
    const offset = extent.offset + first * PAGE_BYTES;
    const length = Math.min(count * PAGE_BYTES, extent.length - first * PAGE_BYTES);
    const bytes = source.read(offset, length, spare);
    if (bytes.length < length) throw damaged(source.name, "truncated");
    for (let start = 0, page = first; start < length; start += PAGE_BYTES, page++) {
      const end = Math.min(start + PAGE_BYTES, length) - CHECKSUM_BYTES;
      if (end <= start || crc32(bytes.subarray(start, end), (extent.salt + page) >>> 0) !== bytes.readUInt32LE(end)) {
        throw damaged(source.name, `damaged: the page at byte ${offset + start} fails its checksum`);
      }
    }
    return bytes;
  }
}
