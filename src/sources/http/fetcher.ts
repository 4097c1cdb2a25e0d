import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, systemCodeOf } from "../../model/errors.js";
import { Cookies, mayWantCookie } from "./cookies.js";
import type { CrawlOptions } from "./crawl-options.js";
import { timerMilliseconds } from "./deadline.js";
import type { Failure, Reply, Request, Transport } from "./reply.js";
import { isWeb, type Scope } from "./scope.js";
import { WebTransport } from "./web-transport.js";

const FIRST_BACKOFF_SECONDS = 0.5;
const LONGEST_WAIT_SECONDS = 300;
/** After so many failed URLs in a row, retries only add to a server's troubles. */
const FAILURES_THAT_END_RETRIES = 10;
const MOST_COOKIE_ROUNDS = 2;
const UNREACHABLE = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "EHOSTUNREACH", "ENETUNREACH"];

/** When a host may next be asked. Times are in seconds. */
interface HostThrottle {
  delay: number;
  lastRequest: number;
  pausedUntil: number;
  failuresInARow: number;
}

/** The crawl ended before this URL's turn came. */
export interface Unasked {
  readonly kind: "unasked";
}

function now(): number {
  return process.uptime();
}

function failureOf(error: unknown): Failure {
  const code = systemCodeOf(error) ?? "";
  const cause = UNREACHABLE.includes(code) ? "unreachable" : "no-reply";
  return { kind: "failed", cause, reason: messageOf(error).trim() };
}

/** Fetches politely: a few requests at once, spaced by the delay, and retried with growing pauses. */
export class Fetcher {
  readonly cookies = new Cookies();
  readonly #options: CrawlOptions;
  readonly #scope: Scope;
  readonly #web: Transport;
  readonly #otherTransports = new Map<string, Promise<Transport>>();
  readonly #throttles = new Map<string, HostThrottle>();
  readonly #closing = new AbortController();
  readonly #waiting: (() => void)[] = [];
  #running = 0;
  #closed = false;

  constructor(options: CrawlOptions, scope: Scope) {
    this.#options = options;
    this.#scope = scope;
    this.#web = new WebTransport(options, scope, this.cookies);
    setMaxListeners(0, this.#closing.signal);
  }

  /** Never rejects. */
  async fetch(request: Request): Promise<Reply | Unasked> {
    if (this.#running < this.#options.concurrency) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    const reply = await this.#fetchWithCookies(request);
    const next = this.#waiting.shift();
    if (next) next();
    else this.#running--;
    return reply;
  }

  slowDown(url: URL, delaySeconds: number): void {
    const throttle = this.#throttleOf(url);
    throttle.delay = Math.max(throttle.delay, delaySeconds);
  }

  /** Drops what is under way. From now on every URL is `unasked`. */
  close(): void {
    this.#closed = true;
    this.#closing.abort();
    this.#web.close();
    for (const transport of this.#otherTransports.values()) void transport.then((opened) => opened.close());
  }

  /** Asks again, with the host's cookies, after a reply that may be a demand for them. */
  async #fetchWithCookies(request: Request): Promise<Reply | Unasked> {
    const { url } = request;
    let sent = this.cookies.areRequiredBy(url) ? this.cookies.headerFor(url) : "";
    let reply = await this.#fetchWithRetries(sent ? { ...request, cookies: sent } : request);
    for (let round = 0; round < MOST_COOKIE_ROUNDS && this.cookies.wereSetBy(url); round++) {
      if (reply.kind === "unasked" || !mayWantCookie(reply)) break;
      const cookies = this.cookies.headerFor(url);
      if (cookies === sent) break;
      sent = cookies;
      reply = await this.#fetchWithRetries({ ...request, cookies });
      const isAdmitted = reply.kind === "not-modified" || (reply.kind === "content" && !mayWantCookie(reply));
      if (isAdmitted) this.cookies.markRequired(url);
    }
    return reply;
  }

  async #fetchWithRetries(request: Request): Promise<Reply | Unasked> {
    const throttle = this.#throttleOf(request.url);
    for (let attempt = 0; ; attempt++) {
      for (let wait = this.#waitFor(throttle); wait > 0; wait = this.#waitFor(throttle)) await this.#sleep(wait);
      throttle.lastRequest = now();
      const reply = await this.#attempt(request);
      // The delay counts from a reply too, so that a slow server gets its rest.
      throttle.lastRequest = now();
      if (reply.kind !== "failed" || reply.cause === "too-large") {
        throttle.failuresInARow = 0;
        return reply;
      }
      if (this.#closed) return { kind: "unasked" };
      const { retryAfterSeconds } = reply;
      const waitsTooLong = (retryAfterSeconds ?? 0) > LONGEST_WAIT_SECONDS;
      if (retryAfterSeconds !== undefined && !waitsTooLong) {
        throttle.pausedUntil = Math.max(throttle.pausedUntil, now() + retryAfterSeconds);
      }
      if (attempt >= this.#options.retries || waitsTooLong || throttle.failuresInARow >= FAILURES_THAT_END_RETRIES) {
        throttle.failuresInARow++;
        return reply;
      }
      if (retryAfterSeconds === undefined) {
        await this.#sleep(Math.min(FIRST_BACKOFF_SECONDS * 2 ** attempt, LONGEST_WAIT_SECONDS));
      }
    }
  }

  async #attempt(request: Request): Promise<Reply | Unasked> {
    try {
      const transport = isWeb(request.url) ? this.#web : await this.#otherTransport(request.url.protocol);
      return this.#closed ? { kind: "unasked" } : await transport.fetch(request);
    } catch (error) {
      return failureOf(error);
    }
  }

  #otherTransport(protocol: string): Promise<Transport> {
    const transport =
      this.#otherTransports.get(protocol) ??
      (protocol === "file:"
        ? import("./file-transport.js").then(({ fileTransport }) => fileTransport)
        : import("./ftp-transport.js").then(({ FtpTransport }) => new FtpTransport(this.#options, this.#scope)));
    this.#otherTransports.set(protocol, transport);
    return transport;
  }

  #throttleOf(url: URL): HostThrottle {
    const delay = url.protocol === "file:" ? 0 : this.#options.delaySeconds;
    const throttle = this.#throttles.get(url.host) ?? {
      delay,
      lastRequest: -Infinity,
      pausedUntil: 0,
      failuresInARow: 0,
    };
    this.#throttles.set(url.host, throttle);
    return throttle;
  }

  #waitFor(throttle: HostThrottle): number {
    return this.#closed ? 0 : Math.max(throttle.lastRequest + throttle.delay, throttle.pausedUntil) - now();
  }

  /** Closing cuts it short. */
  async #sleep(seconds: number): Promise<void> {
    await sleep(timerMilliseconds(seconds), undefined, { signal: this.#closing.signal }).catch(() => {});
  }
}
