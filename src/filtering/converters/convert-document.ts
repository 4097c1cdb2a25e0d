import { documentTypeOf } from "../../config/document-types.js";
import { looksBinary } from "../../decoding/looks-binary.js";
import type { SourceDocument } from "../../model/source-document.js";
import { applyRule, withBody } from "../apply-rule.js";
import { chooseFilter, claimsConvertedFormat } from "../choose-filter.js";
import { FilterError, ForeignFormatError } from "../failures.js";
import type { FilterJob } from "../filter-job.js";
import { withoutQuery } from "../without-query.js";
import { gunzip } from "./gzip.js";
import { HtmlPage } from "./html-page.js";
import { readPdf } from "./pdf.js";

type Container = "pdf" | "legacy-office" | "zip" | "gzip";

const SIGNATURES: readonly (readonly [string, Container])[] = [
  ["%PDF-", "pdf"],
  ["PK\x03\x04", "zip"],
  ["\x1f\x8b", "gzip"],
  // A compound file, RTF and Word 2.
  ["\xd0\xcf\x11\xe0", "legacy-office"],
  ["{\\rtf", "legacy-office"],
  ["\xdb\xa5", "legacy-office"],
];

/** Converts what `chooseFilter` picked. What only might have been a document, and is none, comes back as it was. */
export async function convertIfDocument(
  document: SourceDocument,
  bytes: Buffer,
  job: FilterJob,
): Promise<SourceDocument> {
  const container = containerOf(bytes);
  if (container === "pdf" || claimsConvertedFormat(document)) return convertDocument(document, bytes, job);
  const unchanged = { ...document, read: (): Buffer => bytes };
  if (container === undefined || container === "gzip") return unchanged;
  return convertDocument(document, bytes, job).catch((error: unknown) => {
    if (error instanceof ForeignFormatError) return unchanged;
    throw error;
  });
}

/** Converts by content, since files are often misnamed: a .doc may be a .docx, RTF or HTML. */
export async function convertDocument(
  document: SourceDocument,
  bytes: Buffer,
  job: FilterJob,
): Promise<SourceDocument> {
  let container = containerOf(bytes);
  if (container === undefined && isTextAlready(document, bytes)) return { ...document, read: () => bytes };
  // PDF readers allow some bytes before the header.
  if (bytes.subarray(0, 1024).includes("%PDF-")) container ??= "pdf";
  if (bytes.length === 0) throw new FilterError("it is empty");
  if (container === undefined)
    throw new FilterError("it is damaged, or not in the format that its name or type states");
  if (container === "gzip") return convertCompressed(document, bytes, job);

  const page = new HtmlPage(job.maxBytes);
  const file = (): string => (typeof document.file === "string" ? document.file : job.temporaryFile(bytes, ""));
  if (container === "pdf") await readPdf(file(), page, job);
  else if (container === "zip") await (await import("./zipped-document.js")).readZippedDocument(bytes, page, job);
  else await (await import("./legacy-office.js")).readLegacyOffice(bytes, file, page, job);
  return { ...withBody(document, page.toBytes()), type: { format: "html", legacy: false } };
}

function containerOf(bytes: Buffer): Container | undefined {
  const start = bytes.toString("latin1", 0, 8);
  return SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1];
}

/** A producer may have converted the body itself, and many programs export HTML or text as .doc and .xls. */
function isTextAlready(document: SourceDocument, bytes: Buffer): boolean {
  if (document.type !== undefined || /^text\/|[/+]xml$/.test(document.mediaType ?? "")) return true;
  return /\.(doc|xls)$/i.test(document.path) && !looksBinary(bytes);
}

/** Treats x.pdf.gz as x.pdf would be treated, rules of the user's included. */
async function convertCompressed(document: SourceDocument, bytes: Buffer, job: FilterJob): Promise<SourceDocument> {
  const body = await gunzip(bytes, job);
  const name = /\.gz$/i.test(document.path) ? document.path : withoutQuery(document.path);
  const inner = { ...withBody(document, body), path: name.replace(/\.gz$/i, "") };
  const filter = chooseFilter(inner, job.settings.filters);
  // Only a second .gz in the name allows a second layer, so a file that unpacks to itself comes to an end.
  if (containerOf(body) === "gzip" && inner.path === name) throw new FilterError("it is compressed twice");
  const result = await (typeof filter === "object"
    ? applyRule(filter, inner, job)
    : convertIfDocument(inner, body, job));

  const { content } = job.settings.schema;
  const namedInFull = content.typesBySuffix.some(({ suffix }) => document.path.toLowerCase().endsWith(suffix));
  const output = result.read();
  const type = result.type ?? (namedInFull || looksBinary(output) ? undefined : documentTypeOf(result, content));
  return { ...result, path: document.path, type, read: () => output };
}
