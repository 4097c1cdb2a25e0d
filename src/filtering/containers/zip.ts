import { isUtf8 } from "node:buffer";
import { closeSync, openSync } from "node:fs";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import { detectEncoding } from "../../decoding/detect-encoding.js";
import { decode } from "../../model/encodings.js";
import { messageOf } from "../../model/errors.js";
import { damaged, encrypted, FilterError } from "../failures.js";
import type { ArchiveEntry } from "./byte-stream.js";
import { MAX_MEMBERS, tooManyMembers } from "./limits.js";

const Method = { stored: 0, deflated: 8 } as const;
const UNICODE_NAME_FIELD = 0x7075;
const UNIX = 3;
const UNIX_LINK = 0xa;

/** The list of a zip file. Only the entries that are read are unpacked. */
export class ZipReader {
  readonly entries: readonly ArchiveEntry[];
  readonly #zip: yauzl.ZipFile;

  private constructor(zip: yauzl.ZipFile, entries: readonly yauzl.Entry[]) {
    this.#zip = zip;
    const nameOf = nameDecoder(entries);
    this.entries = entries.map((entry) => {
      const name = nameOf(entry).replaceAll("\\", "/");
      const isFile = !name.endsWith("/") && entry.externalFileAttributes >>> 28 !== UNIX_LINK;
      return { name, size: entry.uncompressedSize, isFile, chunks: () => chunksOf(zip, entry, name) };
    });
  }

  static async open(source: { readonly bytes: Buffer } | { readonly file: string | Buffer }): Promise<ZipReader> {
    const options = { decodeStrings: false, autoClose: false };
    const descriptor = "file" in source ? openSync(source.file, "r") : -1;
    let zip: yauzl.ZipFile | undefined;
    try {
      zip = await ("bytes" in source
        ? yauzl.fromBufferPromise(source.bytes, options)
        : yauzl.fromFdPromise(descriptor, options));
      if (zip.entryCount > MAX_MEMBERS) throw tooManyMembers();
      const entries: yauzl.Entry[] = [];
      for await (const entry of zip.eachEntry()) entries.push(entry);
      return new ZipReader(zip, entries);
    } catch (error) {
      if (zip !== undefined) zip.close();
      else if (descriptor >= 0) closeSync(descriptor);
      throw damaged(/^End of central directory/i.test(messageOf(error)) ? "it is cut short" : error);
    }
  }

  /** Several formats of documents are zip files, which their parts give away. */
  get kind(): "epub" | "open-document" | "office" | "archive" {
    const names = new Set(this.entries.map(({ name }) => name.toLowerCase()));
    if (names.has("meta-inf/container.xml")) return "epub";
    if (names.has("content.xml") && (names.has("meta-inf/manifest.xml") || names.has("mimetype")))
      return "open-document";
    // Packages of other programs, such as NuGet's, have the same list of links.
    const hasOfficePart = [...names].some((name) => /^(word|xl|ppt|visio|documents|docprops)\//.test(name));
    return names.has("_rels/.rels") && hasOfficePart ? "office" : "archive";
  }

  close(): void {
    this.#zip.close();
  }
}

/** Many programs write UTF-8 without saying so. The others write their system's code page, which on Windows is DOS's. */
function nameDecoder(entries: readonly yauzl.Entry[]): (entry: yauzl.Entry) => string {
  let encoding: string | undefined;
  return ({ fileNameRaw, extraFields, versionMadeBy }) => {
    if (isUtf8(fileNameRaw)) return fileNameRaw.toString();
    const unicode = extraFields.find(({ id }) => id === UNICODE_NAME_FIELD);
    if (unicode !== undefined) return unicode.data.toString("utf8", 5);
    encoding ??= detectEncoding(Buffer.concat(entries.flatMap((entry) => [entry.fileNameRaw, Buffer.from("\n")])));
    return decode(fileNameRaw, encoding === "windows-1252" && versionMadeBy >> 8 !== UNIX ? "cp850" : encoding);
  };
}

async function* chunksOf(zip: yauzl.ZipFile, entry: yauzl.Entry, name: string): AsyncGenerator<Buffer> {
  const method = entry.compressionMethod;
  if (entry.isEncrypted()) throw encrypted();
  if (method !== Method.stored && method !== Method.deflated) {
    throw new FilterError(`it is packed by a method that cannot be read (number ${method}); pack it with Deflate`);
  }
  let checksum = 0;
  try {
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
  } catch (error) {
    throw damaged(error);
  }
  if (checksum !== entry.crc32) throw damaged(`${name} fails its checksum`);
}
