import { isUtf8 } from "node:buffer";
import type { Stats } from "node:fs";
import { constants, type FileHandle, lstat, open, readlink, realpath, stat } from "node:fs/promises";
import { basename, extname, join, relative, resolve } from "node:path";
import { Readable } from "node:stream";
import { SwishError } from "../model/errors.js";
import { MEMBER_SEPARATOR } from "../model/members.js";
import { assetTypeOf, ShownPictures } from "./page-assets.js";
import type { SearchPool } from "./pool/search-pool.js";
import { notFound } from "./refusal.js";
import type { Reply } from "./reply.js";

/** A sandbox gives the document an origin of its own and no scripts, so it cannot reach the search page. */
const DOCUMENT_POLICY =
  "sandbox allow-downloads; default-src 'none'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self' data:";
/** Browsers do not show a PDF in a sandbox. Their viewers have an origin of their own already. */
const PDF_POLICY = "script-src 'none'";
const SNIFFED_BYTES = 1 << 16;
/** Pictures are looked for in this much of a page. */
const SEARCHED_BYTES = 4 << 20;

function isPlain(file: string): boolean {
  return file.split("/").every((segment) => !["", ".", ".."].includes(segment)) && !file.includes("\0");
}

function exists(path: string | Buffer): Promise<boolean> {
  return lstat(path).then(Boolean, () => false);
}

/** The name on disk of an indexed path. Indexing reads a name that is not UTF-8 as Latin-1, and this undoes that. */
async function nameOnDisk(path: string): Promise<string | Buffer> {
  if (!/[\x80-\xff]/.test(path) || (await exists(path))) return path;
  let found = Buffer.alloc(0);
  for (const name of path.split(/(?=\/)/)) {
    const latin = Buffer.from(name, "latin1");
    const mayBeLatin = !isUtf8(latin) && latin.toString("latin1") === name;
    const asUnicode = Buffer.concat([found, Buffer.from(name)]);
    found = mayBeLatin && !(await exists(asUnicode)) ? Buffer.concat([found, latin]) : asUnicode;
  }
  return found;
}

async function statIfAny(path: string): Promise<Stats | undefined> {
  return stat(await nameOnDisk(path)).catch(() => undefined);
}

async function startOf(handle: FileHandle, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, 0);
  return buffer.subarray(0, bytesRead);
}

/** Whether the open file is still the one at the real path `real`. A link may have been swapped in before it was opened. */
async function isOpenAt(handle: FileHandle, status: Stats, real: Buffer): Promise<boolean> {
  // Linux tells where an open file is, which no later swap can change.
  const actual = await readlink(`/proc/self/fd/${handle.fd}`, "buffer").catch(() => undefined);
  if (actual !== undefined) return actual.equals(real);
  const now = await stat(real).catch(() => undefined);
  const resolved = await realpath(real, "buffer").catch(() => undefined);
  return now?.ino === status.ino && now.dev === status.dev && resolved?.equals(real) === true;
}

/** Never gives a script's type, since the search page's policy would let a script from this origin run. */
function contentTypeOf(file: string, start: Buffer): string {
  const suffix = extname(file).toLowerCase();
  if (suffix === ".pdf") return "application/pdf";
  // The sample may end inside a character. With no charset stated, the browser reads the document's own.
  const isUnicode = isUtf8(
    start.length < SNIFFED_BYTES
      ? start
      : start.subarray(
          0,
          start.findLastIndex((byte) => byte < 128),
        ),
  );
  const charset = isUnicode ? "; charset=utf-8" : "";
  if (/^\.[sx]?html?$/.test(suffix)) return `text/html${charset}`;
  return start.includes(0) ? "application/octet-stream" : `text/plain${charset}`;
}

function headersOf(type: string, size: number, { mtime }: Stats): Reply["headers"] {
  return {
    "Content-Type": type,
    "Content-Length": size,
    "Last-Modified": mtime.toUTCString(),
    "Content-Security-Policy": type === "application/pdf" ? PDF_POLICY : DOCUMENT_POLICY,
  };
}

/** It closes the container once it has a reply. */
async function memberReply(container: FileHandle, status: Stats, name: string): Promise<Reply> {
  const member = await (await import("./read-member.js")).readMember(container, status, name);
  if (member === undefined) throw notFound();
  await container.close();
  const { bytes, mediaType } = member;
  const headers = {
    ...headersOf(mediaType ?? contentTypeOf(name, bytes.subarray(0, SNIFFED_BYTES)), bytes.length, status),
    // A message has only a number for a name, and needs a suffix to open in a mail program.
    ...(mediaType && { "Content-Disposition": `inline; filename="${basename(name)}.eml"` }),
  };
  return { status: 200, headers, body: Readable.from([bytes]) };
}

/** The folder of `--root`. A "file" is a path below it, which is also its address below `/files/`. */
export class DocumentRoot {
  /** The real path, with a slash at the end. */
  readonly #folder: string;
  /** The ways in which an indexed path may spell the folder, longest first. */
  readonly #spellings: readonly string[];
  readonly #pictures = new ShownPictures();

  private constructor(written: string, real: string) {
    this.#folder = join(real, "/");
    const absolute = [resolve(written), real].map((folder) => join(folder, "/"));
    const fromHere = [written, relative("", written)].map((folder) => join(folder, ".", "/"));
    const spellings = [
      ...absolute.flatMap((folder) => [folder, `file://${folder}`]),
      ...fromHere.flatMap((folder) => [folder, `./${folder}`]),
      // For an index that was built inside the folder.
      "./",
      "",
    ];
    this.#spellings = [...new Set(spellings)].sort((a, b) => b.length - a.length);
  }

  static async open(folder: string): Promise<DocumentRoot> {
    if ((await statIfAny(folder))?.isDirectory()) return new DocumentRoot(folder, await realpath(folder));
    throw new SwishError("usage", `The root "${folder}" is not a folder.`);
  }

  /** The file that an indexed path stands for, unless it lies outside the folder. */
  fileOf(path: string): string | undefined {
    const file = path.slice(this.#spellings.find((spelling) => path.startsWith(spelling))?.length);
    return isPlain(file) && !URL.canParse(file === path ? path : "") ? file : undefined;
  }

  async reply(address: string, pool: SearchPool): Promise<Reply> {
    const file = address.endsWith("/") ? `${address}index.html` : address;
    const assetType = isPlain(file) ? assetTypeOf(file) : undefined;
    const isAsset = assetType !== undefined && (!assetType.startsWith("image/") || this.#pictures.has(file));
    if (!isAsset && !(await this.#isIndexed(file, pool))) throw notFound();
    const container = isAsset ? undefined : await this.#containerOf(file);
    const real = await realpath(await nameOnDisk(this.#folder + (container ?? file)), "buffer").catch(() => undefined);
    const folder = Buffer.from(this.#folder);
    if (!real?.subarray(0, folder.length).equals(folder)) throw notFound();
    if (isAsset && assetTypeOf(real.subarray(folder.length).toString()) !== assetType) throw notFound();
    // Without O_NONBLOCK, a named pipe in a document's place would hold a thread for good.
    const handle = await open(real, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW).catch(() =>
      Promise.reject(notFound()),
    );
    try {
      const status = await handle.stat();
      if (!status.isFile() || !(await isOpenAt(handle, status, real))) throw notFound();
      if (container !== undefined) return await memberReply(handle, status, file.slice(container.length));
      const type = assetType ?? contentTypeOf(file, await startOf(handle, SNIFFED_BYTES));
      if (/^text\/(?:html|css)/.test(type)) {
        const source = await startOf(handle, Math.min(status.size, SEARCHED_BYTES));
        this.#pictures.addFrom(file, source.toString(isUtf8(source) ? "utf8" : "latin1"));
      }
      const headers = {
        ...headersOf(type, status.size, status),
        // A sandboxed page has no origin, and browsers give fonts to other origins only when told to.
        ...(type.startsWith("font/") && { "Access-Control-Allow-Origin": "null" }),
      };
      return { status: 200, headers, body: handle.createReadStream({ start: 0, end: Math.max(status.size - 1, 0) }) };
    } catch (error) {
      await handle.close();
      throw error;
    }
  }

  /** The archive or mailbox that holds a file, unless the file is on disk itself. */
  async #containerOf(file: string): Promise<string | undefined> {
    if (!file.includes(MEMBER_SEPARATOR) || (await statIfAny(this.#folder + file))) return undefined;
    for (let end = file.indexOf(MEMBER_SEPARATOR); end >= 0; end = file.indexOf(MEMBER_SEPARATOR, end + 1)) {
      if ((await statIfAny(this.#folder + file.slice(0, end)))?.isFile()) return file.slice(0, end);
    }
    return undefined;
  }

  async #isIndexed(file: string, pool: SearchPool): Promise<boolean> {
    const paths = this.#spellings.map((spelling) => spelling + file).filter((path) => this.fileOf(path) === file);
    const sizes = await pool.run("sizes", paths);
    const ours = await statIfAny(this.#folder + file);
    for (const [position, size] of sizes.entries()) {
      if (size === undefined) continue;
      // A relative path may mean a file of the same name outside the folder. The indexed size tells which.
      const other = await statIfAny(paths[position]);
      if (size === ours?.size || size !== other?.size) return true;
    }
    return false;
  }
}
