import { fstatSync, statSync, writeSync } from "node:fs";
import { messageOf, SwishError, systemCodeOf } from "../model/errors.js";
import { type OutputEncoding, toBytes } from "./formats/output-encoding.js";

const FLUSH_CHARACTERS = 1 << 15;
const READER_GONE = new Set(["EPIPE", "ECONNRESET", "EBADF"]);

/** Buffered, blocking writes to a file descriptor. Merely touching `process.stdout` costs more than a search. */
export class Output {
  readonly #descriptor: number;
  #pending = "";
  /** The reader has left, as `head` does. That is no error: what is written from then on is dropped. */
  closed = false;
  encoding: OutputEncoding = "utf8";

  constructor(descriptor: number) {
    this.#descriptor = descriptor;
  }

  write(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= FLUSH_CHARACTERS) this.flush();
  }

  flush(): void {
    if (this.#pending === "") return;
    const text = this.encoding === "utf8" ? this.#pending : toBytes(this.#pending, "latin1");
    const length = Buffer.byteLength(text, this.encoding);
    this.#pending = "";
    // One write nearly always takes it all, and Node writes a string without making a buffer.
    let bytes: Buffer | undefined;
    for (let written = 0; written < length && !this.closed; ) {
      try {
        if (written > 0) bytes ??= Buffer.from(text, this.encoding);
        written += bytes
          ? writeSync(this.#descriptor, bytes, written)
          : writeSync(this.#descriptor, text, null, this.encoding);
      } catch (error) {
        this.#recover(error);
      }
    }
  }

  isTerminal(): boolean {
    // Loading node:tty takes milliseconds, so files, pipes and /dev/null are ruled out without it.
    const stats = fstatSync(this.#descriptor);
    if (!stats.isCharacterDevice()) return false;
    if (stats.rdev === statSync("/dev/null", { throwIfNoEntry: false })?.rdev) return false;
    return process.getBuiltinModule("node:tty").isatty(this.#descriptor);
  }

  #recover(error: unknown): void {
    const code = systemCodeOf(error) ?? "";
    if (code === "EAGAIN") {
      // Another process has made the pipe non-blocking, and its reader is slow.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      return;
    }
    this.closed = true;
    if (!READER_GONE.has(code)) throw new SwishError("io", `Cannot write the output: ${messageOf(error)}`);
  }
}
