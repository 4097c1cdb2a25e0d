import { itemsOf, type SourceBatch, type SourceItem } from "../model/source-document.js";

const MAX_ITEMS = 1000;
const MAX_BYTES = 8 << 20;

/**
 * The same items, of which `expect` learns a batch at a time before they come. A source may reuse the memory of a body,
 * so those that wait are copied.
 */
export async function* lookingAhead(
  items: AsyncIterable<SourceItem | SourceBatch>,
  expect: (batch: readonly SourceItem[]) => Promise<void>,
): AsyncGenerator<SourceItem> {
  let batch: SourceItem[] = [];
  let bytes = 0;
  for await (const given of items) {
    for (const item of itemsOf(given)) {
      const isInMemory = !("failure" in item) && item.file === undefined;
      if (isInMemory) bytes += item.size;
      const isLast = bytes > MAX_BYTES || batch.length + 1 === MAX_ITEMS;
      if (isInMemory && !isLast) {
        const body = new Uint8Array(item.read());
        batch.push({ ...item, read: () => body });
      } else batch.push(item);
      if (!isLast) continue;
      await expect(batch);
      yield* batch;
      [batch, bytes] = [[], 0];
    }
  }
  await expect(batch);
  yield* batch;
}
