import {
  closeSync,
  fstatSync,
  fsyncSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { messageOf, SwishError, systemCodeOf } from "../../model/errors.js";
import type { Resource } from "./reply.js";

// After the signature come records: two 32-bit lengths, a URL, and a gzipped line of JSON followed by the body. Of two
// records for one URL, the later counts. `URL#3` is the copy of a page that the last three crawls did not come to.
// The first record, named `#`, holds two 32-bit numbers instead (see Tally). Files of the first release lack it.
const SIGNATURE = Buffer.from("swish-spider state 1\n");
const LENGTHS_SIZE = 8;
const TALLY_NAME = "#";
const TALLY_SIZE = 8;
/** A page's copy is kept for this many crawls after it disappears, in case the indexer refuses to remove it. */
const CRAWLS_OF_GRACE = 7;

interface Place {
  readonly offset: number;
  readonly length: number;
  /** The crawls in a row, before this one, that did not come to the URL. */
  readonly absences: number;
  /** What this crawl has done with the URL. */
  fate?: "asked" | "remembered";
}

interface Tally {
  /** How many documents were sent by the crawl that made these copies. */
  readonly documents: number;
  /** How many crawls since then have found less than half of the site. */
  readonly shortCrawls: number;
}

/** What the last crawl found at a URL. */
interface Memory {
  readonly resource: Resource;
  readonly packed: Buffer;
}

function pack(resource: Resource): Buffer {
  const line = Buffer.from(`${JSON.stringify({ ...resource, body: undefined })}\n`);
  return gzipSync(resource.kind === "content" ? Buffer.concat([line, resource.body]) : line, { level: 1 });
}

function unpack(packed: Buffer): Resource {
  const bytes = gunzipSync(packed);
  const lineEnd = bytes.indexOf("\n");
  const resource: Resource = JSON.parse(bytes.toString("utf8", 0, lineEnd));
  return resource.kind === "content" ? { ...resource, body: bytes.subarray(lineEnd + 1) } : resource;
}

/**
 * The copy of a site that `--state` keeps. A crawl reads the old file and writes a new one, which replaces it whole.
 * The spider never learns whether the indexer accepted its stream, so the new file also keeps the pages that this crawl
 * missed.
 */
export class CrawlState {
  readonly #path: string;
  readonly #newPath: string;
  readonly #warn: (message: string) => void;
  readonly #places = new Map<string, Place>();
  #tally: Tally = { documents: 0, shortCrawls: 0 };
  #old: number | undefined;
  #new: number | undefined;

  constructor(path: string, warn: (message: string) => void) {
    this.#path = path;
    this.#newPath = `${path}.new`;
    this.#warn = warn;
    this.#guard(() => {
      this.#load();
      rmSync(this.#newPath, { force: true });
      // Pages from behind a login are in it.
      this.#new = openSync(this.#newPath, "wx", 0o600);
      this.#write(SIGNATURE);
      this.#writeRecord(TALLY_NAME, Buffer.alloc(TALLY_SIZE));
    });
  }

  get isEmpty(): boolean {
    return this.#places.size === 0;
  }

  /** The URLs with a copy that this crawl has missed, and that at least `absences` crawls before it missed too. */
  missed(absences: number): string[] {
    return [...this.#places].filter(([, place]) => !place.fate && place.absences >= absences).map(([url]) => url);
  }

  recall(url: string): Memory | undefined {
    const place = this.#places.get(url);
    if (!place) return undefined;
    place.fate ??= "asked";
    try {
      const packed = this.#read(place.offset, place.length);
      return { resource: unpack(packed), packed };
    } catch {
      this.#warn(`${this.#path} holds a damaged copy of ${url}, which is fetched afresh`);
      return undefined;
    }
  }

  remember(url: string, resource: Resource, old?: Memory): void {
    const place = this.#places.get(url);
    if (place) place.fate = "remembered";
    this.#guard(() => this.#writeRecord(url, resource === old?.resource ? old.packed : pack(resource)));
  }

  /** `documents` is the number that the crawl has sent. */
  commit(documents: number): void {
    const { shortCrawls } = this.#tally;
    const keepsOld = shortCrawls < CRAWLS_OF_GRACE && this.#hasLostHalf(documents);
    this.#guard(() => {
      if (this.#new === undefined || !this.#isStillNamed(this.#new)) throw new Error("a later crawl is using it");
      this.#carryOver(keepsOld);
      const tally = Buffer.alloc(TALLY_SIZE);
      tally.writeUInt32LE(keepsOld ? this.#tally.documents : documents, 0);
      tally.writeUInt32LE(keepsOld ? shortCrawls + 1 : 0, 4);
      writeSync(this.#new, tally, 0, TALLY_SIZE, SIGNATURE.length + LENGTHS_SIZE + TALLY_NAME.length);
      fsyncSync(this.#new);
      renameSync(this.#newPath, this.#path);
    });
    if (!keepsOld) return;
    const cure = "If the site has really shrunk, delete that file";
    this.#warn(`over half of the site has gone, so ${this.#path} keeps its copy of the last good crawl. ${cure}`);
  }

  #hasLostHalf(documents: number): boolean {
    if (this.#tally.documents > 0) return 2 * documents < this.#tally.documents;
    const current = [...this.#places.values()].filter(({ absences }) => absences === 0);
    return 2 * current.filter(({ fate }) => fate === "remembered").length < current.length;
  }

  #carryOver(keepsOld: boolean): void {
    for (const [url, { offset, length, absences, fate }] of this.#places) {
      if (keepsOld && absences === 0) this.#writeRecord(url, this.#read(offset, length));
      else if (!fate && absences < CRAWLS_OF_GRACE)
        this.#writeRecord(`${url}#${absences + 1}`, this.#read(offset, length));
    }
  }

  /** Without a commit, the old file stands. */
  close(): void {
    if (this.#old !== undefined) closeSync(this.#old);
    if (this.#new !== undefined) {
      if (this.#isStillNamed(this.#new)) rmSync(this.#newPath, { force: true });
      closeSync(this.#new);
    }
    this.#old = this.#new = undefined;
  }

  /** Whether the temporary name is still ours. A crawl that starts meanwhile takes it for its own file. */
  #isStillNamed(descriptor: number): boolean {
    return statSync(this.#newPath, { throwIfNoEntry: false })?.ino === fstatSync(descriptor).ino;
  }

  #load(): void {
    try {
      this.#old = openSync(this.#path, "r");
    } catch (error) {
      if (systemCodeOf(error) === "ENOENT") return;
      throw error;
    }
    const status = fstatSync(this.#old);
    if (status.isFile() && status.size === 0) return;
    if (!this.#read(0, SIGNATURE.length).equals(SIGNATURE)) throw new Error("it is not a state file; name another");
    let offset = SIGNATURE.length;
    while (offset + LENGTHS_SIZE <= status.size) {
      const lengths = this.#read(offset, LENGTHS_SIZE);
      const nameLength = lengths.readUInt32LE(0);
      const place = { offset: offset + LENGTHS_SIZE + nameLength, length: lengths.readUInt32LE(4) };
      if (nameLength === 0 || place.offset + place.length > status.size) break;
      const name = this.#read(offset + LENGTHS_SIZE, nameLength).toString();
      const [url, absences = 0] = name.split("#");
      if (name !== TALLY_NAME) this.#places.set(url, { ...place, absences: Number(absences) });
      else {
        const tally = this.#read(place.offset, TALLY_SIZE);
        this.#tally = { documents: tally.readUInt32LE(0), shortCrawls: tally.readUInt32LE(4) };
      }
      offset = place.offset + place.length;
    }
    if (offset !== status.size) this.#warn(`${this.#path} is damaged; the pages that it lacks are fetched afresh`);
  }

  #read(offset: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    if (this.#old !== undefined) readSync(this.#old, bytes, 0, length, offset);
    return bytes;
  }

  #writeRecord(name: string, content: Buffer): void {
    const lengths = Buffer.alloc(LENGTHS_SIZE);
    lengths.writeUInt32LE(Buffer.byteLength(name), 0);
    lengths.writeUInt32LE(content.length, 4);
    this.#write(Buffer.concat([lengths, Buffer.from(name), content]));
  }

  #write(bytes: Buffer): void {
    if (this.#new !== undefined) writeFileSync(this.#new, bytes);
  }

  #guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.close();
      throw new SwishError("io", `cannot keep the state in ${this.#path}: ${messageOf(error)}`, { cause: error });
    }
  }
}
