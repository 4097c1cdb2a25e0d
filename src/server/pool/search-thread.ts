import type { Worker } from "node:worker_threads";
import { messageOf, SwishError } from "../../model/errors.js";
import { startWorker } from "../../model/package-file.js";
import { QueryFault } from "../../query/query-fault.js";
import type { NamedIndex } from "../index-names.js";
import type { Failure, Job, PoolMessage, ServedIndex, ThreadMessage } from "./messages.js";

/** Milliseconds that a closing thread gets to finish its jobs. */
const CLOSING_TIME = 5000;

interface Pending {
  readonly startedAt: number;
  resolve(result: unknown): void;
  reject(error: SwishError): void;
}

function errorOf({ code, message, offset }: Failure): SwishError {
  return offset === undefined ? new SwishError(code, message) : new QueryFault(code, message, offset);
}

/** The pool's end of one searching thread. */
export class SearchThread {
  /** Settles when the thread has opened the indexes, or has failed to. */
  readonly opened: Promise<void>;
  /** Resolves, with the reason, when the thread is gone. */
  readonly ended: Promise<string>;
  readonly #worker: Worker;
  readonly #pending = new Map<number, Pending>();
  #isReady = false;
  #nextId = 0;

  constructor(indexes: readonly NamedIndex[], onState: (state: readonly ServedIndex[]) => void) {
    // The host's own flags (a loader, --input-type) are not meant for this thread.
    this.#worker = startWorker("search-worker", { workerData: indexes });
    this.ended = new Promise((resolve) => {
      let reason = "A searching thread ended";
      this.#worker.on("error", (error) => {
        reason = `A searching thread failed: ${messageOf(error)}`;
      });
      this.#worker.on("exit", () => {
        this.#isReady = false;
        for (const job of this.#pending.values()) job.reject(new SwishError("server-failed", reason));
        resolve(reason);
      });
    });
    this.opened = new Promise((resolve, reject) => {
      this.ended.then((reason) => reject(new SwishError("server-failed", reason)));
      this.#worker.on("message", (message: ThreadMessage) => {
        if (message.kind === "cannot-open") reject(errorOf(message.failure));
        else if (message.kind === "state") {
          this.#isReady = true;
          onState(message.indexes);
          resolve();
        } else {
          const job = this.#pending.get(message.id);
          this.#pending.delete(message.id);
          if (message.kind === "done") job?.resolve(message.result);
          else job?.reject(errorOf(message.failure));
        }
      });
    });
  }

  get isReady(): boolean {
    return this.#isReady;
  }

  /** How long its jobs have been waiting, in all. One slow job soon outweighs many quick ones. */
  load(now: number): number {
    let load = 0;
    for (const { startedAt } of this.#pending.values()) load += 1 + now - startedAt;
    return load;
  }

  run(operation: Job["operation"], parameters: readonly unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = this.#nextId++;
      this.#worker.postMessage({ id, operation, parameters } satisfies PoolMessage);
      this.#pending.set(id, { startedAt: performance.now(), resolve, reject });
    });
  }

  async close(): Promise<void> {
    this.#worker.postMessage("close" satisfies PoolMessage);
    const timer = setTimeout(() => this.#worker.terminate(), CLOSING_TIME);
    await this.ended;
    clearTimeout(timer);
  }
}
