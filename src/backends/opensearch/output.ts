const ZERO = 0x30;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** A Buffer that grows. Callers may also make room, and then write at `length`. */
export class Output {
  /** Asking a Buffer for its memory is a slow call. */
  #memory = new ArrayBuffer(1 << 16);
  bytes: Buffer = Buffer.from(this.#memory);
  view = new DataView(this.#memory);
  length = 0;

  /** It may replace `bytes` and `view`. */
  makeRoom(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    this.#memory = new ArrayBuffer(2 * (this.length + count));
    const larger = Buffer.from(this.#memory);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = new DataView(this.#memory);
  }

  write(text: string): void {
    this.makeRoom(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  /** For a few bytes, a loop is quicker than a call into Node. */
  writeBytes(source: Uint8Array, start = 0, end = source.length): void {
    this.makeRoom(end - start);
    const { bytes } = this;
    let { length } = this;
    for (let at = start; at < end; at++) bytes[length++] = source[at];
    this.length = length;
  }

  /** For many. */
  append(source: Uint8Array): void {
    this.makeRoom(source.length);
    this.bytes.set(source, this.length);
    this.length += source.length;
  }

  /** As JSON. */
  writeNumber(value: number | undefined): void {
    if (value === undefined || value < 0 || !Number.isSafeInteger(value)) {
      this.write(JSON.stringify(value ?? null));
      return;
    }
    let digits = 1;
    for (let power = 10; power <= value; power *= 10) digits++;
    this.makeRoom(digits);
    this.length += digits;
    for (let at = this.length - 1, rest = value; digits > 0; digits--) {
      const tens = Math.floor(rest / 10);
      this.bytes[at--] = ZERO + (rest - 10 * tens);
      rest = tens;
    }
  }

  /** As JSON. */
  writeString(text: string): void {
    this.makeRoom(text.length + 2);
    const { bytes } = this;
    let { length } = this;
    bytes[length++] = QUOTE;
    for (let index = 0; index < text.length; index++) {
      const unit = text.charCodeAt(index);
      if (unit < 0x20 || unit > 0x7e || unit === QUOTE || unit === BACKSLASH) {
        this.write(JSON.stringify(text));
        return;
      }
      bytes[length++] = unit;
    }
    bytes[length] = QUOTE;
    this.length = length + 1;
  }

  written(): Uint8Array {
    return new Uint8Array(this.#memory, 0, this.length);
  }
}
