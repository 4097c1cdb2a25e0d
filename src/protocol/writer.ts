import type { Writable } from "node:stream";
import { messageOf, SwishError } from "../model/errors.js";
import type { DocumentType, SourceDocument } from "../model/source-document.js";
import { type HeaderName, MAX_HEADER_BYTES } from "./headers.js";

const TYPE_NAMES = { html: "HTML", xml: "XML", text: "TXT" } as const;
/** Up to this size, copying a body behind its headers costs less than a second write. */
const JOINED_BODY_BYTES = 32 * 1024;

/** Writes one document. Resolves once `output` has taken it, and rejects if `output` fails. */
export async function writeDocument(output: Writable, document: SourceDocument): Promise<void> {
  const body = document.read();
  const headers = formatHeaders(document, body.length);
  if (body.length <= JOINED_BODY_BYTES) return send(output, Buffer.concat([headers, body]));
  output.write(headers);
  return send(output, body);
}

/** Ends a stream so that no indexer takes it for complete. Swish-e refuses it too, for its Document-Type. */
export function writeFailure(output: Writable, reason: unknown): Promise<void> {
  const message = messageOf(reason)
    .replace(/\s*\p{Cc}[\s\p{Cc}]*/gu, " ")
    .slice(0, 1000);
  return send(output, Buffer.from(`Producer-Error: ${message}\nDocument-Type: (the producer failed)\n\n`));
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

function send(output: Writable, bytes: Uint8Array): Promise<void> {
  if (!watchedOutputs.has(output)) {
    // A failure rejects the write; unheard, its "error" event would also end the process.
    output.on("error", () => {});
    watchedOutputs.add(output);
  }
  return new Promise((resolve, reject) => {
    output.write(bytes, (cause) => {
      if (cause) reject(new SwishError("io", `Cannot write the stream: ${cause.message}`, { cause }));
      else resolve();
    });
  });
}
