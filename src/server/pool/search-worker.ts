// A searching thread. It works on many jobs at once, since a long search gives way to the others.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { messageOf, SwishError } from "../../model/errors.js";
import { QueryFault } from "../../query/query-fault.js";
import type { NamedIndex } from "../index-names.js";
import { FollowedIndexes } from "./followed-indexes.js";
import { JobQueue } from "./job-queue.js";
import type { Failure, Job, Operations, PoolMessage, ThreadMessage } from "./messages.js";

const port = parentPort as MessagePort;

function send(message: ThreadMessage): void {
  port.postMessage(message);
}

function failureOf(error: unknown): Failure {
  const code = error instanceof SwishError ? error.code : "server-failed";
  return { code, message: messageOf(error), offset: error instanceof QueryFault ? error.offset : undefined };
}

function operationsOn(served: FollowedIndexes): Operations {
  return {
    search: (query, { indexes, ...options }) =>
      served.use(indexes, async (index, names) => {
        const { parsed: _, ...found } = await index.search(query, options);
        const locations = index.headers.map(({ location }) => location);
        return { ...found, hits: found.hits.map((hit) => ({ ...hit, index: names[locations.indexOf(hit.index)] })) };
      }),
    complete: (prefix, { indexes, ...options }) => served.use(indexes, (index) => index.complete(prefix, options)),
    sizes: (paths) =>
      served.use(undefined, (index) => Promise.all(paths.map(async (path) => (await index.document(path))?.size))),
  };
}

async function perform(operations: Operations, { id, operation, parameters }: Job): Promise<void> {
  try {
    send({ kind: "done", id, result: await Reflect.apply(operations[operation], undefined, parameters) });
  } catch (error) {
    send({ kind: "failed", id, failure: failureOf(error) });
  }
}

function serve(served: FollowedIndexes): void {
  const operations = operationsOn(served);
  const queue = new JobQueue();
  const close = async (): Promise<void> => {
    await served.close();
    setImmediate(() => port.close());
  };
  port.on("message", (message: PoolMessage) => {
    queue.add(message === "close" ? close : () => perform(operations, message));
  });
}

FollowedIndexes.open(workerData as readonly NamedIndex[], (indexes) => send({ kind: "state", indexes })).then(
  serve,
  (error: unknown) => send({ kind: "cannot-open", failure: failureOf(error) }),
);
