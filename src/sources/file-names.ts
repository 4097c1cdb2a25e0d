// File names are bytes, and need not be UTF-8. A name that is not goes to the system as a Buffer.
import { isUtf8 } from "node:buffer";
import { createReadStream, readdirSync } from "node:fs";
import type { Readable } from "node:stream";
import { decodeName } from "../model/decode-name.js";
import { messageOf, SwishError } from "../model/errors.js";
import { untilAborted } from "./abort.js";

export type FileName = string | Buffer;

export function textOf(name: FileName): string {
  return typeof name === "string" ? name : decodeName(name);
}

export function joinNames(folder: FileName, name: FileName): FileName {
  const slash = folder === "/" ? "" : "/";
  if (typeof folder === "string" && typeof name === "string") return folder + slash + name;
  return Buffer.concat([folder, slash, name].map((part) => Buffer.from(part)));
}

/** The names in a folder, in byte order. */
export function listFolder(folder: FileName): FileName[] {
  return readdirSync(folder, "latin1").sort().map(fromLatin1);
}

/** The names in a file (`-` for stdin), one a line or parted by NULs, as `find` prints them. */
export async function* readFileList(list: string, signal?: AbortSignal): AsyncGenerator<FileName> {
  const { default: split } = await import("split2");
  const input: Readable = list === "-" ? process.stdin : createReadStream(list);
  const lines = split(/\r?\n|\0/, { maxLength: 1024 * 1024 });
  input.on("error", (error) => lines.destroy(error));
  try {
    for await (const line of untilAborted<string>(input.setEncoding("latin1").pipe(lines), signal)) {
      const name = line.replace(/^\xef\xbb\xbf/, "");
      if (name !== "") yield fromLatin1(name);
    }
  } catch (cause) {
    if (cause instanceof SwishError) throw cause;
    throw new SwishError("source-failed", `Cannot read the list of files '${list}': ${messageOf(cause)}`, { cause });
  } finally {
    input.destroy();
  }
}

function fromLatin1(name: string): FileName {
  if (!/[\x80-\xff]/.test(name)) return name;
  const bytes = Buffer.from(name, "latin1");
  return isUtf8(bytes) ? bytes.toString() : bytes;
}
