// A thread that converts one document at a time. See converter-threads.ts.
import { parentPort } from "node:worker_threads";
import { messageOf } from "../model/errors.js";
import type { FromThread, HostCall, ToThread } from "./converter-threads.js";
import { bufferOf, type Host } from "./converters/conversion.js";
import { convertDocument } from "./converters/convert-document.js";
import { FilterError, ForeignFormatError } from "./failures.js";

let waiting: { resolve(answer: never): void; reject(error: Error): void } | undefined;

function send(message: FromThread): void {
  parentPort?.postMessage(message);
}

function ask<Answer>(call: HostCall): Promise<Answer> {
  return new Promise((resolve, reject) => {
    waiting = { resolve, reject };
    send({ call });
  });
}

// Bytes are copied first: postMessage would clone the whole ArrayBuffer behind a view.
const host: Host = {
  run: (...args) => ask({ name: "run", args }),
  temporaryFile: (bytes, suffix) => ask({ name: "temporaryFile", args: [new Uint8Array(bytes), suffix] }),
  filter: (path, bytes) => ask({ name: "filter", args: [path, new Uint8Array(bytes)] }),
  restartClock: () => ask({ name: "restartClock", args: [] }),
};

parentPort?.on("message", (message: ToThread) => {
  if ("answer" in message) waiting?.resolve(message.answer as never);
  else if ("refusal" in message) waiting?.reject(new FilterError(message.refusal));
  else {
    const { input, format, options } = message;
    convertDocument({ ...input, bytes: bufferOf(input.bytes) }, format, options, host).then(
      (converted) => send({ converted }),
      (error: unknown) => send({ failure: messageOf(error), isForeign: error instanceof ForeignFormatError }),
    );
  }
});
