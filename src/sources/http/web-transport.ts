import http, { type ClientRequest, type IncomingMessage, type RequestOptions } from "node:http";
import { promisify } from "node:util";
import { SwishError, systemCodeOf } from "../../model/errors.js";
import { parseContentType } from "../../protocol/content-type.js";
import type { CrawlOptions } from "./crawl-options.js";
import { startDeadline } from "./deadline.js";
import { type Content, type Reply, type Request, type Transport, tooLarge } from "./reply.js";
import { basicAuthorization, decodePercents, isWeb, resolveUrl, type Scope } from "./scope.js";

const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING_REFUSALS = [407, 408, 425, 429];
/** An unwanted body up to this size is read to its end, which costs less than a new connection. */
const MAX_DRAINED_BYTES = 64 * 1024;

interface Route {
  readonly send: (options: RequestOptions) => ClientRequest;
  readonly agent: http.Agent;
}

function secondsOf(date: string | undefined): number | undefined {
  const milliseconds = date === undefined ? Number.NaN : Date.parse(date);
  return milliseconds >= 0 ? Math.floor(milliseconds / 1000) : undefined;
}

function parseRetryAfter(value: string | undefined): number | undefined {
  if (value !== undefined && /^\d+$/.test(value)) return Number(value);
  const time = secondsOf(value);
  return time === undefined ? undefined : Math.max(0, time - Date.now() / 1000);
}

/** Node reads header bytes as Latin-1. Escaping them keeps them as they were sent. */
function escapeBytes(reference: string): string {
  return reference.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
}

/** The reply as far as the headers tell it. */
function readHead(response: IncomingMessage, request: Request): Reply | Omit<Content, "body"> {
  const { statusCode: status = 0, headers } = response;
  if (status === 304 && request.validators) return { kind: "not-modified" };
  if (REDIRECTS.includes(status) && headers.location)
    return { kind: "redirect", location: escapeBytes(headers.location) };
  if (status !== 200 && status !== 203) {
    const reason = `${status} ${http.STATUS_CODES[status] ?? "status"}`;
    if (status < 500 && !PASSING_REFUSALS.includes(status)) return { kind: "gone", reason };
    return { kind: "failed", cause: "error", reason, retryAfterSeconds: parseRetryAfter(headers["retry-after"]) };
  }
  const stated = parseContentType(headers["content-type"] ?? "");
  const mediaType = /^[\w.+-]+\/[\w.+-]+/.exec(stated.mediaType ?? "")?.[0];
  if (!request.wants(mediaType)) return { kind: "unwanted", reason: "not a document" };
  if (Number(headers["content-length"]) > request.maxBytes) return tooLarge(request.maxBytes);
  const canonical = headers.link && /<([^<>]*)>[^,<]*;\s*rel="?canonical\b/i.exec(String(headers.link))?.[1];
  return {
    kind: "content",
    mediaType,
    charset: /[\w.:-]+/.exec(stated.charset ?? "")?.[0],
    modified: secondsOf(headers["last-modified"]),
    etag: headers.etag,
    lastModified: headers["last-modified"],
    robots: headers["x-robots-tag"] ? response.headersDistinct["x-robots-tag"] : undefined,
    canonical: canonical ? escapeBytes(canonical) : undefined,
  };
}

async function decompress(content: Content, encoding: string, maxBytes: number): Promise<Reply> {
  const zlib = await import("node:zlib");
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

function receive(response: IncomingMessage, request: Request, settle: (reply: Reply | Promise<Reply>) => void): void {
  const head = readHead(response, request);
  const limit = head.kind === "content" ? request.maxBytes : MAX_DRAINED_BYTES;
  const chunks: Buffer[] = [];
  let size = 0;
  response.on("data", (chunk: Buffer) => {
    size += chunk.length;
    chunks.push(chunk);
    if (size <= limit) return;
    settle(head.kind === "content" ? tooLarge(limit) : head);
    response.destroy();
  });
  response.on("close", () => {
    if (head.kind !== "content") return settle(head);
    if (!response.complete) return settle({ kind: "failed", cause: "error", reason: "the reply was cut short" });
    const content = { ...head, body: chunks.length === 1 ? chunks[0] : Buffer.concat(chunks, size) };
    const encoding = response.headers["content-encoding"];
    settle(encoding ? decompress(content, encoding, limit) : content);
  });
  if (head.kind !== "content" && Number(response.headers["content-length"]) > limit) response.destroy();
}

/** `http:` and `https:`, over kept-alive connections. It follows no redirect: the crawl checks each hop. */
export class WebTransport implements Transport {
  readonly #options: CrawlOptions;
  readonly #scope: Scope;
  readonly #proxy: URL | undefined;
  readonly #routes = new Map<string, Promise<Route>>();
  readonly #underWay = new Set<ClientRequest>();
  #closed = false;

  constructor(options: CrawlOptions, scope: Scope) {
    this.#options = options;
    this.#scope = scope;
    this.#proxy = options.proxy === undefined ? undefined : resolveUrl(options.proxy);
    if (options.proxy !== undefined && !(this.#proxy && isWeb(this.#proxy))) {
      throw new SwishError("usage", "the proxy must be a URL such as http://proxy.example.org:3128");
    }
  }

  async fetch(request: Request): Promise<Reply> {
    const { protocol } = request.url;
    const route = this.#routes.get(protocol) ?? this.#openRoute(protocol);
    this.#routes.set(protocol, route);
    return this.#send(await route, request);
  }

  close(): void {
    this.#closed = true;
    for (const outgoing of this.#underWay) outgoing.destroy();
    for (const route of this.#routes.values()) void route.then(({ agent }) => agent.destroy());
  }

  async #openRoute(protocol: string): Promise<Route> {
    const { request, Agent } = [protocol, this.#proxy?.protocol].includes("https:") ? await import("node:https") : http;
    if (!this.#proxy || protocol === "http:") return { send: request, agent: new Agent({ keepAlive: true }) };
    const { HttpsProxyAgent } = await import("https-proxy-agent");
    const { checkServerIdentity } = await import("node:tls");
    const send = (options: RequestOptions): ClientRequest =>
      request({
        ...options,
        // Left to itself, the tunnel checks the certificate of a numeric address against "localhost".
        checkServerIdentity: (_name, certificate) => checkServerIdentity(options.host ?? "", certificate),
      });
    return { send, agent: new HttpsProxyAgent(this.#proxy, { keepAlive: true }) };
  }

  #describe({ url, validators }: Request, agent: http.Agent): RequestOptions {
    const proxy = url.protocol === "http:" ? this.#proxy : undefined;
    const headers: Record<string, string> = {
      host: url.host,
      "user-agent": this.#options.userAgent,
      accept: "text/html, */*;q=0.8",
      "accept-encoding": "gzip, deflate, br",
      ...this.#scope.headersFor(url),
    };
    if (validators?.etag) headers["if-none-match"] = validators.etag;
    if (validators?.lastModified) headers["if-modified-since"] = validators.lastModified;
    if (proxy?.username) {
      const login = { user: decodePercents(proxy.username), password: decodePercents(proxy.password) };
      headers["proxy-authorization"] = basicAuthorization(login);
    }
    const { hostname, port } = proxy ?? url;
    const path = proxy ? url.href : url.pathname + url.search;
    return { agent, host: hostname.replace(/^\[|\]$/g, ""), port, path, headers };
  }

  #send(route: Route, request: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#closed) return reject(new Error("the crawl has ended"));
      const outgoing = route.send(this.#describe(request, route.agent));
      this.#underWay.add(outgoing);
      const cancelDeadline = startDeadline(this.#options.timeoutSeconds, (error) => {
        fail(error);
        outgoing.destroy();
      });
      const finish = (): boolean => {
        cancelDeadline();
        return this.#underWay.delete(outgoing);
      };
      const fail = (error: Error): void => {
        if (!finish()) return;
        // The server closed an idle connection just as we took it up again.
        if (!answered && outgoing.reusedSocket && systemCodeOf(error) === "ECONNRESET")
          resolve(this.#send(route, request));
        else reject(error);
      };
      let answered = false;
      outgoing.on("error", fail);
      outgoing.on("response", (response) => {
        answered = true;
        receive(response, request, (reply) => {
          finish();
          // A reply that comes too late may still fail to decompress, and nobody waits for it.
          Promise.resolve(reply).then(resolve, reject);
        });
      });
      outgoing.end();
    });
  }
}
