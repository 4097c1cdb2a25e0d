import { SwishError } from "../../model/errors.js";
import type { CrawlOptions } from "./crawl-options.js";

const MAX_URL_LENGTH = 2048;
const MAX_EQUAL_SEGMENTS = 4;

/** Session ids in a path: `;jsessionid=…`, and ASP.NET's `/(S(…))`. */
const SESSION_IN_PATH = /;(?:jsessionid|phpsessid|sessionid|sessid|sid)=[^/;]*|\/\(S\(\w{24}\)\)(?=\/)/gi;
const SESSION_PARAMETER = /^(?:jsessionid|phpsessid|aspsessionid\w*|cfid|cftoken|oscsid|zenid|cgisessid)=/i;
/** Sites also use these names for the number of a story or a talk, so the value must look random. */
const LIKELY_SESSION_PARAMETER = /^(?:sid|sessid|session_?id)=[a-z\d]{26,64}$/i;

interface Login {
  readonly user: string;
  readonly password: string;
}

export function isWeb(url: URL): boolean {
  return url.protocol === "http:" || url.protocol === "https:";
}

/** Unlike `url.origin`, this also names the place of a `file:` URL. */
export function siteOf(url: URL): string {
  return `${url.protocol}//${url.host}`;
}

export function resolveUrl(reference: string, base?: string): URL | undefined {
  try {
    return new URL(reference, base);
  } catch {
    return undefined;
  }
}

/** A lone `%` stands for itself, as it does in a browser. */
export function decodePercents(text: string): string {
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
}

/** Escapes all but printable ASCII in a text that has one character for each byte, as headers have. */
export function escapeBytes(bytes: string): string {
  return bytes.replace(/[^!-~]/g, escapeByte);
}

export function escapeByte(byte: string): string {
  return `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}

/** The bytes of a file's name, one character each, as a piece of a URL. */
export function escapeFileName(bytes: string): string {
  return bytes.replace(/[^!-~]|[%#?\\]/g, escapeByte);
}

/** The bytes that a URL's path stands for, one character each. They need not be UTF-8. */
export function pathBytesOf(url: URL): string {
  return url.pathname.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** A URL, or what was meant for one, as a message may show it. */
export function withoutLogin(text: string): string {
  return text.replace(/^([^/]*\/\/)?[^/]*@/, "$1");
}

function parseStartUrl(text: string): URL {
  const url = resolveUrl(text);
  if (url && (isWeb(url) || url.protocol === "ftp:" || url.protocol === "file:")) return url;
  const shown = withoutLogin(text);
  throw new SwishError(
    "usage",
    `'${shown}' is no URL to crawl: it must begin with http://, https://, ftp:// or file://`,
  );
}

/** One spelling for an escape: a plain character where none is needed, and else capitals. */
export function normalizeEscape(sequence: string): string {
  const character = decodePercents(sequence);
  return /[\w.~-]/.test(character) ? character : sequence.toUpperCase();
}

/** A relative link on a server that answers any path makes /a/a/a/… without end. */
function looksEndless(url: URL): boolean {
  if (url.href.length > MAX_URL_LENGTH) return true;
  const segments = url.pathname.split("/").sort();
  return segments.some((segment, index) => segment === segments[index + MAX_EQUAL_SEGMENTS]);
}

/** Which URLs belong to a crawl, under which name, and which secrets each may be told. */
export class Scope {
  readonly starts: readonly URL[];
  readonly #options: CrawlOptions;
  /** Each web origin in scope, to the start URL's origin that it goes with. */
  readonly #webSites = new Map<string, string>();
  /** Other names of a site, to the name that is fetched and stored. */
  readonly #aliases = new Map<string, URL>();
  /** The `file:` and `ftp:` URLs in scope begin with one of these. */
  readonly #folders = new Set<string>();
  readonly #logins = new Map<string, Login>();

  constructor(options: CrawlOptions) {
    this.#options = options;
    const starts = options.urls.map(parseStartUrl);
    for (const url of starts) this.#addStart(url);
    for (const url of starts.filter(isWeb)) this.#addOtherScheme(url);
    for (const group of options.equivalentServers) this.#addAliases(group.map(parseStartUrl), starts);
    this.starts = starts.map((url) => this.normalize(url));
  }

  #addStart(url: URL): void {
    const site = siteOf(url);
    if (url.username || url.password) {
      this.#logins.set(site, { user: decodePercents(url.username), password: decodePercents(url.password) });
    }
    if (isWeb(url)) this.#webSites.set(site, site);
    else this.#folders.add(this.normalize(url).href.replace(/\/?$/, "/"));
  }

  /** A crawl that starts on http also covers https. One that starts on https fetches http links by https. */
  #addOtherScheme(url: URL): void {
    const other = `${url.protocol === "http:" ? "https" : "http"}://${url.host}`;
    if (url.port !== "" || this.#webSites.has(other)) return;
    if (url.protocol === "http:") this.#webSites.set(other, siteOf(url));
    else this.#aliases.set(other, url);
  }

  #addAliases(group: readonly URL[], starts: readonly URL[]): void {
    const sites = group.map(siteOf);
    const main = starts.find((url) => isWeb(url) && sites.includes(siteOf(url)));
    if (main) for (const site of sites.filter((site) => site !== siteOf(main))) this.#aliases.set(site, main);
  }

  /** A `file:` or `ftp:` start that proves to be a file, not a folder, brings its own folder in. */
  addFolderOf(url: URL): void {
    if (!isWeb(url)) this.#folders.add(new URL(".", url).href);
  }

  /** Every URL of the crawl begins with one of these. */
  get roots(): string[] {
    return [...Array.from(this.#webSites.keys(), (site) => `${site}/`), ...this.#folders];
  }

  /** Gives `url` its one spelling, without a login, a fragment or a session id. */
  normalize(url: URL): URL {
    if (url.username || url.password) url.username = url.password = "";
    if (url.href.includes("#")) url.hash = "";
    if (isWeb(url) && /[;(?]/.test(url.href)) this.#dropSessionIds(url);
    if (url.href.endsWith("?") && url.search === "") url.search = "";
    if (url.pathname.includes("%")) url.pathname = url.pathname.replace(/%[0-9a-f]{2}/gi, normalizeEscape);
    const main = this.#aliases.size > 0 && this.#aliases.get(siteOf(url));
    return main ? new URL(`${siteOf(main)}${url.pathname}${url.search}`) : url;
  }

  /** An id that a start URL holds stays, since it may be the user's way to log in. */
  #dropSessionIds(url: URL): void {
    const isGiven = (id: string): boolean => this.#options.urls.some((start) => start.includes(id));
    const path = url.pathname.replace(SESSION_IN_PATH, (id) => (isGiven(id) ? id : ""));
    if (path !== url.pathname) url.pathname = path;
    const parameters = url.search.slice(1).split("&");
    const kept = parameters.filter(
      (pair) => !(SESSION_PARAMETER.test(pair) || LIKELY_SESSION_PARAMETER.test(pair)) || isGiven(pair),
    );
    if (kept.length < parameters.length) url.search = kept.join("&");
  }

  /** Where a redirect from `url` leads, if that is the same page: with a session id, or under another name of its site. */
  aliasOf(url: URL, location: string): URL | undefined {
    const target = resolveUrl(location, url.href);
    if (!target || target.href === url.href) return undefined;
    return this.normalize(new URL(target)).href === url.href ? target : undefined;
  }

  /** Whether `from` may lead to `url`. No web page leads to a local file. */
  contains(url: URL, from: URL): boolean {
    if (isWeb(url)) return this.#webSites.has(siteOf(url));
    if (url.protocol !== from.protocol || /%(?:2F|5C|0)/.test(url.pathname)) return false;
    return [...this.#folders].some((folder) => url.href.startsWith(folder));
  }

  /** Why a URL of the site is left out, if it is. */
  objectionTo(url: URL): string | undefined {
    const { include, exclude } = this.#options;
    if (exclude.some((pattern) => pattern.test(url.href))) return "excluded";
    // A folder is only a way to files, and the patterns are about those.
    const isFolder = !isWeb(url) && url.href.endsWith("/");
    if (include.length > 0 && !isFolder && !include.some((pattern) => pattern.test(url.href))) return "not included";
    return isWeb(url) && looksEndless(url) ? "endless address" : undefined;
  }

  loginFor(url: URL): Login | undefined {
    const site = siteOf(url);
    return this.#logins.get(site) ?? this.#logins.get(this.#webSites.get(site) ?? site);
  }

  headersFor(url: URL): Record<string, string> {
    const login = this.loginFor(url);
    const first = this.starts.find(isWeb);
    return {
      ...(login && { authorization: basicAuthorization(login) }),
      ...(first && this.#webSites.get(siteOf(url)) === siteOf(first) && this.#options.headers),
    };
  }
}

export function basicAuthorization({ user, password }: Login): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
}
