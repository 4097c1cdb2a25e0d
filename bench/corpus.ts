// The benchmarks' documents, as prog streams cached in the system's temporary folder.
import { createHash } from "node:crypto";
import {
  copyFileSync,
  createWriteStream,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { finished } from "node:stream/promises";
import type { Document } from "../src/library/document.js";
import { writeProgStream } from "../src/library/prog-stream.js";
import { fail, scratchPath } from "./measure.js";

export const MANUALS = {
  "python3.11-doc": "/usr/share/doc/python3.11/html",
  "postgresql-doc-15": "/usr/share/doc/postgresql-doc-15/html",
  "linux-doc-6.1": "/usr/share/doc/linux-doc-6.1/html",
  "git-doc": "/usr/share/doc/git-doc",
} as const;

/** The folder of one of Debian's manuals. Ends the benchmark, with the cure, if it is missing. */
export function manualFolder(debianPackage: keyof typeof MANUALS): string {
  const folder = MANUALS[debianPackage];
  if (existsSync(folder)) return folder;
  return fail(`The corpus is missing. Name a folder of HTML, or: apt-get install ${Object.keys(MANUALS).join(" ")}`);
}

/** The files under a folder whose names match, sorted, without following links. */
export function filesUnder(folder: string, names: RegExp = /\.html?$/i): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return filesUnder(path, names);
      return entry.isFile() && names.test(entry.name) ? [path] : [];
    })
    .sort();
}

/** The HTML files of a folder, or else of the four manuals (205 MB). */
export function corpusFiles(folder?: string): string[] {
  const packages = Object.keys(MANUALS) as (keyof typeof MANUALS)[];
  if (folder !== undefined && !existsSync(folder)) fail(`There is no folder '${folder}'.`);
  const files = (folder === undefined ? packages.map(manualFolder) : [resolve(folder)]).flatMap((top) =>
    filesUnder(top),
  );
  return files.length > 0 ? files : fail(`There is no HTML in '${folder}'.`);
}

/** A folder of the pages alone, so that every indexer meets the same files. */
export function copySite(files: readonly string[]): string {
  const site = scratchPath("site");
  for (const file of files) {
    const copy = join(site, file.replace(/\.htm$/i, ".htm.html"));
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(file, copy);
  }
  return site;
}

export function fileDocument(path: string, type: Document["type"] = "html"): Document & { body: Buffer } {
  return { path, body: readFileSync(path), modified: statSync(path).mtime, type };
}

/** A file that holds the HTML of `corpusFiles(folder)` as a prog stream. */
export function corpusStream(folder?: string): Promise<string> {
  const files = corpusFiles(folder);
  return cachedStream("html", files, function* () {
    for (const file of files) yield fileDocument(file);
  });
}

/** A file that holds `documents` as a prog stream. It is made again when they or the files they come from change. */
export async function cachedStream(
  name: string,
  sourceFiles: readonly string[],
  documents: () => Iterable<Document>,
): Promise<string> {
  const hash = createHash("sha256").update(documents.toString());
  for (const file of sourceFiles) {
    const { size, mtimeMs } = statSync(file);
    hash.update(`${file} ${size} ${mtimeMs}`);
  }
  const folder = join(tmpdir(), `swish-stream-corpus-${process.getuid?.() ?? "cache"}`);
  const path = join(folder, `${name}-${hash.digest("hex").slice(0, 12)}.prog`);
  if (!existsSync(path)) {
    mkdirSync(folder, { recursive: true });
    renameSync(await writeStream(`${path}.${process.pid}`, documents()), path);
  }
  return path;
}

/** Saves documents as a prog stream, and returns its path. */
export async function writeStream(path: string, documents: Iterable<Document>): Promise<string> {
  const output = createWriteStream(path);
  await writeProgStream(documents, output);
  await finished(output.end());
  return path;
}
