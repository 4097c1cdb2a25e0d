// The indexer's side of a conversion: gzip, the filter cache, and the programs that a converter asks for.
import { documentTypeOf, statedCharset } from "../config/document-types.js";
import { looksBinary } from "../decoding/looks-binary.js";
import { isCommand } from "../model/caller.js";
import type { SourceDocument } from "../model/source-document.js";
import { fileNameOf } from "../model/url-names.js";
import { applyRule, withBody } from "./apply-rule.js";
import { chooseFormat, chooseRule } from "./choose-filter.js";
import type { ConversionRequest } from "./converter-threads.js";
import { bufferOf, type Host, type Input } from "./converters/conversion.js";
import type { Converted, Loss } from "./converters/convert-document.js";
import { runPdftotext } from "./converters/pdftotext.js";
import { FilterError, misnamed, unreadPicture } from "./failures.js";
import type { FilterJob } from "./filter-job.js";
import { type FoundFormat, isConverted } from "./formats.js";
import { gunzip, unzippedName } from "./gzip.js";
import { runProgram } from "./run-program.js";

export interface ConvertedDocument {
  readonly document: SourceDocument;
  readonly loss?: Loss;
}

/** Runs a converter: in a thread for the indexer, and in place for a converter's own program. */
export type Convert = (request: ConversionRequest, host: Host, job: FilterJob) => Promise<Converted>;

/** Raise it with any change to what the converters put out, so that the filter cache forgets the old output. */
const REVISION = 3;

/** Converts a document of the format that `chooseFormat` found. It has read the document before it returns. */
export async function applyConverter(
  document: SourceDocument,
  format: FoundFormat,
  job: FilterJob,
  convert: Convert,
): Promise<ConvertedDocument> {
  const { settings } = job;
  const ocrLanguages = settings.schema.content.ocrLanguages?.join("+");
  if (format === "misnamed") throw misnamed(document.size);
  if (format === "image" && ocrLanguages === undefined) throw unreadPicture();
  // Sources reuse the buffer of a small file, so it is copied. A large file is read into a new one.
  const ownBody = (): Buffer => bufferOf(document.readPieces ? document.read() : new Uint8Array(document.read()));
  if (!isConverted(format)) {
    const type = format === "named" || format === "binary" ? document.type : { format, legacy: false };
    const body = document.readPieces ? undefined : ownBody();
    return { document: { ...document, type, read: () => body ?? document.read() } };
  }
  const bytes = ownBody();
  if (format === "gzip") return convertCompressed(document, bytes, job, convert);

  const { mediaType, charset } = document;
  const input: Input = {
    path: document.fileName ?? document.path,
    bytes,
    mediaType,
    charset,
    file: typeof document.file === "string" ? document.file : undefined,
  };
  const options = {
    maxBytes: job.maxBytes,
    ocrLanguages,
    defaultCharset: statedCharset(settings.schema.content),
    hasRules: settings.filters.rules.length > 0,
  };
  const { html, loss } = await throughCache({ input, format, options }, job, async () => {
    const host = hostOf(job);
    const printed = format === "pdf" ? await runPdftotext(input, host) : undefined;
    return convert({ input: { ...input, printed }, format, options }, host, job);
  });
  return { document: { ...withBody(document, html), type: { format: "html", legacy: false } }, loss };
}

function hostOf(job: FilterJob): Host {
  return {
    run: (program, args, debianPackage) => runProgram(program, args, job, { debianPackage }),
    temporaryFile: async (bytes, suffix) => job.temporaryFile(bytes, suffix),
    restartClock: async () => job.restartClock(),
    async filter(path, bytes) {
      const rule = chooseRule({ path }, job.settings.filters);
      return rule && (await applyRule(rule, { path, size: bytes.length, read: () => bytes }, job)).read();
    },
  };
}

/** Converts, or takes the result from the filter cache. A cache entry is the `Loss` as a line of JSON, then the HTML. */
async function throughCache(
  { input, format, options }: ConversionRequest,
  { cache, settings }: FilterJob,
  convert: () => Promise<Converted>,
): Promise<Converted> {
  if (cache === undefined) return convert();
  const programs = [
    { program: "pdftotext", arguments: [] },
    { program: "tesseract", arguments: [] },
    ...settings.filters.rules,
  ];
  const recipe = [
    ["converter", REVISION, format, options, input.charset, isCommand()],
    // The name may become the title.
    format === "pdf" ? fileNameOf(input.path) : "",
    programs.map((rule) => [cache.versionOf(rule.program, rule.arguments), rule]),
  ];
  const kept = await cache.through({ recipe, input: input.bytes, file: input.file }, async () => {
    const { html, loss } = await convert();
    return Buffer.concat([Buffer.from(`${JSON.stringify({ loss })}\n`), html]);
  });
  const pageStart = kept.indexOf(0x0a) + 1;
  return { html: kept.subarray(pageStart), loss: JSON.parse(bufferOf(kept).toString("utf8", 0, pageStart)).loss };
}

/** Treats x.pdf.gz as x.pdf would be treated, rules of the user's included. */
async function convertCompressed(
  document: SourceDocument,
  bytes: Buffer,
  job: FilterJob,
  convert: Convert,
): Promise<ConvertedDocument> {
  const { settings } = job;
  const body = await gunzip(bytes, job.maxBytes);
  const inner = {
    ...withBody(document, body),
    path: unzippedName(document.fileName ?? document.path),
    fileName: undefined,
  };
  const rule = chooseRule(inner, settings.filters);
  const format = chooseFormat(inner, settings) ?? "named";
  // A gzip file can unpack to itself. Each layer must have a .gz in the name, which bounds the recursion.
  if (format === "gzip" && !/\.t?gz$/i.test(inner.path)) throw new FilterError("it is compressed twice");
  const { document: result, loss } = rule
    ? { document: await applyRule(rule, inner, job), loss: undefined }
    : await applyConverter(inner, format, job, convert);

  const { content } = settings.schema;
  const namedInFull = content.typesBySuffix.some(({ suffix }) => document.path.toLowerCase().endsWith(suffix));
  const output = result.read();
  const isGuess = result.type !== undefined && !isConverted(format) && document.type === undefined;
  const stated = namedInFull && isGuess ? undefined : result.type;
  const type = stated ?? (namedInFull || looksBinary(output) ? undefined : documentTypeOf(result, content));
  return { document: { ...result, path: document.path, type, read: () => output }, loss };
}
