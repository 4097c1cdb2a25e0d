// Converters work in threads, so that they neither hold up the indexer nor outlast FilterTimeout: a thread can be ended.
import { addAbortListener } from "node:events";
import type { Worker } from "node:worker_threads";
import { messageOf } from "../model/errors.js";
import { startWorker } from "../model/package-file.js";
import type { Host, Input } from "./converters/conversion.js";
import type { ConversionOptions, Converted } from "./converters/convert-document.js";
import { FilterError, ForeignFormatError } from "./failures.js";
import type { FilterJob } from "./filter-job.js";
import type { ConvertedFormat } from "./formats.js";

export interface ConversionRequest {
  readonly input: Input;
  readonly format: ConvertedFormat;
  readonly options: ConversionOptions;
}

export type HostCall = { [Name in keyof Host]: { name: Name; args: Parameters<Host[Name]> } }[keyof Host];
export type ToThread = ConversionRequest | { readonly answer: unknown } | { readonly refusal: string };
export type FromThread =
  | { readonly call: HostCall }
  | { readonly converted: Converted }
  | { readonly failure: string; readonly isForeign: boolean };

/** V8 would let each thread's young generation grow to 48 MB, which gains a converter little. */
const YOUNG_GENERATION_MB = 6;

/** Threads start when they are first needed, and keep the libraries that they have loaded. */
export class ConverterThreads {
  readonly #idle: Worker[] = [];
  readonly #waiting: (() => void)[] = [];
  #free: number;

  constructor(size: number) {
    this.#free = size;
  }

  /** Transfers the input's ArrayBuffer to the thread, so the caller cannot use it afterwards. */
  async convert(request: ConversionRequest, host: Host, job: FilterJob): Promise<Converted> {
    job.stopClock();
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      job.throwIfStopped();
      job.restartClock();
      return await this.#convertIn(this.#idle.pop() ?? startThread(), request, host, job);
    } finally {
      const next = this.#waiting.shift();
      if (next === undefined) this.#free++;
      else next();
    }
  }

  /** For when no conversion is under way. */
  async close(): Promise<void> {
    await Promise.all(this.#idle.splice(0).map((thread) => thread.terminate()));
  }

  async #convertIn(thread: Worker, request: ConversionRequest, host: Host, job: FilterJob): Promise<Converted> {
    const send = (message: ToThread): void => thread.postMessage(message);
    let hostCall: Promise<void> | undefined;
    let abortListener: Disposable | undefined;
    const reply = await new Promise<Exclude<FromThread, { call: HostCall }> | Error>((resolve) => {
      abortListener = addAbortListener(job.signal, () => resolve(new FilterError(`the converter ${job.whyStopped}`)));
      thread.on("error", (error) => resolve(new FilterError(`the converter failed (${messageOf(error)})`)));
      thread.on("message", (message: FromThread) => {
        if (!("call" in message)) return resolve(message);
        hostCall = Reflect.apply(host[message.call.name], host, message.call.args).then(
          (answer: unknown) => send({ answer }),
          (error: unknown) => send({ refusal: messageOf(error) }),
        );
      });
      thread.ref();
      thread.postMessage(request, [request.input.bytes.buffer as ArrayBuffer]);
    });
    abortListener?.[Symbol.dispose]();
    thread
      .removeAllListeners("message")
      .removeAllListeners("error")
      .on("error", () => {});
    if (reply instanceof Error) {
      await Promise.all([thread.terminate(), hostCall]);
      throw reply;
    }
    thread.unref();
    this.#idle.push(thread);
    if ("failure" in reply) throw new (reply.isForeign ? ForeignFormatError : FilterError)(reply.failure);
    return reply.converted;
  }
}

function startThread(): Worker {
  // A library's chatter must not reach stdout, which may be carrying JSON.
  const options = { stdout: true, stderr: true, resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB } };
  return startWorker("converter-worker", options);
}
