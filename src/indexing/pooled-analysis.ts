import type { Worker } from "node:worker_threads";
import { messageOf, SwishError } from "../model/errors.js";
import { packageFile } from "../model/package-file.js";
import type { Analysis, FindingsListener, Task } from "./analysis.js";
import { type Batch, bodyOf, type Reply, type Request } from "./batch.js";
import type { BuilderOptions } from "./segment-builder.js";

const BATCH_BYTES = 1 << 20;
const BATCH_DOCUMENTS = 2000;
/** Enough that a worker has its next batch at hand while this thread waits for a core. */
const BATCHES_PER_WORKER = 4;
/** Less than this is indexed sooner than a thread starts. */
const BATCHES_WITHOUT_WORKERS = 2;

interface Member {
  readonly worker: Worker;
  unanswered: number;
}

/** Analysis on worker threads, which start only once the input has proved large enough. */
export class PooledAnalysis implements Analysis {
  readonly #options: BuilderOptions;
  readonly #jobs: number;
  readonly #deliver: FindingsListener;
  readonly #members: Member[] = [];
  readonly #ready: Batch[] = [];
  readonly #spare: Uint8Array<ArrayBuffer>[] = [];
  #filling: Batch | undefined;
  #deliveries = Promise.resolve();
  #failure: unknown;
  #stopped = false;
  #wake = (): void => {};

  constructor(options: BuilderOptions, jobs: number, deliver: FindingsListener) {
    this.#options = options;
    this.#jobs = jobs;
    this.#deliver = deliver;
  }

  add(task: Task, body: Uint8Array): Promise<void> | undefined {
    let batch = this.#filling;
    let used = batch?.ends.at(-1) ?? 0;
    if (batch === undefined || used + body.length > batch.bodies.length || batch.tasks.length === BATCH_DOCUMENTS) {
      if (batch) this.#ready.push(batch);
      const spare = body.length <= BATCH_BYTES ? this.#spare.pop() : undefined;
      const bodies = spare ?? new Uint8Array(Math.max(BATCH_BYTES, body.length));
      batch = this.#filling = { bodies, tasks: [], ends: [] };
      used = 0;
    }
    batch.bodies.set(body, used);
    batch.tasks.push(task);
    batch.ends.push(used + body.length);
    const enough = this.#members.length > 0 ? 1 : BATCHES_WITHOUT_WORKERS;
    return this.#ready.length >= enough ? this.#sendReady() : undefined;
  }

  async finish(): Promise<void> {
    if (this.#filling) this.#ready.push(this.#filling);
    if (this.#members.length === 0) return this.#finishHere();
    await this.#sendReady();
    for (const member of this.#members) this.#send(member, "finish");
    await this.#until(() => this.#members.every(({ unanswered }) => unanswered === 0));
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.#fail(new SwishError("aborted", "Indexing was stopped."));
    await Promise.all([this.#deliveries, ...this.#members.map(({ worker }) => worker.terminate())]);
  }

  async #finishHere(): Promise<void> {
    const { LocalAnalysis } = await import("./local-analysis.js");
    const local = new LocalAnalysis(this.#options, this.#deliver);
    for (const batch of this.#ready) {
      for (const [index, task] of batch.tasks.entries()) await local.add(task, bodyOf(batch, index));
    }
    await local.finish();
  }

  async #sendReady(): Promise<void> {
    for (const batch of this.#ready.splice(0)) {
      const canGrow = this.#members.length < this.#jobs;
      await this.#until(() => canGrow || this.#leastBusy().unanswered < BATCHES_PER_WORKER);
      const idle = this.#members.find(({ unanswered }) => unanswered === 0);
      this.#send(idle ?? (canGrow ? this.#startWorker() : this.#leastBusy()), batch);
    }
  }

  #leastBusy(): Member {
    return this.#members.reduce((best, member) => (member.unanswered < best.unanswered ? member : best));
  }

  #send(member: Member, request: Request): void {
    member.unanswered++;
    member.worker.postMessage(request, request === "finish" ? [] : [request.bodies.buffer]);
  }

  #startWorker(): Member {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    const worker = new Worker(packageFile("dist/bundle/indexing-worker.cjs"), {
      workerData: this.#options,
      // The caller's own flags, such as --input-type, may not suit a worker.
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 16 },
    });
    const member = { worker, unanswered: 0 };
    worker.on("message", (reply: Reply) => this.#receive(member, reply));
    worker.on("error", (cause) => {
      this.#fail(new SwishError("io", `An indexing thread failed: ${messageOf(cause)}`, { cause }));
    });
    this.#members.push(member);
    return member;
  }

  #receive(member: Member, reply: Reply): void {
    if (this.#stopped) return;
    if ("failure" in reply) {
      this.#fail(new SwishError(reply.failure.code, reply.failure.message));
      return;
    }
    if (reply.spent?.length === BATCH_BYTES) this.#spare.push(reply.spent);
    // A batch is answered once its segments are written, so that a slow disk or server holds up the source.
    this.#deliveries = this.#deliveries
      .then(async () => {
        if (this.#failure === undefined) await this.#deliver(reply.findings);
        member.unanswered--;
        this.#wake();
      })
      .catch((error: unknown) => this.#fail(error));
  }

  #fail(error: unknown): void {
    this.#failure ??= error;
    this.#wake();
  }

  async #until(condition: () => boolean): Promise<void> {
    while (this.#failure === undefined && !condition()) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    if (this.#failure !== undefined) throw this.#failure;
  }
}
