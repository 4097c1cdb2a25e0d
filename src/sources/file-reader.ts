import { closeSync, constants, openSync, readSync } from "node:fs";
import type { FileName } from "./file-names.js";

const SHARED_BYTES = 2 * 1024 * 1024;

/** Reads files into one buffer, so each result is valid until the next read. */
export class FileReader {
  private readonly shared = Buffer.allocUnsafeSlow(SHARED_BYTES);

  /** At most `size` bytes, so a file that grows meanwhile cannot pass the limit on documents. */
  read(file: FileName, size: number): Uint8Array {
    // Not blocking, in case the file has just been replaced by a named pipe.
    const descriptor = openSync(file, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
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
}
