// Turns a document, with all that is attached to it or embedded in it, into one HTML page.
import { isUtf8 } from "node:buffer";
import { toText } from "../../decoding/to-utf8.js";
import { messageOf } from "../../model/errors.js";
import { MEMBER_SEPARATOR } from "../../model/members.js";
import { MAX_DEPTH, maxUnpackedBytes, tooDeep, unpacksTooFar } from "../containers/limits.js";
import { packingOf } from "../containers/packing.js";
import { ForeignFormatError, misnamed, ocrAdvice } from "../failures.js";
import { type ConvertedFormat, formatOf, isConverted } from "../formats.js";
import { gunzip, unzippedName } from "../gzip.js";
import { bufferOf, type Conversion, type Converter, type Host, type Input } from "./conversion.js";
import { HtmlPage } from "./html-page.js";

/** Plain data, so that it can go to another thread and into the key of the filter cache. */
export interface ConversionOptions extends Pick<Conversion, "maxBytes" | "ocrLanguages"> {
  readonly defaultCharset: string | undefined;
  /** Whether the user has FileFilter rules. */
  readonly hasRules: boolean;
}

/** What a page lacks of its document. */
export interface Loss {
  readonly reason: "no-text" | "part-unread";
  /** Clauses, to follow the document's path. */
  readonly why: string;
}

export interface Converted {
  readonly html: Uint8Array;
  readonly loss?: Loss;
}

/** A drawing or a message may well have no text. One of these without any is a scan, or has been misread. */
const MEANT_TO_HAVE_TEXT = /^(pdf|image|zip|office-97|word-xml|rtf)$/;
const MAX_WARNINGS = 5;

/** Each loads when it is first used. */
const CONVERTERS: Readonly<Record<ConvertedFormat, () => Promise<Converter>>> = {
  pdf: async () => (await import("./pdf.js")).readPdf,
  "office-97": async () => (await import("./legacy-office.js")).readLegacyOffice,
  "word-xml": async () => (await import("./office-open-xml.js")).readWordXml,
  "flat-open-document": async () => (await import("./open-document.js")).readFlatOpenDocument,
  rtf: async () => (await import("./rtf.js")).readRtf,
  mail: async () => (await import("./mail.js")).readMail,
  tnef: async () => (await import("./outlook.js")).readTnef,
  image: async () => (await import("./ocr.js")).readImage,
  json: async () => (await import("./json.js")).readJson,
  notebook: async () => (await import("./json.js")).readNotebook,
  svg: async () => (await import("./markup.js")).readSvg,
  man: async () => (await import("./man-page.js")).readManPage,
  zip: async () => readZip,
  tar: async () => readMembers,
  mailbox: async () => readMembers,
  gzip: async () => readGzip,
};

export async function convertDocument(
  input: Input,
  format: ConvertedFormat,
  options: ConversionOptions,
  host: Host,
): Promise<Converted> {
  const { maxBytes, ocrLanguages, defaultCharset } = options;
  const page = new HtmlPage(maxBytes);
  const warnings = new Set<string>();
  /** The embedded files that are being read, the outermost first. */
  const names: string[] = [];
  const maxUnpacked = maxUnpackedBytes(input.bytes.length, maxBytes);
  let unpacked = 0;

  const conversion: Conversion = {
    page,
    host,
    maxBytes,
    ocrLanguages,
    textOf: (bytes, charset, format) => toText(bytes, { charset, defaultCharset, format: format ?? "text" }),
    warn(clause) {
      const name = names.findLast((own) => own !== "");
      warnings.add(names.length === 0 ? clause : `of ${name ? `the file ${name}` : "a file"} inside, ${clause}`);
    },
    async embedPart(name, read) {
      names.push(name);
      try {
        if (names.length > MAX_DEPTH) throw tooDeep();
        await page.embed(read);
      } catch (error) {
        conversion.warn(messageOf(error));
      } finally {
        names.pop();
      }
    },
    embed(file) {
      // A path such as `.docx` stands for a file whose name is unknown.
      const name = file.path.startsWith(".") ? "" : file.path.replace(/\p{Cc}/gu, " ");
      return conversion.embedPart(name, async () => {
        page.addBlock(name, "h2");
        unpacked += file.bytes.length;
        if (unpacked > maxUnpacked) throw unpacksTooFar(maxUnpacked);
        const filtered = options.hasRules ? await host.filter(file.path, file.bytes) : undefined;
        if (file.bytes.length > 0)
          await readEmbedded(filtered ? { path: "", bytes: bufferOf(filtered) } : file, conversion);
      });
    },
  };

  await (await CONVERTERS[format]())(input, conversion);
  const html = page.toBytes();
  const surplus = warnings.size > MAX_WARNINGS ? [`and ${warnings.size - MAX_WARNINGS} more`] : [];
  const clauses = [...warnings].slice(0, MAX_WARNINGS).concat(surplus);
  if (page.blocks === 0 && MEANT_TO_HAVE_TEXT.test(format)) {
    return { html, loss: { reason: "no-text", why: [noText(format, conversion), ...clauses].join("; ") } };
  }
  return { html, loss: clauses.length > 0 ? { reason: "part-unread", why: clauses.join("; ") } : undefined };
}

function noText(format: ConvertedFormat, { ocrLanguages }: Conversion): string {
  return format === "pdf" && ocrLanguages === undefined ? `it has no text; ${ocrAdvice()}` : "it has no text";
}

async function readEmbedded(file: Input, conversion: Conversion): Promise<void> {
  const { page, textOf } = conversion;
  const format = formatOf(file, file.bytes);
  if (isConverted(format)) return (await CONVERTERS[format]())(file, conversion);
  if (format === "misnamed") throw misnamed(file.bytes.length);
  const isMedia = /^(image|audio|video)\//.test(file.mediaType ?? "") && !isUtf8(file.bytes);
  if (format === "binary" || isMedia) throw new ForeignFormatError("it is in a format that no converter reads");
  const isHtml = format === "html" || file.mediaType === "text/html" || /\.x?html?$/i.test(file.path);
  if (!isHtml && format !== "xml") return page.addParagraphs(textOf(file.bytes, file.charset));
  const { addHtml, addXml } = await import("./markup.js");
  if (isHtml) page.describe("title", addHtml(textOf(file.bytes, file.charset, "html"), page));
  else addXml(textOf(file.bytes, file.charset, "xml"), page);
}

async function readZip(input: Input, conversion: Conversion): Promise<void> {
  const { ZipReader } = await import("../containers/zip.js");
  const zip = await ZipReader.open({ bytes: input.bytes });
  if (zip.kind === "archive") await readMembers(input, conversion);
  else await (await import("./zipped-document.js")).readZippedDocument(zip, conversion);
}

/** For a container inside a document, or one that a converter's program is given. The indexer opens the others itself. */
async function readMembers(input: Input, conversion: Conversion): Promise<void> {
  const { bytes } = input;
  const { openContainer } = await import("../containers/members.js");
  const packing = packingOf({ path: "" }, bytes);
  const container = packing && (await openContainer({ bytes }, packing, conversion.maxBytes));
  for await (const member of container?.members() ?? []) {
    const path = member.name.slice(MEMBER_SEPARATOR.length);
    if ("failure" in member) await conversion.embedPart(path, async () => conversion.warn(member.failure));
    else
      await conversion.embed({ path: member.mediaType ? "" : path, bytes: member.bytes, mediaType: member.mediaType });
  }
}

async function readGzip({ path, bytes }: Input, conversion: Conversion): Promise<void> {
  const inner = { path: unzippedName(path), bytes: await gunzip(bytes, conversion.maxBytes) };
  await conversion.embedPart("", () => readEmbedded(inner, conversion));
}
