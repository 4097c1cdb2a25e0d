import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, systemCodeOf } from "../../model/errors.js";
import type { CrawlOptions } from "./crawl-options.js";
import { timerMilliseconds } from "./deadline.js";
import type { Failure, Reply, Request, Transport } from "./reply.js";
import { isWeb, type Scope } from "./scope.js";
import { WebTransport } from "./web-transport.js";

const FIRST_BACKOFF_SECONDS = 0.5;
const LONGEST_WAIT_SECONDS = 300;
/** After so many failed URLs in a row, retries only add to a server's troubles. */
const FAILURES_THAT_END_RETRIES = 10;
const UNREACHABLE = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "EHOSTUNREACH", "ENETUNREACH"];

/** When a host may next be asked. Times are in seconds. */
interface Pace {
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
  readonly #options: CrawlOptions;
  readonly #scope: Scope;
  readonly #web: Transport;
  readonly #otherTransports = new Map<string, Promise<Transport>>();
  readonly #paces = new Map<string, Pace>();
  readonly #closing = new AbortController();
  readonly #waiting: (() => void)[] = [];
  #running = 0;
  #closed = false;

  constructor(options: CrawlOptions, scope: Scope) {
    this.#options = options;
    this.#scope = scope;
    this.#web = new WebTransport(options, scope);
    setMaxListeners(0, this.#closing.signal);
  }

  /** Never rejects. */
  async fetch(request: Request): Promise<Reply | Unasked> {
    if (this.#running < this.#options.concurrency) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    const reply = await this.#fetchWithRetries(request);
    const next = this.#waiting.shift();
    if (next) next();
    else this.#running--;
    return reply;
  }

  slowDown(url: URL, delaySeconds: number): void {
    const pace = this.#paceOf(url);
    pace.delay = Math.max(pace.delay, delaySeconds);
  }

  /** Drops what is under way. From now on every URL is `unasked`. */
  close(): void {
    this.#closed = true;
    this.#closing.abort();
    this.#web.close();
    for (const transport of this.#otherTransports.values()) void transport.then((opened) => opened.close());
  }

  async #fetchWithRetries(request: Request): Promise<Reply | Unasked> {
    const pace = this.#paceOf(request.url);
    for (let attempt = 0; ; attempt++) {
      for (let wait = this.#waitFor(pace); wait > 0; wait = this.#waitFor(pace)) await this.#sleep(wait);
      pace.lastRequest = now();
      const reply = await this.#attempt(request);
      // The delay counts from a reply too, so that a slow server gets its rest.
      pace.lastRequest = now();
      if (reply.kind !== "failed" || reply.cause === "too-large") {
        pace.failuresInARow = 0;
        return reply;
      }
      if (this.#closed) return { kind: "unasked" };
      const { retryAfterSeconds } = reply;
      const waitsTooLong = (retryAfterSeconds ?? 0) > LONGEST_WAIT_SECONDS;
      if (retryAfterSeconds !== undefined && !waitsTooLong) {
        pace.pausedUntil = Math.max(pace.pausedUntil, now() + retryAfterSeconds);
      }
      if (attempt >= this.#options.retries || waitsTooLong || pace.failuresInARow >= FAILURES_THAT_END_RETRIES) {
        pace.failuresInARow++;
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

  #paceOf(url: URL): Pace {
    const delay = url.protocol === "file:" ? 0 : this.#options.delaySeconds;
    const pace = this.#paces.get(url.host) ?? { delay, lastRequest: -Infinity, pausedUntil: 0, failuresInARow: 0 };
    this.#paces.set(url.host, pace);
    return pace;
  }

  #waitFor(pace: Pace): number {
    return this.#closed ? 0 : Math.max(pace.lastRequest + pace.delay, pace.pausedUntil) - now();
  }

  /** Closing cuts it short. */
  async #sleep(seconds: number): Promise<void> {
    await sleep(timerMilliseconds(seconds), undefined, { signal: this.#closing.signal }).catch(() => {});
  }
}
