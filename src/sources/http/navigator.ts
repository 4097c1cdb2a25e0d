import { counted } from "../../model/quantities.js";
import type { SourceContext } from "../../model/source-document.js";
import type { CrawlOptions } from "./crawl-options.js";
import { Frontier, type Visit } from "./frontier.js";
import { hasWordlessName } from "./media-types.js";
import { isWeb, resolveUrl, type Scope } from "./scope.js";
import type { Sitemap } from "./sitemap.js";

export const MAX_REDIRECTS = 10;
const MOST_SITES_NAMED = 3;
/** A reference that resolves to its folder followed by itself. */
const PLAIN_NAME = /^\w[\w./-]*$/;

/** Decides where a crawl goes: which links, redirects and sitemap entries become visits. */
export class Navigator {
  readonly frontier = new Frontier();
  /** How many URLs were left out, for each reason. */
  readonly skipped = new Map<string, number>();
  /** The URLs that were asked for and proved to be no documents: missing, moved or barred. */
  readonly dismissed: string[] = [];
  readonly #options: CrawlOptions;
  readonly #scope: Scope;
  readonly #context: SourceContext;

  constructor(options: CrawlOptions, scope: Scope, context: SourceContext) {
    this.#options = options;
    this.#scope = scope;
    this.#context = context;
    for (const { href } of scope.starts) {
      if (!this.frontier.knows(href, 0)) this.frontier.add({ url: href, depth: 0, role: "start" });
    }
  }

  skip(url: string, reason: string): void {
    this.skipped.set(reason, (this.skipped.get(reason) ?? 0) + 1);
    this.#context.report(3, `skipping ${url}: ${reason}`);
    this.#context.exclude?.(url, `The crawl left it out: ${reason}.`);
  }

  dismiss(url: string, reason?: string): void {
    this.dismissed.push(url);
    if (reason !== undefined) this.skip(url, reason);
  }

  /** The URL that `reference` names, if `from` may lead there. */
  locate(reference: string, base: string, from: URL): URL | undefined {
    const resolved = resolveUrl(reference, base);
    const url = resolved && this.#scope.normalize(resolved);
    return url && this.#scope.contains(url, from) ? url : undefined;
  }

  followLinks(references: readonly string[], base: URL, from: URL, visit: Visit, foundIn?: Visit["foundIn"]): void {
    const depth = visit.depth + 1;
    if (depth > this.#options.maxDepth) return;
    const folder = base.href.slice(0, base.href.split(/[?#]/, 1)[0].lastIndexOf("/") + 1);
    for (const reference of references) {
      const name = reference.includes("#") ? reference.split("#", 1)[0] : reference;
      // A link within the page itself.
      if (name === "" && base === from) continue;
      // Most links are to neighbours that were met before, and parsing them all would double the work.
      if (PLAIN_NAME.test(name) && this.frontier.knows(folder + name, depth)) continue;
      const url = this.locate(name, base.href, from);
      if (!url) continue;
      // The links of local pages often bear a query that means nothing to a file.
      if (!isWeb(url)) url.search = "";
      if (this.frontier.knows(url.href, depth)) continue;
      if (url.search === "" || this.#options.followQueries) {
        this.propose(url, { depth, role: "page", referrer: visit.url, foundIn });
      } else if (this.frontier.noteOnce(url.href)) this.skip(url.href, "query string");
    }
  }

  followSitemap({ pages, sitemaps }: Sitemap, from: URL, depth: number): void {
    const elsewhere = new Map<string, number>();
    const follow = (references: readonly string[], role: Visit["role"]): void => {
      for (const reference of references) {
        const url = this.locate(reference, from.href, from);
        const other = url ? undefined : resolveUrl(reference, from.href);
        if (url) this.propose(url, { depth, role, referrer: from.href });
        else if (other && isWeb(other)) elsewhere.set(other.origin, (elsewhere.get(other.origin) ?? 0) + 1);
      }
    };
    follow(pages, "page");
    follow(sitemaps, "sitemap");
    for (const [origin, count] of [...elsewhere].sort((a, b) => b[1] - a[1]).slice(0, MOST_SITES_NAMED)) {
      const cure = `If that is another name of this site, add --same-host ${origin} (with -S http, EquivalentServer)`;
      this.#context.warn(`${from} lists ${counted(count, "URL")} on ${origin}, which the crawl leaves out. ${cure}`);
    }
  }

  /**
   * Returns what is wrong with the redirect, if it cannot be followed. A site that `hasCookies` may lead back to a URL
   * once, since the detour may have been to set one.
   */
  followRedirect(location: string, from: URL, visit: Visit, hasCookies: boolean): "loop" | "outside" | undefined {
    const url = this.locate(location, visit.url, from);
    if (!url) return "outside";
    const redirects = [...(visit.redirects ?? []), visit.url];
    const returns = redirects.filter((earlier) => earlier === url.href).length;
    if (returns > Number(hasCookies) || redirects.length > MAX_REDIRECTS) return "loop";
    if (returns > 0) this.frontier.add({ ...visit, url: url.href, redirects });
    else this.propose(url, { ...visit, redirects });
    return undefined;
  }

  propose(url: URL, visit: Omit<Visit, "url">): void {
    if (visit.depth > this.#options.maxDepth || this.frontier.knows(url.href, visit.depth)) return;
    const objection = this.#objectionTo(url, visit.role);
    // Spelled out, since a spread makes an object several times the size, and a whole level of these is held.
    const { depth, role, referrer, redirects, foundIn } = visit;
    if (!objection) this.frontier.add({ url: url.href, depth, role, referrer, redirects, foundIn });
    else if (this.frontier.noteOnce(url.href)) this.skip(url.href, objection);
  }

  #objectionTo(url: URL, role: Visit["role"]): string | undefined {
    const objection = this.#scope.objectionTo(url);
    if (role !== "page") return objection === "not included" ? undefined : objection;
    return objection ?? (!this.#options.allTypes && hasWordlessName(url) ? "not a document" : undefined);
  }
}
