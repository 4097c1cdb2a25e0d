// Merges the terms of several segments in WebAssembly, a stripe of neighbouring terms at a time. A second thread can
// encode every other stripe: both walk all the dictionaries, and so agree on where the stripes end.
import { MERGE_ALL, MERGE_KEYS, MERGE_NOTHING, MERGE_POSTINGS } from "../format/constants.js";
import type { Merge, MergeHelper, SharedMerge, Stripe } from "../merge-helper.js";
import type { PostingsModule } from "../postings-module.js";
import { FileSource } from "../read/index-file.js";
import { Pages } from "../read/pages.js";
import { newEncoder, type TermsWriter } from "../write/terms-writer.js";

/** In bytes of input. The thread that also writes the file takes the smaller stripes. */
const OWN_STRIPE = 450_000;
const HELPER_STRIPE = 550_000;
const STRIPES_AHEAD = 3;
/** The cache holds what is read ahead of each input's dictionary and of its terms, twice over. */
const READS_PER_INPUT = 4;
const USUAL_CACHE_PAGES = 512;
const MOST_CACHE_PAGES = 8192;
const READ_AHEAD = { least: 2, most: 16 };

function startMerge({ inputs, impacts, sorts }: Merge<Pages>): PostingsModule {
  const reads = READS_PER_INPUT * Math.max(inputs.length, 1);
  const readAhead = Math.max(Math.min(Math.floor(USUAL_CACHE_PAGES / reads), READ_AHEAD.most), READ_AHEAD.least);
  const module = newEncoder(impacts, Math.min(reads * readAhead, MOST_CACHE_PAGES));
  const { exports } = module;
  explaining(module, () => {
    exports.startMerge(sorts);
    for (const { pages, format, leavesOffset, terms, numbers } of inputs) {
      const address = exports.allocate(numbers.byteLength);
      module.bytes.set(new Uint8Array(numbers.buffer), address);
      const segment = exports.newSegment(module.offer(pages), pages.length, format, numbers.length);
      exports.addToMerge(segment, leavesOffset, terms, address, readAhead);
    }
  });
  return module;
}

function explaining<Result>(module: PostingsModule, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw module.explain(error);
  }
}

/** Says whether any terms are left. */
function step(module: PostingsModule, bytes: number, work: number): boolean {
  return explaining(module, () => module.exports.stepMerge(bytes, work)) !== 0;
}

function share(merge: Merge<Pages>): SharedMerge | undefined {
  const inputs = merge.inputs.flatMap((input) => {
    const { source, extent } = input.pages;
    return source instanceof FileSource
      ? { ...input, pages: { name: source.name, descriptor: source.descriptor, extent } }
      : [];
  });
  const bytes = inputs.reduce((sum, { pages }) => sum + pages.extent.length, 0);
  return inputs.length === merge.inputs.length && bytes > 2 * OWN_STRIPE ? { ...merge, inputs } : undefined;
}

/** `pause` is awaited now and then, to let a signal through. */
export async function mergeTerms(
  merge: Merge<Pages>,
  writer: TermsWriter,
  pause: () => Promise<void>,
  helper?: MergeHelper,
): Promise<void> {
  const shared = helper && share(merge);
  const ask = shared && helper(shared);
  const coming: Promise<Stripe>[] = [];
  const askAhead = (spare?: ArrayBuffer): void => {
    if (ask === undefined) return;
    coming.push(ask(spare));
    // The last stripes that are asked for lie past the end, and are never awaited.
    coming.at(-1)?.catch(() => {});
  };
  for (let count = 0; count < STRIPES_AHEAD; count++) askAhead();
  const module = startMerge(merge);
  while (writer.takeFrom(module, () => step(module, OWN_STRIPE, MERGE_ALL))) {
    const stripe = await coming.shift();
    await pause();
    if (stripe === undefined) continue;
    const { memory, termBytes, entryBytes } = stripe;
    const address = module.exports.reserveEntries(entryBytes) >>> 0;
    module.bytes.set(new Uint8Array(memory, termBytes, entryBytes), address);
    const terms = new Uint8Array(memory, 0, termBytes);
    if (!writer.takeFrom(module, () => step(module, HELPER_STRIPE, MERGE_KEYS), terms)) return;
    askAhead(memory);
  }
}

/** The second thread's part of a merge. */
export class StripeEncoder {
  readonly #module: PostingsModule;

  constructor(merge: SharedMerge) {
    const inputs = merge.inputs.map((input) => {
      const { name, descriptor, extent } = input.pages;
      return { ...input, pages: new Pages(new FileSource(name, descriptor, 0), extent) };
    });
    this.#module = startMerge({ ...merge, inputs });
  }

  next(spare?: ArrayBuffer): Stripe {
    const module = this.#module;
    step(module, OWN_STRIPE, MERGE_NOTHING);
    step(module, HELPER_STRIPE, MERGE_POSTINGS);
    const address = module.exports.encodedStripe();
    const [termsAt, termBytes, entriesAt, entryBytes] = new Uint32Array(module.bytes.buffer, address, 4);
    const size = termBytes + entryBytes;
    const memory = spare && spare.byteLength >= size ? spare : new ArrayBuffer(2 * size);
    new Uint8Array(memory).set(module.bytes.subarray(termsAt, termsAt + termBytes));
    new Uint8Array(memory).set(module.bytes.subarray(entriesAt, entriesAt + entryBytes), termBytes);
    return { memory, termBytes, entryBytes };
  }
}
