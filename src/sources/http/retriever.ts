import { SwishError } from "../../model/errors.js";
import type { SourceContext } from "../../model/source-document.js";
import type { CrawlOptions } from "./crawl-options.js";
import type { CrawlState } from "./crawl-state.js";
import type { Fetcher, Unasked } from "./fetcher.js";
import type { Visit } from "./frontier.js";
import { isWordlessType, settleMediaType } from "./media-types.js";
import type { Content, Failure, Reply, Request, Resource } from "./reply.js";
import { NO_SITE_RULES, parseSiteRules, robotNameOf, type SiteRules } from "./robots.js";
import { isWeb, resolveUrl, type Scope, siteOf } from "./scope.js";
import { MAX_SITEMAP_BYTES } from "./sitemap.js";

const MAX_ROBOTS_BYTES = 8 * 1024 * 1024;
const MAX_ROBOTS_REDIRECTS = 5;

export interface Outcome {
  readonly reply: Exclude<Reply, { kind: "not-modified" }> | Unasked;
  /** The last crawl found the same. */
  readonly unchanged?: boolean;
  /** Why the reply is the last crawl's copy. */
  readonly failure?: Failure;
}

/**
 * Compares fresh content with the last crawl's. The indexer tells versions apart by size and time, so unchanged
 * content keeps its time, and changed content gets a later one, even from a server that states none or the same.
 */
function dateVersion(fresh: Content, old: Resource | undefined): Outcome & { readonly reply: Content } {
  const stated = fresh.modified ?? Math.floor(Date.now() / 1000);
  if (old?.kind !== "content") return { reply: { ...fresh, modified: stated } };
  const meaningOf = ({ mediaType, charset, robots }: Content): string => JSON.stringify([mediaType, charset, robots]);
  const unchanged = fresh.body.equals(old.body) && meaningOf(fresh) === meaningOf(old);
  const modified = unchanged ? old.modified : Math.max(stated, (old.modified ?? 0) + 1);
  return { reply: { ...fresh, modified }, unchanged };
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

  async retrieve(url: URL, role: Visit["role"]): Promise<Outcome> {
    if (!(await this.rulesOf(url)).allows(url)) return { reply: { kind: "unwanted", reason: "barred by robots.txt" } };
    if (role === "sitemap" || role === "guess") {
      return this.#obtain({ url, maxBytes: MAX_SITEMAP_BYTES, wants: (type) => type !== "text/html" });
    }
    const { maxBytes, allTypes } = this.#options;
    return this.#obtain({ url, maxBytes, wants: (type) => allTypes || !isWordlessType(type) });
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
    let url = new URL("/robots.txt", page);
    for (let hops = 0; hops <= MAX_ROBOTS_REDIRECTS; hops++) {
      const { reply, failure } = await this.#obtain({ url, maxBytes: MAX_ROBOTS_BYTES, wants: () => true });
      if (failure) this.#context.warn(`${url}: ${failure.reason}; the last copy stands`);
      if (reply.kind === "failed") {
        const advice = reply.cause === "unreachable" ? "" : "; without it nothing may be crawled";
        throw new SwishError("source-failed", `cannot fetch ${url}: ${reply.reason}${advice}`);
      }
      if (reply.kind === "content") {
        const rules = parseSiteRules(siteOf(page), new TextDecoder().decode(reply.body), robotNameOf(userAgent));
        this.#fetcher.slowDown(page, rules.delaySeconds);
        return rules;
      }
      // That there are no rules is worth knowing on a night when the site is down.
      if (reply.kind === "gone") this.#state?.remember(url.href, { kind: "content", body: Buffer.alloc(0) });
      const target = reply.kind === "redirect" && resolveUrl(reply.location, url.href);
      if (!target || !this.#scope.contains(this.#scope.normalize(target), url)) break;
      url = this.#scope.normalize(target);
    }
    return NO_SITE_RULES;
  }

  async #obtain(request: Request): Promise<Outcome> {
    const { url, maxBytes, wants } = request;
    const memory = this.#state?.recall(url.href);
    const old = memory?.resource;
    // A copy that today's options would not let in must not be confirmed.
    const validators = old?.kind === "content" && old.body.length <= maxBytes && wants(old.mediaType) ? old : undefined;
    let reply = await this.#fetcher.fetch({ url, maxBytes, wants, validators });
    // The site insists on another of its names. The page is fetched there, and keeps the name that was asked for.
    const alias = reply.kind === "redirect" && this.#scope.aliasOf(url, reply.location);
    if (alias) reply = await this.#fetcher.fetch({ url: alias, maxBytes, wants, validators });
    if (reply.kind === "content") reply = { ...reply, mediaType: settleMediaType(reply.mediaType, url, reply.body) };

    if (old && (reply.kind === "not-modified" || reply.kind === "failed" || reply.kind === "unasked")) {
      this.#state?.remember(url.href, old, memory);
      return { reply: old, unchanged: true, failure: reply.kind === "failed" ? reply : undefined };
    }
    if (reply.kind === "not-modified") return { reply: { kind: "gone", reason: "304, though we have no copy" } };
    if (this.#state && reply.kind === "content") {
      const outcome = dateVersion(reply, old);
      this.#state.remember(url.href, outcome.reply);
      return outcome;
    }
    if (reply.kind === "redirect" || reply.kind === "folder") this.#state?.remember(url.href, reply);
    return { reply };
  }
}
