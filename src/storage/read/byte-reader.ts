import { viewOf } from "../format/slot.js";
import { decodeText } from "../platform.js";

/** Reads what `ByteWriter` wrote. Past the end it gives nonsense, and never throws. */
export class ByteReader {
  bytes: Uint8Array;
  /** Where it is `done`, if that is before the end of the bytes. */
  readonly end: number | undefined;
  at: number;

  constructor(bytes: Uint8Array, start = 0, end?: number) {
    this.bytes = bytes;
    this.end = end;
    this.at = start;
  }

  get done(): boolean {
    return this.at >= this.bytes.length || (this.end !== undefined && this.at >= this.end);
  }

  varint(): number {
    const { bytes } = this;
    let at = this.at;
    let byte = bytes[at++];
    let value = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      byte = bytes[at++];
      value |= (byte & 0x7f) << shift;
    }
    this.at = at;
    return value >>> 0;
  }

  skipVarints(count: number): void {
    let at = this.at;
    for (let left = count; left > 0; at++) left -= 1 - (this.bytes[at] >>> 7);
    this.at = at;
  }

  double(): number {
    this.at += 8;
    return this.at > this.bytes.length ? Number.NaN : viewOf(this.bytes).getFloat64(this.at - 8, true);
  }

  string(): string {
    const head = this.varint();
    const start = this.at;
    this.at += head >>> 1;
    return decodeText(this.bytes, start, this.at, head & 1 ? "utf16le" : "utf8");
  }

  skipString(): void {
    const head = this.varint();
    this.at += head >>> 1;
  }
}
