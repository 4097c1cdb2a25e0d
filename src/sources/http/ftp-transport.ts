import { Writable } from "node:stream";
import { Client, FTPError } from "basic-ftp";
import type { CrawlOptions } from "./crawl-options.js";
import { startDeadline } from "./deadline.js";
import { type Reply, type Request, type Transport, tooLarge } from "./reply.js";
import { escapeFileName, pathBytesOf, type Scope } from "./scope.js";

/** FTP's codes from here up are permanent errors; those below are transient. */
const FIRST_PERMANENT_CODE = 500;
const NOT_LOGGED_IN = 530;

function isRefusal(error: unknown): error is FTPError {
  return error instanceof FTPError && error.code >= FIRST_PERMANENT_CODE && error.code !== NOT_LOGGED_IN;
}

async function unlessRefused<Result>(command: Promise<Result>): Promise<Result | undefined> {
  try {
    return await command;
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

async function listFolder(client: Client, url: URL): Promise<Reply> {
  const folder = url.href.replace(/\/?$/, "/");
  const urls = (await client.list())
    .filter((entry) => !entry.name.startsWith(".") && (entry.isFile || entry.isDirectory))
    .map((entry) => folder + escapeFileName(entry.name) + (entry.isDirectory ? "/" : ""));
  return { kind: "folder", urls: urls.sort() };
}

async function fetchEntry(client: Client, home: string, request: Request): Promise<Reply> {
  const { url, maxBytes, validators, isListed } = request;
  const path = home.replace(/\/$/, "") + pathBytesOf(url);
  if (await unlessRefused(client.cd(path))) return listFolder(client, url);
  const size = await unlessRefused(client.size(path));
  if (size !== undefined && size > maxBytes) return tooLarge(maxBytes);
  const time = await unlessRefused(client.lastMod(path));
  const etag = time && `${size}-${time.getTime()}`;
  if (etag !== undefined && etag === validators?.etag) return { kind: "not-modified" };

  const chunks: Buffer[] = [];
  let received = 0;
  const collector = new Writable({
    write(chunk: Buffer, _encoding, done): void {
      chunks.push(chunk);
      received += chunk.length;
      if (received > maxBytes) client.close();
      done();
    },
  });
  try {
    await client.downloadTo(collector, path);
  } catch (error) {
    if (isRefusal(error)) {
      // FTP has one code for what is missing and what is forbidden.
      const exists = isListed || size !== undefined || /permission|denied/i.test(error.message);
      return exists
        ? { kind: "failed", cause: "error", reason: "the server does not let it be read" }
        : { kind: "gone", reason: "no such file" };
    }
    if (received <= maxBytes) throw error;
  }
  if (received > maxBytes) return tooLarge(maxBytes);
  return { kind: "content", body: Buffer.concat(chunks), etag, modified: time && Math.floor(time.getTime() / 1000) };
}

interface Session {
  readonly client: Client;
  readonly host: string;
  /** The folder of the login, where the paths of URLs begin. */
  home?: string;
}

/** `ftp:`, anonymous unless the start URL has a login. */
export class FtpTransport implements Transport {
  readonly #options: CrawlOptions;
  readonly #scope: Scope;
  readonly #idle = new Set<Session>();
  readonly #busy = new Set<Session>();

  constructor(options: CrawlOptions, scope: Scope) {
    this.#options = options;
    this.#scope = scope;
  }

  async fetch(request: Request): Promise<Reply> {
    const session = this.#takeSession(request.url.host);
    const { client } = session;
    const cancelDeadline = startDeadline(this.#options.timeoutSeconds, (error) => client.ftp.closeWithError(error));
    try {
      session.home ??= await this.#logIn(client, request.url);
      const reply = await fetchEntry(client, session.home, request);
      this.#idle.add(session);
      return reply;
    } catch (error) {
      client.close();
      throw error;
    } finally {
      cancelDeadline();
      this.#busy.delete(session);
    }
  }

  close(): void {
    for (const { client } of [...this.#idle, ...this.#busy]) client.close();
  }

  #takeSession(host: string): Session {
    for (const session of this.#idle) if (session.client.closed) this.#idle.delete(session);
    const session = [...this.#idle].find((session) => session.host === host) ?? {
      // The server may not send the data connection to another host.
      client: new Client(0, { allowSeparateTransferHost: false }),
      host,
    };
    this.#idle.delete(session);
    this.#busy.add(session);
    return session;
  }

  async #logIn(client: Client, url: URL): Promise<string> {
    const host = url.hostname.replace(/^\[|\]$/g, "");
    // With one character for each byte, a name in any encoding goes back to the server as it came.
    client.ftp.encoding = "latin1";
    const login = this.#scope.loginFor(url);
    const [user, password] = [login?.user, login?.password].map((text) => text && Buffer.from(text).toString("latin1"));
    await client.access({ host, port: Number(url.port || 21), user, password });
    return client.pwd();
  }
}
