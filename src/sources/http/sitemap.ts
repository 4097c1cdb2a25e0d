import { messageOf, SwishError } from "../../model/errors.js";

/** The limit that the sitemap protocol sets. */
export const MAX_SITEMAP_BYTES = 50 * 1024 * 1024;

export interface Sitemap {
  readonly pages: readonly string[];
  readonly sitemaps: readonly string[];
}

type Entries = readonly { readonly loc?: unknown }[];

interface ParsedSitemap {
  readonly urlset?: { readonly url?: Entries };
  readonly sitemapindex?: { readonly sitemap?: Entries };
}

function locationsOf(entries: Entries = []): string[] {
  return entries.map((entry) => entry.loc).filter((location) => typeof location === "string");
}

/** Reads a sitemap or an index of sitemaps, gzipped or not. Anything else gives `undefined`. */
export async function parseSitemap(body: Buffer): Promise<Sitemap | undefined> {
  try {
    const isGzip = body[0] === 0x1f && body[1] === 0x8b;
    const xml = isGzip ? (await import("node:zlib")).gunzipSync(body, { maxOutputLength: MAX_SITEMAP_BYTES }) : body;
    const root = /<(?:\w+:)?(\w+)/.exec(xml.toString("latin1", 0, 4096))?.[1];
    if (root !== "urlset" && root !== "sitemapindex") return undefined;
    const { XMLParser } = await import("fast-xml-parser");
    const parsed: ParsedSitemap = new XMLParser({
      removeNSPrefix: true,
      parseTagValue: false,
      htmlEntities: true,
      isArray: (name) => name === "url" || name === "sitemap",
    }).parse(xml);
    return { pages: locationsOf(parsed.urlset?.url), sitemaps: locationsOf(parsed.sitemapindex?.sitemap) };
  } catch (error) {
    throw new SwishError("bad-document", `not a readable sitemap (${messageOf(error)})`, { cause: error });
  }
}
