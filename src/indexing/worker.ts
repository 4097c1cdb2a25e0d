// A thread that makes segments of the batches that it is sent, and then helps to join them.
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { SwishError } from "../model/errors.js";
import { StripeEncoder } from "../storage/commit/merge-terms.js";
import { type Batch, bodyOf, type Reply, type Request, type StripeRequest, type WorkerData } from "./batch.js";
import { memoryOf } from "./findings.js";
import { SegmentBuilder } from "./segment-builder.js";

const { options, spares } = workerData as WorkerData;
const builder = new SegmentBuilder(options, () => receiveMessageOnPort(spares)?.message);
let encoder: StripeEncoder;

function reply(message: Reply, moved: readonly ArrayBufferLike[] = []): void {
  parentPort?.postMessage(message, moved as ArrayBuffer[]);
}

function sendFindings(spent?: Batch["bodies"]): void {
  const findings = builder.takeFindings();
  reply({ findings, spent }, [...(spent ? [spent.buffer] : []), ...findings.segments.map(memoryOf)]);
}

function index(batch: Batch | "finish"): void {
  if (batch === "finish") builder.endSegment();
  else for (const [place, task] of batch.tasks.entries()) builder.add(task, bodyOf(batch, place));
  sendFindings(batch === "finish" ? undefined : batch.bodies);
}

function encodeStripe({ merge, spare }: StripeRequest): void {
  if (merge) encoder = new StripeEncoder(merge);
  const stripe = encoder.next(spare);
  reply({ stripe }, [stripe.memory]);
}

parentPort?.on("message", (request: Request) => {
  try {
    if (request === "finish" || "tasks" in request) index(request);
    else encodeStripe(request);
  } catch (error) {
    if (!(error instanceof SwishError)) throw error;
    reply({ failure: { code: error.code, message: error.message } });
  }
});
sendFindings();
