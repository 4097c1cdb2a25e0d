// A browser sends a link's path as UTF-8, but its query string in the encoding of the page, and servers count on that.
import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { declaredCharset } from "../../decoding/declared-charset.js";
import { markedEncoding } from "../../decoding/wide-text.js";
import { encodingOf } from "../../model/encodings.js";
import type { Content } from "./reply.js";
import { escapeByte } from "./scope.js";

const DECLARATION_REACH = 64 * 1024;
const BEYOND_ASCII = /\P{ASCII}/gu;

function encodingOfPage({ body, charset }: Content): string {
  const stated = markedEncoding(body) ?? encodingOf(charset ?? declaredCharset(body, "html", DECLARATION_REACH) ?? "");
  if (stated === "ascii") return "windows-1252";
  return stated ?? (isUtf8(body) ? "utf-8" : "windows-1252");
}

/** Returns a function that escapes the query of a link on that page as a browser would. */
export function queryEscaper(page: Content): (reference: string) => string {
  let encoding: string | undefined;
  return (reference) => {
    const start = reference.indexOf("?");
    if (start < 0 || reference.slice(start).search(BEYOND_ASCII) < 0) return reference;
    encoding ??= encodingOfPage(page);
    return reference.slice(0, start) + escapeIn(encoding, reference.slice(start));
  };
}

function escapeIn(encoding: string, query: string): string {
  if (encoding.startsWith("utf-")) return query;
  const iconv: typeof import("iconv-lite") = createRequire(import.meta.url)("iconv-lite");
  if (!iconv.encodingExists(encoding)) return query;
  return query.replace(BEYOND_ASCII, (character) => {
    const bytes = iconv.encode(character, encoding).toString("latin1");
    // A character that the encoding lacks is sent as a numeric reference.
    return (/^\?+$/.test(bytes) ? `&#${character.codePointAt(0)};` : bytes).replace(/\W/g, escapeByte);
  });
}
