import { promisify } from "node:util";
import { systemCodeOf } from "../../model/errors.js";
import { parseContentType } from "../../protocol/content-type.js";
import { type Content, type Reply, type Request, tooLarge } from "./reply.js";
import type { ResponseHead, ResponseListener } from "./wire/response-parser.js";

const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING_REFUSALS = [407, 408, 425, 429];
/** An unwanted body up to this size is read to its end, which costs less than a new connection. */
const MAX_DRAINED_BYTES = 64 * 1024;
const NO_BODY = Buffer.alloc(0);

function secondsOf(date: string | undefined): number | undefined {
  const milliseconds = date === undefined ? Number.NaN : Date.parse(date);
  return milliseconds >= 0 ? Math.floor(milliseconds / 1000) : undefined;
}

function parseRetryAfter(value: string | undefined): number | undefined {
  if (value !== undefined && /^\d+$/.test(value)) return Number(value);
  const time = secondsOf(value);
  return time === undefined ? undefined : Math.max(0, time - Date.now() / 1000);
}

/** Headers are read as Latin-1. Escaping such bytes keeps them as they were sent. */
function escapeBytes(reference: string): string {
  return reference.replace(/[^!-~]/g, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** The reply as far as the headers tell it. */
function readHead({ status, statusText: reason, headers }: ResponseHead, request: Request): Reply {
  const first = (name: string): string | undefined => headers.get(name)?.split("\n", 1)[0];
  if (status === 304 && request.validators) return { kind: "not-modified" };
  const location = REDIRECTS.includes(status) && first("location");
  if (location) return { kind: "redirect", location: escapeBytes(location) };
  if (status !== 200 && status !== 203) {
    if (status < 500 && !PASSING_REFUSALS.includes(status)) return { kind: "gone", reason };
    return { kind: "failed", cause: "error", reason, retryAfterSeconds: parseRetryAfter(first("retry-after")) };
  }
  const stated = parseContentType(first("content-type") ?? "");
  const mediaType = /^[\w.+-]+\/[\w.+-]+/.exec(stated.mediaType ?? "")?.[0];
  if (!request.wants(mediaType)) return { kind: "unwanted", reason: "not a document" };
  if (Number(first("content-length")) > request.maxBytes) return tooLarge(request.maxBytes);
  const canonical = /<([^<>]*)>[^,<]*;\s*rel="?canonical\b/i.exec(headers.get("link") ?? "")?.[1];
  const lastModified = first("last-modified");
  return {
    kind: "content",
    body: NO_BODY,
    mediaType,
    charset: /[\w.:-]+/.exec(stated.charset ?? "")?.[0],
    modified: secondsOf(lastModified),
    etag: first("etag"),
    lastModified,
    robots: headers.get("x-robots-tag")?.split("\n"),
    canonical: canonical ? escapeBytes(canonical) : undefined,
  };
}

async function decompress(content: Content, encoding: string, maxBytes: number): Promise<Reply> {
  const zlib = process.getBuiltinModule("node:zlib");
  // Some servers leave the zlib wrapper off "deflate".
  const deflate = (content.body[0] & 0x0f) === 8 ? zlib.inflate : zlib.inflateRaw;
  const decoders = { gzip: zlib.gunzip, "x-gzip": zlib.gunzip, br: zlib.brotliDecompress, deflate };
  const decoder = Object.entries(decoders).find(([name]) => name === encoding.toLowerCase())?.[1];
  // Others put "identity", "none" or a charset there, over a plain body.
  if (!decoder || content.body.length === 0) return content;
  try {
    const maxOutputLength = Math.min(maxBytes, 2 ** 31);
    return { ...content, body: await promisify<Buffer, object, Buffer>(decoder)(content.body, { maxOutputLength }) };
  } catch (error) {
    if (systemCodeOf(error) === "ERR_BUFFER_TOO_LARGE") return tooLarge(maxBytes);
    throw error;
  }
}

/** Makes a reply of an HTTP response. It calls `hangUp` once the rest is not worth reading. */
export class WebReply implements ResponseListener {
  readonly #request: Request;
  readonly #hangUp: () => void;
  readonly #chunks: Buffer[] = [];
  #head: Reply = { kind: "failed", cause: "no-reply", reason: "no reply" };
  #encoding: string | undefined;
  #size = 0;

  constructor(request: Request, hangUp: () => void) {
    this.#request = request;
    this.#hangUp = hangUp;
  }

  onHead(head: ResponseHead): void {
    this.#head = readHead(head, this.#request);
    this.#encoding = head.headers.get("content-encoding");
    if (this.#head.kind !== "content" && Number(head.headers.get("content-length")) > MAX_DRAINED_BYTES) this.#hangUp();
  }

  onBody(bytes: Buffer): void {
    const { maxBytes } = this.#request;
    this.#size += bytes.length;
    if (this.#head.kind !== "content") {
      if (this.#size > MAX_DRAINED_BYTES) this.#hangUp();
    } else if (this.#size <= maxBytes) this.#chunks.push(Buffer.from(bytes));
    else {
      this.#head = tooLarge(maxBytes);
      this.#hangUp();
    }
  }

  finish(): Reply | Promise<Reply> {
    if (this.#head.kind !== "content") return this.#head;
    const content = { ...this.#head, body: this.#chunks.length === 1 ? this.#chunks[0] : Buffer.concat(this.#chunks) };
    return this.#encoding ? decompress(content, this.#encoding, this.#request.maxBytes) : content;
  }
}
