// What MainContent takes to be no part of a page's content.
import type { Attributes } from "../dialect.js";

export const PAGEFIND_BODY = "[data-pagefind-body]";
export const PAGEFIND_IGNORE = "[data-pagefind-ignore]";
export const MAIN = "main, [role=main]";

/** These are left out whatever they hold. */
export const BOILERPLATE =
  "nav, footer, template, noscript, iframe, [role=navigation], [role=contentinfo], [role=search], [role=doc-toc], " +
  ".navheader, .navfooter, .breadcrumb, .breadcrumbs, .site-footer, .skip-link, .sr-only, .visually-hidden, " +
  ".screen-reader-text, .viewcode-link";

/** The attributes that the rules below read. */
export const TELLING_ATTRIBUTES = ["class", "role", "http-equiv"];

const CONTAINERS = new Set("div ul ol dl p table td section form header aside".split(" "));
const MENU_NAME = new RegExp(
  "nav|menu|sidebar|crumb|footer|pager|pagination|related|lang|social|quickview|toctree|masthead|indextable|indexdiv|" +
    "(?:^|[\\s_-])(?:toc|path|share|table-of-contents)(?:$|[\\s_-])|(?:^|\\s|(?:page|site|main)[_-]?)header(?:$|\\s)",
  "i",
);
const FOOTER_NAME = /^(?:page[_-]?)?footer$/i;
const PERMALINK_CLASS = /headerlink|permalink|anchor|hash-link|id_link/i;
const LINE_NUMBER_CLASS = /line-?n|gutter|(?:^|\s)lnt?(?:$|\s)/i;
const CODE_LINE_CLASS = /(?:^|[\s-])line(?:$|\s)/;
const FOOTNOTE_CLASS = /footnote|noteref|(?:^|\s)fn/i;
/** Style sheets, source maps, and the scripts that a site's pages load. Other scripts may be what an archive holds. */
const SITE_ASSET = new RegExp(
  "(?:\\.css|\\.(?:css|js)\\.map|[.-]min\\.js|search[-_]?index\\.js(?:on)?|" +
    "(?:^|/)(?:_?static|assets|_astro|_next|js|script-dir)/.*\\.m?js)$",
  "i",
);
const TECHNICAL_META = new RegExp(
  "^(?:viewport|generator|robots|referrer|rating|progid|originator|version|revisit-after|distribution|" +
    "handheldfriendly|mobileoptimized|application-name|format-detection|(?:ms|apple-|mobile-|next-|astro-|turbo).*|" +
    ".*(?:bot|colou?r|color-schemes?|token|nonce|verif.*|[_-]id|url)|csrf.*|docsearch.*|docusaurus.*|readthedocs.*|" +
    "(?:og|fb|al|twitter|article):.*)$",
);

/**
 * What an element may be, by its start tag alone. Its content settles the matter:
 * a `menu` is left out only if it is mostly links, and `line-number` only if it has no letter.
 */
export type Suspicion = "footer" | "menu" | "permalink" | "line-number" | "code-line" | "footnote";

export function suspicionOfName(tag: string, name: string): Suspicion | undefined {
  if (!CONTAINERS.has(tag)) return undefined;
  if (FOOTER_NAME.test(name)) return "footer";
  return MENU_NAME.test(name) ? "menu" : undefined;
}

export function suspicionOf(tag: string, attributes: Attributes): Suspicion | undefined {
  const classes = attributes.get("class") ?? "";
  if (tag === "a" && PERMALINK_CLASS.test(classes)) return "permalink";
  if (LINE_NUMBER_CLASS.test(classes)) return "line-number";
  if (tag === "span" && CODE_LINE_CLASS.test(classes)) return "code-line";
  if ((tag === "span" || tag === "a") && FOOTNOTE_CLASS.test(classes)) return "footnote";
  if (tag === "header" || tag === "aside" || attributes.get("role") === "banner") return "menu";
  return suspicionOfName(tag, classes);
}

export function isSiteAsset(path: string): boolean {
  return /(?:ss|js|map|json)$/i.test(path) && SITE_ASSET.test(path);
}

/** A meta tag that speaks to programs, by its name in lower case. */
export function isTechnicalMeta(name: string): boolean {
  return name.length < 100 && TECHNICAL_META.test(name);
}
