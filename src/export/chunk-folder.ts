// The chunks of an export: files that are each named by a hash of their content.
import { hash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { constants, crc32, deflateRawSync } from "node:zlib";
import { CHUNK_FOLDER, chunkFile, isSoundChunk, NAME_DIGITS, TRAILER_BYTES } from "../storage/format/export-layout.js";

const OUR_FILE = new RegExp(`^[0-9a-f]{${NAME_DIGITS}}\\.bin$`);
/** Higher levels take twice the time, and save a twentieth. */
const LEVEL = 3;
/** What deflate may add to bytes that it cannot shrink, and more. */
const DEFLATE_SLACK = 128;

/** One of the chunks that an export uses. */
interface Use {
  readonly bytes: number;
  /** The folder did not have it. */
  readonly isNew: boolean;
}

function nameOf(content: Uint8Array): string {
  return hash("sha1", content).slice(0, NAME_DIGITS);
}

/** Without `finishFlush`, it is a whole stream. */
function deflate(content: Uint8Array, finishFlush?: number): Uint8Array {
  return deflateRawSync(content, { level: LEVEL, chunkSize: content.length + DEFLATE_SLACK, finishFlush });
}

/** Several threads may each have one for the same folder, if they add different chunks. */
export class ChunkFolder {
  readonly top: string;
  /** By name. */
  readonly used = new Map<string, Use>();
  readonly #present: ReadonlySet<string>;
  #file = Buffer.alloc(0);

  constructor(top: string) {
    const folder = join(top, CHUNK_FOLDER);
    mkdirSync(folder, { recursive: true });
    this.top = top;
    this.#present = new Set(
      readdirSync(folder).flatMap((file) => (OUR_FILE.test(file) ? file.slice(0, NAME_DIGITS) : [])),
    );
  }

  /** Gives the chunk's name, as the next two do. */
  add(content: Uint8Array): string {
    return this.#put(nameOf(content), true, () => [deflate(content)]);
  }

  /** For bytes that would not shrink. */
  addPlain(content: Uint8Array): string {
    return this.#put(nameOf(content), false, () => [content]);
  }

  /** For content whose end is deflated already. One stream may go on with another, which never refers back to it. */
  addJoined(start: Uint8Array, deflatedEnd: Uint8Array): string {
    const name = nameOf(Buffer.concat([start, deflatedEnd]));
    return this.#put(name, true, () => [deflate(start, constants.Z_SYNC_FLUSH), deflatedEnd]);
  }

  /** Removes the chunks of earlier exports, so that a removed page's text does not stay public. */
  removeUnused(): void {
    for (const name of this.#present)
      if (!this.used.has(name)) rmSync(join(this.top, chunkFile(name)), { force: true });
  }

  #put(name: string, isDeflated: boolean, pack: () => readonly Uint8Array[]): string {
    if (this.used.has(name)) return name;
    const path = `${this.top}/${chunkFile(name)}`;
    // No manifest names a chunk until it is whole, but a run that was killed may have left half of one.
    const found = this.#present.has(name) ? readFileSync(path) : undefined;
    const file = found && isSoundChunk(found) ? found : this.#fileOf(pack(), isDeflated);
    if (file !== found) writeFileSync(path, file);
    this.used.set(name, { bytes: file.length, isNew: file !== found });
    return name;
  }

  /** It holds until the next call. */
  #fileOf(parts: readonly Uint8Array[], isDeflated: boolean): Buffer {
    const length = parts.reduce((sum, part) => sum + part.length, TRAILER_BYTES);
    if (this.#file.length < length) this.#file = Buffer.allocUnsafeSlow(2 * length);
    const file = this.#file;
    let at = 0;
    for (const part of parts) {
      file.set(part, at);
      at += part.length;
    }
    file[at++] = Number(isDeflated);
    return file.subarray(0, file.writeUInt32LE(crc32(file.subarray(0, at)), at));
  }
}
