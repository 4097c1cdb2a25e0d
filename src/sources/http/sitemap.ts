// Sitemaps in the forms that sitemaps.org allows: XML, an index of sitemaps, a list in plain text, and RSS or Atom.
import { toUtf8 } from "../../decoding/to-utf8.js";
import { messageOf, systemCodeOf } from "../../model/errors.js";
import { isGzip } from "./codings.js";
import type { Visit } from "./frontier.js";
import { formatOfMediaType } from "./media-types.js";
import type { Content } from "./reply.js";

/** The limit that the sitemap protocol sets. */
export const MAX_SITEMAP_BYTES = 50 * 1024 * 1024;
export const NOT_A_SITEMAP = "it is not a sitemap";

export interface Sitemap {
  readonly pages: readonly string[];
  readonly sitemaps: readonly string[];
  /** Why it may list less than it should, as a clause. */
  readonly fault?: string;
}

/** What a look at a body tells, short of parsing it. */
interface Examined {
  readonly text: string;
  /** The name of the root element, or `list` for plain text. */
  readonly form?: string;
  readonly fault?: string;
}

type Link = string | { readonly "@_href"?: string; readonly "@_rel"?: string };
type Entries = readonly { readonly loc?: unknown; readonly link?: readonly Link[] }[];

interface ParsedXml {
  readonly urlset?: { readonly url?: Entries };
  readonly sitemapindex?: { readonly sitemap?: Entries };
  readonly rss?: { readonly channel?: { readonly item?: Entries } };
  readonly feed?: { readonly entry?: Entries };
}

const XML_SITEMAPS = ["urlset", "sitemapindex"];
const XML_FORMS = [...XML_SITEMAPS, "rss", "feed"];
const REPEATED_ELEMENTS = ["url", "sitemap", "item", "entry", "link"];
const COMMENT_OR_TAG = /<!--.*?(?:-->|$)|<(?:[\w-]+:)?([a-z][\w-]*)/gis;
const LISTED_URL = /^[ \t]*(https?:\/\/.*\S)/gim;

/** Whether anything but a sitemap at this URL is a fault. */
export function isSitemapExpected(url: URL, role: Visit["role"]): boolean {
  return role === "start" ? /sitemap[^/]*\.(?:xml|txt)(?:\.gz)?$/i.test(url.pathname) : role !== "page";
}

/** Whether what was fetched as a page is an XML sitemap. Feeds and lists are documents unless a sitemap is expected. */
export function provesToBeSitemap(content: Content, url: URL, role: Visit["role"]): boolean {
  const isXml = formatOfMediaType(content.mediaType) === "xml" || /\.xml(?:\.gz)?$/.test(url.pathname);
  return (isXml || role === "start") && XML_SITEMAPS.includes(examine(content).form ?? "");
}

/** What is wrong with a fresh copy of a sitemap, if the last one was sound. */
export function faultSince(fresh: Content, old: Content): string | undefined {
  if (fresh.body.equals(old.body)) return undefined;
  const [now, before] = [examine(fresh), examine(old)];
  if (before.fault) return undefined;
  // A list has no end mark, but one that stops inside a line of the last copy has been cut.
  const stopsInLine = !now.text.endsWith("\n") && /\S/.test(before.text.charAt(now.text.length));
  return now.fault ?? (stopsInLine && before.text.startsWith(now.text) ? "it is cut short" : undefined);
}

export function isSoundSitemap(content: Content): boolean {
  return examine(content).fault === undefined;
}

function examine({ body, charset }: Content): Examined {
  let bytes = body;
  try {
    if (isGzip(body))
      bytes = process.getBuiltinModule("node:zlib").gunzipSync(body, { maxOutputLength: MAX_SITEMAP_BYTES });
  } catch (error) {
    const isTooLarge = systemCodeOf(error) === "ERR_BUFFER_TOO_LARGE";
    return { text: "", fault: isTooLarge ? "it is over the limit of 50 MB" : "it is cut short or damaged" };
  }
  const utf8 = toUtf8(bytes, { format: "xml", charset, defaultCharset: "windows-1252", warn: () => {} });
  const text = new TextDecoder().decode(utf8);
  if (text.trim() === "") return { text, fault: "it is empty" };
  const root = rootOf(text);
  if (root === undefined && text.search(LISTED_URL) >= 0) return { text, form: "list" };
  if (root === undefined && /^\s*<(?:\?|!--|$)/.test(text)) return { text, fault: "it is cut short" };
  if (root === undefined || !XML_FORMS.includes(root)) return { text, fault: NOT_A_SITEMAP };
  const isWhole = new RegExp(`</(?:[\\w-]+:)?${root}\\s*>`).test(text);
  const hasEntries = /<(?:[\w-]+:)?(?:loc|item|entry)[\s>]/.test(text);
  return { text, form: root, fault: hasEntries ? (isWhole ? undefined : "it is cut short") : "it lists no pages" };
}

function rootOf(text: string): string | undefined {
  for (const [, name] of text.matchAll(COMMENT_OR_TAG)) if (name) return name;
  return undefined;
}

function locationsOf(entries: Entries = []): string[] {
  return entries.map((entry) => entry.loc).filter((location) => typeof location === "string");
}

function linksOf(entries: Entries = []): string[] {
  const links = entries.flatMap((entry) => entry.link ?? []);
  return links.flatMap((link) => {
    if (typeof link === "string") return link;
    return (link["@_rel"] ?? "alternate") === "alternate" ? (link["@_href"] ?? []) : [];
  });
}

/** Of a sitemap with a fault, this gives the entries that are whole. */
export async function parseSitemap(content: Content): Promise<Sitemap> {
  const { text, form, fault } = examine(content);
  if (form === undefined) return { pages: [], sitemaps: [], fault };
  if (form === "list") return { pages: Array.from(text.matchAll(LISTED_URL), ([, url]) => url), sitemaps: [] };
  const { XMLParser } = await import("fast-xml-parser");
  const parser = new XMLParser({
    removeNSPrefix: true,
    parseTagValue: false,
    htmlEntities: true,
    ignoreAttributes: form !== "feed",
    isArray: (name) => REPEATED_ELEMENTS.includes(name),
  });
  try {
    const whole = fault ? text.slice(0, text.lastIndexOf(">") + 1) : text;
    const { urlset, sitemapindex, rss, feed }: ParsedXml = parser.parse(whole);
    const pages = [...locationsOf(urlset?.url), ...linksOf(rss?.channel?.item), ...linksOf(feed?.entry)];
    return { pages: pages.filter(Boolean), sitemaps: locationsOf(sitemapindex?.sitemap).filter(Boolean), fault };
  } catch (error) {
    return { pages: [], sitemaps: [], fault: fault ?? `it is not a readable sitemap (${messageOf(error)})` };
  }
}
