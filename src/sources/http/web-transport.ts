import { type Cookies, joinCookies } from "./cookies.js";
import type { CrawlOptions } from "./crawl-options.js";
import { startDeadline } from "./deadline.js";
import { type ProxyChooser, proxyChooser } from "./proxies.js";
import type { Reply, Request, Transport } from "./reply.js";
import { basicAuthorization, decodePercents, type Scope } from "./scope.js";
import { WebReply } from "./web-reply.js";
import { Connection, portOf, StaleConnectionError } from "./wire/connection.js";
import { ResponseParser } from "./wire/response-parser.js";

function formatHeaders(headers: Readonly<Record<string, string>>): string {
  return Object.entries(headers)
    .map(([name, value]) => `${name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())}: ${value}\r\n`)
    .join("");
}

function proxyHeadersOf(proxy: URL | undefined): string {
  if (!proxy?.username) return "";
  const login = { user: decodePercents(proxy.username), password: decodePercents(proxy.password) };
  return formatHeaders({ "proxy-authorization": basicAuthorization(login) });
}

/** What all the requests to one scheme, host and port share. */
interface Origin {
  readonly headers: string;
  /** The cookies that the user gave. */
  readonly cookie?: string;
  readonly proxy?: URL;
  readonly idle: Connection[];
}

/** `http:` and `https:`, over kept-alive connections. It follows no redirect: the crawl checks each hop. */
export class WebTransport implements Transport {
  readonly #options: CrawlOptions;
  readonly #scope: Scope;
  readonly #cookies: Cookies;
  readonly #proxyFor: ProxyChooser;
  readonly #origins = new Map<string, Origin>();
  readonly #busy = new Set<Connection>();
  #closed = false;

  constructor(options: CrawlOptions, scope: Scope, cookies: Cookies) {
    this.#options = options;
    this.#scope = scope;
    this.#cookies = cookies;
    this.#proxyFor = proxyChooser(options.proxy);
  }

  async fetch(request: Request): Promise<Reply> {
    const { url, validators } = request;
    const { headers, cookie: given, proxy, idle } = this.#originOf(url);
    const isProxied = proxy && url.protocol === "http:";
    const cookie = joinCookies(given, request.cookies);
    const text =
      `GET ${isProxied ? url.origin : ""}${url.pathname}${url.search} HTTP/1.1\r\n${headers}` +
      (isProxied ? proxyHeadersOf(proxy) : "") +
      (cookie ? `Cookie: ${cookie}\r\n` : "") +
      (validators?.etag ? `If-None-Match: ${validators.etag}\r\n` : "") +
      (validators?.lastModified ? `If-Modified-Since: ${validators.lastModified}\r\n` : "");
    for (;;) {
      const connection = idle.pop() ?? (await this.#connect(url, proxy));
      if (!connection.isOpen) continue;
      const reply = new WebReply(request, () => connection.close());
      const parser = new ResponseParser(reply);
      try {
        await this.#exchange(connection, text, parser);
      } catch (error) {
        if (error instanceof StaleConnectionError) continue;
        throw error;
      }
      if (parser.keepsAlive && !this.#closed) idle.push(connection);
      else connection.close();
      if (reply.setCookie !== undefined) this.#cookies.store(url, reply.setCookie);
      return reply.finish();
    }
  }

  close(): void {
    this.#closed = true;
    const idle = [...this.#origins.values()].flatMap((origin) => origin.idle);
    for (const connection of [...this.#busy, ...idle]) connection.close(new Error("the crawl has ended"));
  }

  #originOf(url: URL): Origin {
    let origin = this.#origins.get(url.origin);
    if (origin === undefined) {
      const { cookie, ...given } = this.#scope.headersFor(url);
      const headers = formatHeaders({
        host: url.host,
        "user-agent": this.#options.userAgent,
        accept: "text/html, */*;q=0.8",
        "accept-encoding": "gzip, deflate, br",
        ...given,
      });
      origin = { headers, cookie, proxy: this.#proxyFor(url), idle: [] };
      this.#origins.set(url.origin, origin);
    }
    return origin;
  }

  async #connect(url: URL, proxy: URL | undefined): Promise<Connection> {
    if (this.#closed) throw new Error("the crawl has ended");
    const connection = new Connection(proxy ?? url);
    if (!proxy || url.protocol === "http:") return connection;
    const target = `${url.hostname}:${portOf(url)}`;
    const refusals = new ResponseParser(
      {
        onHead({ status, statusText }): void {
          if (status >= 300) throw new Error(`the proxy answers ${statusText}`);
        },
        onBody(): void {},
      },
      true,
    );
    await this.#exchange(
      connection,
      `CONNECT ${target} HTTP/1.1\r\nHost: ${target}\r\n${proxyHeadersOf(proxy)}`,
      refusals,
    );
    return new Connection(url, connection);
  }

  async #exchange(connection: Connection, head: string, parser: ResponseParser): Promise<void> {
    const cancelDeadline = startDeadline(this.#options.timeoutSeconds, (error) => connection.close(error));
    this.#busy.add(connection);
    try {
      await connection.exchange(`${head}\r\n`, parser);
    } finally {
      cancelDeadline();
      this.#busy.delete(connection);
    }
  }
}
