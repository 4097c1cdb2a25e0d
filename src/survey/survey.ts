// Looks at a sample of a folder or a site, for `init`.
import { basename, extname } from "node:path/posix";
import { Parser } from "htmlparser2";
import { defaultSettings } from "../config/defaults.js";
import { documentTypeOf } from "../config/document-types.js";
import { looksBinary } from "../decoding/looks-binary.js";
import { toUtf8 } from "../decoding/to-utf8.js";
import { claimsConvertedFormat } from "../filtering/choose-filter.js";
import { messageOf } from "../model/errors.js";
import type { SourceContext, SourceDocument, SourceItem } from "../model/source-document.js";

/** How often each thing was met. */
class Tally extends Map<string, number> {
  add(key: string): void {
    this.set(key, (this.get(key) ?? 0) + 1);
  }

  commonestFirst(): [string, number][] {
    return [...this].sort(([, a], [, b]) => b - a);
  }
}

const MOST_PAGES_READ = 300;
const SAMPLES_PER_SUFFIX = 5;
const HEAD_BYTES = 64 * 1024;
const LARGEST_READ = 8 * 1024 * 1024;
const PAGE_SUFFIX = /^\.(?:[sx]?html?|php|aspx?|jsp)$/;
const DESCRIBE_FILE = /^(?:describe\.txt|descript\.ion)$/i;
const FOREIGN_FOLDER = /\/(node_modules|bower_components|__pycache__|site-packages|CVS)\//;
/** Text that no one searches: backups, styles and the like. */
const CLUTTER = /~$|\.(?:bak|orig|old|swp|tmp|lock|map|svg|css|min\.js|tar\.gz)$/i;

export class Survey {
  /** All that was seen, wanted or not. */
  files = 0;
  /** Whether there was more than the sample. */
  partial = false;
  pages = 0;
  barredPages = 0;
  title: string | undefined;
  describeFile: string | undefined;
  /** Of what is worth indexing. "" stands for no suffix. */
  readonly suffixes = new Tally();
  readonly otherSuffixes = new Tally();
  /** Those that are neither pages nor converted. */
  readonly textSuffixes = new Set<string>();
  readonly foreignFolders = new Set<string>();
  readonly metaNames = new Tally();
  readonly #sampled = new Tally();

  /** `path` starts at the slash below the folder or the host. */
  take(document: SourceDocument, path: string): void {
    const foreign = FOREIGN_FOLDER.exec(path)?.[1];
    if (foreign !== undefined) {
      this.foreignFolders.add(foreign);
      return;
    }
    this.files++;
    const suffix = extname(path).toLowerCase();
    if (DESCRIBE_FILE.test(basename(path)) && document.file) this.describeFile ??= basename(path);
    else (!CLUTTER.test(path) && this.#examine(document, suffix) ? this.suffixes : this.otherSuffixes).add(suffix);
  }

  /** Whether it can be indexed. */
  #examine(document: SourceDocument, suffix: string): boolean {
    if (claimsConvertedFormat(document)) return true;
    const { format } = documentTypeOf(document, defaultSettings.schema.content);
    if (document.file ? PAGE_SUFFIX.test(suffix) : format === "html") {
      if (++this.pages <= MOST_PAGES_READ) this.#readPage(document);
      return true;
    }
    this.#sampled.add(suffix);
    if (!this.textSuffixes.has(suffix) && (this.#sampled.get(suffix) ?? 0) <= SAMPLES_PER_SUFFIX) {
      const start = startOf(document);
      if (start.length > 0 && !looksBinary(start)) this.textSuffixes.add(suffix);
    }
    return this.textSuffixes.has(suffix);
  }

  #readPage(document: SourceDocument): void {
    const utf8 = toUtf8(startOf(document), {
      format: "html",
      charset: document.charset,
      warn: () => {},
    });
    const names = new Set<string>();
    let text = "";
    let title: string | undefined;
    new Parser({
      onopentag: (tag, { name, content = "" }) => {
        text = "";
        if (tag !== "meta" || !name || !content) return;
        names.add(name.toLowerCase());
        if (/^robots$/i.test(name) && /\b(?:noindex|none)\b/i.test(content)) this.barredPages++;
      },
      ontext: (piece) => (text += piece),
      onclosetag: (tag) => (title ??= tag === "title" ? text.trim() : undefined),
    }).end(Buffer.from(utf8).toString());
    for (const name of names) this.metaNames.add(name);
    // The front page comes before any deeper one.
    if (!document.file || /(?:^|\/)index\.\w+$/i.test(document.path)) this.title ??= title;
  }
}

function startOf(document: SourceDocument): Uint8Array {
  try {
    return document.size > LARGEST_READ ? new Uint8Array() : document.read().subarray(0, HEAD_BYTES);
  } catch {
    // The run of indexing will tell of it.
    return new Uint8Array();
  }
}

const SAMPLE = { files: 50_000, pages: 20, seconds: 20 };

async function sampleOf(input: string, isSite: boolean, context: SourceContext): Promise<AsyncIterable<SourceItem>> {
  if (!isSite) return (await import("../sources/file-system.js")).fileSystemSource([input], defaultSettings, context);
  const { httpSource } = await import("../sources/http/http-source.js");
  return httpSource([input], { ...defaultSettings, http: { ...defaultSettings.http, delaySeconds: 0 } }, context);
}

export async function surveyOf(input: string, isSite: boolean, warn: (message: string) => void): Promise<Survey> {
  const survey = new Survey();
  const signal = AbortSignal.timeout(SAMPLE.seconds * 1000);
  try {
    for await (const item of await sampleOf(input, isSite, { signal, warn, report: () => {} })) {
      survey.partial = survey.files >= (isSite ? SAMPLE.pages : SAMPLE.files);
      if (survey.partial) break;
      if ("failure" in item) {
        if (item.message !== "") warn(item.message);
      } else survey.take(item, isSite ? new URL(item.path).pathname : item.path.slice(input.replace(/\/$/, "").length));
    }
  } catch (error) {
    if (!signal.aborted) throw error;
    if (survey.files === 0) warn(`Nothing came within ${SAMPLE.seconds} seconds. ${messageOf(error)}`);
    survey.partial = true;
  }
  return survey;
}
