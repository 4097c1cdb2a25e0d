import { existsSync, lstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Settings } from "../config/settings.js";
import { messageOf, systemCodeOf } from "../model/errors.js";
import { shownLocation } from "../model/location.js";
import { EXPORT_MANIFEST } from "../model/names.js";
import type { SourceContext, SourceFailure, SourceItem } from "../model/source-document.js";
import { emptyInput, tooLarge } from "../protocol/source-failure.js";
import { throwIfAborted } from "./abort.js";
import { type FileName, joinNames, listFolder, textOf } from "./file-names.js";
import { FileReader } from "./file-reader.js";
import { FileRules, hasSuffix } from "./file-rules.js";

/** How much is read of a file under NoContents, whose title is all that is wanted. */
const TITLE_REACH = 1024 * 1024;
const LARGE_FILE_BYTES = 16 * 1024 * 1024;
const FILE_RULE = "IndexOnly or FileRules leaves it out.";
const FOLDER_RULE = "FileRules leaves out this folder.";
const STEPS_BETWEEN_PAUSES = 256;
/** What follows an index's name in the names of the files that we and Swish-e keep beside it. */
const INDEX_COMPANION = /^(\.prop)?(\.(.+\.)?(te?mp|lock))?$/;

interface Entry {
  /** The name to open, which need not be UTF-8. */
  readonly file: FileName;
  /** For rules, messages and the index. */
  readonly path: string;
}

/**
 * `-S fs`: the files of each input, a file or a folder. A folder gives its own files in byte order, then those of its
 * subfolders. `settings.indexFile` and its companions are left out. For `--files-from`, see `readFileList`.
 */
export async function* fileSystemSource(
  inputs: readonly string[] | AsyncIterable<FileName>,
  settings: Settings,
  context: SourceContext,
): AsyncGenerator<SourceItem> {
  const listed = Symbol.asyncIterator in inputs;
  const walker = new Walker(settings, context, listed || inputs.length > 1);
  let steps = 0;
  const empty: string[] = [];
  for await (const input of inputs) {
    const metBefore = walker.met;
    if (!listed) context.report(1, `Indexing "${textOf(input)}"`);
    for (const item of walker.walkInput(input, listed)) {
      if (item && "failure" in item) walker.met++;
      if (item) yield item;
      // The walk is synchronous, and signals arrive only when it pauses.
      if (++steps % STEPS_BETWEEN_PAUSES === 0) await setImmediate();
      throwIfAborted(context.signal);
    }
    if (!listed && walker.met === metBefore) empty.push(textOf(withoutLastSlash(input)));
  }
  // If every input is empty, the run's own check for a source without documents reports it.
  if (walker.met > 0) yield* empty.map(emptyInput);
}

/** For files that are named one at a time, between documents from elsewhere. */
export function namedFileSource(settings: Settings, context: SourceContext): (name: string) => Generator<SourceItem> {
  const walker = new Walker(settings, context, false);
  return function* (name) {
    for (const item of walker.walkInput(name, false)) if (item) yield item;
  };
}

/** Its generators yield undefined for whatever they pass over, so that the caller can pause. */
class Walker {
  /** Counts the documents and failures found, including files that an earlier input had reached already. */
  met = 0;
  private readonly settings: Settings;
  private readonly context: SourceContext;
  private readonly rules: FileRules;
  private readonly reader = new FileReader();
  /** Inode numbers by device. A file with one name is noted only if it could be reached twice. */
  private readonly seen = new Map<number, Set<number | bigint>>();
  private readonly mayMeetTwice: boolean;
  private readonly indexName: string | undefined;

  constructor(settings: Settings, context: SourceContext, inputsMayOverlap: boolean) {
    this.settings = settings;
    this.context = context;
    this.rules = new FileRules(settings.files, context.traceRegex);
    this.mayMeetTwice = inputsMayOverlap || settings.files.followLinks;
    this.indexName = settings.indexFile && basename(settings.indexFile);
  }

  /** A link that the user names is followed. One in a list, as `find` makes, obeys FollowSymLinks. */
  *walkInput(input: FileName, listed: boolean): Generator<SourceItem | undefined> {
    const file = withoutLastSlash(input);
    const entry = { file, path: textOf(file) };
    let status: Stats;
    try {
      status = listed && !this.settings.files.followLinks ? lstatSync(file) : statSync(file);
    } catch (error) {
      // It may be a folder that is not mounted just now, so an update must keep what lay under it.
      const { message, ...lost } = failure("unreadable-folder", entry, "Invalid path", error);
      const shown = message.replace(entry.path, () => shownLocation(entry.path));
      yield { ...lost, message: listed ? shown : shown + sourceAdvice(entry.path, this.settings) };
      return;
    }
    if (status.isDirectory()) {
      const pending = [entry];
      for (let folder = pending.pop(); folder; folder = pending.pop()) yield* this.walkFolder(folder, pending);
    } else {
      this.context.report(2, `Checking file "${entry.path}"...`);
      yield this.rules.acceptsFile(entry.path) ? this.itemFor(entry, status) : this.exclude(entry.path, FILE_RULE);
    }
  }

  private *walkFolder(folder: Entry, pending: Entry[]): Generator<SourceItem | undefined> {
    if (this.belongsToIndex(folder.path)) return;
    this.context.report(2, `Checking dir "${folder.path}"...`);
    let names: FileName[];
    try {
      if (this.rules.rejectsFolder(folder.path)) return this.exclude(folder.path, FOLDER_RULE);
      names = this.isFirstMeeting(folder, statSync(folder.file)) ? listFolder(folder.file) : [];
    } catch (error) {
      yield failure("unreadable-folder", folder, "Cannot read the folder", error);
      return;
    }
    yield undefined;
    const texts = names.map(textOf);
    if (texts.includes(EXPORT_MANIFEST)) return this.exclude(folder.path, "The folder holds an export of an index.");
    const verdict = this.rules.judgeListing(texts);
    if (verdict === "none") return this.exclude(folder.path, FOLDER_RULE);

    const subfolders: Entry[] = [];
    const links: Entry[] = [];
    const visit = (entry: Entry, look: (file: FileName) => Stats): SourceItem | undefined => {
      let status: Stats;
      try {
        status = look(entry.file);
      } catch (error) {
        return this.lostEntry(entry, error);
      }
      if (status.isDirectory()) subfolders.push(entry);
      else if (status.isSymbolicLink() && this.settings.files.followLinks) links.push(entry);
      else if (verdict === "all" || this.rules.acceptsFile(entry.path)) return this.itemFor(entry, status);
      else this.exclude(entry.path, FILE_RULE);
      return undefined;
    };
    for (const [index, name] of names.entries()) {
      const path = textOf(joinNames(folder.path, this.distinctName(name, names, folder) ?? texts[index]));
      if (texts[index].startsWith(".") && !this.isMailFolder(folder, name, texts))
        this.exclude(path, "Its name starts with a dot.");
      else yield visit({ file: joinNames(folder.file, name), path }, lstatSync);
    }
    // Links come last, so that a file is indexed under its own name rather than a neighbour's.
    for (const link of links) yield visit(link, statSync);
    for (const subfolder of subfolders.reverse()) pending.push(subfolder);
  }

  /** A name in Latin-1 would hide its twin in UTF-8, so it gets another path: `caf%E9.txt`. */
  private distinctName(name: FileName, names: readonly FileName[], folder: Entry): string | undefined {
    if (typeof name === "string" || !names.includes(textOf(name))) return undefined;
    const escaped = name
      .toString("latin1")
      .replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
    this.context.warn(
      `'${folder.path}' has '${textOf(name)}' twice, in UTF-8 and in Latin-1. The second is indexed as '${escaped}'. Rename one.`,
    );
    return escaped;
  }

  /** A Maildir keeps its further folders under names such as `.Sent`. */
  private isMailFolder(parent: Entry, name: FileName, siblings: readonly string[]): boolean {
    return (
      this.context.converts === true &&
      siblings.includes("cur") &&
      existsSync(joinNames(joinNames(parent.file, name), "cur"))
    );
  }

  private lostEntry(entry: Entry, error: unknown): SourceFailure | undefined {
    const code = systemCodeOf(error);
    // Of an entry that cannot be examined, no one knows whether it is a folder.
    if (code !== "ENOENT" && code !== "ELOOP") return failure("unreadable-folder", entry, "Cannot read", error);
    if (!this.rules.acceptsFile(entry.path)) return undefined;
    this.context.warn(`Skipped '${entry.path}': it is gone, or a broken link.`);
    return this.exclude(entry.path, "It is gone, or a broken link.");
  }

  private itemFor(entry: Entry, status: Stats): SourceItem | undefined {
    const { file, path } = entry;
    if (status.isSymbolicLink()) return this.skip(path, "A symbolic link; -l follows links.");
    if (!status.isFile()) return this.skip(path, "Not a regular file.");
    if (this.belongsToIndex(path)) return this.skip(path, "Part of the index.");
    if ((status.nlink > 1 || this.mayMeetTwice) && !this.isFirstMeeting(entry, status)) return undefined;

    this.met++;
    const { size } = status;
    const { maxDocumentSize, schema } = this.settings;
    const titleOnly = hasSuffix(path, schema.content.noContentsSuffixes);
    const read = (): Uint8Array => this.reader.read(file, titleOnly ? Math.min(size, TITLE_REACH) : size);
    const isLarge = size > Math.min(LARGE_FILE_BYTES, maxDocumentSize) && !titleOnly;
    const readPieces = isLarge ? () => this.reader.readPieces(file, size) : undefined;
    const document = {
      path,
      size,
      modified: Math.floor(status.mtimeMs / 1000),
      file,
      fileTimes: status,
      read,
      readPieces,
    };
    if (size <= maxDocumentSize || titleOnly) return document;
    const refuse = (): never => {
      throw new Error(`its ${size} bytes are over MaxDocumentSize`);
    };
    return { ...tooLarge(path, size, maxDocumentSize), document: { ...document, read: refuse } };
  }

  private isFirstMeeting({ file, path }: Entry, { dev, ino }: Stats): boolean {
    // Some network file systems give no inode numbers, and some give numbers too large for a double.
    if (ino === 0) return true;
    const inode = Number.isSafeInteger(ino)
      ? ino
      : (statSync(file, { bigint: true, throwIfNoEntry: false })?.ino ?? ino);
    const inodes = this.seen.get(dev) ?? new Set();
    this.seen.set(dev, inodes);
    const isFirst = !inodes.has(inode);
    if (isFirst) inodes.add(inode);
    else {
      this.met++;
      this.skip(path, "Already indexed.");
    }
    return isFirst;
  }

  private belongsToIndex(path: string): boolean {
    const { indexName } = this;
    if (!indexName || !path.includes(indexName)) return false;
    const name = basename(path);
    if (!name.startsWith(indexName) || !INDEX_COMPANION.test(name.slice(indexName.length))) return false;
    return realFolderOf(path) === realFolderOf(this.settings.indexFile as string);
  }

  private skip(path: string, reason: string): undefined {
    this.context.report(3, `Skipping ${path}:  ${reason}`);
    this.exclude(path, reason);
  }

  private exclude(path: string, reason: string): undefined {
    this.context.exclude?.(path, reason);
  }
}

function withoutLastSlash(name: FileName): FileName {
  return typeof name === "string" ? name.replace(/(?<=[^/])\/+$/, "") : name;
}

function realFolderOf(path: string): string {
  try {
    return realpathSync(dirname(path));
  } catch {
    return resolve(dirname(path));
  }
}

/** For an input that is no file because -S was forgotten, which no configuration can supply. */
function sourceAdvice(input: string, { programArguments }: Settings): string {
  if (/^(https?|ftp|file):\/\//i.test(input)) return " To crawl a URL, add -S http.";
  if (input === "stdin" || input === "-") return " To read a producer's output, add -S prog.";
  return programArguments.length > 0 ? " To run a program, add -S prog." : "";
}

function failure(kind: SourceFailure["failure"], { path }: Entry, what: string, error: unknown): SourceFailure {
  const reason = messageOf(error).replace(/^\w+: ([^,]+),.*/s, "$1");
  return { failure: kind, path, message: `${what} '${path}': ${reason}.` };
}
