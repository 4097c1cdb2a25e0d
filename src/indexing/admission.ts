import { filtersLacking, REVISIONS, recordFilter } from "../config/build-record.js";
import { documentTypeOf } from "../config/document-types.js";
import { applyReplacements } from "../config/patterns.js";
import type { ContentSettings, FilterRecord, Schema } from "../config/schema.js";
import { forCaller } from "../model/caller.js";
import { messageOf, SwishError } from "../model/errors.js";
import { counted } from "../model/quantities.js";
import { RECORD_MEDIA_TYPE } from "../model/records.js";
import type { SourceDocument, SourceFailure } from "../model/source-document.js";
import { hasSuffix } from "../sources/file-rules.js";
import { type DocumentMemory, documentMemoryOf, largestBody, tooMuchMemory } from "./document-memory.js";
import type { Task } from "./findings.js";
import { fingerprintOf, hasSameContent, isUntouched, revisionOf } from "./fingerprint.js";
import type { Ledger } from "./ledger.js";
import type { PreviousDocuments } from "./previous-documents.js";
import type { RunOptions } from "./run-options.js";

/** A document that is to be indexed. Its `read` may be called more than once. */
export interface Admitted {
  readonly document: SourceDocument;
  readonly path: string;
  readonly sequence: number;
  readonly fingerprint: number;
  readonly replaces: boolean;
}

/** A folder that `-r` names may hold any number of files that were never indexed. */
const MOST_NAMED_REMOVALS = 20;

function notInIndex(path: string): string {
  return `'${path}' is not in the index, so nothing was removed for it.`;
}

function withBodyInMemory(document: SourceDocument): SourceDocument {
  const body = document.read();
  return { ...document, read: () => body };
}

const forcing = (): string => forCaller("--force", "the option 'force'");

function commonStart(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return a.slice(0, length);
}

/** Decides, before any filter or parser runs, whether a document is indexed, removed, kept or passed over. */
export class Admission {
  readonly #options: RunOptions;
  readonly #content: ContentSettings;
  readonly #revision: number;
  /** The filters that the index was built with, and that this run lacks. */
  readonly #lackingFilters: readonly FilterRecord[];
  readonly #memory: DocumentMemory;
  readonly #previous: PreviousDocuments;
  readonly #ledger: Ledger;
  /** By path, with their messages. What they cost is known only when the other inputs have been read. */
  readonly #emptyInputs = new Map<string, string>();
  #sequence = 0;
  #unknownRemovals = 0;

  constructor(options: RunOptions, schema: Schema, previous: PreviousDocuments, ledger: Ledger) {
    this.#options = options;
    this.#content = schema.content;
    this.#revision = schema.build?.revision ?? 0;
    this.#lackingFilters = filtersLacking(
      schema.build?.filters ?? [],
      options.settings.filters.rules.map(recordFilter),
    );
    this.#memory = documentMemoryOf(options);
    this.#previous = previous;
    this.#ledger = ledger;
  }

  nextSequence(): number {
    return ++this.#sequence;
  }

  storedPath(sourcePath: string): string {
    const { replaceRules } = this.#content;
    if (replaceRules.length === 0) return sourcePath;
    return applyReplacements(replaceRules, sourcePath, this.#options.tracer?.regex).text;
  }

  admit(source: SourceDocument): Admitted | undefined {
    const path = this.storedPath(source.path);
    const sequence = this.nextSequence();
    const mode = source.updateMode ?? (this.#options.mode === "remove" ? "remove" : "update");
    if (mode === "keep" && source.size === 0) return this.#keep(path);
    if (source.updateMode !== "remove" && this.#isTooOld(source, path)) return undefined;
    if (mode === "remove") return this.#remove(path, sequence);

    const stored = this.#previous.find(path);
    const known = stored ?? this.#previous.findContainer(path, source.size);
    const reusable = known && mode !== "index" && revisionOf(known) === this.#revision ? known : undefined;
    const trustsTime = !this.#options.checksum;
    if (reusable && trustsTime && isUntouched(source, reusable)) return this.#keepUnchanged(path);
    let document = source;
    let fingerprint: number;
    try {
      // A small file is read once. A large one is not held in memory, since a filter may read it in place.
      if (source.file !== undefined && !source.readPieces) document = withBodyInMemory(source);
      fingerprint = fingerprintOf(source, source.readPieces?.() ?? [document.read()], this.#revisionFor(source));
    } catch (error) {
      return this.#failToRead(source, path, error);
    }
    if (reusable && hasSameContent(source.size, fingerprint, reusable)) {
      if (!trustsTime || reusable.modified === source.modified) return this.#keepUnchanged(path);
    }
    this.#previous.replace(path);
    return { document, path, sequence, fingerprint, replaces: stored !== undefined };
  }

  /** A document that goes without its filter counts as outdated, so that a run which has the filter indexes it again. */
  #revisionFor({ path, fileName = path }: SourceDocument): number {
    const lacksFilter = this.#lackingFilters.some(
      ({ match, isPattern }) => isPattern || hasSuffix(path, [match]) || hasSuffix(fileName, [match]),
    );
    return lacksFilter ? (this.#revision + REVISIONS - 1) % REVISIONS : this.#revision;
  }

  /** The body to index. Undefined for a file that cannot be read or would not fit in memory, whose old version stays. */
  read({ document, path, replaces }: Admitted, filtered: SourceDocument): Uint8Array | undefined {
    const isWhole = filtered === document && this.#content.truncateSize === 0;
    if (isWhole && document.readPieces && document.size > largestBody(this.#memory)) {
      this.#ledger.fail("bad-document", path, tooMuchMemory(document.path, this.#memory));
      return undefined;
    }
    try {
      const body = filtered.read();
      // It is no failure, since the new version may really have no text.
      if (replaces && filtered !== document && body.length === 0 && document.size > 0) {
        this.#ledger.warn(
          `The filter printed nothing for '${document.path}', so its new version is indexed with no text.`,
        );
      }
      return body;
    } catch (error) {
      return this.#failToRead(document, path, error);
    }
  }

  #failToRead(document: SourceDocument, path: string, error: unknown): undefined {
    this.#ledger.fail("source-failed", path, `Skipped '${document.path}': it cannot be read (${messageOf(error)}).`);
  }

  /** `filtered` is what a filter made of the document, or else the document itself. */
  taskOf({ document, path, sequence, fingerprint, replaces }: Admitted, filtered: SourceDocument): Task {
    const { format, legacy } = documentTypeOf(filtered, this.#content);
    const { size, modified, description } = document;
    const task: { -readonly [Key in keyof Task]: Task[Key] } = { path, sequence, size, fingerprint, format, legacy };
    // What is left unset costs nothing on the way to a worker.
    if (modified !== undefined) task.modified = modified;
    if (replaces) task.replaces = true;
    if (path !== document.path) task.sourcePath = document.path;
    if (filtered.charset !== undefined) task.charset = filtered.charset;
    if (document.fileName !== undefined) task.fileName = document.fileName;
    if (description !== undefined) task.description = description;
    if (document.mediaType === RECORD_MEDIA_TYPE) task.isRecord = true;
    else if (document.noContents || hasSuffix(document.path, this.#content.noContentsSuffixes)) task.titleOnly = true;
    return task;
  }

  takeFailure({ failure, path: sourcePath, message }: SourceFailure): void {
    if (failure === "empty-input") {
      this.#emptyInputs.set(sourcePath, message);
      return;
    }
    if (failure === "unreached" || failure === "unreached-folder" || failure === "gone") {
      this.#takeUnreached({ failure, path: sourcePath, message });
      return;
    }
    const path = this.storedPath(sourcePath);
    const prefix = failure === "unreadable-folder" ? this.#storedPrefix(sourcePath) : undefined;
    if (this.#options.mode === "remove") {
      // What is to be removed is often gone from the disk already.
      const inside = prefix === undefined || prefix === "" ? [] : [...this.#previous.pathsUnder(prefix)];
      const known = this.#previous.has(path) ? [path, ...inside] : inside;
      for (const gone of known) this.#previous.remove(gone, this.nextSequence(), "requested");
      if (known.length > 0) return;
      this.#ledger.fail(
        "source-failed",
        path,
        `${notInIndex(path)} ${message}`,
        ++this.#unknownRemovals > MOST_NAMED_REMOVALS,
      );
      return;
    }
    if (prefix !== undefined) this.#previous.keepAllUnder(prefix);
    this.#ledger.fail("source-failed", path, message);
  }

  /** Call it once the source has ended. */
  finish(): void {
    for (const [folder, message] of this.#emptyInputs) this.#takeEmptyInput(folder, message);
    if (this.#options.mode !== "remove") return;
    const unnamed = this.#unknownRemovals - MOST_NAMED_REMOVALS;
    if (unnamed > 0)
      this.#ledger.warn(
        `Nor does the index have ${counted(unnamed, "more path")} that ${forCaller("-r was given", "should be removed")}.`,
      );
    if (this.#sequence === 0 && this.#unknownRemovals === 0)
      this.#ledger.warn("The inputs gave no documents, so nothing was removed.");
  }

  #takeUnreached({ failure, path, message }: SourceFailure): void {
    if (this.#options.mode !== "sync" || this.#options.force) return;
    if (failure === "gone") this.#previous.noteGone(this.storedPath(path));
    else if (failure === "unreached") this.#previous.keep(this.storedPath(path));
    else {
      const prefix = this.#storedPrefix(path);
      const count = this.#previous.countInDoubtUnder(prefix);
      if (count === 0) return;
      this.#previous.keepAllUnder(prefix);
      const documents = `${counted(count, "document")} that the crawl did not reach`;
      this.#ledger.warn(`${message} The index keeps ${documents}; a sync with ${forcing()} would not.`);
    }
  }

  /** A disk that is not mounted leaves an empty folder. With no `folder`, any document may have come from the input. */
  #takeEmptyInput(folder: string, message: string): void {
    const { mode, force } = this.#options;
    if (mode === "remove" && folder !== "")
      this.#ledger.warn(`'${folder}' gave no documents, so nothing was removed for it.`);
    if (force || (mode !== "sync" && mode !== "rebuild")) return;
    const prefix = folder === "" ? "" : this.#storedPrefix(folder);
    const unsent = this.#previous.countInDoubtUnder(prefix);
    if (unsent === 0) return;
    this.#previous.keepAllUnder(prefix);
    const documents = `the ${counted(unsent, "document")} that it may have given before`;
    const outcome =
      mode === "sync"
        ? `The index keeps ${documents}; add ${forcing()} to remove them.`
        : `A rebuild drops ${documents}.`;
    this.#ledger.fail("source-failed", this.storedPath(folder), `${message} ${outcome}`);
  }

  #remove(path: string, sequence: number): undefined {
    const isUnknown = this.#options.mode === "remove" && !this.#previous.held(path) && !this.#previous.has(path);
    if (isUnknown && ++this.#unknownRemovals <= MOST_NAMED_REMOVALS) this.#ledger.warn(notInIndex(path));
    this.#previous.remove(path, sequence, "requested");
  }

  #keepUnchanged(path: string): undefined {
    this.#ledger.unchanged += this.#previous.membersOf(path).size || 1;
    this.#previous.keep(path);
  }

  /** How the stored paths of a folder's files start, whatever ReplaceRules does to their ends. */
  #storedPrefix(folder: string): string {
    const inside = folder.endsWith("/") ? folder : `${folder}/`;
    return commonStart(this.storedPath(`${inside}a`), this.storedPath(`${inside}b`));
  }

  #isTooOld({ modified }: SourceDocument, path: string): boolean {
    const { newerThan } = this.#options;
    if (newerThan === undefined || (modified !== undefined && modified >= newerThan)) return false;
    this.#ledger.skip(path, modified === undefined ? "undated" : "old");
    return true;
  }

  #keep(path: string): undefined {
    if (this.#options.mode === "rebuild") {
      const problem = `'${path}' has Update-Mode: Keep and no body, so a rebuild would lose it.`;
      throw new SwishError(
        "bad-stream",
        `${problem} ${forCaller("Add -u or --sync", "Use the mode update or sync")}, or make the producer send every document.`,
      );
    }
    if (this.#previous.has(path)) this.#ledger.unchanged += this.#previous.membersOf(path).size || 1;
    else
      this.#ledger.fail(
        "bad-document",
        path,
        `'${path}' is to be kept, but the index lacks it. Send it with its body.`,
      );
    this.#previous.keep(path);
  }
}
