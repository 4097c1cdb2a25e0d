import type { MessagePort } from "node:worker_threads";
import type { ErrorCode } from "../model/errors.js";
import type { SharedMerge, Stripe } from "../storage/merge-helper.js";
import type { Findings, Task } from "./findings.js";
import type { BuilderOptions } from "./segment-builder.js";

export interface WorkerData {
  readonly options: BuilderOptions;
  /** The memory of its segments comes back here, ahead of the batches that wait. */
  readonly spares: MessagePort;
}

/** Documents that go to a worker together. Their bodies stand end to end. */
export interface Batch {
  readonly bodies: Uint8Array<ArrayBuffer>;
  readonly tasks: Task[];
  readonly ends: number[];
}

/** To a worker: a batch, the word that none will follow, and then a call for a stripe of the commit's merge. */
export type Request = Batch | "finish" | StripeRequest;

export interface StripeRequest {
  /** Comes with the first request of each merge. */
  readonly merge: SharedMerge | undefined;
  readonly spare: ArrayBuffer | undefined;
}

/** From a worker, one when it has started and one for each request. The room of a batch's bodies comes back for reuse. */
export type Reply =
  | { readonly findings: Findings; readonly spent?: Uint8Array<ArrayBuffer> }
  | { readonly stripe: Stripe }
  | { readonly failure: { readonly code: ErrorCode; readonly message: string } };

export function bodyOf({ bodies, ends }: Batch, index: number): Uint8Array {
  return bodies.subarray(index === 0 ? 0 : ends[index - 1], ends[index]);
}
