// The files beside the indexed ones that `--root` serves, so that its pages look as they should.
import { extname } from "node:path";
import { decodeHTMLAttribute } from "entities/decode";
import { readableText } from "../model/url-names.js";

const TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css",
  ".woff": "font/woff",
  ".woff2": "font/woff2",
  ".ttf": "font/ttf",
  ".otf": "font/otf",
  ".apng": "image/apng",
  ".avif": "image/avif",
  ".bmp": "image/bmp",
  ".gif": "image/gif",
  ".ico": "image/x-icon",
  ".jpeg": "image/jpeg",
  ".jpg": "image/jpeg",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".webp": "image/webp",
};
const REFERENCE =
  /(?:\b(?:src|srcset|href|poster|data|background)\s{0,9}=|\burl\()\s{0,9}(?:"([^"<]{1,2000})"|'([^'<]{1,2000})'|([^\s"'<>()]{1,2000}))/gi;
const PICTURE = /\.(?:a?png|avif|bmp|gif|ico|jpe?g|svg|webp)\b/i;
const REMEMBERED_PICTURES = 50_000;
/** Stands for the root while an address is resolved. Nothing is fetched from it. */
const ORIGIN = "http://root.invalid";

/** The media type of a stylesheet, a font or a picture. Hidden files and folders have none. */
export function assetTypeOf(file: string): string | undefined {
  return /(?:^|\/)\./.test(file) ? undefined : TYPES[extname(file).toLowerCase()];
}

/** A picture may be private, so it is served only after a page or a stylesheet that refers to it has been. */
export class ShownPictures {
  /** The one that was referred to longest ago first. */
  readonly #files = new Set<string>();

  has(file: string): boolean {
    return this.#files.has(file);
  }

  /** Takes note of the pictures in the HTML or CSS of `file`. */
  addFrom(file: string, source: string): void {
    const base = `${ORIGIN}/${file.split("/").map(encodeURIComponent).join("/")}`;
    for (const [, double, single, bare] of source.matchAll(REFERENCE)) {
      const written = double ?? single ?? bare;
      if (!PICTURE.test(written)) continue;
      const value = decodeHTMLAttribute(written);
      // A `srcset` lists several addresses, each with its size.
      for (const address of new Set([value, ...value.split(/[\s,]+/)])) {
        const url = URL.canParse(address, base) ? new URL(address, base) : undefined;
        if (url?.origin === ORIGIN && PICTURE.test(url.pathname)) this.#add(readableText(url.pathname.slice(1)));
      }
    }
  }

  #add(file: string): void {
    this.#files.delete(file);
    this.#files.add(file);
    if (this.#files.size > REMEMBERED_PICTURES) this.#files.delete(this.#files.values().next().value ?? "");
  }
}
