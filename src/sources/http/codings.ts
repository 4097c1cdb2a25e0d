// Undoes Content-Encoding and Transfer-Encoding.
import { promisify } from "node:util";
import { looksBinary } from "../../decoding/looks-binary.js";
import { encodingOf } from "../../model/encodings.js";
import { systemCodeOf } from "../../model/errors.js";
import { type Content, type Reply, type Request, tooLarge } from "./reply.js";

type Decoder = (body: Buffer, options: object, done: (error: Error | null, result: Buffer) => void) => void;

const MOST_CODINGS = 5;
/** What servers put in these headers over a plain body. Some put a charset there. */
const NO_CODING = /^(?:identity|none|binary|[78]bit|plain|text|aws-chunked|\w+\/.*)$/;

export function isGzip(body: Buffer): boolean {
  return body[0] === 0x1f && body[1] === 0x8b;
}

/** In the order in which the server applied them, without the chunking that the response parser undoes. */
export function codingsOf(headers: ReadonlyMap<string, string>): string[] {
  const [content, transfer] = [headers.get("content-encoding"), headers.get("transfer-encoding")];
  if (content === undefined && (transfer === undefined || transfer === "chunked")) return [];
  const namesIn = (header = ""): string[] =>
    header
      .toLowerCase()
      .split(/[,\n]/)
      .map((item) => item.split(";", 1)[0].trim())
      .filter((name) => name !== "" && !NO_CODING.test(name));
  const transferCodings = namesIn(transfer);
  while (transferCodings.at(-1) === "chunked") transferCodings.pop();
  return [...namesIn(content), ...transferCodings];
}

function decoderOf(coding: string, body: Buffer): Decoder | undefined {
  // Node has zstd from version 22.15.
  const zlib: typeof import("node:zlib") & { zstdDecompress?: Decoder } = process.getBuiltinModule("node:zlib");
  if (coding === "gzip" || coding === "x-gzip") return zlib.gunzip;
  // Some servers leave the zlib wrapper off "deflate".
  if (coding === "deflate") return (body[0] & 0x0f) === 8 ? zlib.inflate : zlib.inflateRaw;
  if (coding === "br") return zlib.brotliDecompress;
  return coding === "zstd" ? zlib.zstdDecompress : undefined;
}

function isPlainMarkup(body: Buffer): boolean {
  return /^\s*<[!?a-z]/i.test(body.toString("utf8", 0, 256)) && !looksBinary(body);
}

/** A proxy may compress a page a second time, or drop the header that says that it is compressed. */
export function isStillCompressed({ body, mediaType }: Content, url: URL): boolean {
  return isGzip(body) && mediaType === "text/html" && !/\.t?gz$/i.test(url.pathname);
}

/** A body that cannot be decoded is a failure, so that it is never indexed as noise. */
export async function decodeBody(
  content: Content,
  codings: readonly string[],
  { url, maxBytes }: Request,
): Promise<Reply> {
  const refuse = (what: string): Reply => ({ kind: "failed", cause: "error", reason: `the reply has ${what}` });
  if (content.body.length === 0) return content;
  if (codings.length > MOST_CODINGS) return refuse(`over ${MOST_CODINGS} codings`);
  let { body } = content;
  const apply = (decoder: Decoder): Promise<Buffer> =>
    promisify(decoder)(body, { maxOutputLength: Math.min(maxBytes, 2 ** 31) });
  try {
    for (const coding of codings.toReversed()) {
      const decoder = decoderOf(coding, body);
      if (decoder) body = await apply(decoder);
      else if (!encodingOf(coding) && !isPlainMarkup(body)) {
        return refuse(`the coding '${coding.replace(/[^ -~]/g, "?").slice(0, 40)}', which the spider cannot undo`);
      }
    }
    if (isStillCompressed({ ...content, body }, url)) body = await apply(process.getBuiltinModule("node:zlib").gunzip);
    return { ...content, body };
  } catch (error) {
    if (systemCodeOf(error) === "ERR_BUFFER_TOO_LARGE") return tooLarge(maxBytes);
    throw error;
  }
}
