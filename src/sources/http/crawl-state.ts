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
} from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { messageOf, SwishError, systemCodeOf } from "../../model/errors.js";
import type { Resource } from "./reply.js";

// After the signature come records: two 32-bit lengths, a URL, and a gzipped line of JSON followed by the body.
const SIGNATURE = Buffer.from("swish-spider state 1\n");
const LENGTHS_SIZE = 8;

interface Place {
  readonly offset: number;
  readonly length: number;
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

/** The copy of a site that `--state` keeps. A crawl reads the old file and writes a new one, which replaces it whole. */
export class CrawlState {
  readonly #path: string;
  readonly #newPath: string;
  readonly #warn: (message: string) => void;
  readonly #places = new Map<string, Place>();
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
    });
  }

  recall(url: string): Memory | undefined {
    const place = this.#places.get(url);
    if (!place) return undefined;
    try {
      const packed = this.#read(place.offset, place.length);
      return { resource: unpack(packed), packed };
    } catch {
      this.#warn(`${this.#path} holds a damaged copy of ${url}, which is fetched afresh`);
      return undefined;
    }
  }

  remember(url: string, resource: Resource, old?: Memory): void {
    const name = Buffer.from(url);
    const packed = resource === old?.resource ? old.packed : pack(resource);
    const lengths = Buffer.alloc(LENGTHS_SIZE);
    lengths.writeUInt32LE(name.length, 0);
    lengths.writeUInt32LE(packed.length, 4);
    this.#guard(() => this.#write(Buffer.concat([lengths, name, packed])));
  }

  commit(): void {
    this.#guard(() => {
      if (this.#new === undefined || !this.#isStillNamed(this.#new)) throw new Error("a later crawl is using it");
      fsyncSync(this.#new);
      renameSync(this.#newPath, this.#path);
    });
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

  /** A crawl that starts meanwhile takes the name for its own unfinished file. */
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
      this.#places.set(this.#read(offset + LENGTHS_SIZE, nameLength).toString(), place);
      offset = place.offset + place.length;
    }
    if (offset !== status.size) this.#warn(`${this.#path} is damaged; the pages that it lacks are fetched afresh`);
  }

  #read(offset: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    if (this.#old !== undefined) readSync(this.#old, bytes, 0, length, offset);
    return bytes;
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
