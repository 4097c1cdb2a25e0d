import { chmodSync, existsSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Schema } from "../../config/schema.js";
import { forCaller } from "../../model/caller.js";
import { SwishError } from "../../model/errors.js";
import {
  type Committed,
  type Destination,
  type Intent,
  outputExists,
  type Previous,
  partsOf,
  writeFailure,
} from "../commit/destination.js";
import { type Part, packForMemory, total } from "../commit/merge-policy.js";
import { regroupSegments } from "../commit/rewrite-segments.js";
import { bestEffort, syncFolder } from "../commit/system-calls.js";
import { Transaction } from "../commit/transaction.js";
import type { SliceList } from "../format/layout.js";
import type { Slicing, WriterOptions } from "../index-writer.js";
import { SMALL_CACHE_BYTES } from "../read/byte-source.js";
import { type IndexFile, openIndexFile } from "../read/index-file.js";
import type { Segment } from "../read/segment.js";
import {
  closeSliceFolder,
  isSliceFolder,
  listIn,
  listPath,
  openSliceFolder,
  type SliceFolder,
  STAGING_PREFIX,
} from "./slice-folder.js";
import { checkSliceCount, checkSlicing, fixedSliceFiles, sliceFileOf } from "./slice-names.js";

/** Makes the folder if need be, and says whether it did. */
function prepareFolder(folder: string, intent: Intent): boolean {
  const status = statSync(folder, { throwIfNoEntry: false });
  if (!status) {
    // Recursive, so that losing a race to make it is no error. Missing parents are one, as for a file.
    mkdirSync(folder, { recursive: existsSync(dirname(resolve(folder))) });
    return true;
  }
  const isFree = status.isDirectory() && readdirSync(folder).every((name) => name.startsWith("."));
  if (intent === "create" && (!isFree || isSliceFolder(folder))) throw outputExists(folder);
  if (isFree || isSliceFolder(folder)) return false;
  const fault = status.isDirectory() ? "has other files in it" : "is a file";
  throw new SwishError("usage", `Slices need a folder of their own, and "${folder}" ${fault}. Choose another name`);
}

/** A rebuild is the cure for damage, so it can do without the old list. */
function readList(folder: string, intent: Intent): SliceList | undefined {
  let file: IndexFile | undefined;
  try {
    file = openIndexFile(listPath(folder), "read", 0);
    return listIn(file);
  } catch (error) {
    const code = error instanceof SwishError ? error.code : "io";
    if (code === "index-missing" || (intent === "rebuild" && code !== "io")) return undefined;
    throw error;
  } finally {
    file?.source.close();
  }
}

function holdsExactly(file: IndexFile | undefined, parts: readonly Part[]): file is IndexFile {
  return file?.segments.length === parts.length && parts.every(({ segment }) => file.segments.includes(segment));
}

function newStagingName(): string {
  return `${STAGING_PREFIX}${Date.now().toString(36)}${Math.random().toString(36).slice(2)}`;
}

/** Moves a commit's staged slices into place. If this is interrupted, the next writer runs it again. */
function moveIntoPlace(folder: string, { staging, files, dropped }: SliceList): void {
  if (!existsSync(join(folder, staging))) return;
  for (const name of files) {
    if (existsSync(join(folder, staging, name))) renameSync(join(folder, staging, name), join(folder, name));
  }
  for (const name of dropped) rmSync(join(folder, name), { force: true });
  syncFolder(folder);
  rmSync(join(folder, staging), { recursive: true });
}

/** Removes the slices of runs that never committed. Call it after `moveIntoPlace`. */
function removeStaged(folder: string): void {
  for (const name of readdirSync(folder)) {
    if (name.startsWith(STAGING_PREFIX)) rmSync(join(folder, name), { recursive: true });
  }
}

/** Writes the slices that changed into a staging folder, switches the list, and then moves them into place. */
export class SlicedTransaction implements Destination {
  readonly #folder: string;
  readonly #intent: Intent;
  readonly #signal: AbortSignal | undefined;
  /**
   * The transaction on the list of slices. Its lock covers the folder, and it holds new segments until they are split.
   */
  readonly #listing: Transaction;
  readonly #madeFolder: boolean;
  readonly #staging = newStagingName();
  #slicing: Slicing | undefined;
  #oldList: SliceList | undefined;
  #old: SliceFolder | undefined;
  #ending: Promise<void> | undefined;

  private constructor(folder: string, intent: Intent, options: WriterOptions, listing: Transaction, made: boolean) {
    this.#folder = folder;
    this.#intent = intent;
    this.#signal = options.signal;
    this.#slicing = options.slices;
    this.#listing = listing;
    this.#madeFolder = made;
  }

  static async begin(folder: string, intent: Intent, options: WriterOptions): Promise<SlicedTransaction> {
    if (options.slices !== undefined) checkSlicing(options.slices);
    let transaction: SlicedTransaction | undefined;
    let made = false;
    try {
      made = prepareFolder(folder, intent);
      const onList = intent === "create" ? intent : "rebuild";
      const listing = await Transaction.begin(listPath(folder), onList, { signal: options.signal, name: folder });
      transaction = new SlicedTransaction(folder, intent, options, listing, made);
      transaction.#open();
      return transaction;
    } catch (error) {
      await transaction?.end();
      if (made) bestEffort(() => rmdirSync(folder));
      throw writeFailure(folder, error, "not-begun");
    }
  }

  #open(): void {
    const list = readList(this.#folder, this.#intent);
    if (list) moveIntoPlace(this.#folder, list);
    removeStaged(this.#folder);
    this.#oldList = list;
    this.#slicing ??= list?.count;
    if (list && this.#intent !== "rebuild") this.#old = openSliceFolder(this.#folder, SMALL_CACHE_BYTES);
    else this.#requireSlicing();
  }

  #requireSlicing(): Slicing {
    if (this.#slicing !== undefined) return this.#slicing;
    const cure = forCaller(
      "Give --slices N, or in the library the function that made them",
      "Give the option 'slices': their number, or the function that made them",
    );
    throw new SwishError(
      "usage",
      `The folder "${this.#folder}" does not say how to choose a document's slice. ${cure}`,
    );
  }

  get previous(): Previous | undefined {
    return this.#old && { schema: this.#old.listFile.commit.schema, parts: this.#old.slices.flatMap(partsOf) };
  }

  async guard<Result>(step: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await this.#listing.guard(step);
    } catch (error) {
      await this.end();
      throw error;
    }
  }

  addSegment(sealed: Uint8Array): Segment {
    return this.#listing.addSegment(sealed);
  }

  async commit(parts: readonly Part[], schema: Schema): Promise<Committed> {
    const folder = this.#folder;
    const count = typeof this.#slicing === "number" ? this.#slicing : undefined;
    // Another number of slices moves most documents, so then all are dealt out afresh.
    const old = count === this.#old?.list.count ? this.#old : undefined;
    const oldFiles = new Map(old?.list.files.map((name, index) => [name, old.slices[index]]));
    const slices = await this.#deal(parts, schema, oldFiles);

    mkdirSync(join(folder, this.#staging));
    bestEffort(() => chmodSync(join(folder, this.#staging), statSync(folder).mode & 0o7777));
    let bytes = 0;
    for (const [name, sliceParts] of slices) {
      const oldFile = oldFiles.get(name);
      if (this.#intent !== "compact" && holdsExactly(oldFile, sliceParts)) bytes += oldFile.end;
      else bytes += await this.#stage(name, sliceParts, schema);
    }
    syncFolder(folder);
    if (!this.#oldList) syncFolder(dirname(resolve(folder)));

    const files = [...slices.keys()].sort();
    const dropped = this.#oldList?.files.filter((name) => !slices.has(name)) ?? [];
    const list: SliceList = { count, files, staging: this.#staging, dropped };
    await this.#listing.publish([], { schema, slices: list });
    moveIntoPlace(folder, list);
    await this.end();
    return { documents: total(parts, ({ segment }) => segment.liveCount), bytes };
  }

  /** The parts of each slice. Those that are in one stay there, and the others are split. */
  async #deal(parts: readonly Part[], schema: Schema, oldFiles: Map<string, IndexFile>): Promise<Map<string, Part[]>> {
    const slices = new Map(fixedSliceFiles(this.#slicing).map((name): [string, Part[]] => [name, []]));
    const partsIn = (name: string): Part[] => {
      if (!slices.has(name)) checkSliceCount(slices.set(name, []).size);
      return slices.get(name) as Part[];
    };
    const names = new Map<unknown, string>(Array.from(oldFiles, ([name, { source }]) => [source, name]));
    const unsliced: Part[] = [];
    for (const part of parts.filter(({ segment }) => segment.liveCount > 0)) {
      const name = names.get(part.segment.pages.source);
      (name === undefined ? unsliced : partsIn(name)).push(part);
    }
    const sliceOf = (path: string): string => {
      const name = sliceFileOf(path, this.#requireSlicing());
      partsIn(name);
      return name;
    };
    for (const segments of packForMemory(unsliced.map(({ segment }) => segment))) {
      for (const [name, sealed] of await regroupSegments(segments, schema, () => this.#listing.pause(), sliceOf)) {
        partsIn(name).push({ segment: this.addSegment(sealed), settled: !oldFiles.has(name), isNew: true });
      }
    }
    return slices;
  }

  /** Gives the size of the new slice. */
  async #stage(name: string, parts: readonly Part[], schema: Schema): Promise<number> {
    await this.#listing.pause();
    const final = join(this.#folder, name);
    const options = { signal: this.#signal, name: final, permissionsFrom: final };
    const slice = await Transaction.begin(join(this.#folder, this.#staging, name), "create", options);
    const { bytes } = await slice.guard(() => slice.publish(parts, { schema }, this.#intent === "compact"));
    await slice.end();
    return bytes;
  }

  end(): Promise<void> {
    this.#ending ??= this.#listing.end().then(() => {
      if (this.#old) closeSliceFolder(this.#old);
      if (this.#listing.switched) return;
      bestEffort(() => rmSync(join(this.#folder, this.#staging), { recursive: true, force: true }));
      if (this.#madeFolder) bestEffort(() => rmdirSync(this.#folder));
    });
    return this.#ending;
  }
}
