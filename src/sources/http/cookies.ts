import { createRequire } from "node:module";
import type { CookieJar } from "tough-cookie";
import type { Reply } from "./reply.js";

/** Most sites never need their cookies back, so they are parsed only when so many have gathered. */
const MOST_UNPARSED = 1000;
const MAX_NOTICE_BYTES = 4096;

interface SiteCookies {
  readonly unparsed: { readonly line: string; readonly url: string; readonly now: Date }[];
  jar?: CookieJar;
  areRequired?: boolean;
}

/** Whether the reply is one that sites give to a visitor who lacks a cookie: a redirect, a refresh or a refusal. */
export function mayWantCookie(reply: Reply): boolean {
  if (reply.kind === "gone") return /^40[13]/.test(reply.reason);
  if (reply.kind !== "content") return reply.kind === "redirect";
  return reply.body.length <= MAX_NOTICE_BYTES && /http-equiv=["']?refresh/i.test(reply.body.toString("latin1"));
}

/**
 * The cookies that each host has set, for the length of a crawl. They are sent only to a host that has proved to need
 * them. Elsewhere, one visit to a link such as /language/de would change every page that came after it.
 */
export class Cookies {
  readonly #sites = new Map<string, SiteCookies>();

  /** `header` holds a Set-Cookie value on each line. */
  store(url: URL, header: string): void {
    const site = this.#sites.get(url.host) ?? { unparsed: [] };
    this.#sites.set(url.host, site);
    for (const line of header.split("\n")) site.unparsed.push({ line, url: url.href, now: new Date() });
    if (site.unparsed.length > MOST_UNPARSED) jarOf(site);
  }

  wereSetBy(url: URL): boolean {
    return this.#sites.has(url.host);
  }

  areRequiredBy(url: URL): boolean {
    return this.#sites.get(url.host)?.areRequired === true;
  }

  markRequired(url: URL): void {
    const site = this.#sites.get(url.host);
    if (site) site.areRequired = true;
  }

  /** The value of a Cookie header, or "". */
  headerFor(url: URL): string {
    const site = this.#sites.get(url.host);
    return site ? jarOf(site).getCookieStringSync(url.href) : "";
  }
}

function jarOf(site: SiteCookies): CookieJar {
  const library: typeof import("tough-cookie") = createRequire(import.meta.url)("tough-cookie");
  // Each jar serves one host, so no domain is too wide for it.
  site.jar ??= new library.CookieJar(undefined, { rejectPublicSuffixes: false, looseMode: true });
  for (const { line, url, now } of site.unparsed.splice(0))
    site.jar.setCookieSync(line, url, { now, ignoreError: true });
  return site.jar;
}

/** The user's cookies, and then the server's, which replace any of the same name. */
export function joinCookies(given: string | undefined, received: string | undefined): string | undefined {
  if (!given || !received) return given || received;
  const nameOf = (cookie: string): string => cookie.split("=", 1)[0].trim();
  const replaced = new Set(received.split(";").map(nameOf));
  return [...given.split(/;\s*/).filter((cookie) => !replaced.has(nameOf(cookie))), received].join("; ");
}
