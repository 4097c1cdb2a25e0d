import { closeSync, constants, openSync, readSync } from "node:fs";
import type { FileName } from "./file-names.js";

const SHARED_BYTES = 2 * 1024 * 1024;
/** Not blocking, in case the file has just been replaced by a named pipe. */
const OPEN_FLAGS = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0);

/** Reads files into one buffer, so each result is valid until the next read. */
export class FileReader {
  private readonly shared = Buffer.allocUnsafeSlow(SHARED_BYTES);

  /** At most `size` bytes, so a file that grows meanwhile cannot pass the limit on documents. */
  read(file: FileName, size: number): Uint8Array {
    const descriptor = openSync(file, OPEN_FLAGS);
    try {
      const buffer = size <= SHARED_BYTES ? this.shared : Buffer.allocUnsafeSlow(size);
      let length = 0;
      while (length < size) {
        const count = readSync(descriptor, buffer, length, size - length, null);
        if (count === 0) break;
        length += count;
      }
      return buffer.subarray(0, length);
    } finally {
      closeSync(descriptor);
    }
  }

  /** The same bytes, a piece at a time. */
  *readPieces(file: FileName, size: number): Generator<Uint8Array> {
    const descriptor = openSync(file, OPEN_FLAGS);
    try {
      for (let left = size; left > 0; ) {
        const count = readSync(descriptor, this.shared, 0, Math.min(left, SHARED_BYTES), null);
        if (count === 0) return;
        left -= count;
        yield this.shared.subarray(0, count);
      }
    } finally {
      closeSync(descriptor);
    }
  }
}
