/** What to crawl, and how. docs/spider.md explains each option. */
export interface CrawlOptions {
  readonly urls: readonly string[];
  /** Groups of origins that are names of one site. */
  readonly equivalentServers: readonly (readonly string[])[];
  readonly include: readonly RegExp[];
  readonly exclude: readonly RegExp[];
  readonly followQueries: boolean;
  readonly allTypes: boolean;
  readonly obeyRobots: boolean;
  readonly findSitemaps: boolean;
  /** Links from a start URL, whose own depth is 0. */
  readonly maxDepth: number;
  readonly maxPages: number;
  /** Of one document, after decompression. */
  readonly maxBytes: number;
  readonly maxSeconds: number;
  readonly delaySeconds: number;
  readonly timeoutSeconds: number;
  readonly concurrency: number;
  readonly retries: number;
  readonly userAgent: string;
  /** A URL, or `env`. */
  readonly proxy?: string;
  /** Sent to the first start URL's site alone, since they may be secrets. Names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
}

export const defaultCrawlOptions: CrawlOptions = {
  urls: [],
  equivalentServers: [],
  include: [],
  exclude: [],
  followQueries: false,
  allTypes: false,
  obeyRobots: true,
  findSitemaps: true,
  maxDepth: Infinity,
  maxPages: Infinity,
  maxBytes: 32 * 1024 * 1024,
  maxSeconds: Infinity,
  delaySeconds: 0,
  timeoutSeconds: 30,
  concurrency: 4,
  retries: 2,
  userAgent: "swish-spider/1.0",
  headers: {},
};
