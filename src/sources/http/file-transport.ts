import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { systemCodeOf } from "../../model/errors.js";
import { type Reply, type Request, type Transport, tooLarge } from "./reply.js";

async function listFolder(path: string): Promise<Reply> {
  const entries = await readdir(path, { withFileTypes: true });
  const urls = entries
    .filter((entry) => !entry.name.startsWith(".") && (entry.isFile() || entry.isDirectory()))
    .map((entry) => pathToFileURL(join(path, entry.name)).href + (entry.isDirectory() ? "/" : ""));
  return { kind: "folder", urls: urls.sort() };
}

async function fetchFile({ url, maxBytes }: Request): Promise<Reply> {
  try {
    const path = fileURLToPath(url);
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
