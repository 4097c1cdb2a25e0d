// The `search.js` of an export: the library's searching, over files that any static host can serve.
import { OpenIndex } from "../../library/searchable-index.js";
import { SwishError } from "../../model/errors.js";
import { EXPORT_MANIFEST } from "../../model/names.js";
import type { SearchOptions, WordOptions } from "../../search/search-options.js";
import type { Completion, Hit, SearchResult } from "../../search/search-result.js";
import { linkTo } from "../../server/links.js";
import { EXPORT_VERSION, type Manifest } from "../../storage/format/export-layout.js";
import type { SearchSource } from "../search-source.js";
import { Chunks, fetchFile, whenFetched } from "./chunks.js";
import { ExportedReader } from "./exported-reader.js";

/** The export as one manifest describes it. */
interface Opened {
  readonly manifest: Manifest;
  readonly reader: ExportedReader;
  readonly index: OpenIndex;
}

/** A deployment may be under way for so long. The waits double from the first. */
const RETRY_MILLISECONDS = [0, 250, 500, 1000];

/** A host may answer for a missing file with 404, or with a page of its own. */
function isLackingFile(error: unknown): boolean {
  return error instanceof SwishError && (error.code === "index-missing" || error.code === "index-damaged");
}

async function fetchManifest(folder: URL): Promise<Manifest> {
  const url = new URL(EXPORT_MANIFEST, folder);
  const response = await fetchFile(url, "no-cache");
  const manifest: Manifest = await response.json().catch((cause: unknown) => {
    throw new SwishError("index-damaged", `${url} is not the manifest of an export`, { cause });
  });
  if (manifest.version === EXPORT_VERSION) return manifest;
  throw new SwishError("index-too-new", `${url} is from another release than this script. Reload the page`);
}

class ExportedIndex implements SearchSource {
  readonly #folder: URL;
  readonly #chunks: Chunks;
  #opened: Opened | undefined;
  #isClosed = false;

  constructor(folder: URL) {
    this.#folder = folder;
    this.#chunks = new Chunks(folder);
  }

  static async open(folder: URL): Promise<ExportedIndex> {
    const index = new ExportedIndex(folder);
    await index.#run(async () => {});
    return index;
  }

  search(query: string, options?: SearchOptions): Promise<SearchResult> {
    return this.#run(({ reader, index }) => {
      reader.expect(String(query));
      return index.search(query, options);
    });
  }

  complete(prefix: string, options?: WordOptions): Promise<Completion[]> {
    return this.#run(({ index }) => index.complete(prefix, options));
  }

  urlOf({ path, section }: Pick<Hit, "path" | "section">): string | undefined {
    const { root = "", base = "/" } = this.#opened?.manifest.links ?? {};
    const { url } = linkTo(root === "" ? path : `./${path.slice(root.length)}`, section);
    return url?.startsWith("/") ? new URL(base + url.slice(1), this.#folder).href : url;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
  }

  /** If a chunk has gone, the site has been deployed anew, or soon will have been. So the manifest is read again. */
  async #run<Result>(work: (opened: Opened) => Promise<Result>): Promise<Result> {
    if (this.#isClosed) throw new SwishError("closed", "The index has been closed");
    for (let attempt = 0; ; attempt++) {
      try {
        if (attempt > 0 || this.#opened === undefined) this.#opened = await this.#open();
        const opened = this.#opened;
        return await whenFetched(() => work(opened));
      } catch (error) {
        if (!isLackingFile(error) || attempt === RETRY_MILLISECONDS.length) throw error;
        await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS[attempt]));
      }
    }
  }

  async #open(): Promise<Opened> {
    const manifest = await fetchManifest(this.#folder);
    const reader = new ExportedReader(this.#folder.href, manifest, this.#chunks);
    return { manifest, reader, index: await whenFetched(() => OpenIndex.over([reader])) };
  }
}

/**
 * Opens an export by the address of its folder. Default: the folder that this script is in.
 *
 * @example
 * const index = await openIndex("/search/");
 * const { total, hits } = await index.search("moon", { snippets: true });
 */
export function openIndex(url: string | URL = new URL(".", import.meta.url)): Promise<ExportedIndex> {
  const folder = new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href);
  folder.pathname = folder.pathname.replace(/\/?$/, "/");
  return ExportedIndex.open(folder);
}
