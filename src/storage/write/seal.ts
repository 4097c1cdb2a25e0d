import { PAGE_BYTES, PAGE_CONTENT } from "../format/constants.js";
import { CHECKSUM_BYTES, SALT_BYTES } from "../format/layout.js";
import { crc32 } from "../platform.js";
import { ByteWriter } from "./byte-writer.js";

export function newSalt(): number {
  return Math.floor(Math.random() * 2 ** 32);
}

/** Puts the checksum after the `size` bytes of a page's content. */
function sealPage(bytes: Buffer, start: number, size: number, salt: number, number: number): void {
  const page = new Uint8Array(bytes.buffer, bytes.byteOffset + start, size);
  bytes.writeUInt32LE(crc32(page, (salt + number) >>> 0), start + size);
}

/** Turns what has been written from `first` on into a salt, and then pages that each end in a checksum. */
export function sealInPlace(output: ByteWriter, first = 0): Uint8Array {
  const length = output.length - first;
  const pageCount = Math.ceil(length / PAGE_CONTENT);
  const added = SALT_BYTES + pageCount * CHECKSUM_BYTES;
  const bytes = output.reserve(added);
  const salt = newSalt();
  for (let number = pageCount - 1; number >= 0; number--) {
    const from = first + number * PAGE_CONTENT;
    const start = first + SALT_BYTES + number * PAGE_BYTES;
    const size = Math.min(PAGE_CONTENT, output.length - from);
    bytes.copyWithin(start, from, from + size);
    sealPage(bytes, start, size, salt, number);
  }
  bytes.writeUInt32LE(salt, first);
  output.length += added;
  return output.written();
}

export function seal(content: Uint8Array): Uint8Array {
  const output = new ByteWriter();
  output.copy(content);
  return sealInPlace(output);
}

const PAGES_PER_CHUNK = 128;

/** Seals content that is too large for memory, and hands its pages on in one buffer that is filled again. */
export class PageWriter {
  readonly salt = newSalt();
  readonly #put: (pages: Uint8Array) => void;
  readonly #chunk = Buffer.allocUnsafeSlow(PAGES_PER_CHUNK * PAGE_BYTES);
  #pages = 0;
  /** Where the open page starts in the chunk, and its bytes so far. */
  #start = 0;
  #size = 0;

  constructor(put: (pages: Uint8Array) => void) {
    this.#put = put;
  }

  copy(content: Uint8Array): void {
    for (let done = 0; done < content.length; ) {
      const part = content.subarray(done, done + PAGE_CONTENT - this.#size);
      this.#chunk.set(part, this.#start + this.#size);
      this.#size += part.length;
      done += part.length;
      if (this.#size === PAGE_CONTENT) this.#closePage();
      if (this.#start === this.#chunk.length) this.finish();
    }
  }

  finish(): void {
    if (this.#size > 0) this.#closePage();
    this.#put(this.#chunk.subarray(0, this.#start));
    this.#start = 0;
  }

  #closePage(): void {
    sealPage(this.#chunk, this.#start, this.#size, this.salt, this.#pages++);
    this.#start += this.#size + CHECKSUM_BYTES;
    this.#size = 0;
  }
}

/** What ends a segment's terms or a table: JSON, and its length. */
export function encodeDirectory(directory: object): Uint8Array {
  const output = new ByteWriter();
  output.copy(Buffer.from(JSON.stringify(directory)));
  output.uint32(output.length);
  return output.written();
}
