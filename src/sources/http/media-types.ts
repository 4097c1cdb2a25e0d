import type { Format } from "../../model/source-document.js";
import type { Content } from "./reply.js";

const OFFICE = "application/vnd.openxmlformats-officedocument";
const OPEN_DOCUMENT = "application/vnd.oasis.opendocument";

const TYPES_BY_SUFFIX = new Map([
  ["html", "text/html"],
  ["htm", "text/html"],
  ["shtml", "text/html"],
  ["xhtml", "application/xhtml+xml"],
  ["xml", "application/xml"],
  ["txt", "text/plain"],
  ["pdf", "application/pdf"],
  ["doc", "application/msword"],
  ["xls", "application/vnd.ms-excel"],
  ["ppt", "application/vnd.ms-powerpoint"],
  ["docx", `${OFFICE}.wordprocessingml.document`],
  ["xlsx", `${OFFICE}.spreadsheetml.sheet`],
  ["pptx", `${OFFICE}.presentationml.presentation`],
  ["odt", `${OPEN_DOCUMENT}.text`],
  ["ods", `${OPEN_DOCUMENT}.spreadsheet`],
  ["odp", `${OPEN_DOCUMENT}.presentation`],
  ["epub", "application/epub+zip"],
  ["gz", "application/gzip"],
]);

const WORDLESS_SUFFIX =
  /\.(?:gif|jpe?g|png|webp|avif|svg|ico|bmp|tiff?|mp[34]|m4[av]|og[gv]|wav|flac|webm|mov|avi|mkv|woff2?|[ot]tf|css|m?js|wasm|swf|zip|tar|tgz|tar\.gz|bz2|xz|7z|rar|iso|dmg|exe|msi|deb|rpm|jar)$/i;
const MEANINGLESS_TYPE = /\/(?:octet-stream|(?:x-|force-)?download|unknown)$/;
const WORDLESS_TYPE = /^(?:image|audio|video|font)\/|\/(?:css|(?:x-)?javascript|wasm)$/;

export function mediaTypeByName(url: string): string | undefined {
  return TYPES_BY_SUFFIX.get(url.slice(url.lastIndexOf(".") + 1).toLowerCase());
}

/** Pictures, sound, fonts, styles, scripts and archives are not worth a request. */
export function hasWordlessName(url: URL): boolean {
  return WORDLESS_SUFFIX.test(url.pathname);
}

export function isWordlessType(mediaType: string | undefined): boolean {
  return mediaType !== undefined && WORDLESS_TYPE.test(mediaType);
}

/** The stated type, unless it says nothing and a name or the first bytes say more. */
export function settleMediaType({ mediaType: stated, fileName, body }: Content, url: URL): string | undefined {
  if (stated !== undefined && !MEANINGLESS_TYPE.test(stated)) return stated;
  const start = body.toString("latin1", 0, 512);
  if (start.startsWith("%PDF-")) return "application/pdf";
  const byName = mediaTypeByName(fileName ?? "") ?? mediaTypeByName(url.pathname);
  return byName ?? (/<(?:!doctype )?html/i.test(start) ? "text/html" : stated && "application/octet-stream");
}

/** The parser for a type that needs no converter. */
export function formatOfMediaType(mediaType: string | undefined): Format | undefined {
  if (mediaType === "text/html" || mediaType === "application/xhtml+xml") return "html";
  if (mediaType === "text/plain") return "text";
  return mediaType !== undefined && /[/+]xml$/.test(mediaType) ? "xml" : undefined;
}
