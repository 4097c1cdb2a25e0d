import type { Writable } from "node:stream";
import { messageOf, SwishError } from "../model/errors.js";
import type { DocumentType, SourceDocument, SourceFailure, SourceItem } from "../model/source-document.js";
import { formatContentType } from "./content-type.js";
import { type HeaderName, MAX_HEADER_BYTES, markText } from "./headers.js";
import { formatSourceFailure } from "./source-failure.js";

const TYPE_NAMES = { html: "HTML", xml: "XML", text: "TXT" } as const;
/** Up to this size, copying a body behind its headers costs less than a second write. */
const JOINED_BODY_BYTES = 32 * 1024;

const TOO_MANY_FAILURES = formatSourceFailure({
  failure: "empty-input",
  path: "",
  message: "The producer met more failures than its stream can name.",
});
/** What a document's own headers must leave free. */
const RESERVED_HEADER_BYTES = markText("last", Number.MAX_SAFE_INTEGER).length + TOO_MANY_FAILURES.length;

/** A document that waits until it is known whether another follows. */
interface Held {
  /** Its headers up to the place of the mark, and after it. */
  readonly start: string;
  readonly rest: string;
  readonly body: Uint8Array;
  readonly isFirst: boolean;
}

/**
 * Writes a whole stream, no faster than `output` takes it. If `items` throws, the stream ends so that no indexer takes
 * it for complete, and the error is thrown on.
 */
export async function writeStream<Item>(
  items: Iterable<Item> | AsyncIterable<Item>,
  output: Writable,
  toSourceItem: (item: Item) => SourceItem,
): Promise<void> {
  const writer = new StreamWriter(output);
  try {
    for await (const item of items) await writer.write(toSourceItem(item));
    await writer.end();
  } catch (error) {
    // If the output is what failed, there is no one left to tell.
    await writer.fail(error).catch(() => {});
    throw error;
  }
}

class StreamWriter {
  readonly #output: Writable;
  /** Header lines that wait for a document to carry them. */
  readonly #failures: string[] = [];
  #held: Held | undefined;

  constructor(output: Writable) {
    this.#output = output;
  }

  write(item: SourceItem): Promise<void> | undefined {
    if ("failure" in item) return this.#noteFailure(item);
    // The body's owner may reuse it while it is held.
    const body = Buffer.from(item.read());
    const { start, rest } = formatHeaders(item, body.length);
    const next = { start, rest, body, isFirst: this.#held === undefined };
    if (!next.isFirst) return this.#release(next);
    this.#held = next;
    // Sent at once, so that a producer that dies now leaves a broken stream and not an empty one.
    return send(this.#output, Buffer.from(next.start), "room");
  }

  async end(): Promise<void> {
    await this.#release(undefined);
    await send(this.#output, Buffer.alloc(0), "written");
  }

  /**
   * Ends the stream with Producer-Error. Swish-e does not know that header, so an invalid Document-Type stops it too.
   */
  async fail(reason: unknown): Promise<void> {
    await this.#release(undefined);
    const message = messageOf(reason)
      .replace(/\s*\p{Cc}[\s\p{Cc}]*/gu, " ")
      .slice(0, 1000);
    const text = `Producer-Error: ${message}\nDocument-Type: (the producer failed)\n\n`;
    await send(this.#output, Buffer.from(text), "written");
  }

  #noteFailure(failure: SourceFailure): undefined {
    this.#failures.push(formatSourceFailure(failure));
  }

  /** Writes the document that is held, and holds `next` in its place. */
  #release(next: Held | undefined): Promise<void> | undefined {
    const held = this.#held;
    this.#held = next;
    if (held === undefined) return undefined;
    const { start, rest, body, isFirst } = held;
    const mark = isFirst && !next ? "" : markText(isFirst ? "first" : next ? "middle" : "last", body.length);
    const failures = this.#failures.length > 0 ? this.#takeFailures(held, next === undefined) : "";
    const headers = Buffer.from(`${isFirst ? "" : start}${mark}${rest}${failures}\n`);
    const output = this.#output;
    // The document that is now held counts against the output's buffer, as if it were in it.
    const buffered = output.writableLength + headers.length + body.length + (next?.body.length ?? 0);
    const until = buffered + headers.length < output.writableHighWaterMark ? "room" : "written";
    if (body.length <= JOINED_BODY_BYTES) return send(output, Buffer.concat([headers, body]), until);
    return send(output, headers, "room").then(() => send(output, body, until));
  }

  /** Takes as many of the waiting Source-Failure lines as fit among a document's headers. */
  #takeFailures({ start, rest }: Held, isLast: boolean): string {
    let room = MAX_HEADER_BYTES - RESERVED_HEADER_BYTES - Buffer.byteLength(start + rest);
    let count = 0;
    for (const line of this.#failures) {
      room -= Buffer.byteLength(line);
      if (room < 0) break;
      count++;
    }
    const lines = this.#failures.splice(0, count).join("");
    return isLast && this.#failures.length > 0 ? lines + TOO_MANY_FAILURES : lines;
  }
}

function formatHeaders(document: SourceDocument, length: number): Pick<Held, "start" | "rest"> {
  const { path, modified, type, updateMode } = document;
  if (path.trim() === "") throw new SwishError("bad-document", "A document needs a path.");
  const start = `${headerLine("Path-Name", path)}Content-Length: ${length}`;
  const rest = [
    "\n",
    headerLine("Last-Mtime", modified),
    headerLine("Document-Type", type && typeName(type)),
    headerLine("Content-Type", formatContentType(document)),
    headerLine("Charset", document.charset),
    headerLine("No-Contents", document.noContents ? 1 : undefined),
    headerLine("Update-Mode", updateMode && updateMode[0].toUpperCase() + updateMode.slice(1)),
  ].join("");
  if (Buffer.byteLength(start) + Buffer.byteLength(rest) + RESERVED_HEADER_BYTES > MAX_HEADER_BYTES) {
    const subject = `The headers of '${path.slice(0, 60)}...'`;
    throw new SwishError("bad-document", `${subject} are over the limit of ${MAX_HEADER_BYTES} bytes.`);
  }
  return { start, rest };
}

function headerLine(name: HeaderName, value: string | number | undefined): string {
  if (typeof value === "string" && /[\r\n\0]/.test(value)) {
    throw new SwishError("bad-document", `The ${name} ${JSON.stringify(value)} holds a line break or a NUL.`);
  }
  return value === undefined ? "" : `${name}: ${value}\n`;
}

function typeName({ format, legacy }: DocumentType): string {
  return legacy ? TYPE_NAMES[format] : `${TYPE_NAMES[format]}*`;
}

const watchedOutputs = new WeakSet<Writable>();

function send(output: Writable, bytes: Uint8Array, until: "room" | "written"): Promise<void> {
  if (!watchedOutputs.has(output)) {
    // A failure rejects the write; unheard, its "error" event would also end the process.
    output.on("error", () => {});
    watchedOutputs.add(output);
  }
  return new Promise((resolve, reject) => {
    const hasRoom = output.write(bytes, (error) => {
      const cause = error && (output.errored ?? error);
      if (cause) reject(new SwishError("io", `Cannot write the stream: ${cause.message}`, { cause }));
      else resolve();
    });
    if (hasRoom && until === "room") resolve();
  });
}
