// Which format a document is in. Its content decides, since files are often misnamed, and its name breaks ties.
import type { NamedParser } from "../config/document-types.js";
import { looksBinary } from "../decoding/looks-binary.js";
import { markedEncoding, unmarkedUtf16 } from "../decoding/wide-text.js";
import { decode } from "../model/encodings.js";
import type { Format, SourceDocument } from "../model/source-document.js";

/** What one of the converters reads. `zip` is also the outside of .docx, OpenDocument and EPUB. */
export type ConvertedFormat =
  | "pdf"
  | "zip"
  | "office-97"
  | "word-xml"
  | "flat-open-document"
  | "rtf"
  | "mail"
  | "mailbox"
  | "tnef"
  | "tar"
  | "gzip"
  | "image"
  | "json"
  | "notebook"
  | "svg"
  | "man";

/** `misnamed` has the name of a converted format and other content. `named` is text whose name or type says its parser. */
export type FoundFormat = ConvertedFormat | Format | "misnamed" | "named" | "binary";

export function isConverted(format: FoundFormat): format is ConvertedFormat {
  return !/^(html|xml|text|misnamed|named|binary)$/.test(format);
}

export type Naming = Pick<SourceDocument, "path" | "fileName" | "mediaType" | "type">;

export interface FormatFamily {
  readonly title: string;
  readonly format: ConvertedFormat;
  readonly suffixes: string;
  readonly mediaTypes?: RegExp;
}

// .dot and .pot are left out, being mostly Graphviz and gettext files. Office templates are known by their signature.
export const FORMAT_FAMILIES: readonly FormatFamily[] = [
  { title: "PDF", format: "pdf", suffixes: "pdf", mediaTypes: /^application\/(x-)?pdf$/ },
  {
    title: "Word, Excel, PowerPoint",
    format: "zip",
    suffixes: "docx xlsx pptx docm dotx dotm xlsm xltx xltm pptm ppsx ppsm potx potm",
    mediaTypes: /^application\/vnd\.openxmlformats-/,
  },
  {
    title: "The same, to 2003",
    format: "office-97",
    suffixes: "doc xls ppt xlt pps",
    mediaTypes: /^application\/(msword$|vnd\.ms-(word|excel|powerpoint))/,
  },
  {
    title: "OpenDocument",
    format: "zip",
    suffixes: "odt ods odp odg ott ots otp otg",
    mediaTypes: /^application\/vnd\.oasis\.opendocument\./,
  },
  { title: "EPUB", format: "zip", suffixes: "epub", mediaTypes: /^application\/epub\+zip$/ },
  { title: "RTF", format: "rtf", suffixes: "rtf", mediaTypes: /^(application|text)\/rtf$/ },
  {
    title: "Mail, Maildir, saved pages",
    format: "mail",
    suffixes: "eml emlx mht mhtml",
    mediaTypes: /^(message\/(rfc822|global)|multipart\/related|application\/x-mimearchive)$/,
  },
  { title: "Mailboxes", format: "mailbox", suffixes: "mbox mbx", mediaTypes: /^application\/mbox$/ },
  { title: "Outlook messages", format: "office-97", suffixes: "msg", mediaTypes: /^application\/vnd\.ms-outlook$/ },
  { title: "Archives", format: "tar", suffixes: "zip tar tgz tar.gz", mediaTypes: /^application\/(zip|x-tar)$/ },
  { title: "gzip", format: "gzip", suffixes: "gz", mediaTypes: /^application\/(x-)?gzip$/ },
  { title: "JSON", format: "json", suffixes: "json jsonl ndjson", mediaTypes: /^application\/(.+\+|x-nd)?json$/ },
  { title: "Jupyter notebooks", format: "notebook", suffixes: "ipynb" },
  { title: "SVG", format: "svg", suffixes: "svg", mediaTypes: /^image\/svg\+xml$/ },
  { title: "Man pages", format: "man", suffixes: "1 2 3 4 5 6 7 8 9 man" },
  { title: "Scans and pictures", format: "image", suffixes: "tif tiff png jpg jpeg" },
];

const FAMILIES_BY_SUFFIX = new Map(
  FORMAT_FAMILIES.flatMap((family) => family.suffixes.split(" ").map((suffix) => [suffix, family] as const)),
);

/** As many bytes as it takes to tell a format. */
export const HEAD_BYTES = 8192;

const SIGNATURES: readonly (readonly [string, ConvertedFormat])[] = [
  ["%PDF-", "pdf"],
  ["PK\x03\x04", "zip"],
  ["PK\x05\x06", "zip"],
  ["\x1f\x8b\x08", "gzip"],
  ["{\\rtf", "rtf"],
  ["\x78\x9f\x3e\x22", "tnef"],
  // A compound file, and the bare files of Word 2, Excel 3 and Excel 4.
  ["\xd0\xcf\x11\xe0", "office-97"],
  ["\xdb\xa5\x2d\0", "office-97"],
  ["\x09\x02\x06\0", "office-97"],
  ["\x09\x04\x06\0", "office-97"],
  ["\x89PNG\r\n", "image"],
  ["\xff\xd8\xff", "image"],
  ["II*\0", "image"],
  ["MM\0*", "image"],
  ["GIF87a", "image"],
  ["GIF89a", "image"],
];

const HEADER_LINE = /^([!-9;-~]+):/;
const MAIL_HEADER =
  /^(from|to|cc|subject|date|message-id|received|return-path|dkim-signature|delivered-to|mime-version|content-type)$/;
const HTML_START =
  /^<(!doctype html|!--|\?php|%|(html|head|body|title|meta|link|script|style|div|span|p|h[1-6]|a|b|i|ul|ol|table|pre|br|font|center|img|section|article)[\s>/])/i;
const MAN_MACRO = /^[.'] *(TH|Dd|Dt|SH|Sh) /m;
/** A message's name in a Maildir ends in a host name, which is no suffix. */
const IN_MAILDIR = /(^|\/)(cur|new)\/\d{9,}[._][^/]+$/;

export function isInMaildir(path: string): boolean {
  return IN_MAILDIR.test(path);
}

/** A URL without its query and fragment, which hide its suffix. A file's name stays whole. */
export function withoutQuery(path: string): string {
  return path.includes("://") ? path.replace(/[?#].*/s, "") : path;
}

function suffixOf(path: string): string {
  return /\.(tar\.gz|\w+)$/i.exec(path)?.[1].toLowerCase() ?? "";
}

/** The family that the suffix or the media type names. */
export function claimedFamily({ path, fileName = "", mediaType }: Naming): FormatFamily | undefined {
  if (isInMaildir(path)) return undefined;
  return (
    FAMILIES_BY_SUFFIX.get(suffixOf(withoutQuery(path))) ??
    FAMILIES_BY_SUFFIX.get(suffixOf(path)) ??
    FAMILIES_BY_SUFFIX.get(suffixOf(fileName)) ??
    (mediaType === undefined ? undefined : FORMAT_FAMILIES.find(({ mediaTypes }) => mediaTypes?.test(mediaType)))
  );
}

function signatureOf(bytes: Buffer): ConvertedFormat | undefined {
  const start = bytes.toString("latin1", 0, 8);
  return SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1] ?? (isTar(bytes) ? "tar" : undefined);
}

/** The oldest tar files have no signature, but every header holds the sum of its bytes. */
function isTar(bytes: Buffer): boolean {
  if (bytes.length < 512 || (bytes[154] !== 0 && bytes[155] !== 0 && bytes[155] !== 0x20)) return false;
  const sum = bytes
    .subarray(0, 512)
    .reduce((total, byte, index) => total + (index >= 148 && index < 156 ? 32 : byte), 0);
  return Number.parseInt(bytes.toString("latin1", 148, 156), 8) === sum;
}

/** `head` is at least the first HEAD_BYTES. */
export function formatOf(naming: Naming, head: Buffer, parser?: NamedParser): FoundFormat {
  const signed = signatureOf(head);
  if (signed !== undefined) return signed;
  // A producer may have converted the body itself.
  if (naming.type !== undefined) return "named";
  const claimed = claimedFamily(naming)?.format;
  if (claimed === undefined && parser !== undefined && !isInMaildir(naming.path)) return "named";
  if (claimed === "pdf" || claimed === "zip" || claimed === "tar" || claimed === "gzip" || claimed === "office-97") {
    // A server may answer with a page, such as one for logging in.
    if (/^text\/|[/+]xml$/.test(naming.mediaType ?? "")) return "named";
    // PDF readers allow some bytes before the header.
    if (claimed === "pdf" && head.subarray(0, 1024).includes("%PDF-")) return "pdf";
    // Many programs export HTML, MHT or text under these names.
    if (!/\.(doc|xls|msg)$/i.test(naming.path) || looksBinary(head)) return "misnamed";
  }
  const found = formatOfText(startOf(head));
  // Mail and RTF may hold raw binary data after their first lines.
  if (looksBinary(head) && found !== "mail" && found !== "mailbox" && found !== "rtf")
    return claimed === undefined || claimed === "image" || claimed === "man" ? "binary" : "misnamed";
  if (claimed === "mail") return found === "html" && naming.mediaType === undefined ? found : "mail";
  if (claimed === "mailbox")
    return found === "mailbox" || found === "mail" || startOf(head) === "" ? found : "misnamed";
  if (claimed === "rtf") return found;
  if (parser === "configured" || naming.mediaType === "text/html") return "named";
  if (claimed === "json" || claimed === "notebook" || claimed === "svg") return claimed;
  return found === "mailbox" && isInMaildir(naming.path) ? "mail" : found;
}

/** The start of a text, well enough decoded to show its ASCII. */
function startOf(head: Buffer): string {
  const bytes = head.subarray(0, HEAD_BYTES);
  const encoding = markedEncoding(bytes) ?? unmarkedUtf16(bytes);
  return (encoding === undefined ? bytes.toString("latin1") : decode(bytes, encoding)).trimStart();
}

function formatOfText(text: string): FoundFormat {
  if (text.startsWith("{\\rtf")) return "rtf";
  if (text.startsWith("<")) return formatOfMarkup(text);
  if (/^(\[\s*)*\{\s*"(?:[^"\\\n]|\\.)*"\s*:/.test(text)) return /^\{\s*"cells"\s*:/.test(text) ? "notebook" : "json";
  if (/^\[\s*"(?:[^"\\\n]|\\.)*"\s*(,\s*["\d[{]|\]\s*$)/.test(text)) return "json";
  const lines = text.split(/\r\n?|\n/);
  if (isPostmark(lines[0], lines[1] ?? "")) return "mailbox";
  if (startsWithMailHeaders(lines)) return "mail";
  if (/^([.']|\\["#])/.test(text) && (MAN_MACRO.test(text) || /^([.']\\"|\.so \S+\s*$)/.test(text))) return "man";
  return /^<(!doctype html|html)[\s>]/im.test(text.slice(0, 1024)) && !text.startsWith("#!") ? "html" : "text";
}

function formatOfMarkup(text: string): FoundFormat {
  const root = /<([A-Za-z][\w:.-]*)[\s>/]/.exec(text.replace(/<!--.*?-->/gs, ""))?.[1];
  if (root === "svg" || root === "svg:svg") return "svg";
  if (root === "w:wordDocument" || root === "pkg:package") return "word-xml";
  if (root === "office:document") return "flat-open-document";
  if (text.startsWith("<?xml")) return root?.toLowerCase() === "html" ? "html" : "xml";
  if (HTML_START.test(text)) return "html";
  return root !== undefined && /<\/[\w:.-]+>/.test(text) ? "xml" : "text";
}

/** Whether a line starts a message of a mailbox. Not every program escapes a "From " that starts a line of the body. */
export function isPostmark(line: string, nextLine: string): boolean {
  if (!line.startsWith("From ")) return false;
  if (/ [A-Z][a-z]{2},? +([A-Z][a-z]{2} +\d\d?|\d\d? [A-Z][a-z]{2} \d+) +\d\d?:\d\d/.test(line)) return true;
  return /^From \S*\s*$|\d:\d\d/.test(line) && HEADER_LINE.test(nextLine);
}

/** Other text also starts with `Name: value` lines, so mail needs two known headers, one of them typical of mail alone. */
export function startsWithMailHeaders(lines: readonly string[]): boolean {
  const names = new Set<string>();
  for (const line of lines.slice(0, -1)) {
    if (line === "") break;
    const name = HEADER_LINE.exec(line)?.[1].toLowerCase();
    if (name === undefined && !/^[ \t]/.test(line)) return false;
    if (name !== undefined && MAIL_HEADER.test(name)) names.add(name);
  }
  return names.size >= 2 && ["from", "received", "mime-version"].some((name) => names.has(name));
}
