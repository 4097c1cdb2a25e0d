import { SwishError } from "../model/errors.js";

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new SwishError("aborted", "Indexing was interrupted.", { cause: signal.reason });
}

/** Passes chunks on, and stops at once on an abort, even while `chunks` is silent. */
export async function* untilAborted<Chunk>(
  chunks: AsyncIterable<Chunk>,
  signal: AbortSignal | undefined,
): AsyncGenerator<Chunk> {
  const iterator = chunks[Symbol.asyncIterator]();
  let wake: (result?: IteratorResult<Chunk>) => void = () => {};
  const onAbort = (): void => wake();
  signal?.addEventListener("abort", onAbort);
  try {
    for (;;) {
      throwIfAborted(signal);
      const result = await new Promise<IteratorResult<Chunk> | undefined>((resolve, reject) => {
        wake = resolve;
        iterator.next().then(resolve, reject);
      });
      if (result?.done) return;
      if (result) yield result.value;
    }
  } finally {
    signal?.removeEventListener("abort", onAbort);
    const closing = iterator.return?.();
    // After an abort, the return queues behind a read that may never end.
    if (signal?.aborted) closing?.catch(() => {});
    else await closing;
  }
}
