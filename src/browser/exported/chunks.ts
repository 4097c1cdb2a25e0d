// Reading is synchronous and fetching is not. So a read of bytes that have not come yet throws `NotFetched`, and
// `whenFetched` does the work again once they are here.
import { SwishError } from "../../model/errors.js";
import { firstWhere } from "../../storage/first-where.js";
import { type ChunkList, chunkFile, isSoundChunk, nameAt, TRAILER_BYTES } from "../../storage/format/export-layout.js";
import { UncheckedPages } from "../../storage/read/unchecked-pages.js";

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
    const response = await fetchFile(url, this.#failed.has(name) ? "reload" : "force-cache");
    try {
      this.#arrived.set(name, await unpack(new Uint8Array(await response.arrayBuffer())));
    } catch (cause) {
      throw new SwishError("index-damaged", `${url} is damaged or incomplete. Upload the export again`, { cause });
    }
  }
}

async function unpack(file: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  if (!isSoundChunk(file)) throw new Error("It fails its checksum");
  const content = file.subarray(0, -TRAILER_BYTES);
  if (file[content.length] === 0) return content;
  const { readable, writable } = new DecompressionStream("deflate-raw");
  const writer = writable.getWriter();
  // The reader hears of a failure too.
  Promise.all([writer.write(content), writer.close()]).catch(() => {});
  // Reading here takes fewer turns of the event loop than a Response does.
  const reader = readable.getReader();
  const parts: Uint8Array[] = [];
  for (let part = await reader.read(); !part.done; part = await reader.read()) parts.push(part.value);
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Some bytes of a column that is stored as the first byte of each cell, then the second of each, and so on. */
function fromPlanes(planes: Uint8Array, count: number, width: number, from: number, length: number): Uint8Array {
  if (width === 1) return planes.slice(from, from + length);
  const bytes = new Uint8Array(length);
  for (let first = 0; first < width; first++) {
    let source = ((from + first) % width) * count + Math.floor((from + first) / width);
    for (let at = first; at < length; at += width) bytes[at] = planes[source++];
  }
  return bytes;
}

/** The table of documents. */
export class TablePages extends UncheckedPages {
  readonly #chunks: Chunks;
  readonly #names: string;
  readonly #preloaded: ChunkList["preloaded"];
  /** Where each chunk starts, and where the last one ends. */
  readonly #starts = [0];

  constructor(name: string, chunks: Chunks, { names, lengths, preloaded }: ChunkList) {
    super(
      name,
      lengths.reduce((sum, length) => sum + length, 0),
    );
    this.#chunks = chunks;
    this.#names = names;
    for (const [chunk, length] of lengths.entries()) this.#starts.push(this.#starts[chunk] + length);
    this.#preloaded = preloaded;
    void chunks.fetch(preloaded.name);
  }

  override read(offset: number, length: number): Uint8Array {
    if (offset >>> 0 !== offset || length >>> 0 !== length || offset + length > this.length) throw this.malformed();
    let before = 0;
    for (const [start, count, width] of this.#preloaded.columns) {
      if (offset >= start && offset + length <= start + count * width) {
        const planes = this.#chunks.get([this.#preloaded.name])[0].subarray(before);
        return fromPlanes(planes, count, width, offset - start, length);
      }
      before += count * width;
    }
    const bytes = new Uint8Array(length);
    const parts = length === 0 ? [] : this.#chunks.get(this.#namesOf(offset, offset + length));
    const first = this.#chunkAt(offset);
    for (const [place, part] of parts.entries()) {
      const start = this.#starts[first + place] - offset;
      bytes.set(part.subarray(Math.max(-start, 0), length - start), Math.max(start, 0));
    }
    return bytes;
  }

  #chunkAt(offset: number): number {
    return firstWhere(this.#starts.length - 2, (chunk) => this.#starts[chunk + 1] > offset);
  }

  #namesOf(start: number, end: number): string[] {
    const first = this.#chunkAt(start);
    return Array.from({ length: this.#chunkAt(end - 1) - first + 1 }, (_, place) => nameAt(this.#names, first + place));
  }
}
