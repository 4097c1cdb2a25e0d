import { constants } from "node:buffer";
import { promisify } from "node:util";
import zlib from "node:zlib";
import { systemCodeOf } from "../model/errors.js";
import { damaged, tooLarge } from "./failures.js";
import { withoutQuery } from "./formats.js";

export async function gunzip(bytes: Buffer, maxBytes: number): Promise<Buffer> {
  try {
    const maxOutputLength = Math.min(maxBytes, constants.MAX_LENGTH);
    return await promisify(zlib.gunzip)(bytes, { maxOutputLength, chunkSize: 1 << 17 });
  } catch (error) {
    throw systemCodeOf(error) === "ERR_BUFFER_TOO_LARGE" ? tooLarge("it unpacks to", maxBytes) : damaged(error);
  }
}

/** The name of what a gzip file holds. */
export function unzippedName(path: string): string {
  const name = /\.(t?gz|svgz)$/i.test(path) ? path : withoutQuery(path);
  return name.replace(/\.gz$|(?<=\.svg)z$/i, "").replace(/\.tgz$/i, ".tar");
}
