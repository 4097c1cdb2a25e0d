import { decodeName } from "../../model/decode-name.js";
import { fileNameOf, readableText } from "../../model/url-names.js";
import { extendedValueOf, parseContentType, parseWithParameters } from "../../protocol/content-type.js";
import { codingsOf, decodeBody, isStillCompressed } from "./codings.js";
import { type Content, type Reply, type Request, tooLarge } from "./reply.js";
import { escapeBytes } from "./scope.js";
import type { ResponseHead, ResponseListener } from "./wire/response-parser.js";

const REDIRECTS = [301, 302, 303, 307, 308];
const TRANSIENT_STATUSES = [407, 408, 425, 429];
/** An unwanted body up to this size is read to its end, which costs less than a new connection. */
const MAX_DRAINED_BYTES = 64 * 1024;
const MAX_NAME_LENGTH = 255;
const NO_BODY = Buffer.alloc(0);

/** HTTP's dates are in GMT, also in the asctime form, which names no zone and which Date.parse takes for local time. */
function secondsOf(header: string | undefined): number | undefined {
  if (header === undefined) return undefined;
  const date = header.split(";", 1)[0].trim();
  const hasZone = /(?:GMT|UTC?|Z|\b[ECMP][SD]T)\b|:\d\d(?:\.\d+)? ?[+-]\d\d/i.test(date);
  const milliseconds = Date.parse(hasZone ? date : `${date}${/\dT\d/.test(date) ? "Z" : " GMT"}`);
  return milliseconds >= 0 ? Math.floor(milliseconds / 1000) : undefined;
}

function parseRetryAfter(value: string | undefined): number | undefined {
  if (value !== undefined && /^\d+$/.test(value)) return Number(value);
  const time = secondsOf(value);
  return time === undefined ? undefined : Math.max(0, time - Date.now() / 1000);
}

/** The name in a Content-Disposition header, without any folders, unless the URL has the same. */
function attachmentName(header: string | undefined, url: URL): string | undefined {
  if (header === undefined) return undefined;
  // Some servers leave out the word "attachment" before the parameters.
  const { parameters } = parseWithParameters(/^[^;=]*=/.test(header) ? `attachment; ${header}` : header);
  const plain = readableText(decodeName(Buffer.from(parameters.filename ?? "", "latin1")));
  const name = (extendedValueOf(parameters["filename*"]) ?? plain).split(/[/\\]/).at(-1) ?? "";
  const shown = name
    .replace(/\p{Cc}+/gu, " ")
    .trim()
    .slice(-MAX_NAME_LENGTH);
  return shown === "" || shown === fileNameOf(url.href.split("?", 1)[0]) ? undefined : shown;
}

/** What the headers tell a crawler. A 304 may carry these too. */
function crawlerHints(headers: ResponseHead["headers"]): Pick<Content, "robots" | "canonical"> {
  const canonical = /<([^<>]*)>[^,<]*;\s*rel="?canonical\b/i.exec(headers.get("link") ?? "")?.[1];
  return {
    robots: headers.get("x-robots-tag")?.split("\n"),
    canonical: canonical ? escapeBytes(canonical) : undefined,
  };
}

/** The reply as far as the headers tell it. */
function readHead({ status, statusText: reason, headers }: ResponseHead, request: Request): Reply {
  const first = (name: string): string | undefined => headers.get(name)?.split("\n", 1)[0];
  if (status === 304 && request.validators) return { kind: "not-modified", ...crawlerHints(headers) };
  const location = REDIRECTS.includes(status) && first("location");
  if (location) return { kind: "redirect", location: escapeBytes(location) };
  if (status !== 200 && status !== 203) {
    if (status < 500 && !TRANSIENT_STATUSES.includes(status)) return { kind: "gone", reason };
    return { kind: "failed", cause: "error", reason, retryAfterSeconds: parseRetryAfter(first("retry-after")) };
  }
  const stated = parseContentType(first("content-type") ?? "");
  const mediaType = /^[\w.+-]+\/[\w.+-]+/.exec(stated.mediaType ?? "")?.[0];
  if (!request.wants(mediaType)) return { kind: "unwanted", reason: "not a document" };
  if (Number(first("content-length")) > request.maxBytes) return tooLarge(request.maxBytes);
  const lastModified = first("last-modified");
  return {
    kind: "content",
    body: NO_BODY,
    mediaType,
    charset: /[\w.:-]+/.exec(stated.charset ?? "")?.[0],
    modified: secondsOf(lastModified),
    etag: first("etag"),
    lastModified,
    fileName: attachmentName(first("content-disposition"), request.url),
    ...crawlerHints(headers),
  };
}

/** Makes a reply of an HTTP response. It calls `hangUp` once the rest is not worth reading. */
export class WebReply implements ResponseListener {
  readonly #request: Request;
  readonly #hangUp: () => void;
  readonly #chunks: Buffer[] = [];
  #head: Reply = { kind: "failed", cause: "no-reply", reason: "no reply" };
  #codings: readonly string[] = [];
  #size = 0;
  /** A Set-Cookie value on each line. */
  setCookie: string | undefined;

  constructor(request: Request, hangUp: () => void) {
    this.#request = request;
    this.#hangUp = hangUp;
  }

  onHead(head: ResponseHead): void {
    this.#head = readHead(head, this.#request);
    this.#codings = codingsOf(head.headers);
    this.setCookie = head.headers.get("set-cookie");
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
    const isPlain = this.#codings.length === 0 && !isStillCompressed(content, this.#request.url);
    return isPlain ? content : decodeBody(content, this.#codings, this.#request);
  }
}
