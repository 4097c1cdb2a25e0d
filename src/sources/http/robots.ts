import { createRequire } from "node:module";
import { escapeByte, normalizeEscape } from "./scope.js";

/** What a site's robots.txt says to us. */
export interface SiteRules {
  allows(url: URL): boolean;
  readonly delaySeconds: number;
  readonly sitemaps: readonly string[];
}

/** What a page's meta tags and headers say to us. */
interface PageRules {
  readonly index: boolean;
  readonly follow: boolean;
  /** Swish-e's `nocontents` asks for the title alone. */
  readonly contents: boolean;
}

export const NO_SITE_RULES: SiteRules = { allows: () => true, delaySeconds: 0, sitemaps: [] };

/** The name that robots.txt and meta tags know a user agent by. */
export function robotNameOf(userAgent: string): string {
  return userAgent.split(/[\s/]/, 1)[0].toLowerCase();
}

/** A rule and a URL may spell one character in two ways, so both are brought to one before they are compared. */
function oneSpelling(text: string): string {
  return text.replace(/%[0-9a-f]{2}/gi, normalizeEscape).replace(/["'<>[\\\]^`{|}]/g, escapeByte);
}

export function parseSiteRules(site: string, body: Buffer, robotName: string): SiteRules {
  const parse: typeof import("robots-parser").default = createRequire(import.meta.url)("robots-parser");
  // Rules are compared as bytes, whatever the file's encoding.
  const text = body
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "")
    .replace(/[\x80-\xff]/g, escapeByte)
    .replace(/^[ \t]*(?:dis)?allow[ \t]*:[^#\r\n]*/gim, (rule) =>
      oneSpelling(rule.trimEnd()).replace(/\$(?!$)/g, escapeByte),
    );
  const robots = parse(`${site}/robots.txt`, text);
  // In a rule, * and $ stand for themselves only when escaped.
  const spell = (url: URL): string => oneSpelling(url.pathname + url.search).replace(/[*$]/g, escapeByte);
  return {
    allows: (url) => robots.isAllowed(site + spell(url), robotName) !== false,
    delaySeconds: robots.getCrawlDelay(robotName) ?? 0,
    sitemaps: robots.getSitemaps(),
  };
}

/** Each line is a list such as `noindex, nofollow`. One that starts with `name:` is for that robot alone. */
export function parsePageRules(lines: readonly string[], robotName: string): PageRules {
  const words = new Set<string>();
  for (const line of lines.map((line) => line.toLowerCase())) {
    const addressee = /^\s*(?!max-|unavailable_after)([\w-]+)\s*:/.exec(line);
    if (addressee && addressee[1] !== robotName) continue;
    const list = line.slice(addressee?.[0].length ?? 0).replace(/:\s*[\w-]+/g, "");
    for (const word of list.split(/[\s,]+/)) words.add(word);
  }
  return {
    index: !words.has("noindex") && !words.has("none"),
    follow: !words.has("nofollow") && !words.has("none"),
    contents: !words.has("nocontents"),
  };
}
