import { createRequire } from "node:module";

/** What an HTML page tells a crawler. References are not yet resolved, and may have lost their fragment. */
export interface PageLinks {
  readonly links: string[];
  readonly nofollowLinks: string[];
  /** The contents of the robots meta tags that apply. */
  readonly robots: string[];
  base?: string;
  canonical?: string;
}

/** Attributes in the commonest form, and of no meaning to a crawler. */
const IDLE_ATTRIBUTES = /(?: (?!href|rel)[\w-]+="[^"]*"){0,8}/.source;
/** A link that needs no decoding, without its fragment. Most are such. */
const PLAIN_LINK = `a${IDLE_ATTRIBUTES} href="([^"&#\\x80-\\xff]*)(?:#[^"]*)?"${IDLE_ATTRIBUTES}>`;
const TAG_THAT_MATTERS =
  /a(?=[\s/][^<>]*href)|link(?=[\s/][^<>]*canonical)|(?:area|i?frame|embed|object|base|meta|script|style|textarea)(?=[\s/>])/
    .source;
/** A tag that must be parsed in full, because its attributes may hold something that looks like a tag. */
const DOUBTFUL_TAG = /[a-z](?![^<>"']*(?:"[^<>"]*"[^<>"']*){0,32}>)[^\s/>]*/.source;
// A full parser takes longer over a page than its download does, so this stops only where it must.
const TAG = new RegExp(`<(?:!--|${PLAIN_LINK}|${TAG_THAT_MATTERS}|${DOUBTFUL_TAG})`, "gi");
/** The tags that matter, and the attribute in which each names a URL. */
const URL_ATTRIBUTES = new Map([
  ["a", "href"],
  ["area", "href"],
  ["base", "href"],
  ["link", "href"],
  ["frame", "src"],
  ["iframe", "src"],
  ["embed", "src"],
  ["object", "data"],
  ["meta", "content"],
]);
const ATTRIBUTE =
  /[\t\n\f\r /]*([^\t\n\f\r />][^\t\n\f\r />=]*)(?:\s*=\s*(?:"([^"]*)"?|'([^']*)'?|([^\t\n\f\r >]*)))?/y;
const ENDS_OF_RAW_TEXT = new Map([
  ["!--", /--!?>/g],
  ["script", /<\/script/gi],
  ["style", /<\/style/gi],
  ["textarea", /<\/textarea/gi],
]);

function decodeValue(bytes: string): string {
  if (!/[&\x80-\xff]/.test(bytes)) return bytes;
  const text = Buffer.from(bytes, "latin1").toString();
  if (!/&(?!amp;)/.test(text)) return text.replaceAll("&amp;", "&");
  const entities: typeof import("entities/decode") = createRequire(import.meta.url)("entities/decode");
  return entities.decodeHTMLAttribute(text);
}

function noteTag(page: PageLinks, tag: string, attributes: ReadonlyMap<string, string>, robotName: string): void {
  if (tag === "meta") {
    const content = attributes.get("content") ?? "";
    const name = attributes.get("name")?.toLowerCase();
    if (name === "robots" || name === robotName) page.robots.push(content);
    const refresh =
      attributes.get("http-equiv")?.toLowerCase() === "refresh" && /url\s*=\s*['"]?([^'"]+)/i.exec(content);
    if (refresh) page.links.push(decodeValue(refresh[1]));
    return;
  }
  const reference = attributes.get(URL_ATTRIBUTES.get(tag) ?? "");
  if (reference === undefined) return;
  const relations = attributes.get("rel") ?? "";
  if (tag === "base") page.base ??= decodeValue(reference);
  else if (tag === "link") {
    if (/\bcanonical\b/i.test(relations)) page.canonical ??= decodeValue(reference);
  } else (/\bnofollow\b/i.test(relations) ? page.nofollowLinks : page.links).push(decodeValue(reference));
}

/** Finds the links of a UTF-8 page, in linear time. */
export function findLinks(utf8: Uint8Array, robotName: string): PageLinks {
  const html = Buffer.from(utf8.buffer, utf8.byteOffset, utf8.length).toString("latin1");
  const page: PageLinks = { links: [], nofollowLinks: [], robots: [] };
  TAG.lastIndex = 0;
  for (let found = TAG.exec(html); found; found = TAG.exec(html)) {
    if (found[1] !== undefined) {
      page.links.push(found[1]);
      continue;
    }
    const tag = found[0].slice(1).toLowerCase();
    const attributes = new Map<string, string>();
    // "<!-->" is a whole comment, so the search for its end starts at the dashes.
    let position = tag === "!--" ? found.index + 2 : TAG.lastIndex;
    ATTRIBUTE.lastIndex = position;
    for (let pair = tag === "!--" ? null : ATTRIBUTE.exec(html); pair; pair = ATTRIBUTE.exec(html)) {
      const name = pair[1].toLowerCase();
      if (!attributes.has(name)) attributes.set(name, pair[2] ?? pair[3] ?? pair[4] ?? "");
      position = ATTRIBUTE.lastIndex;
    }
    const end = ENDS_OF_RAW_TEXT.get(tag);
    if (URL_ATTRIBUTES.has(tag)) noteTag(page, tag, attributes, robotName);
    if (end && (tag === "!--" || !/^\s*\/>/.test(html.slice(position, position + 8)))) {
      end.lastIndex = position;
      if (!end.test(html)) break;
      position = end.lastIndex;
    }
    TAG.lastIndex = position;
  }
  return page;
}
