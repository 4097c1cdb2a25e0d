import { existsSync, lstatSync, readlinkSync, realpathSync, renameSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Schema } from "../../config/schema.js";
import { SwishError, systemCodeOf } from "../../model/errors.js";
import { type CommitRecord, FORMAT_VERSION, HEADER_BYTES, type SegmentEntry } from "../format/layout.js";
import type { MergeHelper } from "../merge-helper.js";
import { SMALL_CACHE_BYTES } from "../read/byte-source.js";
import { isStillAt, openIndexFile } from "../read/index-file.js";
import { countLive, Segment, splitSegment } from "../read/segment.js";
import { seal } from "../write/seal.js";
import {
  type Committed,
  type Destination,
  type Intent,
  outputExists,
  type Previous,
  partsOf,
  writeFailure,
} from "./destination.js";
import { holdsAny } from "./frequent-words.js";
import { joinSegments } from "./join-segments.js";
import { bytesOf, liveBytes, MAX_WASTE, type MergePlan, type Part, planMerges, total } from "./merge-policy.js";
import { ExistingFile, NewFile, type OutputFile, ScratchFile } from "./output-file.js";
import { rewriteSegments } from "./rewrite-segments.js";
import { syncFolder } from "./system-calls.js";
import { WriteLock } from "./write-lock.js";

interface TransactionOptions {
  readonly signal?: AbortSignal;
  /** See `WriterOptions`. */
  readonly keepsSegments?: boolean;
  readonly mergeHelper?: MergeHelper;
  /** What messages call the index. Default: its location. */
  readonly name?: string;
  /** The file whose owner and mode a new file takes. Default: the one that it replaces. */
  readonly permissionsFrom?: string;
}

/** The file behind any links, so that a link stays a link and all its names share one lock. */
function realTarget(location: string): string {
  if (existsSync(location)) return realpathSync(location);
  const folder = realpathSync(dirname(location));
  const path = join(folder, basename(location));
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  try {
    return realpathSync(path);
  } catch (error) {
    if (systemCodeOf(error) !== "ENOENT") throw error;
    return realTarget(resolve(folder, readlinkSync(path)));
  }
}

/** The lock, the files and the order of writes that make a change to an index happen whole or not at all. */
export class Transaction implements Destination {
  readonly #location: string;
  readonly #target: string;
  readonly #intent: Intent;
  readonly #lock: WriteLock;
  readonly #options: TransactionOptions;
  readonly #files: OutputFile[] = [];
  #existing: ExistingFile | undefined;
  /** The terms of this run wait here, since most will be joined. */
  #scratch: ScratchFile | undefined;
  #renamed = false;
  #ending: Promise<void> | undefined;

  private constructor(location: string, target: string, intent: Intent, lock: WriteLock, options: TransactionOptions) {
    this.#location = location;
    this.#target = target;
    this.#intent = intent;
    this.#lock = lock;
    this.#options = options;
  }

  static async begin(location: string, intent: Intent, options: TransactionOptions = {}): Promise<Transaction> {
    const { name = location } = options;
    let transaction: Transaction | undefined;
    try {
      const target = realTarget(location);
      if (lstatSync(target, { throwIfNoEntry: false })?.isFile() === false) {
        throw new SwishError("io", `Could not write the index file "${name}": it exists, and is not a file`);
      }
      transaction = new Transaction(name, target, intent, await WriteLock.acquire(name, target), options);
      transaction.#open();
      return transaction;
    } catch (error) {
      await transaction?.end();
      throw writeFailure(name, error, "not-begun");
    }
  }

  #open(): void {
    this.#checkTarget();
    // An empty file is what mktemp or touch leaves.
    const hasContent = lstatSync(this.#target, { throwIfNoEntry: false })?.size;
    if (this.#intent === "compact" || (this.#intent === "update" && hasContent)) {
      this.#existing = new ExistingFile(openIndexFile(this.#location, "write", SMALL_CACHE_BYTES), this.#lock);
      this.#files.push(this.#existing);
    } else {
      this.#newFile();
    }
  }

  get previous(): Previous | undefined {
    const file = this.#existing?.file;
    return file && { schema: file.commit.schema, parts: partsOf(file) };
  }

  /** Whether a reader may have the new commit. */
  get switched(): boolean {
    return this.#renamed || this.#existing?.switched === true;
  }

  async guard<Result>(step: () => Result | Promise<Result>): Promise<Result> {
    try {
      this.#checkOpen();
      return await step();
    } catch (error) {
      await this.end();
      throw writeFailure(this.#location, error, this.switched ? "switched" : "unchanged");
    }
  }

  addSegment(sealed: Uint8Array): Segment {
    const { table, terms } = splitSegment(sealed);
    this.#scratch ??= this.#addFile(new ScratchFile(this.#location, this.#lock));
    return new Segment(this.#scratch.append(terms), [this.#files[0].append(table)]);
  }

  async commit(parts: readonly Part[], schema: Schema): Promise<Committed> {
    const committed = await this.publish(parts, { schema }, this.#intent === "compact");
    await this.end();
    return committed;
  }

  /** `commit`, but the lock is kept until `end`. */
  async publish(
    parts: readonly Part[],
    record: Pick<CommitRecord, "schema" | "slices">,
    compact = false,
  ): Promise<Committed> {
    const { schema } = record;
    const live = await this.#withoutFrequentWords(
      parts.filter(({ segment }) => segment.liveCount > 0),
      schema,
    );
    const plan = planMerges(live, compact, this.#options.keepsSegments ?? false);
    const output = this.#needsNewFile(plan) ? this.#newFile() : this.#files[0];
    const entries: SegmentEntry[] = [];
    for (const part of plan.kept) {
      entries.push(this.#keep(part, output));
      if (part.segment.pages.source !== output.source) await this.pause();
    }
    for (const join of plan.joins) {
      entries.push(await joinSegments(join, schema, output, () => this.pause(), this.#options.mergeHelper));
    }
    await output.idle();

    // From here on nothing waits, so nothing can come between the last checks and the switch.
    this.#checkOpen();
    this.#checkTarget();
    output.commit({ ...record, indexedAt: Math.floor(Date.now() / 1000), segments: entries });
    if (output instanceof NewFile) {
      renameSync(output.path, this.#target);
      this.#renamed = true;
      syncFolder(dirname(this.#target));
    }
    return { documents: countLive(live.map(({ segment }) => segment)), bytes: output.end };
  }

  async #withoutFrequentWords(parts: readonly Part[], schema: Schema): Promise<Part[]> {
    const outdated = parts
      .map(({ segment }) => segment)
      .filter((segment) => holdsAny(segment, schema.words.frequentWords ?? []));
    const current = parts.filter(({ segment }) => !outdated.includes(segment));
    for await (const sealed of rewriteSegments(outdated, schema, () => this.pause())) {
      current.push({ segment: this.addSegment(sealed), settled: true, isNew: true });
    }
    return current;
  }

  /** Whether to write a new file: the present one has an older format, or would hold too many unused bytes. */
  #needsNewFile({ kept, joins }: MergePlan): boolean {
    if (this.#intent === "compact" || (this.#existing && this.#existing.file.version < FORMAT_VERSION)) return true;
    const [file] = this.#files;
    const keptTables = joins.flatMap(({ tables }) =>
      tables.flatMap((step) => ("kept" in step ? step.kept.table.pages : [])),
    );
    const here = [...kept.flatMap(({ segment }) => segment.extents), ...keptTables].filter(
      ({ source }) => source === file.source,
    );
    const unused = file.end - HEADER_BYTES - total(here, ({ extent }) => extent.length);
    if (file instanceof NewFile) return unused > 0;
    const joinedBytes = total(joins, ({ segments }) => total(segments, liveBytes));
    return unused > MAX_WASTE * (total(kept, ({ segment }) => bytesOf(segment)) + joinedBytes);
  }

  #keep({ segment, settled }: Part, output: OutputFile): SegmentEntry {
    const [pages, ...tables] = segment.extents.map((extent) => output.adopt(extent).extent);
    const entry = { pages, tables: segment.format === 1 ? undefined : tables, settled };
    const { deletions } = segment;
    if (!deletions) return entry;
    const bits = deletions.pages ? output.adopt(deletions.pages) : output.append(seal(deletions.bits()));
    return { ...entry, deletions: { count: deletions.count, fields: deletions.fields, pages: bits.extent } };
  }

  #newFile(): NewFile {
    return this.#addFile(new NewFile(this.#location, this.#lock));
  }

  #addFile<File extends NewFile>(file: File): File {
    this.#files.push(file);
    file.takePermissionsOf(this.#options.permissionsFrom ?? this.#target);
    return file;
  }

  /** Checks that nobody has created, moved or replaced the file meanwhile. Programs such as `mv` ignore our lock. */
  #checkTarget(): void {
    if (this.#intent === "create" && existsSync(this.#target)) throw outputExists(this.#location);
    if (this.#existing && !isStillAt(this.#existing.file, this.#target)) {
      throw new SwishError("io", `Index file "${this.#location}" was moved or replaced during this run. Run again`);
    }
  }

  /** Lets a signal through, and throws if the transaction is over. */
  async pause(): Promise<void> {
    await new Promise(setImmediate);
    this.#checkOpen();
  }

  #checkOpen(): void {
    if (this.#options.signal?.aborted)
      throw new SwishError("aborted", `Stopped. Index file "${this.#location}" is unchanged`);
    if (this.#ending) throw new SwishError("closed", `The writing of index file "${this.#location}" has ended`);
  }

  end(): Promise<void> {
    this.#ending ??= Promise.all(this.#files.map((file) => file.idle())).then(() => {
      for (const file of this.#files) file.close();
      this.#lock.release();
    });
    return this.#ending;
  }
}
