import type { Format } from "../model/source-document.js";
import { forEachAttribute } from "./tag-attributes.js";

const XML_DECLARATION = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']\s*([^"'\s>]+)/i;
const COMMENT_OR_META = /<!--.*?(?:-->|$)|<meta[\s/][^<>]*>/gis;
/** The two forms that nearly every page uses, which need no parsing. */
const PLAINLY_UTF8 = /^<meta (?:charset="|http-equiv="content-type" content="text\/html; ?charset=)utf-8" ?\/?>$/i;

/** The charset that a document names in its first `reach` bytes: in a `<meta>` tag, or in the XML declaration. */
export function declaredCharset(body: Buffer, format: Format, reach: number): string | undefined {
  if (format === "text") return undefined;
  const head = body.toString("latin1", 0, reach);
  return (format === "html" ? metaCharset(head) : undefined) ?? XML_DECLARATION.exec(head)?.[1];
}

function metaCharset(head: string): string | undefined {
  COMMENT_OR_META.lastIndex = 0;
  for (let match = COMMENT_OR_META.exec(head); match; match = COMMENT_OR_META.exec(head)) {
    const [tag] = match;
    if (tag[1] === "!" || !/charset/i.test(tag)) continue;
    if (PLAINLY_UTF8.test(tag)) return "utf-8";
    const attributes = new Map<string, string>();
    forEachAttribute(tag.slice("<meta".length, -1), (name, value) => attributes.set(name.toLowerCase(), value));
    const isContentType = attributes.get("http-equiv")?.trim().toLowerCase() === "content-type";
    const label = isContentType
      ? /charset\s*=\s*["']?([^\s"';/>]+)/i.exec(tag)?.[1]
      : attributes.get("charset")?.replace(/\/$/, "").trim();
    if (label) return label;
  }
  return undefined;
}
