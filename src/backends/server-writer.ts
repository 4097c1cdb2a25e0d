import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Schema } from "../config/schema.js";
import { messageOf, SwishError } from "../model/errors.js";
import { FileWriter } from "../storage/commit/file-writer.js";
import { withFrequentWords } from "../storage/commit/frequent-words.js";
import type { CommitResult, IndexWriter, StoredVersion } from "../storage/index-writer.js";
import { openDestination } from "../storage/open-destination.js";
import { openSnapshot } from "../storage/open-snapshot.js";
import type { ServerTransaction } from "./server.js";
import { readDetails } from "./stored-forms.js";
import { labelOf } from "./tokens.js";
import { upload } from "./upload.js";

const STAGE_NAME = "run.index";
const SHARE_FETCHED_SINGLY = 0.03;
/** The paths of more documents than this are held in memory only if the run needs them all. */
const MAX_FETCHED_BY_CHOICE = 2_000_000;

function versionOf({ size, modified, fingerprint }: StoredVersion): StoredVersion {
  return { size, modified, fingerprint };
}

function makeFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), "swish-stream-"));
  } catch (cause) {
    const message = `Could not make a temporary folder for this run: ${messageOf(cause)}. Set TMPDIR`;
    throw new SwishError("io", message, { cause });
  }
}

/**
 * A run of indexing on a server. Its documents wait in a temporary index file, which settles equal paths and
 * IgnoreLimit by the file's own rules. They go to the server at the commit, so a failed source never touches it.
 */
export class ServerWriter implements IndexWriter {
  readonly previousSchema: Schema | undefined;
  readonly previousCount: number;
  readonly #transaction: ServerTransaction;
  readonly #folder: string;
  readonly #stage: IndexWriter;
  readonly #signal: AbortSignal | undefined;
  readonly #removedPaths = new Set<string>();
  readonly #versions = new Map<string, StoredVersion | undefined>();
  #hasAll: boolean;
  #cleared = false;
  #sending: Promise<unknown> | undefined;
  #ending: Promise<void> | undefined;

  static async open(transaction: ServerTransaction, signal: AbortSignal | undefined): Promise<ServerWriter> {
    let folder: string | undefined;
    try {
      folder = makeFolder();
      const stage = new FileWriter(await openDestination(join(folder, STAGE_NAME), "rebuild", { signal }));
      return new ServerWriter(transaction, folder, stage, signal);
    } catch (error) {
      if (folder !== undefined) rmSync(folder, { recursive: true, force: true });
      await transaction.end();
      throw error;
    }
  }

  private constructor(transaction: ServerTransaction, folder: string, stage: IndexWriter, signal?: AbortSignal) {
    this.previousSchema = transaction.previous?.schema;
    this.previousCount = transaction.previous?.documents ?? 0;
    this.#hasAll = this.previousCount === 0;
    this.#transaction = transaction;
    this.#folder = folder;
    this.#stage = stage;
    this.#signal = signal;
  }

  /** A run that asks after more than a small share of the index is served sooner by fetching it all. */
  async fetch(path?: string): Promise<void> {
    if (this.#hasAll || (path !== undefined && this.#versions.has(path))) return;
    const { previousCount } = this;
    const singly = previousCount > MAX_FETCHED_BY_CHOICE || this.#versions.size < previousCount * SHARE_FETCHED_SINGLY;
    if (path !== undefined && singly) {
      const found = await this.#transaction.find(labelOf(path));
      this.#versions.set(path, found && versionOf(readDetails(found.details)));
      return;
    }
    for await (const json of this.#transaction.allDetails()) {
      const details = readDetails(json);
      this.#versions.set(details.path, versionOf(details));
    }
    this.#hasAll = true;
  }

  find(path: string): StoredVersion | undefined {
    return this.#versions.get(path);
  }

  *paths(): Iterable<string> {
    for (const [path, version] of this.#versions) if (version) yield path;
  }

  async addSegment(segment: Uint8Array, schema: Schema): Promise<void> {
    // A long run should not learn only at its end that the server has gone.
    await Promise.all([this.#stage.addSegment(segment, schema), this.#transaction.check()]);
  }

  remove(path: string, sequence: number): void {
    this.#stage.remove(path, sequence);
    this.#removedPaths.add(path);
  }

  clear(sequence: number): void {
    this.#stage.clear(sequence);
    this.#cleared = true;
  }

  async commit(schema: Schema): Promise<CommitResult> {
    try {
      const { content, words } = schema;
      // To the temporary file every run is a first one, in which IgnoreLimit would choose its words afresh.
      const frequentWordLimit = this.previousCount === 0 ? content.frequentWordLimit : undefined;
      const known = [...(this.previousSchema?.words.frequentWords ?? []), ...(words.frequentWords ?? [])];
      const result = await this.#stage.commit(
        withFrequentWords({ ...schema, content: { ...content, frequentWordLimit } }, known),
      );
      const sending = this.#send(content);
      this.#sending = sending;
      return { ...result, ...(await sending) };
    } finally {
      await this.abort();
    }
  }

  async #send(content: Schema["content"]): Promise<Pick<CommitResult, "documents" | "bytes">> {
    const checkStopped = (): void => {
      if (this.#signal?.aborted || this.#ending) throw new SwishError("aborted", "Stopped. The index is unchanged");
    };
    checkStopped();
    const snapshot = openSnapshot(join(this.#folder, STAGE_NAME));
    try {
      const change = {
        base: this.#cleared || this.previousCount === 0 ? undefined : this.#transaction.previous,
        removedPaths: this.#removedPaths,
        staged: { ...snapshot, schema: { ...snapshot.schema, content } },
      };
      const state = await upload(this.#transaction, change, checkStopped);
      return { documents: state.documents, bytes: await this.#transaction.commit(state, checkStopped) };
    } finally {
      snapshot.close();
    }
  }

  abort(): Promise<void> {
    // An upload stops at its next batch. A statement that followed the transaction's end would take effect.
    this.#ending ??= Promise.allSettled([this.#stage.abort(), this.#sending]).then(() => {
      rmSync(this.#folder, { recursive: true, force: true });
      return this.#transaction.end();
    });
    return this.#ending;
  }
}
