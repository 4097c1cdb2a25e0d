import { documentTypeOf } from "../../config/document-types.js";
import type { SourceDocument } from "../../model/source-document.js";
import { looksBinary } from "../../parsing/decoding/looks-binary.js";
import { applyRule, withBody } from "../apply-rule.js";
import { chooseFilter } from "../choose-filter.js";
import { FilterError } from "../failures.js";
import type { FilterJob } from "../filter-job.js";
import { gunzip } from "./gzip.js";
import { HtmlPage } from "./html-page.js";
import { readLegacyOffice } from "./legacy-office.js";
import { readPdf } from "./pdf.js";

type Container = "pdf" | "legacy-office" | "zip" | "gzip";

/** Converts by content, since files are often misnamed: a .doc may be a .docx, RTF or HTML. */
export async function convertDocument(
  document: SourceDocument,
  bytes: Buffer,
  job: FilterJob,
): Promise<SourceDocument> {
  const container = containerOf(bytes);
  if (container === undefined) {
    if (isTextAlready(document, bytes)) return { ...document, read: () => bytes };
    if (bytes.length === 0) throw new FilterError("it is empty");
    throw new FilterError("it is damaged, or is not in the format that its name or media type states");
  }
  if (container === "gzip") return convertCompressed(document, bytes, job);

  const page = new HtmlPage(job.maxBytes);
  const file = (): string => (typeof document.file === "string" ? document.file : job.temporaryFile(bytes, ""));
  if (container === "pdf") await readPdf(file(), page, job);
  else if (container === "legacy-office") await readLegacyOffice(bytes, file, page, job);
  else await (await import("./zipped-document.js")).readZippedDocument(bytes, page, job);
  return { ...withBody(document, page.toBytes()), type: { format: "html", legacy: false } };
}

function containerOf(bytes: Buffer): Container | undefined {
  const start = bytes.toString("latin1", 0, 1024);
  if (start.startsWith("\x1f\x8b")) return "gzip";
  if (start.startsWith("PK\x03\x04")) return "zip";
  // A compound file, RTF, or Word 2.
  if (["\xd0\xcf\x11\xe0", "{\\rtf", "\xdb\xa5"].some((magic) => start.startsWith(magic))) return "legacy-office";
  // Readers allow some bytes before the header.
  return /%PDF-\d\.\d\s/.test(start) ? "pdf" : undefined;
}

/** A producer may have converted the body itself, and many programs export HTML or text as .doc and .xls. */
function isTextAlready(document: SourceDocument, bytes: Buffer): boolean {
  if (document.type !== undefined || /^text\/|[/+]xml$/.test(document.mediaType ?? "")) return true;
  return /\.(doc|xls)$/i.test(document.path) && !looksBinary(bytes);
}

/** Treats x.pdf.gz as x.pdf would be treated, rules of the user's included. */
async function convertCompressed(document: SourceDocument, bytes: Buffer, job: FilterJob): Promise<SourceDocument> {
  const body = await gunzip(bytes, job);
  const inner = { ...withBody(document, body), path: document.path.replace(/\.gz$/i, "") };
  const filter = chooseFilter(inner, job.settings.filters);
  const container = containerOf(body);
  // Only a second .gz in the name allows a second layer, so a file that unpacks to itself comes to an end.
  if (container === "gzip" && inner.path === document.path) throw new FilterError("it is compressed twice");
  let result: SourceDocument = inner;
  if (typeof filter === "object") result = await applyRule(filter, inner, job);
  else if (filter === "converter" || container === "pdf") result = await convertDocument(inner, body, job);

  const { content } = job.settings.schema;
  const namedInFull = content.typesBySuffix.some(({ suffix }) => document.path.toLowerCase().endsWith(suffix));
  const output = result.read();
  const type = result.type ?? (namedInFull || looksBinary(output) ? undefined : documentTypeOf(result, content));
  return { ...result, path: document.path, type, read: () => output };
}
