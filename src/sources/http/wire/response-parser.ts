/** A response's status line and headers, read as Latin-1. */
export interface ResponseHead {
  readonly status: number;
  /** As in `404 Not Found`, and safe to print. */
  readonly statusText: string;
  /** By name in lower case. The values of a repeated header are joined by line breaks. */
  readonly headers: ReadonlyMap<string, string>;
}

export interface ResponseListener {
  onHead(head: ResponseHead): void;
  /** The bytes are valid only during the call. */
  onBody(bytes: Buffer): void;
}

type Expected = "status" | "header" | "body" | "chunk-size" | "chunk" | "chunk-end" | "trailer" | "nothing";

/** The most bytes of status line, headers and chunk lines that may come between two pieces of body. */
const MAX_LINE_BYTES = 64 * 1024;
const STATUS_LINE = /^HTTP\/1\.(\d) +(\d{3})\b( [ -~]{1,60})?/;
const LINE_FEED = 0x0a;

/** Reads one HTTP/1 response from bytes that may break anywhere. Throws on what is none. */
export class ResponseParser {
  readonly #listener: ResponseListener;
  readonly #isTunnel: boolean;
  readonly #headers = new Map<string, string>();
  #expected: Expected = "status";
  #status = 0;
  #statusText = "";
  #lastName = "";
  #partOfLine = "";
  #lineBytes = 0;
  /** Of the body or the chunk. Infinite for a body that ends with the connection. */
  #remaining = 0;
  #keepsAlive = false;

  /** The answer to a CONNECT has no body. */
  constructor(listener: ResponseListener, isTunnel = false) {
    this.#listener = listener;
    this.#isTunnel = isTunnel;
  }

  get isComplete(): boolean {
    return this.#expected === "nothing";
  }

  get endsWithConnection(): boolean {
    return this.#remaining === Infinity;
  }

  /** Whether the connection can carry another request, once the response is complete. */
  get keepsAlive(): boolean {
    return this.#keepsAlive;
  }

  write(bytes: Buffer): void {
    let offset = 0;
    while (offset < bytes.length && !this.isComplete) {
      const isData = this.#expected === "body" || this.#expected === "chunk";
      offset = isData ? this.#readData(bytes, offset) : this.#readLine(bytes, offset);
    }
    // What is left over would be taken for the next page.
    if (offset < bytes.length) this.#keepsAlive = false;
  }

  #readData(bytes: Buffer, offset: number): number {
    const end = Math.min(bytes.length, offset + this.#remaining);
    this.#remaining -= end - offset;
    this.#lineBytes = 0;
    if (this.#remaining === 0) this.#expected = this.#expected === "chunk" ? "chunk-end" : "nothing";
    this.#listener.onBody(bytes.subarray(offset, end));
    return end;
  }

  #readLine(bytes: Buffer, offset: number): number {
    const end = bytes.indexOf(LINE_FEED, offset) + 1 || bytes.length;
    this.#lineBytes += end - offset;
    if (this.#lineBytes > MAX_LINE_BYTES) throw new Error(`the reply has over ${MAX_LINE_BYTES} bytes of headers`);
    const line = this.#partOfLine + bytes.toString("latin1", offset, end);
    const isWhole = bytes[end - 1] === LINE_FEED;
    this.#partOfLine = isWhole ? "" : line;
    if (isWhole) this.#takeLine(line.slice(0, line.endsWith("\r\n") ? -2 : -1));
    return end;
  }

  #takeLine(line: string): void {
    switch (this.#expected) {
      case "status":
        if (line !== "") this.#takeStatus(line);
        break;
      case "header":
        if (line === "") this.#endHead();
        else this.#takeHeader(line);
        break;
      case "chunk-size":
        if (!/^[\da-f]{1,12}\s*(?:;|$)/i.test(line)) throw new Error("the reply has a malformed chunk");
        this.#remaining = Number.parseInt(line, 16);
        this.#expected = this.#remaining > 0 ? "chunk" : "trailer";
        break;
      case "chunk-end":
        if (line !== "") throw new Error("the reply has a malformed chunk");
        this.#expected = "chunk-size";
        break;
      default:
        if (line === "") this.#expected = "nothing";
    }
  }

  #takeStatus(line: string): void {
    const found = STATUS_LINE.exec(line);
    if (!found) throw new Error("the reply is not HTTP");
    this.#keepsAlive = found[1] !== "0";
    this.#status = Number(found[2]);
    this.#statusText = found[2] + (found[3] ?? "");
    this.#headers.clear();
    this.#expected = "header";
  }

  #takeHeader(line: string): void {
    const isContinued = line[0] === " " || line[0] === "\t";
    const colon = isContinued ? 0 : line.indexOf(":");
    if (colon < 0) return;
    if (!isContinued) this.#lastName = line.slice(0, colon).trimEnd().toLowerCase();
    // Validators are sent back, so no value may hold a line break of its own. A plain trim would take byte A0 too.
    const value = line.slice(colon + 1).replace(/^[ \t]+|[\r\0]|(?<![ \t])[ \t]+$/g, "");
    const earlier = this.#headers.get(this.#lastName);
    this.#headers.set(this.#lastName, earlier === undefined ? value : earlier + (isContinued ? " " : "\n") + value);
  }

  #endHead(): void {
    const status = this.#status;
    const headers = this.#headers;
    if (status < 200) {
      this.#expected = "status";
      return;
    }
    if (/\bclose\b/i.test(headers.get("connection") ?? "")) this.#keepsAlive = false;
    if (status === 204 || status === 304 || this.#isTunnel) this.#expected = "nothing";
    else if (/chunked(?:[\s,]+identity)*[\s,]*$/i.test(headers.get("transfer-encoding") ?? ""))
      this.#expected = "chunk-size";
    else {
      this.#remaining = lengthOf(headers.get("content-length"));
      this.#expected = this.#remaining > 0 ? "body" : "nothing";
    }
    this.#listener.onHead({ status, statusText: this.#statusText, headers });
  }
}

function lengthOf(header: string | undefined): number {
  if (header === undefined) return Infinity;
  const found = /^(\d{1,15})(?:[\n, ]+\1)*$/.exec(header);
  if (!found) throw new Error("the reply has a malformed Content-Length");
  return Number(found[1]);
}
