// The members of an archive or a mailbox, and of those inside it. They are held in memory one at a time, and neither
// they nor their names reach the disk.
import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { messageOf } from "../../model/errors.js";
import { MEMBER_SEPARATOR } from "../../model/members.js";
import { damaged, tooLarge } from "../failures.js";
import { HEAD_BYTES } from "../formats.js";
import { type ArchiveEntry, ByteStream } from "./byte-stream.js";
import {
  MAX_DEPTH,
  MAX_MEMBERS,
  MAX_MESSAGES,
  maxUnpackedBytes,
  tooDeep,
  tooManyMembers,
  tooManyMessages,
  unpacksTooFar,
} from "./limits.js";
import { messagesOf } from "./mailbox.js";
import { type Packing, packingOf } from "./packing.js";
import { tarEntries } from "./tar.js";
import { ZipReader } from "./zip.js";

export type Body = { readonly bytes: Buffer } | { readonly file: string | Buffer; readonly size: number };

/** `name` is what follows the container's path: `!/docs/b.pdf`, or `!/inner.zip!/17`. */
export type Member =
  | { readonly name: string; readonly bytes: Buffer; readonly mediaType?: string }
  | { readonly name: string; readonly failure: string };

export interface OpenContainer {
  /** Throws if the container itself is damaged or past a limit, after the members that came before. */
  members(): AsyncGenerator<Member>;
}

const CHUNK_BYTES = 1 << 18;
/** Dot files, which the fs source skips too, and the resource forks that macOS adds to a zip file. */
const HIDDEN = /(^|\/)(\.|__MACOSX\/)/;
/** The folders of a Maildir, which start with a dot. */
const MAIL_FOLDER = /(^|\/)\.[^/]+\/(cur|new)\/\d[^/]*$/;

/** Undefined for a zip file that is a document. `maxBytes` bounds each member. `wanted` spares unpacking all the others. */
export async function openContainer(
  body: Body,
  packing: Packing,
  maxBytes: number,
  wanted?: string,
): Promise<OpenContainer | undefined> {
  const size = "bytes" in body ? body.bytes.length : body.size;
  const unpacking = new Unpacking(maxBytes, maxUnpackedBytes(size, maxBytes), wanted);
  if (packing.format !== "zip") {
    const chunks = (): AsyncIterable<Buffer> | Buffer[] =>
      "bytes" in body ? [body.bytes] : createReadStream(body.file, { highWaterMark: CHUNK_BYTES });
    return { members: () => unpacking.ofStream(new ByteStream(chunks()), packing, "", 1) };
  }
  const zip = await ZipReader.open(body);
  if (zip.kind === "archive") return { members: () => unpacking.ofZip(zip, "", 1) };
  zip.close();
  return undefined;
}

/** A name that is safe in a link and on a terminal, and cannot point out of its container. */
function tidyName(name: string): string {
  const steps = name.replace(/\p{Cc}/gu, " ").split("/");
  return steps.filter((step) => !/^\.{0,2}$/.test(step)).join("/");
}

/** The work on one outermost container, which the limits apply to as a whole. */
class Unpacking {
  readonly #maxBytes: number;
  readonly #maxUnpacked: number;
  readonly #wanted: string | undefined;
  readonly #names = new Map<string, number>();
  #unpacked = 0;
  #files = 0;
  #messages = 0;

  constructor(maxBytes: number, maxUnpacked: number, wanted: string | undefined) {
    this.#wanted = wanted;
    this.#maxBytes = maxBytes;
    this.#maxUnpacked = maxUnpacked;
  }

  /** Passing a limit fails the outermost container. Any other failure costs one member. */
  get #isPastLimit(): boolean {
    return this.#unpacked > this.#maxUnpacked || this.#files > MAX_MEMBERS || this.#messages > MAX_MESSAGES;
  }

  async *ofZip(zip: ZipReader, prefix: string, depth: number): AsyncGenerator<Member> {
    try {
      const stated = zip.entries.reduce((sum, entry) => sum + (this.#isTooLarge(entry) ? 0 : entry.size), 0);
      if (this.#unpacked + stated > this.#maxUnpacked) throw unpacksTooFar(this.#maxUnpacked);
      for (const entry of zip.entries) {
        yield* this.#ofEntry({ ...entry, chunks: () => this.#counted(entry.chunks()) }, prefix, depth);
      }
    } finally {
      zip.close();
    }
  }

  async *ofStream(packed: ByteStream, packing: Packing, prefix: string, depth: number): AsyncGenerator<Member> {
    const stream = packing.isGzipped ? new ByteStream(this.#counted(gunzipped(packed))) : packed;
    try {
      if (packing.format === "mailbox") yield* this.#ofMailbox(stream, prefix);
      else for await (const entry of tarEntries(stream)) yield* this.#ofEntry(entry, prefix, depth);
    } finally {
      await stream.close();
      await packed.close();
    }
  }

  async *#ofMailbox(stream: ByteStream, prefix: string): AsyncGenerator<Member> {
    let number = 0;
    for await (const bytes of messagesOf(stream, this.#maxBytes)) {
      if (++this.#messages > MAX_MESSAGES) throw tooManyMessages();
      const name = `${prefix}${MEMBER_SEPARATOR}${++number}`;
      yield bytes ? { name, bytes, mediaType: "message/rfc822" } : { name, failure: this.#tooLarge().message };
    }
  }

  async *#ofEntry(entry: ArchiveEntry, prefix: string, depth: number): AsyncGenerator<Member> {
    if (++this.#files > MAX_MEMBERS) throw tooManyMembers();
    const path = tidyName(entry.name) || "unnamed";
    if (!entry.isFile || entry.size === 0 || (HIDDEN.test(path) && !MAIL_FOLDER.test(path))) return;
    const name = this.#unique(prefix + MEMBER_SEPARATOR + path);
    if (this.#wanted?.startsWith(name) === false) return;
    let stream: ByteStream | undefined;
    try {
      if (this.#isTooLarge(entry)) throw this.#tooLarge();
      stream = new ByteStream(entry.chunks());
      const packing = packingOf({ path }, await stream.peek(HEAD_BYTES));
      if (packing !== undefined && packing.format !== "zip") {
        if (depth === MAX_DEPTH) throw tooDeep();
        yield* this.ofStream(stream, packing, name, depth + 1);
        return;
      }
      const bytes = await this.#whole(stream, entry.size);
      const zip = packing && (await ZipReader.open({ bytes }));
      if (zip?.kind !== "archive") yield { name, bytes };
      else if (depth === MAX_DEPTH) throw tooDeep();
      else yield* this.ofZip(zip, name, depth + 1);
    } catch (error) {
      if (this.#isPastLimit) throw error;
      yield { name, failure: messageOf(error) };
    } finally {
      await stream?.close();
    }
  }

  async #whole(stream: ByteStream, size: number): Promise<Buffer> {
    if (size > this.#maxBytes) throw this.#tooLarge();
    const bytes = Buffer.allocUnsafe(size);
    let length = 0;
    for await (const chunk of stream) length += chunk.copy(bytes, length);
    return bytes.subarray(0, length);
  }

  /** Mailboxes and tar files are streamed, so MaxDocumentSize does not apply to them. */
  #isTooLarge({ name, size }: ArchiveEntry): boolean {
    return size > this.#maxBytes && !/\.(mbox|mbx|tar|tgz|gz)$/i.test(name);
  }

  #tooLarge(): Error {
    return tooLarge("it is", this.#maxBytes);
  }

  /** An archive may hold two files of one name, and neither may hide the other. */
  #unique(name: string): string {
    const count = (this.#names.get(name) ?? 0) + 1;
    this.#names.set(name, count);
    return count === 1 ? name : this.#unique(name.replace(/(\.[^./]*)?$/, ` (${count})$1`));
  }

  async *#counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.#unpacked += chunk.length;
      if (this.#unpacked > this.#maxUnpacked) throw unpacksTooFar(this.#maxUnpacked);
      yield chunk;
    }
  }
}

async function* gunzipped(packed: ByteStream): AsyncGenerator<Buffer> {
  try {
    yield* pipeline(Readable.from(packed, { objectMode: false }), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  } catch (error) {
    throw damaged(error);
  }
}
