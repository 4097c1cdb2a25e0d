import { existsSync, readFileSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { messageOf, SwishError } from "../../src/model/errors.js";
import { type CrawlOptions, defaultCrawlOptions as defaults } from "../../src/sources/http/crawl-options.js";
import { basicAuthorization, withoutLogin } from "../../src/sources/http/scope.js";
import { type OptionNames, type Options, usageError } from "./options.js";

const SITE_VALUES = [
  ...["include", "exclude", "same-host", "max-depth", "max-pages", "max-size", "max-time"],
  ...["delay", "concurrency", "timeout", "retries", "user-agent", "proxy", "user", "header", "cookie"],
];
const SITE_FLAGS = ["follow-queries", "all-types", "ignore-robots", "ignore-sitemaps"];
/** These go to one site alone. */
const SECRETS = ["user", "header", "cookie"];
const RUN_KEYS = ["state", "quiet", "verbose"];

export const spiderOptionNames: OptionNames = {
  values: [...SITE_VALUES, "state", "config"],
  flags: [...SITE_FLAGS, "quiet", "verbose"],
};

interface SpiderPlan {
  readonly sites: readonly CrawlOptions[];
  readonly stateFile?: string;
  /** 0 for warnings alone, 1 adds a summary, 3 every URL. */
  readonly verbosity: number;
}

type Section = Readonly<Record<string, unknown>>;

function patternsOf(options: Options, name: string): RegExp[] {
  try {
    return options.list(name).map((pattern) => new RegExp(pattern));
  } catch (error) {
    throw usageError(`--${name} takes a regular expression. ${messageOf(error)}`);
  }
}

function bytesOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, number, unit] = /^(\d+(?:\.\d+)?)([kmg]?)b?$/i.exec(text) ?? [];
  const bytes = Math.floor(Number(number) * 1024 ** ["", "k", "m", "g"].indexOf(unit?.toLowerCase()));
  if (!(bytes > 0)) throw usageError(`--max-size needs a size such as 500000 or 20M, not '${text}'`);
  return bytes;
}

function headersOf(options: Options): Record<string, string> {
  const [user, ...password] = options.text("user")?.split(":") ?? [];
  const cookies = options.list("cookie");
  const lines = [
    ...(user === undefined ? [] : [`Authorization: ${basicAuthorization({ user, password: password.join(":") })}`]),
    ...(cookies.length === 0 ? [] : [`Cookie: ${cookies.join("; ")}`]),
    ...options.list("header"),
  ];
  return Object.fromEntries(lines.map(parseHeader));
}

/** The line may hold a secret, so no message repeats it. */
function parseHeader(line: string): [string, string] {
  const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):(\P{Cc}*)$/u.exec(line) ?? [];
  if (name === undefined) throw usageError("a header needs the form 'Name: value', on one line");
  // A request is written with one byte for each character.
  return [name.toLowerCase(), Buffer.from(value.trim()).toString("latin1")];
}

function siteOf(urls: readonly string[], options: Options): CrawlOptions {
  if (urls.length === 0) throw usageError("name a URL to start from, or a configuration file");
  const scheme = urls[0].split(":", 1)[0];
  const otherNames = options.list("same-host").map((name) => (name.includes("://") ? name : `${scheme}://${name}`));
  if (options.amount("timeout") === 0) throw usageError("--timeout needs a time above 0");
  return {
    urls,
    equivalentServers: [[urls[0], ...otherNames]],
    include: patternsOf(options, "include"),
    exclude: patternsOf(options, "exclude"),
    followQueries: options.flag("follow-queries"),
    allTypes: options.flag("all-types"),
    obeyRobots: !options.flag("ignore-robots"),
    findSitemaps: !options.flag("ignore-sitemaps"),
    maxDepth: options.count("max-depth", 0) ?? defaults.maxDepth,
    maxPages: options.count("max-pages", 1) ?? defaults.maxPages,
    maxBytes: bytesOf(options.text("max-size")) ?? defaults.maxBytes,
    maxSeconds: options.amount("max-time") ?? defaults.maxSeconds,
    delaySeconds: options.amount("delay") ?? defaults.delaySeconds,
    timeoutSeconds: options.amount("timeout") ?? defaults.timeoutSeconds,
    concurrency: options.count("concurrency", 1) ?? defaults.concurrency,
    retries: options.count("retries", 0) ?? defaults.retries,
    userAgent: parseHeader(`User-Agent: ${options.text("user-agent") ?? defaults.userAgent}`)[1],
    proxy: options.text("proxy"),
    headers: headersOf(options),
  };
}

function checkSection(section: unknown, keys: readonly string[]): Section {
  if (typeof section !== "object" || section === null || Array.isArray(section)) throw new Error("{ … } was expected");
  const unknown = Object.keys(section).find((key) => !keys.includes(key));
  if (unknown !== undefined) throw new Error(`"${unknown}" is no option here. These are: ${keys.join(", ")}`);
  return section as Section;
}

function readConfig(file: string): { readonly shared: Section; readonly sites: readonly Section[] } {
  try {
    const text = new TextDecoder().decode(readFileSync(file));
    if (!text.trimStart().startsWith("{") && /@servers|base_url|=>/.test(text)) {
      throw new Error(
        "this is a Perl configuration for Swish-e's spider.pl. Keep piping spider.pl into swish-stream, " +
          'or write it as JSON, such as {"urls": ["https://example.org/"], "delay": 1}; docs/spider.md maps the keys',
      );
    }
    const siteKeys = ["urls", ...SITE_VALUES, ...SITE_FLAGS];
    const shared = checkSection(JSON.parse(text), [...siteKeys, ...RUN_KEYS, "sites"]);
    const sites = [shared.sites ?? []].flat().map((site) => checkSection(site, siteKeys));
    return { shared, sites };
  } catch (error) {
    throw new SwishError("bad-config", `${file}: ${messageOf(error)}`, { cause: error });
  }
}

/** Reads `[default | FILE] URL…` and the options. The command line outranks a site's section, and that the file's top. */
export function planSpider(options: Options): SpiderPlan {
  const urls = [...options.operands];
  const first = urls.length > 0 && !/^[a-z]+:\//i.test(urls[0]) ? urls.shift() : undefined;
  if (first !== undefined && first !== "default" && !existsSync(first)) {
    throw usageError(`'${withoutLogin(first)}' is neither a file nor a URL, which begins with https:// or the like`);
  }
  if (first !== undefined && first !== "default" && statSync(first).isDirectory()) {
    throw usageError(`'${first}' is a folder. Crawl it as ${pathToFileURL(first)}, or use swish-dirtree`);
  }
  const file = options.text("config") ?? (first === "default" ? undefined : first);
  const { shared, sites } = file === undefined ? { shared: {}, sites: [] } : readConfig(file);
  // Under "default", spider.pl follows query strings.
  const common = { "follow-queries": first === "default", ...shared };
  const run = options.over(common);
  const ownUrls = [...run.list("urls"), ...urls];
  const secret = SECRETS.find((name) => run.list(name).length > 0);
  if (secret && sites.length + Math.sign(ownUrls.length) > 1) {
    throw usageError(`"${secret}" would go to several sites; put it in the section of the one that it is for`);
  }
  const sections = sites.map((site) => options.over({ ...common, urls: [], ...site }));
  return {
    sites: [
      ...(ownUrls.length > 0 || sites.length === 0 ? [siteOf(ownUrls, run)] : []),
      ...sections.map((section) => siteOf(section.list("urls"), section)),
    ],
    stateFile: run.text("state"),
    verbosity: run.flag("verbose") ? 3 : Number(!run.flag("quiet")),
  };
}
