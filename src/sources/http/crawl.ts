import { SwishError } from "../../model/errors.js";
import type { SourceContext, SourceDocument, SourceFailure, SourceItem } from "../../model/source-document.js";
import { throwIfAborted } from "../abort.js";
import type { CrawlOptions } from "./crawl-options.js";
import type { CrawlState } from "./crawl-state.js";
import { timerMilliseconds } from "./deadline.js";
import { Fetcher } from "./fetcher.js";
import type { Visit } from "./frontier.js";
import { LostLinks } from "./lost-links.js";
import { formatOfMediaType, mediaTypeByName } from "./media-types.js";
import { Navigator } from "./navigator.js";
import { PageReader } from "./page-reader.js";
import type { Content, Failure } from "./reply.js";
import { type Outcome, Retriever } from "./retriever.js";
import { isWeb, Scope, withoutLogin } from "./scope.js";
import { isSitemapExpected, isSoundSitemap, NOT_A_SITEMAP, parseSitemap, provesToBeSitemap } from "./sitemap.js";

/** Replies that may wait their turn, for each request that may be under way. This bounds the memory. */
const READ_AHEAD = 4;
/** A site is taken to be down once this many URLs have failed, and fewer have succeeded. */
const LOSSES_THAT_END_A_CRAWL = 20;

interface Pending {
  readonly visit: Visit;
  readonly url: URL;
  readonly outcome: Promise<Outcome>;
}

function describe({ url, referrer }: Visit, problem: string): string {
  return `${url}: ${problem}${referrer ? ` (linked from ${referrer})` : ""}`;
}

/** Judged by the name, for a URL that could not be had. */
function mayHoldLinks(url: URL): boolean {
  const format = formatOfMediaType(mediaTypeByName(url.pathname) ?? "text/html");
  return format === "html" || format === "xml";
}

/**
 * One crawl of a site. Requests overlap, but replies are dealt with in the order of asking, so that the documents
 * and their order do not depend on timing.
 */
export class Crawl {
  readonly #options: CrawlOptions;
  readonly #context: SourceContext;
  readonly #hasState: boolean;
  readonly #scope: Scope;
  readonly #fetcher: Fetcher;
  readonly #retriever: Retriever;
  readonly #navigator: Navigator;
  readonly #reader: PageReader;
  readonly #lostLinks: LostLinks;
  /** For each host, why a start URL gave nothing. It fails the crawl unless the host gives something else. */
  readonly #startProblems = new Map<string, string>();
  readonly #answeringHosts = new Set<string>();
  readonly #counts = { sent: 0, unchanged: 0, stale: 0, lost: 0, had: 0 };
  #unansweredInARow = 0;
  #stopped = false;

  constructor(options: CrawlOptions, context: SourceContext, state?: CrawlState) {
    this.#options = options;
    this.#context = context;
    this.#hasState = state !== undefined;
    this.#scope = new Scope(options);
    this.#fetcher = new Fetcher(options, this.#scope);
    this.#retriever = new Retriever(options, this.#scope, this.#fetcher, context, state);
    this.#navigator = new Navigator(options, this.#scope, context);
    this.#reader = new PageReader(options, this.#navigator);
    this.#lostLinks = new LostLinks(state);
  }

  async *items(): AsyncGenerator<SourceItem> {
    const { maxSeconds } = this.#options;
    const { signal } = this.#context;
    const close = (): void => this.#fetcher.close();
    const stopForTime = (): void => this.#stop(`${maxSeconds} s`);
    const timer = maxSeconds < Infinity ? setTimeout(stopForTime, timerMilliseconds(maxSeconds)) : undefined;
    signal?.addEventListener("abort", close);
    try {
      throwIfAborted(signal);
      await this.#findSitemaps();
      yield* this.#walk();
      for (const [host, problem] of this.#startProblems) {
        if (!this.#answeringHosts.has(host)) throw new SwishError("source-failed", `cannot crawl ${problem}`);
        this.#context.warn(problem);
      }
      yield* this.#lostLinks.verdicts(this.#scope.roots, this.#navigator.dismissed);
      this.#context.report(1, this.#summary());
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", close);
      close();
    }
  }

  async #findSitemaps(): Promise<void> {
    // A sitemap would put every page one step from the start.
    if (!this.#options.findSitemaps || this.#options.maxDepth < Infinity) return;
    for (const start of this.#scope.starts.filter(isWeb)) {
      const { sitemaps } = await this.#retriever.rulesOf(start);
      if (sitemaps.length > 0) this.#navigator.followSitemap({ pages: [], sitemaps }, new URL("/robots.txt", start), 0);
      else this.#navigator.propose(new URL("/sitemap.xml", start), { depth: 0, role: "guess" });
    }
  }

  async *#walk(): AsyncGenerator<SourceItem> {
    const { frontier } = this.#navigator;
    const { maxPages, concurrency } = this.#options;
    const queue: Pending[] = [];
    for (;;) {
      if (this.#counts.sent >= maxPages && !frontier.isEmpty) this.#stop(`${maxPages} pages`);
      // Past a limit, only the state file is walked, so that a sync keeps the pages that were not reached.
      if (this.#stopped && !this.#hasState) return;
      const room = Math.max(1, Math.min(concurrency * READ_AHEAD, maxPages - this.#counts.sent));
      while (queue.length < room) {
        const visit = frontier.take();
        if (!visit) break;
        queue.push(this.#start(visit));
      }
      const next = queue.shift();
      if (next) {
        const outcome = await next.outcome;
        throwIfAborted(this.#context.signal);
        const item = await this.#finish(next, outcome);
        if (item) yield item;
      } else if (!frontier.descend() && !this.#reader.revisitOrphans()) return;
    }
  }

  #stop(limit: string): void {
    if (!this.#stopped) this.#context.warn(`the crawl stops at its limit of ${limit}`);
    if (!this.#lostLinks.knowsLastCrawl) this.#lostLinks.note(`The crawl stopped at its limit of ${limit}.`);
    this.#stopped = true;
    this.#fetcher.close();
  }

  #start(visit: Visit): Pending {
    const url = new URL(visit.url);
    const outcome = this.#retriever.retrieve(url, visit);
    // Avoids an unhandled rejection. The error is thrown when this request reaches the front of the queue.
    outcome.catch(() => {});
    return { visit, url, outcome };
  }

  async #finish({ visit, url }: Pending, outcome: Outcome): Promise<SourceItem | undefined> {
    const { reply, unchanged, failure, previous } = outcome;
    if (reply.kind !== "unasked") this.#context.report(2, `retrieving ${visit.url} (${visit.depth})...`);
    if (failure) this.#useLastCopy(failure, url, visit);
    else this.#unansweredInARow = 0;
    switch (reply.kind) {
      case "content":
        if (!this.#isSitemap(reply, url, visit)) return this.#readPage(reply, url, visit, unchanged);
        await this.#readSitemap(reply, url, visit);
        break;
      case "failed":
        return this.#lose(reply, url, visit);
      case "folder":
        this.#navigator.followLinks(reply.urls, url, url, visit, "listing");
        break;
      case "redirect":
        this.#redirect(reply.location, url, visit);
        break;
      case "gone":
        if (visit.role === "page") this.#navigator.dismiss(visit.url);
        if (visit.role === "guess" && previous?.kind === "content" && isSoundSitemap(previous)) {
          this.#context.warn(describe(visit, `${reply.reason}, so the pages that only it listed are left out`));
        } else this.#complain(url, visit, reply.reason);
        break;
      case "unwanted":
        if (visit.role === "page") this.#navigator.dismiss(visit.url, reply.reason);
        else this.#complain(url, visit, reply.reason);
    }
    return undefined;
  }

  #isSitemap(content: Content, url: URL, { role }: Visit): boolean {
    if (isSitemapExpected(url, role)) return true;
    return (role === "start" || this.#options.findSitemaps) && provesToBeSitemap(content, url, role);
  }

  async #readSitemap(content: Content, url: URL, visit: Visit): Promise<void> {
    const sitemap = await parseSitemap(content);
    this.#navigator.followSitemap(sitemap, url, visit.depth + Number(visit.role === "page"));
    if (sitemap.fault) this.#loseSitemap(sitemap.fault, url, visit);
  }

  #loseSitemap(reason: string, url: URL, visit: Visit): void {
    const isGuess = visit.role === "guess";
    // The last crawl found no sitemap there either, or its copy would have stood in.
    if (isGuess && this.#lostLinks.knowsLastCrawl) return;
    this.#lostLinks.note(`The sitemap ${url} failed: ${reason}.`);
    // Many sites answer every address with a page. The indexer speaks up if this costs it documents.
    if (!isGuess) this.#complain(url, visit, reason);
    else if (reason !== NOT_A_SITEMAP) this.#context.warn(describe(visit, reason));
  }

  #readPage(content: Content, url: URL, visit: Visit, unchanged = false): SourceDocument | undefined {
    this.#counts.had++;
    this.#answeringHosts.add(url.host);
    if (visit.role === "start") this.#scope.addFolderOf(url);
    const document = this.#reader.read(content, url, visit);
    if (!document) return undefined;
    this.#counts.sent++;
    // `Update-Mode: Keep` with an empty body would claim that the index has the page already, which it may not.
    if (!unchanged || document.size === 0) return document;
    this.#counts.unchanged++;
    return { ...document, updateMode: "keep" };
  }

  #redirect(location: string, url: URL, visit: Visit): void {
    const problem = this.#navigator.followRedirect(location, url, visit, this.#fetcher.cookies.wereSetBy(url));
    this.#navigator.dismiss(visit.url);
    if (problem === "loop") this.#complain(url, visit, "its redirects go on without end");
    else if (problem && visit.role === "start") {
      const target = withoutLogin(location);
      this.#complain(url, visit, `it redirects to ${target}, which is another site; start there instead`);
    } else if (problem) this.#navigator.skip(visit.url, "redirected off the site");
  }

  #complain(url: URL, visit: Visit, problem: string): void {
    if (visit.role === "start") this.#startProblems.set(url.host, describe(visit, problem));
    else if (visit.role !== "guess") this.#context.warn(describe(visit, problem));
  }

  #useLastCopy({ reason, cause }: Failure, url: URL, visit: Visit): void {
    if (mayHoldLinks(url)) this.#lostLinks.noteCopy(`${url} failed.`);
    this.#counts.stale++;
    this.#context.warn(describe(visit, `${reason}; the last copy stands`));
    const isUnanswered = cause === "no-reply" || cause === "unreachable";
    this.#unansweredInARow = isUnanswered ? this.#unansweredInARow + 1 : 0;
    // To wait out every page of a dead site could take all night.
    if (this.#unansweredInARow === LOSSES_THAT_END_A_CRAWL)
      this.#stop(`${LOSSES_THAT_END_A_CRAWL} unanswered requests`);
  }

  /**
   * A few failed pages only give warnings. If most fail, the crawl fails, or a site that is down would look emptied.
   */
  #lose({ reason, cause }: Failure, url: URL, visit: Visit): SourceFailure | undefined {
    if (visit.role === "guess") return void this.#loseSitemap(reason, url, visit);
    const message = describe(visit, reason);
    if (visit.role === "start" || cause === "unreachable")
      throw new SwishError("source-failed", `cannot fetch ${message}`);
    const isFolder = !isWeb(url) && visit.url.endsWith("/");
    const mayHaveLedSomewhere = !this.#lostLinks.knowsLastCrawl || visit.redirects !== undefined;
    if (visit.role === "sitemap" || (mayHaveLedSomewhere && !isFolder && mayHoldLinks(url))) {
      this.#lostLinks.note(`${url} failed, so its links are unknown.`);
    }
    if (cause === "too-large") return { failure: "too-large", path: visit.url, message };
    const lost = ++this.#counts.lost;
    if (lost >= LOSSES_THAT_END_A_CRAWL && lost > this.#counts.had) {
      throw new SwishError("source-failed", `most pages fail (${lost} so far). The last was ${message}`);
    }
    return { failure: isFolder ? "unreadable-folder" : "unreadable", path: visit.url, message };
  }

  #summary(): string {
    const { sent, unchanged, stale, lost } = this.#counts;
    const skipped = [...this.#navigator.skipped].map(([reason, count]) => `${count} ${reason}`);
    return [
      `${this.#scope.starts[0]}: ${sent} ${sent === 1 ? "document" : "documents"}`,
      unchanged > 0 ? `, ${unchanged} of them unchanged` : "",
      lost + stale > 0 ? `; ${lost + stale} failed` : "",
      skipped.length > 0 ? `; skipped: ${skipped.join(", ")}` : "",
    ].join("");
  }
}
