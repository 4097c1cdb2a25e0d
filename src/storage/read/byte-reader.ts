/** Reads what `ByteWriter` wrote. Past the end it gives nonsense, and never throws. */
export class ByteReader {
  bytes: Buffer;
  at = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  get done(): boolean {
    return this.at >= this.bytes.length;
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

  double(): number {
    this.at += 8;
    return this.at > this.bytes.length ? Number.NaN : this.bytes.readDoubleLE(this.at - 8);
  }

  string(): string {
    const head = this.varint();
    const start = this.at;
    this.at += head >>> 1;
    return this.bytes.toString(head & 1 ? "utf16le" : "utf8", start, this.at);
  }

  skipString(): void {
    const head = this.varint();
    this.at += head >>> 1;
  }
}
