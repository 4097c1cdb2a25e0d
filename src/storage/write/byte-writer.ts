export const MAX_VARINT_BYTES = 5;

/** Seven bits a byte, the lowest first. `value` is read as unsigned 32 bits. Returns the offset after it. */
export function putVarint(bytes: Uint8Array, offset: number, value: number): number {
  let at = offset;
  let rest = value | 0;
  while ((rest & ~0x7f) !== 0) {
    bytes[at++] = rest | 0x80;
    rest >>>= 7;
  }
  bytes[at] = rest;
  return at + 1;
}

const LONE_SURROGATE = /\p{Surrogate}/u;
/** Below this, a loop beats making a view for a native copy. */
const SHORT_COPY = 48;

/** A growing buffer. Hot loops `reserve` once, then write to `bytes` and set `length` themselves. */
export class ByteWriter {
  bytes: Buffer;
  length = 0;

  /** `room` is a number of bytes, or memory to write over. */
  constructor(room: number | ArrayBuffer = 1024) {
    this.bytes = typeof room === "number" ? Buffer.allocUnsafe(room) : Buffer.from(room);
  }

  reserve(count: number): Buffer {
    if (this.length + count > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.length + count, this.bytes.length * 2));
      larger.set(this.written());
      this.bytes = larger;
    }
    return this.bytes;
  }

  written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  varint(value: number): void {
    this.length = putVarint(this.reserve(MAX_VARINT_BYTES), this.length, value);
  }

  uint32(value: number): void {
    this.length = this.reserve(4).writeUInt32LE(value, this.length);
  }

  double(value: number): void {
    this.length = this.reserve(8).writeDoubleLE(value, this.length);
  }

  copy(source: Uint8Array, start = 0, end = source.length): void {
    const bytes = this.reserve(end - start);
    if (end - start < SHORT_COPY) {
      for (let from = start, to = this.length; from < end; from++, to++) bytes[to] = source[from];
    } else {
      bytes.set(source.subarray(start, end), this.length);
    }
    this.length += end - start;
  }

  /** UTF-8, or UTF-16 for a string that UTF-8 would change. */
  string(value: string): void {
    if (value.length < SHORT_COPY && this.#shortAscii(value)) return;
    const encoding = LONE_SURROGATE.test(value) ? "utf16le" : "utf8";
    const length = Buffer.byteLength(value, encoding);
    this.varint(length * 2 + (encoding === "utf8" ? 0 : 1));
    this.reserve(length).write(value, this.length, length, encoding);
    this.length += length;
  }

  #shortAscii(value: string): boolean {
    const bytes = this.reserve(value.length + 1);
    let at = this.length;
    bytes[at++] = value.length * 2;
    for (let index = 0; index < value.length; index++) {
      const code = value.charCodeAt(index);
      if (code >= 0x80) return false;
      bytes[at++] = code;
    }
    this.length = at;
    return true;
  }
}
