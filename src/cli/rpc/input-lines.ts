import { readSync } from "node:fs";
import { decodeName } from "../../model/decode-name.js";
import { systemCodeOf } from "../../model/errors.js";

export const MAX_LINE_MEGABYTES = 1;
/** Stands for a line over the limit, which is dropped as it comes. */
export const TOO_LONG = Symbol("too long");

const MAX_LINE_BYTES = MAX_LINE_MEGABYTES << 20;
const NEWLINE = 10;
const NOTHING = Buffer.alloc(0);

/** The lines of stdin, trimmed. A stream adds a fifth to a quick search, so it is used only where reads must not block. */
export class InputLines {
  readonly #buffer = Buffer.allocUnsafe(1 << 16);
  #mayBlock: boolean;
  #stream: AsyncIterator<Buffer> | undefined;
  #unread: Buffer = NOTHING;

  constructor({ mayBlock }: { readonly mayBlock: boolean }) {
    this.#mayBlock = mayBlock;
  }

  /** Undefined at the end. The last line needs no line end. */
  async next(): Promise<string | typeof TOO_LONG | undefined> {
    const pieces: Buffer[] = [];
    let length = 0;
    for (;;) {
      if (this.#unread.length === 0) this.#unread = this.#readBlocking() ?? (await this.#readStream());
      const chunk = this.#unread;
      const newline = chunk.indexOf(NEWLINE);
      const end = newline < 0 ? chunk.length : newline + 1;
      this.#unread = end === chunk.length ? NOTHING : chunk.subarray(end);
      length += end;
      if (length === 0) return undefined;
      const isLast = newline >= 0 || end === 0;
      if (length > MAX_LINE_BYTES) {
        if (isLast) return TOO_LONG;
      } else if (isLast) {
        // Trimming also takes a byte order mark.
        return decodeName(pieces.length === 0 ? chunk : Buffer.concat([...pieces, chunk]), 0, length).trim();
      } else {
        pieces.push(Buffer.from(chunk));
      }
    }
  }

  #readBlocking(): Buffer | undefined {
    while (this.#mayBlock) {
      try {
        return this.#buffer.subarray(0, readSync(0, this.#buffer));
      } catch (error) {
        // The client may have made the pipe non-blocking. The stream also reports any real failure.
        this.#mayBlock = systemCodeOf(error) === "EINTR";
      }
    }
    return undefined;
  }

  async #readStream(): Promise<Buffer> {
    this.#stream ??= process.stdin[Symbol.asyncIterator]();
    return (await this.#stream.next()).value ?? NOTHING;
  }
}
