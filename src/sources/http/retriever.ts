import { looksBinary } from "../../decoding/looks-binary.js";
import { SwishError } from "../../model/errors.js";
import type { SourceContext } from "../../model/source-document.js";
import type { CrawlOptions } from "./crawl-options.js";
import type { CrawlState } from "./crawl-state.js";
import type { Fetcher, Unasked } from "./fetcher.js";
import type { Visit } from "./frontier.js";
import { formatOfMediaType, isWordlessType, settleMediaType } from "./media-types.js";
import { MAX_REDIRECTS } from "./navigator.js";
import type { Content, Failure, Reply, Request, Resource } from "./reply.js";
import { NO_SITE_RULES, parsePageRules, parseSiteRules, robotNameOf, type SiteRules } from "./robots.js";
import { isWeb, resolveUrl, type Scope, siteOf } from "./scope.js";
import { faultSince, isSitemapExpected, MAX_SITEMAP_BYTES, provesToBeSitemap } from "./sitemap.js";

const MAX_ROBOTS_BYTES = 8 * 1024 * 1024;
const MAX_ROBOTS_REDIRECTS = 5;

export interface Outcome {
  readonly reply: Exclude<Reply, { kind: "not-modified" }> | Unasked;
  /** The last crawl found the same. */
  readonly unchanged?: boolean;
  /** Why the reply is the last crawl's copy. */
  readonly failure?: Failure;
  /** What the last crawl found, where this one finds something else. */
  readonly previous?: Resource;
}

/**
 * Compares fresh content with the last crawl's. The indexer tells versions apart by size and time, so unchanged
 * content keeps its time, and changed content gets a later one, even from a server that states none or the same.
 */
function dateVersion(fresh: Content, old: Resource | undefined): Outcome & { readonly reply: Content } {
  const stated = fresh.modified ?? Math.floor(Date.now() / 1000);
  if (old?.kind !== "content") return { reply: { ...fresh, modified: stated } };
  const meaningOf = ({ mediaType, charset, robots, fileName }: Content): string =>
    JSON.stringify([mediaType, charset, robots, fileName]);
  const unchanged = fresh.body.equals(old.body) && meaningOf(fresh) === meaningOf(old);
  const modified = unchanged ? old.modified : Math.max(stated, (old.modified ?? 0) + 1);
  return { reply: { ...fresh, modified }, unchanged };
}

/** The last copy, with the headers of a 304 in place of its own. The very same object if they change nothing. */
function refreshed(
  old: Content,
  { robots = old.robots, canonical = old.canonical }: Pick<Content, "robots" | "canonical">,
): Content {
  return `${robots}` === `${old.robots}` && canonical === old.canonical ? old : { ...old, robots, canonical };
}

/** Finds out what is at a URL: asks robots.txt, then the server, and falls back on the last crawl's copy. */
export class Retriever {
  readonly #options: CrawlOptions;
  readonly #scope: Scope;
  readonly #fetcher: Fetcher;
  readonly #state: CrawlState | undefined;
  readonly #context: SourceContext;
  readonly #rules = new Map<string, Promise<SiteRules>>();

  constructor(options: CrawlOptions, scope: Scope, fetcher: Fetcher, context: SourceContext, state?: CrawlState) {
    this.#options = options;
    this.#scope = scope;
    this.#fetcher = fetcher;
    this.#context = context;
    this.#state = state;
  }

  async retrieve(url: URL, { role, foundIn }: Visit): Promise<Outcome> {
    if (!(await this.rulesOf(url)).allows(url)) return { reply: { kind: "unwanted", reason: "barred by robots.txt" } };
    if (isSitemapExpected(url, role))
      return this.#obtain({ url, maxBytes: MAX_SITEMAP_BYTES, wants: () => true }, role);
    const { maxBytes, allTypes } = this.#options;
    const wants = (type: string | undefined): boolean => allTypes || !isWordlessType(type);
    return this.#obtain({ url, maxBytes, wants, isListed: foundIn === "listing" }, role);
  }

  rulesOf(url: URL): Promise<SiteRules> {
    const site = siteOf(url);
    const rules = this.#rules.get(site) ?? this.#loadRules(url);
    this.#rules.set(site, rules);
    return rules;
  }

  async #loadRules(page: URL): Promise<SiteRules> {
    const { obeyRobots, userAgent } = this.#options;
    if (!obeyRobots || !isWeb(page)) return NO_SITE_RULES;
    const rulesIn = (resource: Outcome["reply"] | undefined): SiteRules =>
      resource?.kind === "content"
        ? parseSiteRules(siteOf(page), resource.body, robotNameOf(userAgent))
        : NO_SITE_RULES;
    const { reply, previous } = await this.#obtainRobotsFile(new URL("/robots.txt", page));
    const rules = rulesIn(reply);
    if (rules.sitemaps.length === 0 && rulesIn(previous).sitemaps.length > 0) {
      this.#context.warn(
        `${siteOf(page)}/robots.txt no longer names a sitemap, so the pages that only it listed are left out`,
      );
    }
    this.#fetcher.slowDown(page, rules.delaySeconds);
    return rules;
  }

  /** RFC 9309 has a crawler follow five redirects, to any host, and apply the rules to the site that it first asked. */
  async #obtainRobotsFile(start: URL): Promise<Outcome> {
    let url = start;
    for (let hops = 0; ; hops++) {
      const outcome = await this.#obtain({ url, maxBytes: MAX_ROBOTS_BYTES, wants: () => true });
      const { reply, failure } = outcome;
      if (failure) this.#context.warn(`${url}: ${failure.reason}; the last copy stands`);
      if (reply.kind === "failed") {
        const advice = reply.cause === "unreachable" && hops === 0 ? "" : "; without it nothing may be crawled";
        throw new SwishError("source-failed", `cannot fetch ${url}: ${reply.reason}${advice}`);
      }
      // Remember that there is no robots.txt, so that a later crawl can go on while the site is down.
      if (reply.kind === "gone") this.#state?.remember(url.href, { kind: "content", body: Buffer.alloc(0) });
      const target = reply.kind === "redirect" && hops < MAX_ROBOTS_REDIRECTS && resolveUrl(reply.location, url.href);
      if (!target || !isWeb(target)) return outcome;
      url = this.#scope.normalize(target);
    }
  }

  async #obtain(request: Request, role?: Visit["role"]): Promise<Outcome> {
    const { url } = request;
    const memory = this.#state?.recall(url.href);
    const old = memory?.resource;
    const copy = old?.kind === "content" ? old : undefined;
    const conditional = { ...request, validators: copy && this.#mayConfirm(copy, request) ? copy : undefined };
    let reply = await (role === "sitemap" || role === "guess"
      ? this.#askToTheEnd(conditional)
      : this.#ask(conditional));
    if (reply.kind === "content") {
      reply = { ...reply, mediaType: settleMediaType(reply, url) };
      const wasSitemap = copy && role && (isSitemapExpected(url, role) || provesToBeSitemap(copy, url, role));
      const fault = wasSitemap && faultSince(reply, copy);
      if (fault) reply = { kind: "failed", cause: "error", reason: fault };
    } else if (reply.kind === "not-modified") {
      reply = copy ? refreshed(copy, reply) : { kind: "gone", reason: "304, though we have no copy" };
    }

    if (old && (reply === old || reply.kind === "failed" || reply.kind === "unasked")) {
      this.#state?.remember(url.href, old, memory);
      return { reply: old, unchanged: true, failure: reply.kind === "failed" ? reply : undefined };
    }
    if (this.#state && reply.kind === "content") {
      const outcome = dateVersion(reply, old);
      this.#state.remember(url.href, outcome.reply);
      return { ...outcome, previous: old };
    }
    if (reply.kind === "redirect" || reply.kind === "folder") this.#state?.remember(url.href, reply);
    return { reply, previous: old };
  }

  /** Whether to send a conditional request: whether the saved copy could be used if the server answers 304. */
  #mayConfirm({ body, mediaType, robots }: Content, { maxBytes, wants }: Request): boolean {
    // A copy that today's options would not let in must not be confirmed.
    if (body.length > maxBytes || !wants(mediaType)) return false;
    // The first release kept a page as it came if it could not undo its codings.
    if (formatOfMediaType(mediaType) && looksBinary(body)) return false;
    // A 304 need not repeat X-Robots-Tag, so it cannot tell that a bar has been lifted.
    const { index, follow, contents } = parsePageRules(robots ?? [], robotNameOf(this.#options.userAgent));
    return !this.#options.obeyRobots || (index && follow && contents);
  }

  async #ask(request: Request): Promise<Reply | Unasked> {
    const reply = await this.#fetcher.fetch(request);
    // The site insists on another form of the address. The page is fetched there, and keeps the name that was asked for.
    const alias = reply.kind === "redirect" && this.#scope.aliasOf(request.url, reply.location);
    return alias ? this.#fetcher.fetch({ ...request, url: alias }) : reply;
  }

  /** Follows a sitemap's redirects here, so that an error page at their end is compared with the sitemap's last copy. */
  async #askToTheEnd(request: Request): Promise<Reply | Unasked> {
    let { url } = request;
    for (let hops = 0; ; hops++) {
      // An error page that is older than the last copy would answer its validators with 304.
      const reply = await this.#ask(hops === 0 ? request : { ...request, url, validators: undefined });
      if (reply.kind !== "redirect") return reply;
      const resolved = resolveUrl(reply.location, url.href);
      const target = resolved && this.#scope.normalize(resolved);
      if (hops === MAX_REDIRECTS) return { kind: "gone", reason: "its redirects go on without end" };
      if (!target || !this.#scope.contains(target, url))
        return { kind: "gone", reason: "it redirects to another site" };
      const isBarred = this.#scope.objectionTo(target) === "excluded" || !(await this.rulesOf(target)).allows(target);
      if (isBarred) return { kind: "gone", reason: `it redirects to ${target}, which is not to be crawled` };
      url = target;
    }
  }
}
