import { SwishError } from "../../model/errors.js";
import type { CrawlOptions } from "./crawl-options.js";
import { startDeadline } from "./deadline.js";
import type { Reply, Request, Transport } from "./reply.js";
import { basicAuthorization, decodePercents, isWeb, resolveUrl, type Scope } from "./scope.js";
import { WebReply } from "./web-reply.js";
import { Connection, portOf, StaleConnectionError } from "./wire/connection.js";
import { ResponseParser } from "./wire/response-parser.js";

function formatHeaders(headers: Readonly<Record<string, string>>): string {
  return Object.entries(headers)
    .map(([name, value]) => `${name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())}: ${value}\r\n`)
    .join("");
}

/** `http:` and `https:`, over kept-alive connections. It follows no redirect: the crawl checks each hop. */
export class WebTransport implements Transport {
  readonly #options: CrawlOptions;
  readonly #scope: Scope;
  readonly #proxy: URL | undefined;
  readonly #proxyHeaders: string = "";
  /** For each origin, the headers of all its requests, and its idle connections. */
  readonly #origins = new Map<string, { readonly headers: string; readonly idle: Connection[] }>();
  readonly #busy = new Set<Connection>();
  #closed = false;

  constructor(options: CrawlOptions, scope: Scope) {
    this.#options = options;
    this.#scope = scope;
    const proxy = options.proxy === undefined ? undefined : resolveUrl(options.proxy);
    if (options.proxy !== undefined && !(proxy && isWeb(proxy))) {
      throw new SwishError("usage", "the proxy must be a URL such as http://proxy.example.org:3128");
    }
    this.#proxy = proxy;
    if (proxy?.username) {
      const login = { user: decodePercents(proxy.username), password: decodePercents(proxy.password) };
      this.#proxyHeaders = formatHeaders({ "proxy-authorization": basicAuthorization(login) });
    }
  }

  async fetch(request: Request): Promise<Reply> {
    const { url, validators } = request;
    const { headers, idle } = this.#originOf(url);
    const isProxied = this.#proxy && url.protocol === "http:";
    const text =
      `GET ${isProxied ? url.href : url.pathname + url.search} HTTP/1.1\r\n${headers}` +
      (isProxied ? this.#proxyHeaders : "") +
      (validators?.etag ? `If-None-Match: ${validators.etag}\r\n` : "") +
      (validators?.lastModified ? `If-Modified-Since: ${validators.lastModified}\r\n` : "");
    for (;;) {
      const connection = idle.pop() ?? (await this.#connect(url));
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
      return reply.finish();
    }
  }

  close(): void {
    this.#closed = true;
    const idle = [...this.#origins.values()].flatMap((origin) => origin.idle);
    for (const connection of [...this.#busy, ...idle]) connection.close(new Error("the crawl has ended"));
  }

  #originOf(url: URL): { readonly headers: string; readonly idle: Connection[] } {
    const origin = this.#origins.get(url.origin) ?? {
      headers: formatHeaders({
        host: url.host,
        "user-agent": this.#options.userAgent,
        accept: "text/html, */*;q=0.8",
        "accept-encoding": "gzip, deflate, br",
        ...this.#scope.headersFor(url),
      }),
      idle: [],
    };
    this.#origins.set(url.origin, origin);
    return origin;
  }

  async #connect(url: URL): Promise<Connection> {
    if (this.#closed) throw new Error("the crawl has ended");
    const connection = new Connection(this.#proxy ?? url);
    if (!this.#proxy || url.protocol === "http:") return connection;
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
      `CONNECT ${target} HTTP/1.1\r\nHost: ${target}\r\n${this.#proxyHeaders}`,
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
