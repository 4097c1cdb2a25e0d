import { crc32 } from "node:zlib";
import { documentTypeOf } from "../config/document-types.js";
import { applyReplacements } from "../config/patterns.js";
import type { ContentSettings } from "../config/schema.js";
import { messageOf, SwishError } from "../model/errors.js";
import { RECORD_MEDIA_TYPE } from "../model/records.js";
import type { SourceDocument, SourceFailure } from "../model/source-document.js";
import { hasSuffix } from "../sources/file-rules.js";
import type { StoredVersion } from "../storage/index-writer.js";
import type { Task } from "./findings.js";
import type { Ledger } from "./ledger.js";
import type { PreviousDocuments } from "./previous-documents.js";
import type { RunOptions } from "./run-options.js";

/** A document that is to be indexed. Its `read` may be called more than once. */
export interface Admitted {
  readonly document: SourceDocument;
  readonly path: string;
  readonly sequence: number;
  readonly fingerprint: number | undefined;
  readonly replaces: boolean;
}

/** Times count whole seconds, and on some file systems pairs of them. */
const CLOCK_STEP_SECONDS = 2;
/** Added to a fingerprint that covers the body of a document that has a time. */
const TIME_IN_DOUBT = 2 ** 32;

/** A file that is indexed just as it was saved can be saved again with the same time, so only its content tells. */
function needsChecksum({ modified, file }: SourceDocument, stored: StoredVersion | undefined): boolean {
  if (modified === undefined || (stored?.modified === modified && (stored.fingerprint ?? 0) >= TIME_IN_DOUBT))
    return true;
  return file !== undefined && Math.abs(Date.now() / 1000 - modified) < CLOCK_STEP_SECONDS;
}

function commonStart(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return a.slice(0, length);
}

/** Decides, before any filter or parser runs, whether a document is indexed, removed, kept or passed over. */
export class Admission {
  readonly #options: RunOptions;
  readonly #content: ContentSettings;
  readonly #previous: PreviousDocuments;
  readonly #ledger: Ledger;
  #sequence = 0;

  constructor(options: RunOptions, content: ContentSettings, previous: PreviousDocuments, ledger: Ledger) {
    this.#options = options;
    this.#content = content;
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
    if (source.updateMode !== "remove" && this.#isTooOld(source)) return void this.#previous.keep(path);
    if (mode === "remove") return void this.#previous.remove(path, sequence);

    const stored = this.#previous.find(path);
    const body = needsChecksum(source, stored) ? this.read(source, path) : null;
    if (body === undefined) return undefined;
    const checksum = body ? crc32(body) : undefined;
    const hash = source.description === undefined ? checksum : crc32(source.description, checksum);
    const fingerprint = body && source.modified !== undefined ? TIME_IN_DOUBT + (hash ?? 0) : hash;
    const same =
      stored?.size === source.size && stored.modified === source.modified && stored.fingerprint === fingerprint;
    if (same && mode !== "index") {
      this.#ledger.unchanged++;
      return void this.#previous.note(path, "unchanged");
    }
    if (stored) this.#previous.note(path, "replaced");
    const document = body ? { ...source, read: (): Uint8Array => body } : source;
    return { document, path, sequence, fingerprint, replaces: stored !== undefined };
  }

  /** Undefined for a file that cannot be read, whose old version stays. */
  read(document: SourceDocument, path: string): Uint8Array | undefined {
    try {
      return document.read();
    } catch (error) {
      this.#ledger.fail("source-failed", `Skipped '${document.path}': it cannot be read (${messageOf(error)}).`);
      return void this.#previous.keep(path);
    }
  }

  /** `filtered` is what a filter made of the document, or else the document itself. */
  taskOf({ document, path, sequence, fingerprint, replaces }: Admitted, filtered: SourceDocument): Task {
    const { format, legacy } = documentTypeOf(filtered, this.#content);
    const { size, modified, description } = document;
    const task: { -readonly [Key in keyof Task]: Task[Key] } = { path, sequence, size, format, legacy };
    // What is left unset costs nothing on the way to a worker.
    if (modified !== undefined) task.modified = modified;
    if (fingerprint !== undefined) task.fingerprint = fingerprint;
    if (replaces) task.replaces = true;
    if (path !== document.path) task.sourcePath = document.path;
    if (filtered.charset !== undefined) task.charset = filtered.charset;
    if (description !== undefined) task.description = description;
    if (document.mediaType === RECORD_MEDIA_TYPE) task.isRecord = true;
    else if (document.noContents || hasSuffix(document.path, this.#content.noContentsSuffixes)) task.titleOnly = true;
    return task;
  }

  takeFailure({ failure, path: sourcePath, message }: SourceFailure): void {
    const path = this.storedPath(sourcePath);
    const prefix = failure === "unreadable-folder" ? this.#storedPrefix(sourcePath) : undefined;
    if (this.#options.mode === "remove") {
      // What is to be removed is often gone from the disk already.
      const inside = prefix === undefined || prefix === "" ? [] : [...this.#previous.pathsUnder(prefix)];
      const known = this.#previous.find(path) ? [path, ...inside] : inside;
      for (const gone of known) this.#previous.remove(gone, this.nextSequence());
      if (known.length > 0) return;
    }
    this.#previous.keep(path);
    if (prefix !== undefined) this.#previous.keepAllUnder(prefix);
    this.#ledger.fail("source-failed", message);
  }

  /** How the stored paths of a folder's files start, whatever ReplaceRules does to their ends. */
  #storedPrefix(folder: string): string {
    const inside = folder.endsWith("/") ? folder : `${folder}/`;
    return commonStart(this.storedPath(`${inside}a`), this.storedPath(`${inside}b`));
  }

  #isTooOld({ modified }: SourceDocument): boolean {
    const { newerThan } = this.#options;
    if (newerThan === undefined || (modified !== undefined && modified >= newerThan)) return false;
    this.#ledger.skipped[modified === undefined ? "undated" : "old"]++;
    return true;
  }

  #keep(path: string): undefined {
    if (this.#options.mode === "rebuild") {
      const problem = `'${path}' has Update-Mode: Keep and no body, so a rebuild would lose it.`;
      throw new SwishError("bad-stream", `${problem} Add -u or --sync, or make the producer send every document.`);
    }
    if (this.#previous.find(path)) this.#ledger.unchanged++;
    else this.#ledger.fail("bad-document", `'${path}' is to be kept, but the index lacks it. Send it with its body.`);
    this.#previous.keep(path);
  }
}
