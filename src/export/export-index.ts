// Writes an index as files that any static host can serve.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { messageOf, SwishError, systemCodeOf } from "../model/errors.js";
import { isServerLocation } from "../model/location.js";
import { EXPORT_MANIFEST } from "../model/names.js";
import { listPackageFiles, readPackageFile } from "../model/package-file.js";
import { sharedFolder } from "../search/facets.js";
import { FileReader } from "../search/file/file-reader.js";
import { languagesIn } from "../search/index-languages.js";
import { EXPORT_VERSION, type Manifest } from "../storage/format/export-layout.js";
import { type FileSnapshot, openSnapshot } from "../storage/open-snapshot.js";
import { ChunkFolder } from "./chunk-folder.js";
import { exportSegments } from "./exported-segment.js";

export interface ExportOptions {
  /** The start of the indexed paths that stands for the site's top. Default: the folder that all paths share. */
  readonly root?: string;
  /** The address of that top. Default: the way there from the export's folder if the two lie together, or else `/`. */
  readonly baseUrl?: string;
  readonly signal?: AbortSignal;
}

export interface ExportSummary {
  readonly documents: number;
  readonly chunks: number;
  /** The chunks that the folder did not have already. */
  readonly newChunks: number;
  /** A path that starts with `root` is linked as `baseUrl` and the rest. */
  readonly root: string;
  readonly baseUrl: string;
}

const MOST_DOCUMENTS = 1_000_000;
const SCRIPT_FOLDERS = ["dist/browser/element", "dist/browser/exported"];
/** Where the scripts keep the parts that load late. Their names change from one release to the next. */
const LATE_SCRIPTS = "code";

/** Readers see the old file or the new one, and a killed run leaves no half. */
function replaceFile(path: string, content: Uint8Array | string): void {
  writeFileSync(`${path}.${process.pid}`, content);
  renameSync(`${path}.${process.pid}`, path);
}

function isInside(path: string, folder: string): boolean {
  return `${resolve(path)}${sep}`.startsWith(join(resolve(folder), sep));
}

async function linksOf(reader: FileReader, folder: string, options: ExportOptions): Promise<Manifest["links"]> {
  const shared = await sharedFolder([{ reader }]);
  // Paths that are not files here, such as URLs and keys, are addresses already.
  const areFiles = (await reader.outerPaths()).some((path) => existsSync(path));
  const root = options.root?.replace(/(?<=[^/])$/, "/") ?? (areFiles ? shared : "");
  if (!shared.startsWith(root)) {
    throw new SwishError("usage", `Not every path starts with the root "${root}". They share only "${shared}".`);
  }
  if (options.baseUrl !== undefined) return { root, base: options.baseUrl.replace(/\/?$/, "/") };
  const liesTogether = areFiles && (isInside(folder, root) || isInside(root, dirname(resolve(folder))));
  const way = relative(folder, root || ".")
    .split(sep)
    .filter(Boolean)
    .map(encodeURIComponent);
  return { root, base: liesTogether ? `${way.join("/") || "."}/` : "/" };
}

function refuseToOverwrite(folder: string, files: readonly string[]): void {
  if (existsSync(join(folder, EXPORT_MANIFEST))) return;
  const foreign = [...files, LATE_SCRIPTS].find((file) => existsSync(join(folder, file)));
  if (foreign === undefined) return;
  throw new SwishError("usage", `"${join(folder, foreign)}" is not from an export. Choose a folder of its own.`);
}

async function write(
  location: string,
  snapshot: FileSnapshot,
  folder: string,
  options: ExportOptions,
): Promise<ExportSummary> {
  const { segments, indexedAt, documentCount: documents } = snapshot;
  if (documents > MOST_DOCUMENTS) {
    throw new SwishError(
      "unsupported",
      `An export holds at most ${MOST_DOCUMENTS} documents. Serve this index instead.`,
    );
  }
  const reader = new FileReader(location, snapshot);
  const links = await linksOf(reader, folder, options);
  const scripts = new Map(
    SCRIPT_FOLDERS.flatMap((from) => listPackageFiles(from).map((file) => [file, `${from}/${file}`] as const)),
  );
  refuseToOverwrite(folder, [...scripts.keys()]);
  const chunks = new ChunkFolder(folder);
  // The record of how the index was built names the builder's files and programs.
  const schema = { ...snapshot.schema, recipe: undefined, build: undefined };
  const lists = await exportSegments(segments, schema, chunks, options.signal);
  const languages = await languagesIn(reader);
  const used = [...chunks.used.values()];

  // A visitor who comes meanwhile finds every chunk that either manifest names.
  const manifest: Manifest = {
    version: EXPORT_VERSION,
    schema,
    indexedAt,
    bytes: used.reduce((sum, { bytes }) => sum + bytes, 0),
    links,
    languages,
    ...lists,
  };
  replaceFile(join(folder, EXPORT_MANIFEST), JSON.stringify(manifest));
  for (const [file, source] of scripts) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    replaceFile(join(folder, file), readPackageFile(source));
  }
  chunks.removeUnused();
  for (const name of readdirSync(join(folder, LATE_SCRIPTS))) {
    if (!scripts.has(join(LATE_SCRIPTS, name))) rmSync(join(folder, LATE_SCRIPTS, name));
  }
  const newChunks = used.filter(({ isNew }) => isNew).length;
  return { documents, chunks: used.length, newChunks, root: links.root, baseUrl: links.base };
}

/**
 * Writes an index into a folder that any static host can serve, with `search.js` and the element `<swish-search>`.
 * Everything that the index stores becomes public: its paths, words, properties and text.
 *
 * @example
 * await exportIndex("site.index", "public/search");
 */
export async function exportIndex(
  location: string,
  folder: string,
  options: ExportOptions = {},
): Promise<ExportSummary> {
  if ([location, folder].some((name) => typeof name !== "string" || name === "")) {
    throw new SwishError("usage", "exportIndex needs the location of an index, and a folder to write to");
  }
  if (isServerLocation(location)) {
    throw new SwishError("unsupported", "An index in a server cannot be exported. Build it as a file.");
  }
  const snapshot = openSnapshot(location);
  try {
    return await write(location, snapshot, folder, options);
  } catch (cause) {
    if (options.signal?.aborted)
      throw new SwishError("aborted", "The export was aborted", { cause: options.signal.reason });
    if (cause instanceof SwishError || systemCodeOf(cause) === undefined) throw cause;
    throw new SwishError("io", `Could not write the export in "${folder}": ${messageOf(cause)}`, { cause });
  } finally {
    snapshot.close();
  }
}
