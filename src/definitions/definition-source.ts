// The documents of a definition. The ordinary walk finds the files; the filters then choose among them.

import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Settings } from "../config/settings.js";
import { decodeName } from "../model/decode-name.js";
import { SwishError } from "../model/errors.js";
import type { SourceContext, SourceItem } from "../model/source-document.js";
import { untilAborted } from "../sources/abort.js";
import { fileSystemSource, namedFileSource } from "../sources/file-system.js";
import { pluginItems, pluginTest } from "./plugins.js";
import type { Definition, FileFilter, FileSource } from "./read-definition.js";
import { isVisualStudioFile, visualStudioFiles } from "./visual-studio.js";
import { wildcardTest } from "./wildcards.js";
import { type Placed, refuseAt } from "./xml-tree.js";

/** Identifiers are often longer than any word of prose. */
const LONGEST_IDENTIFIER = 128;

/** Every file is text, markup included, unless a configuration gives it a parser. */
export function forSourceCode(settings: Settings, configured: boolean): Settings {
  const { schema } = settings;
  const content = {
    ...schema.content,
    defaultType: schema.content.defaultType ?? ({ format: "text", legacy: false } as const),
  };
  const words = configured ? schema.words : { ...schema.words, maxLength: LONGEST_IDENTIFIER };
  return { ...settings, schema: { ...schema, content, words } };
}

export function usesModules({ sources }: Definition): boolean {
  return sources.some(({ kind, filters }) => kind === "module" || filters.some((filter) => "module" in filter));
}

function withoutSubfolders(settings: Settings, folder: string): Settings {
  const inside = folder.replace(/\/?$/, "/");
  const below = {
    source: `^${inside.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}.`,
    flags: "s",
    negated: false,
    written: inside,
  };
  const { files } = settings;
  return {
    ...settings,
    files: { ...files, exclude: { ...files.exclude, dirname: [...files.exclude.dirname, below] } },
  };
}

function listedBy(source: Exclude<FileSource, { kind: "module" }>, { warn }: SourceContext): readonly Placed[] {
  if (source.kind === "files") return source.files;
  if (source.kind === "git") return trackedFiles(source, source.recursive);
  if (!isVisualStudioFile(source.path) || !statSync(source.path, { throwIfNoEntry: false })?.isFile()) {
    refuseAt(source, `there is no solution or project '${source.path}'. Mend the Path.`);
  }
  return visualStudioFiles(source, source.recursive, warn);
}

async function* itemsOf(source: FileSource, settings: Settings, context: SourceContext): AsyncGenerator<SourceItem> {
  if (source.kind === "folder") {
    yield* fileSystemSource(
      [source.path],
      source.recursive ? settings : withoutSubfolders(settings, source.path),
      context,
    );
    return;
  }
  const itemsAt = namedFileSource(settings, context);
  const entries =
    source.kind === "module" ? untilAborted(pluginItems(source), context.signal) : listedBy(source, context);
  for await (const entry of entries) {
    // Signals arrive only in a pause.
    await setImmediate();
    if (typeof entry === "string") yield* itemsAt(entry);
    else if ("read" in entry) yield entry;
    else
      for (const item of itemsAt(entry.path))
        yield "failure" in item ? { ...item, message: `${entry.place}: ${item.message}` } : item;
  }
}

function chainOf(filters: readonly FileFilter[]): (path: string) => Promise<boolean> {
  const tests = filters.map((filter) => ("module" in filter ? pluginTest(filter) : wildcardTest(filter.patterns)));
  return async (path) => {
    for (const [index, test] of tests.entries()) if ((await test(path)) !== filters[index].inclusive) return false;
    return true;
  };
}

/** A folder that is not mounted must not cost the index its documents. */
function requireFolders({ sources }: Definition): void {
  for (const source of sources) {
    if (source.kind !== "folder") continue;
    const status = statSync(source.path, { throwIfNoEntry: false });
    if (status === undefined)
      refuseAt(
        source,
        `there is no folder '${source.path}'. Mend the Path; a relative one counts from the working folder.`,
      );
    if (!status.isDirectory())
      refuseAt(
        source,
        `'${source.path}' is no folder. Name it in a <File>, or in a <Catalogue> of a Type that reads it.`,
      );
  }
}

export async function* definitionSource(
  definition: Definition,
  settings: Settings,
  context: SourceContext,
): AsyncGenerator<SourceItem> {
  requireFolders(definition);
  for (const source of definition.sources) {
    const passes = chainOf(source.filters);
    for await (const item of itemsOf(source, settings, context)) {
      const isLostFolder = source.kind === "folder" && "failure" in item && item.failure === "unreadable-folder";
      if (isLostFolder || (await passes(item.path))) yield item;
    }
  }
}

/** The files that Git tracks below a folder of a working tree, or beside its `.git`. */
function trackedFiles({ path, place }: Placed, withSubmodules: boolean): Placed[] {
  const folder = basename(path) === ".git" ? dirname(path) : path;
  // A repository's own configuration could name a file monitor, which Git would run.
  const args = ["-C", folder, "-c", "core.fsmonitor=false", "ls-files", "-z"];
  const git = spawnSync("git", withSubmodules ? [...args, "--recurse-submodules"] : args, { maxBuffer: Infinity });
  if (git.status !== 0) {
    const reason = git.error ? "install git, and put it in PATH" : git.stderr.toString().trim();
    throw new SwishError("source-failed", `${place}: cannot list the files that Git tracks in '${folder}': ${reason}`);
  }
  const names = git.stdout.toString("latin1").split("\0").filter(Boolean);
  // A file in conflict is listed once for each side, and a submodule is listed as a folder.
  return [...new Set(names)]
    .map((name) => ({ path: join(folder, decodeName(Buffer.from(name, "latin1"))), place }))
    .filter((file) => !statSync(file.path, { throwIfNoEntry: false })?.isDirectory());
}
