import { connect, isIP, type OnReadOpts, type Socket } from "node:net";
import type { ResponseParser } from "./response-parser.js";

/** All connections read into this, since each read is dealt with at once. */
const readBuffer = Buffer.allocUnsafeSlow(256 * 1024);

/** The server closed a connection that had been idle, so the request may simply be sent on another. */
export class StaleConnectionError extends Error {}

interface Exchange {
  readonly parser: ResponseParser;
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
}

/**
 * A connection to a web server or a proxy, for one request at a time. node:http costs more for each request than all
 * the rest of a crawl does, and refuses replies that browsers take.
 */
export class Connection {
  readonly #socket: Socket;
  #exchange: Exchange | undefined;
  #hasIdled = false;

  /** With `tunnel`, which has answered a CONNECT, this speaks TLS through it. */
  constructor(server: URL, tunnel?: Connection) {
    const host = server.hostname.replace(/^\[|\]$/g, "");
    const onread: OnReadOpts = { buffer: readBuffer, callback: (size) => this.#read(readBuffer.subarray(0, size)) };
    const options = { host, port: portOf(server), onread };
    const socket = tunnel ? tunnel.#socket : undefined;
    this.#socket =
      server.protocol === "https:"
        ? process.getBuiltinModule("node:tls").connect({ ...options, socket, servername: isIP(host) ? "" : host })
        : connect(options);
    // TLS over a socket that exists already does not take `onread`.
    if (tunnel) this.#socket.on("data", (bytes: Buffer) => this.#read(bytes));
    this.#socket.setNoDelay();
    this.#socket.on("error", (error) => this.#lose(error));
    this.#socket.on("end", () => (this.#exchange?.parser.endsWithConnection ? this.close() : this.#lose()));
    this.#socket.on("close", () => this.#lose());
  }

  get isOpen(): boolean {
    return !this.#socket.destroyed;
  }

  /** Resolves when `parser` has had the whole response. */
  exchange(request: string, parser: ResponseParser): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#exchange = { parser, resolve, reject };
      this.#socket.write(request, "latin1");
    });
  }

  /** An exchange that is under way fails with `error`, or without one ends with what it has. */
  close(error?: Error): void {
    this.#socket.destroy();
    this.#settle(error);
  }

  #read(bytes: Buffer): boolean {
    const parser = this.#exchange?.parser;
    this.#hasIdled = false;
    try {
      parser?.write(bytes);
      // Bytes that nobody asked for spoil a connection.
      if (!parser) this.close();
      else if (parser.isComplete) this.#settle();
    } catch (error) {
      this.close(error as Error);
    }
    return true;
  }

  #lose(error = new Error("the reply was cut short")): void {
    this.close(this.#hasIdled ? new StaleConnectionError() : error);
  }

  #settle(error?: Error): void {
    const exchange = this.#exchange;
    this.#exchange = undefined;
    this.#hasIdled = true;
    if (error) exchange?.reject(error);
    else exchange?.resolve();
  }
}

export function portOf(server: URL): number {
  return Number(server.port || (server.protocol === "https:" ? 443 : 80));
}
