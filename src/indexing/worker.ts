// A thread that makes segments of the batches that it is sent.
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { SwishError } from "../model/errors.js";
import { bodyOf, type Reply, type Request, type WorkerData } from "./batch.js";
import { SegmentBuilder } from "./segment-builder.js";

const { options, spares } = workerData as WorkerData;
const builder = new SegmentBuilder(options, () => receiveMessageOnPort(spares)?.message);

function reply(message: Reply, moved: readonly (Uint8Array | undefined)[] = []): void {
  parentPort?.postMessage(
    message,
    moved.flatMap((bytes) => (bytes ? [bytes.buffer as ArrayBuffer] : [])),
  );
}

parentPort?.on("message", (request: Request) => {
  try {
    if (request === "finish") builder.endSegment();
    else for (const [index, task] of request.tasks.entries()) builder.add(task, bodyOf(request, index));
    const findings = builder.takeFindings();
    const spent = request === "finish" ? undefined : request.bodies;
    reply({ findings, spent }, [spent, ...findings.segments]);
  } catch (error) {
    if (!(error instanceof SwishError)) throw error;
    reply({ failure: { code: error.code, message: error.message } });
  }
});
