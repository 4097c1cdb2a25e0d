export interface ArchiveEntry {
  readonly name: string;
  /** As the archive states it. `chunks` never gives more. */
  readonly size: number;
  /** Not a folder or a link. */
  readonly isFile: boolean;
  chunks(): AsyncGenerator<Buffer>;
}

/** Chunks of bytes that can be looked at before they are taken, and taken by count. */
export class ByteStream implements AsyncIterable<Buffer> {
  readonly #source: AsyncIterator<Buffer> | Iterator<Buffer>;
  #ahead: Buffer = Buffer.alloc(0);
  /** How many bytes have been taken. */
  position = 0;

  constructor(chunks: AsyncIterable<Buffer> | Iterable<Buffer>) {
    this.#source = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** The next `count` bytes, or as many as are left. */
  async peek(count: number): Promise<Buffer> {
    while (this.#ahead.length < count) {
      const next = await this.#source.next();
      if (next.done) break;
      this.#ahead = this.#ahead.length === 0 ? next.value : Buffer.concat([this.#ahead, next.value]);
    }
    return this.#ahead.subarray(0, count);
  }

  async read(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    this.#ahead = this.#ahead.subarray(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  /** The chunks up to a position, or to the end if that comes first. */
  async *until(end: number): AsyncGenerator<Buffer> {
    while (this.position < end && (await this.peek(1)).length > 0) {
      yield this.read(Math.min(this.#ahead.length, end - this.position));
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    return this.until(Number.POSITIVE_INFINITY);
  }

  async close(): Promise<void> {
    await this.#source.return?.();
  }
}
