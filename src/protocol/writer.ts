import type { Writable } from "node:stream";
import { messageOf, SwishError } from "../model/errors.js";
import type { DocumentType, SourceDocument } from "../model/source-document.js";
import { type HeaderName, MAX_HEADER_BYTES } from "./headers.js";

const TYPE_NAMES = { html: "HTML", xml: "XML", text: "TXT" } as const;
/** Up to this size, copying a body behind its headers costs less than a second write. */
const JOINED_BODY_BYTES = 32 * 1024;

/** Writes one document. Resolves once `output` can take more, and rejects if `output` fails. */
export async function writeDocument(output: Writable, document: SourceDocument): Promise<void> {
  const body = document.read();
  const headers = formatHeaders(document, body.length);
  if (body.length <= JOINED_BODY_BYTES) return send(output, Buffer.concat([headers, body]), "room");
  await send(output, headers, "room");
  // The body is not copied, and its owner may reuse it.
  return send(output, body, "written");
}

/** Resolves once everything has left `output`, and rejects if any of it could not. */
export function flush(output: Writable): Promise<void> {
  return send(output, Buffer.alloc(0), "written");
}

/** Ends a stream so that no indexer takes it for complete. Swish-e refuses it too, for its Document-Type. */
export function writeFailure(output: Writable, reason: unknown): Promise<void> {
  const message = messageOf(reason)
    .replace(/\s*\p{Cc}[\s\p{Cc}]*/gu, " ")
    .slice(0, 1000);
  return send(output, Buffer.from(`Producer-Error: ${message}\nDocument-Type: (the producer failed)\n\n`), "written");
}

function formatHeaders(document: SourceDocument, length: number): Buffer {
  const { path, modified, type, updateMode } = document;
  if (path.trim() === "") throw new SwishError("bad-document", "A document needs a path.");
  const headers: [HeaderName, string | number | undefined][] = [
    ["Path-Name", path],
    ["Content-Length", length],
    ["Last-Mtime", modified],
    ["Document-Type", type && typeName(type)],
    ["Content-Type", document.mediaType],
    ["Charset", document.charset],
    ["No-Contents", document.noContents ? 1 : undefined],
    ["Update-Mode", updateMode && updateMode[0].toUpperCase() + updateMode.slice(1)],
  ];
  let text = "";
  for (const [name, value] of headers) {
    if (value === undefined) continue;
    if (typeof value === "string" && /[\r\n\0]/.test(value)) {
      throw new SwishError("bad-document", `The ${name} ${JSON.stringify(value)} holds a line break or a NUL.`);
    }
    text += `${name}: ${value}\n`;
  }
  const bytes = Buffer.from(`${text}\n`);
  if (bytes.length > MAX_HEADER_BYTES) {
    const subject = `The headers of '${path.slice(0, 60)}...'`;
    throw new SwishError("bad-document", `${subject} are over the limit of ${MAX_HEADER_BYTES} bytes.`);
  }
  return bytes;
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
