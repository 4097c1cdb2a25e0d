import type { MessagePort, Worker } from "node:worker_threads";
import { messageOf, SwishError } from "../model/errors.js";
import { startWorker } from "../model/package-file.js";
import type { MergeHelper, SharedMerge, Stripe } from "../storage/merge-helper.js";
import type { Batch, Reply, Request, WorkerData } from "./batch.js";
import type { Findings, Task } from "./findings.js";
import type { BuilderOptions } from "./segment-builder.js";

const BATCH_BYTES = 1 << 20;
const BATCH_DOCUMENTS = 1000;
/** A short backlog lets the threads end together. A long one lasts while the main thread ends a segment of its own. */
const BATCHES_PER_WORKER = { short: 3, long: 6 };
/** Little outlives a document, so more would only take memory. */
const YOUNG_GENERATION_MEGABYTES = 6;
type Backlog = keyof typeof BATCHES_PER_WORKER;

interface Member {
  readonly worker: Worker;
  readonly spares: MessagePort;
  unanswered: number;
  hasStarted: boolean;
  hasWorked: boolean;
}

export interface PoolListener {
  findings(findings: Findings, giveBack: (memory: ArrayBuffer) => void): void;
  failure(error: SwishError): void;
}

/** Worker threads that take documents in batches. Each starts when those before it are busy. */
export class WorkerPool {
  readonly #options: BuilderOptions;
  readonly #size: number;
  readonly #listener: PoolListener;
  readonly #members: Member[] = [];
  readonly #spare: Uint8Array<ArrayBuffer>[] = [];
  /** The stripes that have been asked for, in order. */
  readonly #stripes: { resolve(stripe: Stripe): void; reject(error: SwishError): void }[] = [];
  #failure: SwishError | undefined;
  #filling: { readonly batch: Batch; readonly member: Member } | undefined;

  constructor(options: BuilderOptions, size: number, listener: PoolListener) {
    this.#options = options;
    this.#size = size;
    this.#listener = listener;
  }

  get isIdle(): boolean {
    return this.#members.every(({ hasWorked, unanswered }) => !hasWorked || unanswered === 0);
  }

  /** Gives the first worker time to start before it is needed. */
  warmUp(): void {
    if (this.#members.length === 0) this.#startWorker();
  }

  /** Copies the document for a worker, unless all have enough to do. */
  offer(task: Task, body: Uint8Array, backlog: Backlog): boolean {
    if (this.#filling && !hasRoom(this.#filling.batch, body.length)) this.#sendFilling();
    if (this.#filling === undefined) {
      const member = this.#freeMember(body.length, backlog);
      if (member === undefined) return false;
      member.hasWorked = true;
      const spare = body.length <= BATCH_BYTES ? this.#spare.pop() : undefined;
      const bodies = spare ?? new Uint8Array(Math.max(BATCH_BYTES, body.length));
      this.#filling = { member, batch: { bodies, tasks: [], ends: [] } };
    }
    const { bodies, tasks, ends } = this.#filling.batch;
    const used = ends.at(-1) ?? 0;
    bodies.set(body, used);
    tasks.push(task);
    ends.push(used + body.length);
    return true;
  }

  /** Asks for the last findings. The pool is idle once they have come. */
  finish(): void {
    this.#sendFilling();
    for (const member of this.#members) if (member.hasWorked) send(member, "finish");
  }

  /** For a pool that has finished. */
  helpToMerge(shared: SharedMerge): ReturnType<MergeHelper> {
    const member = this.#members.find(({ hasWorked }) => hasWorked);
    if (member === undefined) return undefined;
    let merge: SharedMerge | undefined = shared;
    return (spent) =>
      new Promise((resolve, reject) => {
        if (this.#failure) throw this.#failure;
        this.#stripes.push({ resolve, reject });
        // The batches are over, so their memory can hold the first stripes.
        const spare = spent ?? this.#spare.pop()?.buffer;
        member.worker.postMessage({ merge, spare } satisfies Request, spare ? [spare] : []);
        merge = undefined;
      });
  }

  /** `reason` is given to whoever waits for a stripe. */
  async stop(reason: SwishError): Promise<void> {
    this.#fail(reason);
    await Promise.all(this.#members.map(({ worker }) => worker.terminate()));
  }

  #freeMember(bodyLength: number, backlog: Backlog): Member | undefined {
    const [least] = this.#members.toSorted((a, b) => a.unanswered - b.unanswered);
    if (least?.unanswered === 0) return least;
    if (this.#members.length < this.#size && this.#members.every(({ hasStarted }) => hasStarted)) {
      return this.#startWorker();
    }
    // A backlog for a worker that is still starting would hold up a small run; one of huge documents would fill memory.
    const batches = least.hasStarted || backlog === "long" ? BATCHES_PER_WORKER[backlog] : 2;
    const depth = (batches * BATCH_BYTES) / Math.max(BATCH_BYTES, bodyLength);
    return least.unanswered < depth ? least : undefined;
  }

  #sendFilling(): void {
    if (this.#filling) send(this.#filling.member, this.#filling.batch);
    this.#filling = undefined;
  }

  #startWorker(): Member {
    const { MessageChannel } = process.getBuiltinModule("node:worker_threads");
    const { port1, port2 } = new MessageChannel();
    const worker = startWorker("indexing-worker", {
      workerData: { options: this.#options, spares: port2 } satisfies WorkerData,
      transferList: [port2],
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MEGABYTES },
    });
    const member = { worker, spares: port1, unanswered: 1, hasStarted: false, hasWorked: false };
    worker.on("message", (reply: Reply) => this.#receive(member, reply));
    worker.on("error", (cause) => {
      this.#fail(new SwishError("io", `An indexing thread failed: ${messageOf(cause)}`, { cause }));
    });
    this.#members.push(member);
    return member;
  }

  #receive(member: Member, reply: Reply): void {
    if ("failure" in reply) this.#fail(new SwishError(reply.failure.code, reply.failure.message));
    else if ("stripe" in reply) this.#stripes.shift()?.resolve(reply.stripe);
    else {
      member.unanswered--;
      member.hasStarted = true;
      if (reply.spent?.length === BATCH_BYTES) this.#spare.push(reply.spent);
      this.#listener.findings(reply.findings, (memory) => member.spares.postMessage(memory, [memory]));
    }
  }

  #fail(error: SwishError): void {
    this.#failure ??= error;
    for (const { reject } of this.#stripes.splice(0)) reject(error);
    this.#listener.failure(error);
  }
}

function hasRoom({ bodies, tasks, ends }: Batch, length: number): boolean {
  return tasks.length < BATCH_DOCUMENTS && (ends.at(-1) ?? 0) + length <= bodies.length;
}

function send(member: Member, request: Batch | "finish"): void {
  member.unanswered++;
  member.worker.postMessage(request, request === "finish" ? [] : [request.bodies.buffer]);
}
