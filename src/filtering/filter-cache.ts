import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { delimiter, join, parse } from "node:path";
import { messageOf } from "../model/errors.js";

export interface Conversion {
  /** Everything but the input that decides the output, as values that JSON can hold. */
  readonly recipe: readonly unknown[];
  readonly input: Uint8Array;
  /** The user's file, if the conversion reads that in place of `input`. */
  readonly file?: string;
}

interface Entry {
  readonly path: string;
  readonly bytes: number;
  readonly usedAt: number;
}

const DEFAULT_MAX_BYTES = 2 ** 30;
const CHECKSUM_BYTES = 32;
const BLOCK_BYTES = 4096;
/** Nothing else in the folder is counted or removed. The longer form is a file that is being written. */
const ENTRY_NAME = /^[0-9a-f]{64}\.filtered(\.[0-9a-f-]{36})?$/;
const ABANDONED_AFTER_MILLISECONDS = 3_600_000;

/**
 * Keeps the output of conversions in a folder, one file each: the output's SHA-256, and the output. A file appears by a
 * rename and is checked when read, so runs may share the folder or be killed. Trouble with the folder costs only time.
 */
export class FilterCache {
  readonly #folder: string;
  readonly #maxBytes: number;
  readonly #warn: (message: string) => void;
  readonly #versions = new Map<string, string>();
  /** Entries that this run has not used, by path, the least recently used first. */
  #evictable: Map<string, number> | undefined;
  #bytes = 0;
  #hasWarned = false;

  constructor(folder: string, maxBytes: number | undefined, warn: (message: string) => void) {
    this.#folder = folder;
    this.#maxBytes = maxBytes ?? DEFAULT_MAX_BYTES;
    this.#warn = warn;
  }

  /** The kept output, or else that of `convert`. It has read `input`, and called `convert`, before it returns. */
  async through({ recipe, input, file }: Conversion, convert: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const content = sha256(input);
    const forAnyName = this.#pathOf([content.toString("hex"), recipe]);
    const forThisName = file === undefined ? undefined : this.#pathOf([content.toString("hex"), recipe, file]);
    const kept = this.#read(forAnyName) ?? (forThisName && this.#read(forThisName));
    if (kept) return kept;
    const output = await convert();
    // No output at all may be a failure that the program kept quiet about.
    if (output.length === 0 || (file !== undefined && !stillHolds(file, content))) return output;
    this.#write(forThisName && file && mentionsName(output, file) ? forThisName : forAnyName, output);
    return output;
  }

  /** For a recipe: changes when the program does, or a file among its arguments, such as a script or a style sheet. */
  versionOf(program: string, args: readonly string[] = []): string {
    const command = [program, ...args].join("\0");
    let version = this.#versions.get(command);
    if (version === undefined) {
      const folders = program.includes("/") ? [""] : (process.env.PATH ?? "").split(delimiter);
      const installed = folders.map((folder) => stampOf(join(folder, program))).find(Boolean);
      version = [program, installed, ...args.map(stampOf)].join("\0");
      this.#versions.set(command, version);
    }
    return version;
  }

  #pathOf(key: readonly unknown[]): string {
    return join(this.#folder, `${sha256(JSON.stringify(key)).toString("hex")}.filtered`);
  }

  #read(path: string): Buffer | undefined {
    const evictable = this.#open();
    let output: Buffer | undefined;
    try {
      if (statSync(path, { throwIfNoEntry: false }) === undefined) return undefined;
      const entry = readFileSync(path);
      if (!sha256(entry.subarray(CHECKSUM_BYTES)).equals(entry.subarray(0, CHECKSUM_BYTES))) return undefined;
      output = entry.subarray(CHECKSUM_BYTES);
      evictable.delete(path);
      utimesSync(path, new Date(), new Date());
    } catch {
      // Another run has evicted it, or the folder is read-only.
    }
    return output;
  }

  #write(path: string, output: Uint8Array): void {
    const bytes = sizeOnDisk(CHECKSUM_BYTES + output.length);
    const unfinished = `${path}.${randomUUID()}`;
    try {
      if (bytes > this.#maxBytes || !this.#makeRoom(bytes)) {
        this.#warnOnce(`is too small for this run; raise FilterCacheSize, which is ${this.#maxBytes} bytes`);
        return;
      }
      writeFileSync(unfinished, Buffer.concat([sha256(output), output]), { mode: 0o600 });
      renameSync(unfinished, path);
      this.#bytes += bytes;
    } catch (error) {
      this.#warnOnce(`cannot be written (${messageOf(error)}), so documents will be converted again`);
      removeIfAble(unfinished);
    }
  }

  /** What this run has used stays. Otherwise a collection larger than the cache would evict each entry before its use. */
  #makeRoom(bytes: number): boolean {
    const evictable = this.#open();
    for (const [path, size] of evictable) {
      if (this.#bytes + bytes <= this.#maxBytes) break;
      evictable.delete(path);
      if (removeIfAble(path)) this.#bytes -= size;
    }
    return this.#bytes + bytes <= this.#maxBytes;
  }

  /** Takes stock of the folder, on the first call. */
  #open(): Map<string, number> {
    if (this.#evictable !== undefined) return this.#evictable;
    this.#evictable = new Map();
    try {
      mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      for (const { path, bytes } of listEntries(this.#folder).sort((a, b) => a.usedAt - b.usedAt)) {
        this.#evictable.set(path, bytes);
        this.#bytes += bytes;
      }
      this.#makeRoom(0);
    } catch (error) {
      this.#warnOnce(`cannot be used (${messageOf(error)}), so every document is converted`);
    }
    return this.#evictable;
  }

  #warnOnce(problem: string): void {
    if (!this.#hasWarned) this.#warn(`The filter cache ${this.#folder} ${problem}.`);
    this.#hasWarned = true;
  }
}

/** Also clears away what killed runs left half written. */
function listEntries(folder: string): Entry[] {
  return readdirSync(folder).flatMap((name) => {
    const [isOurs, unfinished] = ENTRY_NAME.exec(name) ?? [];
    const path = join(folder, name);
    const status = isOurs ? statSync(path, { throwIfNoEntry: false }) : undefined;
    if (status === undefined) return [];
    if (unfinished && Date.now() - status.mtimeMs > ABANDONED_AFTER_MILLISECONDS && removeIfAble(path)) return [];
    return [{ path, bytes: sizeOnDisk(status.size), usedAt: status.mtimeMs }];
  });
}

function sha256(data: Uint8Array | string): Buffer {
  return createHash("sha256").update(data).digest();
}

function sizeOnDisk(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}

function removeIfAble(path: string): boolean {
  try {
    rmSync(path, { force: true });
    return true;
  } catch {
    return false;
  }
}

/** Empty for what is not a file. */
function stampOf(path: string): string {
  try {
    const status = statSync(path);
    return status.isFile() ? `${status.size} ${status.mtimeMs}` : "";
  } catch {
    return "";
  }
}

/** If a file is saved while it is converted, the output may be that of either version. */
function stillHolds(file: string, content: Buffer): boolean {
  try {
    return sha256(readFileSync(file)).equals(content);
  } catch {
    return false;
  }
}

/** Many scripts make a title of the file's name. Such output would be wrong for a copy under another name. */
function mentionsName(output: Uint8Array, file: string): boolean {
  const bytes = Buffer.from(output.buffer, output.byteOffset, output.length);
  const { base, name } = parse(file);
  return bytes.includes(base) || bytes.includes(`>${name}<`);
}
