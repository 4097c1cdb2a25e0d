// Reading is synchronous and fetching is not. So a read of bytes that have not come yet throws `NotFetched`, and
// `whenFetched` does the work again once they are here.
import { SwishError } from "../../model/errors.js";
import { firstWhere } from "../../storage/first-where.js";
import { PAGE_BYTES, PAGE_CONTENT } from "../../storage/format/constants.js";
import { type ChunkList, chunkFile, NAME_DIGITS } from "../../storage/format/export-layout.js";
import { memorySource } from "../../storage/read/byte-source.js";
import { Pages } from "../../storage/read/pages.js";

/** A longer read is a scan, such as that of a short prefix, and each miss then fetches this many chunks ahead. */
const MOST_READ_AHEAD = 16;

class NotFetched extends Error {
  readonly arrival: Promise<unknown>;

  constructor(arrival: Promise<unknown>) {
    super("A chunk has not been fetched yet");
    this.arrival = arrival;
    arrival.catch(() => {});
  }
}

export async function whenFetched<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof NotFetched)) throw error;
      await error.arrival;
    }
  }
}

export async function fetchFile(url: URL, cache?: RequestCache): Promise<Response> {
  const response = await fetch(url, { cache }).catch((cause: unknown) => {
    throw new SwishError("io", `Could not fetch ${url}`, { cause });
  });
  if (response.ok) return response;
  throw new SwishError(response.status === 404 ? "index-missing" : "io", `${url} answered ${response.status}`);
}

/** The chunks that have been fetched. A name stands for its content, so they outlast a new manifest. */
export class Chunks {
  readonly #folder: URL;
  readonly #arrived = new Map<string, Uint8Array>();
  readonly #coming = new Map<string, Promise<void>>();
  readonly #failed = new Set<string>();

  constructor(folder: URL) {
    this.#folder = folder;
  }

  has(name: string): boolean {
    return this.#arrived.has(name);
  }

  /** Throws `NotFetched` unless all have come. */
  get(names: readonly string[]): Uint8Array[] {
    const missing = names.filter((name) => !this.has(name));
    if (missing.length > 0) throw new NotFetched(Promise.all(missing.map((name) => this.fetch(name))));
    return names.map((name) => this.#arrived.get(name) as Uint8Array);
  }

  fetch(name: string): Promise<void> {
    if (this.has(name)) return Promise.resolve();
    let coming = this.#coming.get(name);
    if (coming === undefined) {
      coming = this.#download(name).finally(() => this.#coming.delete(name));
      this.#coming.set(name, coming);
      // Whoever needs a chunk that was fetched ahead asks again, and hears of the failure then.
      coming.catch(() => this.#failed.add(name));
    }
    return coming;
  }

  async #download(name: string): Promise<void> {
    const url = new URL(chunkFile(name), this.#folder);
    // A chunk never changes, so any cached copy will do, but for a failure that the browser may have cached.
    const { body } = await fetchFile(url, this.#failed.has(name) ? "reload" : "force-cache");
    try {
      // This format has a checksum of its own.
      const unpacked = new Response(body?.pipeThrough(new DecompressionStream("deflate")));
      this.#arrived.set(name, new Uint8Array(await unpacked.arrayBuffer()));
    } catch (cause) {
      throw new SwishError("index-damaged", `${url} is damaged or incomplete. Upload the export again`, { cause });
    }
  }
}

/** The content of an extent, read from its chunks in place of a file's checked pages. */
export class ChunkedPages extends Pages {
  readonly #chunks: Chunks;
  readonly #names: string;
  /** Where each chunk starts, and where the last one ends. */
  readonly #starts: readonly number[];
  #lastMissed = -1;
  #ahead = 0;

  constructor(name: string, chunks: Chunks, { names, lengths, preloadFrom }: ChunkList) {
    let length = 0;
    const starts = [0, ...lengths.map((each) => (length += each))];
    const checksums = Math.ceil(length / PAGE_CONTENT) * (PAGE_BYTES - PAGE_CONTENT);
    super({ ...memorySource(new Uint8Array(0)), name }, { offset: 0, length: length + checksums, salt: 0 });
    this.#chunks = chunks;
    this.#names = names;
    this.#starts = starts;
    this.prefetch(preloadFrom, length - preloadFrom);
  }

  prefetch(offset: number, length: number): void {
    for (const name of this.#namesOf(this.#chunkAt(offset), this.#chunkAt(offset + length - 1))) {
      void this.#chunks.fetch(name);
    }
  }

  override read(offset: number, length: number): Uint8Array {
    if (offset >>> 0 !== offset || length >>> 0 !== length || offset + length > this.length) throw this.malformed();
    if (length === 0) return new Uint8Array(0);
    const [first, last] = [this.#chunkAt(offset), this.#chunkAt(offset + length - 1)];
    const names = this.#namesOf(first, last);
    if (!names.every((name) => this.#chunks.has(name))) this.#readAhead(first, last);
    const parts = this.#chunks.get(names);
    const start = offset - this.#starts[first];
    if (parts.length === 1) return parts[0].subarray(start, start + length);
    const joined = new Uint8Array(this.#starts[last + 1] - this.#starts[first]);
    for (const [place, part] of parts.entries()) joined.set(part, this.#starts[first + place] - this.#starts[first]);
    return joined.subarray(start, start + length);
  }

  override loadPages(first: number, count: number, put: (page: number, bytes: Uint8Array) => void): void {
    const start = first * PAGE_CONTENT;
    const bytes = this.read(start, Math.min(count * PAGE_CONTENT, this.length - start));
    for (let at = 0; at < bytes.length; at += PAGE_CONTENT) {
      put(first + at / PAGE_CONTENT, bytes.subarray(at, at + PAGE_CONTENT));
    }
  }

  /** Misses that follow one another fetch twice as far each time, so a scan takes few round trips. */
  #readAhead(first: number, last: number): void {
    if (last <= this.#lastMissed && first >= this.#lastMissed - this.#ahead - 1) return;
    const follows = first <= this.#lastMissed + 1 && last > this.#lastMissed;
    this.#ahead = follows ? Math.min(2 * this.#ahead + 1, MOST_READ_AHEAD) : 0;
    this.#lastMissed = Math.min(last + this.#ahead, this.#starts.length - 2);
    for (const name of this.#namesOf(last + 1, this.#lastMissed)) void this.#chunks.fetch(name);
  }

  #chunkAt(offset: number): number {
    return firstWhere(this.#starts.length - 2, (chunk) => this.#starts[chunk + 1] > offset);
  }

  #namesOf(first: number, last: number): string[] {
    return Array.from({ length: last - first + 1 }, (_, place) =>
      this.#names.slice((first + place) * NAME_DIGITS, (first + place + 1) * NAME_DIGITS),
    );
  }
}
