import { createHash } from "node:crypto";
import { extname } from "node:path";
import { listPackageFiles, readPackageFile } from "../model/package-file.js";
import type { Reply } from "./reply.js";

const TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
};

/** They are served as one file, in this order. */
const STYLESHEET_PARTS = ["base.css", "form.css", "results.css", "messages.css"];

/** The page's stylesheets, script and icon. Each address holds a hash of the content, so browsers keep them. */
export class Assets {
  readonly #files = new Map<string, { readonly content: string; readonly address: string }>();

  /** The scripts of `<swish-search>`. Other sites' pages name them, so their addresses are fixed. */
  readonly #scripts = new Map<string, string>();

  constructor(basePath: string, siteStylesheet: string | undefined) {
    const add = (name: string, content: string): void => {
      const version = createHash("sha256").update(content).digest("hex").slice(0, 10);
      this.#files.set(name, { content, address: `${basePath}/assets/${name}?${version}` });
    };
    const source = (name: string): string => readPackageFile(`src/server/assets/${name}`).toString();
    add("search.css", STYLESHEET_PARTS.map(source).join("\n"));
    for (const name of ["search.js", "icon.svg"]) add(name, source(name));
    for (const folder of ["dist/browser/element", "dist/browser/served"]) {
      for (const name of listPackageFiles(folder)) {
        this.#scripts.set(`/${name}`, readPackageFile(`${folder}/${name}`).toString());
      }
    }
    if (siteStylesheet !== undefined) add("site.css", siteStylesheet);
  }

  addressOf(name: string): string | undefined {
    return this.#files.get(name)?.address;
  }

  /** Undefined for a path that is none of these files. */
  reply(path: string): Reply | undefined {
    const script = this.#scripts.get(path);
    if (script !== undefined) {
      // They hold nothing of the site's, and a page of another origin cannot load a module without this.
      const headers = { "Content-Type": "text/javascript; charset=utf-8", "Access-Control-Allow-Origin": "*" };
      return { status: 200, headers, body: script };
    }
    const name = /^\/assets\/(.*)/.exec(path)?.[1] ?? "";
    const file = this.#files.get(name);
    if (file === undefined) return undefined;
    const headers = { "Content-Type": `${TYPES[extname(name)]}; charset=utf-8`, "Cache-Control": "max-age=31536000" };
    return { status: 200, headers, body: file.content };
  }
}
