// Reads into a few reused buffers. A Node stream allocates one for every read, which costs time and, until the
// collector runs, tens of megabytes.
import { fstatSync, readSync } from "node:fs";
import type { SocketConstructorOpts } from "node:net";
import { setImmediate } from "node:timers/promises";
import { throwIfAborted, untilAborted } from "./abort.js";

const FILE_CHUNK_BYTES = 1024 * 1024;
const SLOT_BYTES = 256 * 1024;
const SLOT_COUNT = 16;

/** The bytes of standard input. A chunk is valid until the next one is asked for. */
export function readStandardInput(signal: AbortSignal | undefined): AsyncIterable<Uint8Array> {
  const status = fstatSync(0);
  if (status.isFile()) return readFile(0, signal);
  // Create process.stdin now, even for a pipe. Importing node:process would create it later, which fails once we are
  // reading the descriptor ourselves.
  const { stdin } = process;
  return status.isFIFO() || status.isSocket() ? readPipe(0, signal) : untilAborted(stdin, signal);
}

async function* readFile(descriptor: number, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(FILE_CHUNK_BYTES);
  for (let length = readSync(descriptor, buffer); length > 0; length = readSync(descriptor, buffer)) {
    yield buffer.subarray(0, length);
    // Lets signals and workers' messages in.
    await setImmediate();
    throwIfAborted(signal);
  }
}

/** The bytes of a pipe, which is closed at the end. A chunk is valid until the next one is asked for. */
export async function* readPipe(descriptor: number, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  const { Socket } = process.getBuiltinModule("node:net");
  const slots = Array.from({ length: SLOT_COUNT }, () => Buffer.allocUnsafeSlow(SLOT_BYTES));
  /** The first stays here while the consumer holds it. */
  const filled: Uint8Array[] = [];
  let reads = 0;
  let ended = false;
  let failure: Error | undefined;
  let wake = (): void => {};
  const onAbort = (): void => wake();

  const onread = {
    buffer: (): Uint8Array => slots[reads % SLOT_COUNT],
    callback(length: number, slot: Uint8Array): boolean {
      reads++;
      wake();
      return filled.push(slot.subarray(0, length)) < SLOT_COUNT;
    },
  };
  const socket = new Socket({ fd: descriptor, readable: true, writable: false, onread } as SocketConstructorOpts);
  socket.on("error", (error) => {
    failure = error;
  });
  socket.on("close", () => {
    ended = true;
    wake();
  });
  signal?.addEventListener("abort", onAbort);
  try {
    for (;;) {
      throwIfAborted(signal);
      if (filled.length > 0) {
        yield filled[0];
        filled.shift();
        if (filled.length === SLOT_COUNT / 2) socket.resume();
      } else if (failure) throw failure;
      else if (ended) return;
      else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  } finally {
    signal?.removeEventListener("abort", onAbort);
    socket.destroy();
  }
}
