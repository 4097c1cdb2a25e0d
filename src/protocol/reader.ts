import { decodeName } from "../model/decode-name.js";
import { SwishError } from "../model/errors.js";
import type { SourceItem } from "../model/source-document.js";
import { FramedDocument, NO_BYTES } from "./framed-document.js";
import { type HeaderName, headerAt, MAX_HEADER_BYTES, markAt, type Place } from "./headers.js";
import { tooLarge } from "./source-failure.js";
import { explainWrongLength, isRunTogether } from "./wrong-length.js";

interface ReaderOptions {
  /** What messages call the stream: `stdin`, or a program. */
  readonly name: string;
  readonly maxDocumentSize: number;
  warn(message: string): void;
}

const LINE_FEED = 0x0a;
const SPACE = 0x20;
const BYTE_ORDER_MARK = "\xef\xbb\xbf";
const ASSEMBLY_BYTES = 2 * 1024 * 1024;
const MOST_WARNINGS = 50;

/**
 * Frames the documents of a prog stream. `feed` it a chunk, call `next` until that gives nothing, and `end` it.
 * It keeps no hold on a spent chunk, so the caller may reuse that. A body is valid until the next call.
 */
export class ProgReader {
  /** How many documents have been framed. */
  count = 0;
  private readonly options: ReaderOptions;
  private readonly warned = new Set<string>();

  private chunk: Buffer = Buffer.alloc(0);
  private cursor = 0;
  private chunkOffset = 0;

  private document = new FramedDocument();
  private previous: FramedDocument | undefined;
  /** The last end mark said that another document follows. */
  private isUnfinished = false;
  private headerOffset = 0;
  private headerBytes = 0;
  private problem: string | undefined;
  private unknownNames: string[] = [];
  private firstUnknownLine: Buffer | undefined;

  /** A header line that began in an earlier chunk. */
  private readonly line = Buffer.allocUnsafeSlow(MAX_HEADER_BYTES);
  private lineLength = 0;

  /** Holds the bodies that span chunks. */
  private assembly = NO_BYTES;
  /** The bytes of the body so far, or negative while the headers are being read. */
  private bodyReceived = -1;

  constructor(options: ReaderOptions) {
    this.options = options;
  }

  feed(chunk: Uint8Array): void {
    this.chunkOffset += this.chunk.length;
    this.chunk = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    this.cursor = 0;
  }

  next(): SourceItem | undefined {
    const failure = this.previous?.failures?.shift();
    if (failure) return failure;
    if (this.bodyReceived < 0 && !this.readHeaders()) {
      this.keepPreviousBody();
      return undefined;
    }
    const { document, chunk, cursor, bodyReceived } = this;
    const taken = Math.min(document.size - bodyReceived, chunk.length - cursor);
    const fits = document.size <= this.options.maxDocumentSize;
    if (fits) {
      const part = new Uint8Array(chunk.buffer, chunk.byteOffset + cursor, taken);
      if (taken === document.size) document.body = part;
      else {
        if (document.body === NO_BYTES) document.body = this.roomFor(document.size);
        document.body.set(part, bodyReceived);
      }
    }
    this.cursor += taken;
    this.bodyReceived += taken;
    if (this.bodyReceived < document.size) return undefined;

    this.count++;
    this.previous = document;
    this.document = new FramedDocument();
    this.bodyReceived = -1;
    this.headerBytes = 0;
    return fits ? document : tooLarge(document.path, document.size, this.options.maxDocumentSize);
  }

  /** Throws if the stream stopped inside a document, or before its end mark. */
  end(): void {
    const { document, bodyReceived, line, lineLength } = this;
    if (bodyReceived >= 0) {
      throw this.error(
        `the body of '${document.path}' is short: the stream ends after ${bodyReceived} of its ${document.size} bytes. ` +
          "The producer stopped early, or its Content-Length is too large.",
        this.chunkOffset + this.cursor,
      );
    }
    const rest = line.toString("latin1", 0, lineLength);
    if (this.headerBytes === 0) {
      if (rest.trim() === "" && this.isUnfinished) throw this.unfinishedError(this.chunkOffset + this.cursor);
      if (rest.trim() === "") return;
      if (!headerAt(line, 0, lineLength)) throw this.notHeaderError(line.subarray(0, lineLength));
    }
    if (this.firstUnknownLine && document.path === "") throw this.notHeaderError(this.firstUnknownLine);
    throw this.error(`the stream ends inside the headers of ${this.subject()}. A blank line must follow them.`);
  }

  /** Where the stream stands, for a message about its producer. */
  position(): string {
    const offset = `at byte ${this.chunkOffset + this.cursor}`;
    if (this.document.path !== "") return `${offset}, inside '${this.document.path}'`;
    return this.previous ? `${offset}, after '${this.previous.path}'` : `${offset}, before its first document`;
  }

  /** True once the blank line that ends a header block has been read. */
  private readHeaders(): boolean {
    const { chunk } = this;
    while (this.cursor < chunk.length) {
      const start = this.cursor;
      if (this.headerBytes === 0 && this.lineLength === 0) this.headerOffset = this.chunkOffset + start;
      const end = endOfLine(chunk, start);
      if (this.headerBytes + this.lineLength + end - start > MAX_HEADER_BYTES) throw this.overLongError();
      const complete = end < chunk.length;
      this.cursor = complete ? end + 1 : end;
      if (complete && this.lineLength === 0) {
        if (this.takeLine(chunk, start, end)) return true;
        continue;
      }
      this.lineLength += chunk.copy(this.line, this.lineLength, start, end);
      if (!complete) break;
      const length = this.lineLength;
      this.lineLength = 0;
      if (this.takeLine(this.line, 0, length)) return true;
    }
    return false;
  }

  private takeLine(bytes: Buffer, lineStart: number, lineEnd: number): boolean {
    let start = lineStart;
    let end = lineEnd;
    if (this.headerOffset === 0 && bytes.toString("latin1", start, start + 3) === BYTE_ORDER_MARK) start += 3;
    while (start < end && isBlank(bytes[start])) start++;
    while (start < end && isBlank(bytes[end - 1])) end--;
    if (start >= end) return this.headerBytes > 0 && this.finishHeaders();

    const name = headerAt(bytes, start, end);
    if (name) {
      start += name.length + 1;
      while (start < end && isBlank(bytes[start])) start++;
      this.takeHeader(name, bytes, start, end);
      if (name === "Content-Length") this.takeMark(markAt(bytes, end, lineEnd));
    } else this.takeUnknownLine(bytes.subarray(lineStart, lineEnd));
    this.headerBytes += lineEnd - lineStart + 1;
    return false;
  }

  private takeHeader(name: HeaderName, bytes: Buffer, start: number, end: number): void {
    if (name === "Producer-Error") {
      const reason = decodeName(bytes, start, end);
      const place = this.previous ? `after '${this.previous.path}'` : "before its first document";
      throw this.error(`the producer failed ${place}: ${reason}`, this.headerOffset, "source-failed");
    }
    const fault = this.document.setHeader(name, bytes, start, end);
    if (fault === undefined) return;
    const problem = `${name} ${quote(bytes.subarray(start, end))} ${fault}`;
    // The path may be still to come, and the message should name it.
    if (name !== "Last-Mtime") this.problem ??= problem;
    else this.warnOnce(name, `${problem}, in ${this.subject()}. Such times are ignored.`);
  }

  /** Unmarked documents may stand anywhere, so that a program in the pipe can add some. */
  private takeMark(place: Place | undefined): void {
    if (place === "first" && this.isUnfinished) throw this.unfinishedError(this.headerOffset);
    if (place) this.isUnfinished = place !== "last";
  }

  private takeUnknownLine(line: Buffer): void {
    const name = /^\s*([\w-]+):/.exec(line.toString("latin1"))?.[1];
    if (this.headerBytes === 0) {
      if (name === undefined || isRunTogether(name)) throw this.notHeaderError(line, "\n");
      this.firstUnknownLine = Buffer.from(line);
    } else if (name === undefined) {
      if (this.firstUnknownLine && this.document.path === "") throw this.notHeaderError(this.firstUnknownLine);
      throw this.error(
        `${quote(line)} is not a header, in ${this.subject()}. A blank line must part the headers from the body.`,
      );
    }
    this.unknownNames.push(name);
  }

  private finishHeaders(): true {
    const { document } = this;
    if (document.size < 0 && (document.updateMode === "remove" || document.updateMode === "keep")) document.size = 0;
    if (this.problem) throw this.error(`in ${this.subject()}, ${this.problem}.`);
    if (document.path === "" || document.size < 0) {
      // A body of the wrong length leaves a line that is unknown, or swallows the start of the missing header.
      const isRemnant = document.path === "" || "content-length".endsWith(this.unknownNames[0]?.toLowerCase());
      if (this.firstUnknownLine && this.previous && isRemnant) throw this.notHeaderError(this.firstUnknownLine);
      throw this.error(`${this.subject()} has no ${document.path === "" ? "Path-Name" : "Content-Length"} header.`);
    }
    if (this.unknownNames.length > 0) {
      for (const name of this.unknownNames) {
        this.warnOnce(name.toLowerCase(), `Unknown header '${name}' is ignored, first in '${document.path}'.`);
      }
      this.unknownNames = [];
      this.firstUnknownLine = undefined;
    }
    if (this.previous) this.previous.body = NO_BYTES;
    this.bodyReceived = 0;
    return true;
  }

  private roomFor(size: number): Uint8Array {
    if (size > ASSEMBLY_BYTES) return new Uint8Array(size);
    if (this.assembly === NO_BYTES) this.assembly = new Uint8Array(ASSEMBLY_BYTES);
    return this.assembly.subarray(0, size);
  }

  /** The chunk is about to be reused, and the last body is still needed should its length prove wrong. */
  private keepPreviousBody(): void {
    const { previous } = this;
    if (previous?.body.buffer !== this.chunk.buffer) return;
    const copy = this.roomFor(previous.body.length);
    copy.set(previous.body);
    previous.body = copy;
  }

  private warnOnce(kind: string, message: string): void {
    if (this.warned.has(kind) || this.warned.size >= MOST_WARNINGS) return;
    this.warned.add(kind);
    this.options.warn(message);
  }

  private subject(): string {
    if (this.document.path !== "") return `'${this.document.path}'`;
    return this.previous ? `the document after '${this.previous.path}'` : "the first document";
  }

  private unfinishedError(offset: number): SwishError {
    const problem = `the stream is cut short after '${this.previous?.path}': its end mark is missing`;
    return this.error(`${problem}. The producer was killed, or stopped early.`, offset);
  }

  private overLongError(): SwishError {
    const rest = this.chunk.subarray(this.cursor, this.cursor + MAX_HEADER_BYTES);
    const line = Buffer.concat([this.line.subarray(0, this.lineLength), rest]);
    if (this.headerBytes === 0 && !/^[\w-]+:/.test(line.toString("latin1", 0, 100))) {
      this.cursor += rest.length;
      return this.notHeaderError(line);
    }
    return this.error(`the headers of ${this.subject()} are over the limit of ${MAX_HEADER_BYTES} bytes.`);
  }

  private notHeaderError(line: Buffer, lineEnd = ""): SwishError {
    const { previous } = this;
    if (!previous) {
      return this.error(`expected a header such as Path-Name, found ${quote(line)}. Print all else to stderr.`);
    }
    const following = Buffer.concat([line, Buffer.from(lineEnd), this.chunk.subarray(this.cursor)]);
    return this.error(
      `the body of '${previous.path}' does not end at its Content-Length of ${previous.size}: ` +
        `${quote(line)} follows, where a header should. ${explainWrongLength(previous.body, following)}`,
    );
  }

  private error(
    text: string,
    offset = this.headerOffset,
    code: "bad-stream" | "source-failed" = "bad-stream",
  ): SwishError {
    return new SwishError(code, `${this.options.name}, byte ${offset}: ${text}`);
  }
}

function endOfLine(bytes: Buffer, start: number): number {
  const { length } = bytes;
  let end = start;
  while (end < length && bytes[end] !== LINE_FEED) end++;
  return end;
}

function isBlank(byte: number): boolean {
  return byte === SPACE || byte === 0x0d || byte === 0x09;
}

/** The start of some bytes, fit to print. */
function quote(bytes: Buffer): string {
  const text = bytes
    .toString("utf8", 0, 60)
    .trim()
    .replace(/\p{Cc}/gu, "?");
  return `'${text}${bytes.length > 60 ? "..." : ""}'`;
}
