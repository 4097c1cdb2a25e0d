import { statedCharset } from "../config/document-types.js";
import type { Schema } from "../config/schema.js";
import { needsDetector } from "../decoding/to-utf8.js";
import { SwishError } from "../model/errors.js";
import { compileModule } from "../model/web-assembly.js";
import type { MergeHelper } from "../storage/merge-helper.js";
import { documentMemoryOf } from "./document-memory.js";
import { type Findings, memoryOf, type Task } from "./findings.js";
import type { RunOptions } from "./run-options.js";
import { type BuilderOptions, SegmentBuilder } from "./segment-builder.js";
import { WorkerPool } from "./worker-pool.js";

/** More threads than this outrun the one that reads the input. */
const MOST_DEFAULT_JOBS = 4;
/** A server takes far longer to invert a thread's work than the thread to do it, and may be on this machine. */
const CORES_PER_FORWARD_JOB = 2;
/** Larger segments save no time, since the commit joins them anyway. */
const DEFAULT_MEGABYTES_PER_JOB = 15;
/** The kernel has 4 GB of addresses in all. */
const MOST_MEGABYTES_PER_JOB = 256;

/** Work is counted in bytes, and each document costs this many more. */
const WORK_PER_DOCUMENT = 1000;
/** A byte is this much more work where pages are read by their elements, and words are stemmed. */
const WORK_OF_SITE = 3;
/** After this much work a thread starts, which takes as long as a few megabytes more. */
const WORK_BEFORE_START = 2 << 20;
/** Unless `jobs` is given, less than this stays on one thread: a second must warm up, and its segment be joined. */
const WORK_WITHOUT_WORKERS = 10 << 20;
/** A body of this share of its limit on memory stays on this thread, which spares a copy and takes them one at a time. */
const HUGE_SHARE = 1 / 16;
const WORK_BETWEEN_PAUSES = 1 << 19;

interface Delivery {
  readonly findings: Findings;
  /** Takes a segment's memory once it has been written out. */
  giveBack(memory: ArrayBuffer): void;
}

export function jobsOf({ jobs, tracer }: Pick<RunOptions, "jobs" | "tracer">, coresPerJob = 1): number {
  if (tracer) return 1;
  const cores = process.getBuiltinModule("node:os").availableParallelism();
  return jobs ?? Math.min(Math.ceil(cores / coresPerJob), MOST_DEFAULT_JOBS);
}

/**
 * Turns documents into segments. Workers take all that they can, and this thread does the rest, which is what holds
 * back a fast source. Wait for each call before the next.
 */
export class Analysis {
  readonly #builderOptions: BuilderOptions;
  readonly #pool: WorkerPool | undefined;
  readonly #deliver: (findings: Findings) => Promise<void>;
  readonly #undelivered: Delivery[] = [];
  readonly #spares: ArrayBuffer[] = [];
  /** The detector of encodings takes 45 MB in each thread that loads it. Beside the converters, only this one may. */
  readonly #hasOneDetector: boolean;
  readonly #workWithoutWorkers: number;
  readonly #weight: number;
  #builder: SegmentBuilder | undefined;
  #work = 0;
  #nextPause = WORK_BETWEEN_PAUSES;
  #failure: SwishError | undefined;
  #wake = (): void => {};

  constructor(schema: Schema, options: RunOptions, forward: boolean, deliver: (findings: Findings) => Promise<void>) {
    const jobs = jobsOf(options, forward ? CORES_PER_FORWARD_JOB : 1);
    const megabytes = Math.min(
      (options.memoryMegabytes ?? DEFAULT_MEGABYTES_PER_JOB * Math.max(jobs, 2)) / jobs,
      MOST_MEGABYTES_PER_JOB,
    );
    this.#deliver = deliver;
    this.#workWithoutWorkers = options.jobs === undefined ? WORK_WITHOUT_WORKERS : WORK_BEFORE_START;
    this.#weight = schema.content.mainContent && schema.words.language !== undefined ? WORK_OF_SITE : 1;
    this.#hasOneDetector = jobs > 1 && schema.build?.converters === true && statedCharset(schema.content) === undefined;
    this.#builderOptions = {
      kernel: compileModule("kernel"),
      schema,
      warnLevel: options.settings.parserWarnLevel,
      budgetBytes: Math.ceil(megabytes * 2 ** 20),
      documentMemory: documentMemoryOf(options),
      forward,
      tracer: options.tracer,
    };
    if (jobs === 1) return;
    this.#pool = new WorkerPool(this.#builderOptions, jobs - 1, {
      findings: (findings, giveBack) => {
        this.#undelivered.push({ findings, giveBack });
        this.#wake();
      },
      failure: (error) => this.#fail(error),
    });
  }

  /** The body may be reused as soon as this returns. */
  add(task: Task, body: Uint8Array): Promise<void> | undefined {
    const backlog = this.#builder?.isFull ? "long" : "short";
    const isHuge = body.length > HUGE_SHARE * this.#builderOptions.documentMemory.bytes;
    const staysHere = isHuge || (this.#hasOneDetector && needsDetector(body, task));
    if (this.#work >= WORK_BEFORE_START) this.#pool?.warmUp();
    if (this.#work < this.#workWithoutWorkers || staysHere || !this.#pool?.offer(task, body, backlog)) {
      this.#builder ??= new SegmentBuilder(this.#builderOptions, () => this.#spares.pop());
      this.#builder.add(task, body);
      if (this.#builder.hasNews) this.#takeFindings(this.#builder);
    }
    this.#work += this.#weight * (body.length + WORK_PER_DOCUMENT);
    if (this.#work >= this.#nextPause) return this.#pause();
    return this.#undelivered.length > 0 ? this.#deliverAll() : undefined;
  }

  /** Resolves when all findings have been delivered. */
  async finish(): Promise<void> {
    this.#pool?.finish();
    this.#builder?.endSegment();
    if (this.#builder) this.#takeFindings(this.#builder);
    // The commit can use its memory.
    this.#builder = undefined;
    this.#spares.length = 0;
    for (await this.#deliverAll(); this.#pool?.isIdle === false; await this.#deliverAll()) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  /** Call it after `finish`. */
  readonly helpToMerge: MergeHelper = (merge) => this.#pool?.helpToMerge(merge);

  /** Ends the workers. Safe at any time, and more than once. */
  async stop(): Promise<void> {
    const reason = new SwishError("aborted", "Indexing was stopped.");
    this.#fail(reason);
    await this.#pool?.stop(reason);
  }

  #takeFindings(builder: SegmentBuilder): void {
    this.#undelivered.push({ findings: builder.takeFindings(), giveBack: (memory) => this.#spares.push(memory) });
  }

  /** Lets in signals and the workers' replies, which a source that never waits would keep out. */
  async #pause(): Promise<void> {
    this.#nextPause = this.#work + WORK_BETWEEN_PAUSES;
    await new Promise(setImmediate);
    await this.#deliverAll();
  }

  async #deliverAll(): Promise<void> {
    for (;;) {
      if (this.#failure) throw this.#failure;
      const delivery = this.#undelivered.shift();
      if (delivery === undefined) return;
      await this.#deliver(delivery.findings);
      for (const segment of delivery.findings.segments) delivery.giveBack(memoryOf(segment));
    }
  }

  #fail(error: SwishError): void {
    this.#failure ??= error;
    this.#wake();
  }
}
