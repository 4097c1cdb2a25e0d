import type { Schema } from "../config/schema.js";
import { withFrequentWords } from "../storage/commit/frequent-words.js";
import type { CommitResult, IndexWriter } from "../storage/index-writer.js";
import { stoppedRun } from "./failures.js";
import type { ServerTransaction } from "./server.js";
import { Stage } from "./stage.js";
import { type DetailsSource, StoredVersions } from "./stored-versions.js";
import { labelOf } from "./tokens.js";
import { upload } from "./upload.js";

function detailsIn(transaction: ServerTransaction): DetailsSource {
  return {
    requestCost: 32,
    async detailsAt(paths) {
      const found: string[] = [];
      for (const path of paths) {
        const document = await transaction.find(labelOf(path));
        if (document) found.push(document.details);
      }
      return found;
    },
    allDetails: () => transaction.allDetails(),
  };
}

/**
 * A run of indexing on PostgreSQL or Sphinx. Its documents wait in a temporary index file, and go to the server at the
 * commit, so a failed source never touches it.
 */
export class ServerWriter extends StoredVersions implements IndexWriter {
  readonly previousSchema: Schema | undefined;
  readonly #transaction: ServerTransaction;
  readonly #stage: Stage;
  readonly #signal: AbortSignal | undefined;
  readonly #removedPaths = new Set<string>();
  #cleared = false;
  #sending: Promise<unknown> | undefined;
  #ending: Promise<void> | undefined;

  static async open(transaction: ServerTransaction, signal: AbortSignal | undefined): Promise<ServerWriter> {
    try {
      return new ServerWriter(transaction, await Stage.open(signal), signal);
    } catch (error) {
      await transaction.end();
      throw error;
    }
  }

  private constructor(transaction: ServerTransaction, stage: Stage, signal?: AbortSignal) {
    super(detailsIn(transaction), transaction.previous?.documents ?? 0);
    this.previousSchema = transaction.previous?.schema;
    this.#transaction = transaction;
    this.#stage = stage;
    this.#signal = signal;
  }

  async addSegment(segment: Uint8Array, schema: Schema): Promise<void> {
    // A long run should not learn only at its end that the server has gone.
    await Promise.all([this.#stage.writer.addSegment(segment, schema), this.#transaction.check()]);
  }

  remove(path: string, sequence: number): void {
    this.#stage.writer.remove(path, sequence);
    this.#removedPaths.add(path);
  }

  clear(sequence: number): void {
    this.#stage.writer.clear(sequence);
    this.#cleared = true;
  }

  async commit(schema: Schema): Promise<CommitResult> {
    try {
      const { content, words } = schema;
      // To the temporary file every run is a first one, in which IgnoreLimit would choose its words afresh.
      const frequentWordLimit = this.previousCount === 0 ? content.frequentWordLimit : undefined;
      const known = [...(this.previousSchema?.words.frequentWords ?? []), ...(words.frequentWords ?? [])];
      const result = await this.#stage.writer.commit(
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
      if (this.#signal?.aborted || this.#ending) throw stoppedRun();
    };
    checkStopped();
    return this.#stage.read(async (snapshot) => {
      const change = {
        base: this.#cleared || this.previousCount === 0 ? undefined : this.#transaction.previous,
        removedPaths: this.#removedPaths,
        staged: { ...snapshot, schema: { ...snapshot.schema, content } },
      };
      const state = await upload(this.#transaction, change, checkStopped);
      return { documents: state.documents, bytes: await this.#transaction.commit(state, checkStopped) };
    });
  }

  abort(): Promise<void> {
    // An upload stops at its next batch. A statement that followed the transaction's end would take effect.
    this.#ending ??= Promise.allSettled([this.#stage.writer.abort(), this.#sending]).then(() => {
      this.#stage.delete();
      return this.#transaction.end();
    });
    return this.#ending;
  }
}
