import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, SwishError } from "../model/errors.js";
import { FileWriter } from "../storage/commit/file-writer.js";
import type { IndexSnapshot } from "../storage/index-reader.js";
import type { IndexWriter } from "../storage/index-writer.js";
import { openDestination } from "../storage/open-destination.js";
import { openSnapshot } from "../storage/open-snapshot.js";

const FILE_NAME = "run.index";

function makeFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), "swish-stream-"));
  } catch (cause) {
    const message = `Could not make a temporary folder for this run: ${messageOf(cause)}. Set TMPDIR`;
    throw new SwishError("io", message, { cause });
  }
}

/** A temporary index file of a run's documents, which settles equal paths and IgnoreLimit by the file's own rules. */
export class Stage {
  readonly writer: IndexWriter;
  readonly #folder: string;

  static async open(signal: AbortSignal | undefined): Promise<Stage> {
    const folder = makeFolder();
    try {
      return new Stage(
        folder,
        new FileWriter(await openDestination(join(folder, FILE_NAME), "rebuild", { signal, keepsSegments: true })),
      );
    } catch (error) {
      rmSync(folder, { recursive: true, force: true });
      throw error;
    }
  }

  private constructor(folder: string, writer: IndexWriter) {
    this.#folder = folder;
    this.writer = writer;
  }

  /** Lets `work` see what the writer has committed. */
  async read<Result>(work: (snapshot: IndexSnapshot) => Promise<Result>): Promise<Result> {
    const snapshot = openSnapshot(join(this.#folder, FILE_NAME));
    try {
      return await work(snapshot);
    } finally {
      snapshot.close();
    }
  }

  /** Call this after the writer has ended. */
  delete(): void {
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
