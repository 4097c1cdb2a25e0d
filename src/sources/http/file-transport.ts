import { isUtf8 } from "node:buffer";
import { readdir, readFile, stat } from "node:fs/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { systemCodeOf } from "../../model/errors.js";
import { type Reply, type Request, type Transport, tooLarge } from "./reply.js";
import { escapeFileName, pathBytesOf } from "./scope.js";

/** Node's own conversions know only UTF-8 names. `bytes` has one character for each byte. */
function urlOfPath(bytes: string): string {
  const path = Buffer.from(bytes, "latin1");
  return isUtf8(path) ? pathToFileURL(path.toString()).href : `file://${escapeFileName(bytes)}`;
}

function pathOfUrl(url: URL): Buffer {
  const path = Buffer.from(pathBytesOf(url), "latin1");
  return isUtf8(path) ? Buffer.from(fileURLToPath(url)) : path;
}

async function listFolder(path: Buffer): Promise<Reply> {
  const folder = path.toString("latin1").replace(/\/?$/, "/");
  const urls = (await readdir(path, { withFileTypes: true, encoding: "latin1" }))
    .filter((entry) => !entry.name.startsWith(".") && (entry.isFile() || entry.isDirectory()))
    .map((entry) => urlOfPath(folder + entry.name) + (entry.isDirectory() ? "/" : ""));
  return { kind: "folder", urls: urls.sort() };
}

async function fetchFile({ url, maxBytes }: Request): Promise<Reply> {
  try {
    const path = pathOfUrl(url);
    const status = await stat(path);
    if (status.isDirectory()) return await listFolder(path);
    if (!status.isFile()) return { kind: "unwanted", reason: "not a document" };
    if (status.size > maxBytes) return tooLarge(maxBytes);
    return { kind: "content", body: await readFile(path), modified: Math.floor(status.mtimeMs / 1000) };
  } catch (error) {
    const code = systemCodeOf(error);
    if (code === "ENOENT" || code === "ENOTDIR" || code === "ELOOP") return { kind: "gone", reason: "no such file" };
    throw error;
  }
}

/** `file:`. A folder leads to what it holds, but for hidden names and symbolic links. */
export const fileTransport: Transport = { fetch: fetchFile, close: () => {} };
