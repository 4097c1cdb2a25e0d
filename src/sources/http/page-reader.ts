import { isUtf8 } from "node:buffer";
import { hash } from "node:crypto";
import { createRequire } from "node:module";
import { declaredCharset } from "../../decoding/declared-charset.js";
import { toUtf8 } from "../../decoding/to-utf8.js";
import { markedEncoding } from "../../decoding/wide-text.js";
import { encodingOf } from "../../model/encodings.js";
import type { SourceDocument } from "../../model/source-document.js";
import type { CrawlOptions } from "./crawl-options.js";
import type { Visit } from "./frontier.js";
import { formatOfMediaType } from "./media-types.js";
import type { Navigator } from "./navigator.js";
import { findLinks, type PageLinks } from "./page-links.js";
import type { Content } from "./reply.js";
import { parsePageRules, robotNameOf } from "./robots.js";
import { escapeByte, resolveUrl } from "./scope.js";

const INDEX_PAGE = /\/(?:(?:index|default)\.\w+)?$/i;
/** What often differs between two fetches of one page: comments, scripts, attributes and the time of day. */
const INCIDENTAL = /<!--.*?(?:-->|$)|<(script|style)\b.*?(?:<\/\1[^<>]*>|$)|<[^<>]*>|\d\d?:\d\d:\d\d(?:\.\d+)?/gis;

/** Some sites name the home page as the canonical form of every page. To believe them would leave one page. */
function isBlanketCanonical(canonical: URL, page: URL): boolean {
  return canonical.pathname === "/" && page.pathname.replace(INDEX_PAGE, "") !== "";
}

/** The same for /g, /g/ and /g/index.html if they show the same text. Undefined for an address with no such forms. */
function folderPageDigest({ body, mediaType }: Content, url: URL): string | undefined {
  const folder = url.pathname.replace(INDEX_PAGE, "");
  const isFileName = folder === url.pathname && /\.[a-z]\w*$/i.test(folder);
  if (isFileName || formatOfMediaType(mediaType) !== "html") return undefined;
  return hash(
    "sha1",
    `${url.origin}${folder}${url.search} ${body.toString("latin1").replace(INCIDENTAL, "")}`,
    "base64",
  );
}

/** Follows a fetched page's links, and decides whether it is a document: not barred, not a copy, and canonical. */
export class PageReader {
  readonly #options: CrawlOptions;
  readonly #navigator: Navigator;
  readonly #robotName: string;
  readonly #digests = new Set<string>();
  /** The URLs whose content has been sent, under their own name or another. */
  readonly #covered = new Set<string>();
  readonly #deferred: { readonly visit: Visit; readonly canonical: string }[] = [];

  constructor(options: CrawlOptions, navigator: Navigator) {
    this.#options = options;
    this.#navigator = navigator;
    this.#robotName = robotNameOf(options.userAgent);
  }

  read(content: Content, url: URL, visit: Visit): SourceDocument | undefined {
    const { body, mediaType, charset, modified, fileName } = content;
    const { obeyRobots } = this.#options;
    const page = this.#findLinks(content);
    const rules = parsePageRules(obeyRobots ? [...(content.robots ?? []), ...page.robots] : [], this.#robotName);
    const base = (page.base !== undefined && resolveUrl(page.base, url.href)) || url;
    const digest = hash("sha1", body, "base64");
    const isCopy = this.#digests.has(digest);

    // Equal pages in two folders may lead to different ones, but a copy that leads to a copy is a loop.
    if (rules.follow && !(isCopy && visit.foundIn === "copy")) {
      const links = obeyRobots ? page.links : [...page.links, ...page.nofollowLinks];
      this.#navigator.followLinks(links, base, url, visit, isCopy ? "copy" : undefined);
    }
    if (!rules.index) return void this.#navigator.dismiss(url.href, "marked noindex");
    if (!isCopy && this.#defers(page.canonical ?? content.canonical, base, url, visit)) return undefined;
    this.#covered.add(url.href);
    const folderDigest = isCopy ? undefined : folderPageDigest(content, url);
    if (isCopy || (folderDigest && this.#digests.has(folderDigest)))
      return void this.#navigator.skip(url.href, "duplicate");
    this.#digests.add(digest);
    if (folderDigest) this.#digests.add(folderDigest);
    const noContents = !rules.contents || undefined;
    return { path: url.href, size: body.length, modified, mediaType, charset, fileName, noContents, read: () => body };
  }

  /** At the end of a crawl, goes back to the pages whose canonical form was never sent. False if there are none. */
  revisitOrphans(): boolean {
    let found = false;
    for (const { visit, canonical } of this.#deferred.splice(0)) {
      if (this.#covered.has(canonical)) this.#navigator.skip(visit.url, "not canonical");
      else {
        this.#navigator.frontier.add({ ...visit, ignoreCanonical: true });
        found = true;
      }
    }
    return found;
  }

  #findLinks(content: Content): PageLinks {
    const { body, mediaType, charset } = content;
    if (formatOfMediaType(mediaType) !== "html") return { links: [], nofollowLinks: [], robots: [] };
    // The indexer decodes the page too, and it is the one that warns.
    const utf8 = toUtf8(body, { format: "html", charset, defaultCharset: "windows-1252", warn: () => {} });
    const page = findLinks(utf8, this.#robotName);
    const escapeQuery = queryEscaper(content);
    const [links, nofollowLinks] = [page.links, page.nofollowLinks].map((references) => references.map(escapeQuery));
    return { ...page, links, nofollowLinks, canonical: page.canonical && escapeQuery(page.canonical) };
  }

  #defers(reference: string | undefined, base: URL, url: URL, visit: Visit): boolean {
    if (reference === undefined || visit.ignoreCanonical) return false;
    const canonical = this.#navigator.locate(reference, base.href, url);
    if (!canonical || canonical.href === url.href || isBlanketCanonical(canonical, url)) return false;
    this.#navigator.propose(canonical, {
      depth: visit.depth,
      role: "page",
      referrer: url.href,
      foundIn: visit.foundIn === "copy" ? "copy" : undefined,
    });
    this.#deferred.push({ visit, canonical: canonical.href });
    return true;
  }
}

// A browser sends a link's path as UTF-8, but its query string in the encoding of the page, and servers count on that.

const DECLARATION_REACH = 64 * 1024;
const BEYOND_ASCII = /\P{ASCII}/gu;

function encodingOfPage({ body, charset }: Content): string {
  const stated = markedEncoding(body) ?? encodingOf(charset ?? declaredCharset(body, "html", DECLARATION_REACH) ?? "");
  if (stated === "ascii") return "windows-1252";
  return stated ?? (isUtf8(body) ? "utf-8" : "windows-1252");
}

/** Returns a function that escapes the query of a link on that page as a browser would. */
function queryEscaper(page: Content): (reference: string) => string {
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
