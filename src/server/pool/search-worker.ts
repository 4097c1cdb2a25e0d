// A searching thread. It works on many jobs at once, since a long search gives way to the others.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { type Index, openIndex } from "../../library/open-index.js";
import { messageOf, SwishError } from "../../model/errors.js";
import { QueryError } from "../../search/query-error.js";
import type { NamedIndex } from "../index-names.js";
import { FollowedIndex } from "./followed-index.js";
import type { Failure, Job, Operations, PoolMessage, ThreadMessage } from "./messages.js";

const port = parentPort as MessagePort;
const named = workerData as readonly NamedIndex[];
const names = named.map(({ name }) => name);
const locations = named.map(({ location }) => location);

function send(message: ThreadMessage): void {
  port.postMessage(message);
}

function failureOf(error: unknown): Failure {
  const code = error instanceof SwishError ? error.code : "server-failed";
  return { code, message: messageOf(error), offset: error instanceof QueryError ? error.offset : undefined };
}

function operationsOn(index: Index): Operations {
  const opened = index.headers.map(({ location }) => location);
  const located = (chosen?: readonly string[]): string[] | undefined =>
    chosen && opened.filter((_, position) => chosen.includes(names[position]));
  return {
    async search(query, options) {
      const { parsed: _, ...found } = await index.search(query, { ...options, indexes: located(options.indexes) });
      return { ...found, hits: found.hits.map((hit) => ({ ...hit, index: names[opened.indexOf(hit.index)] })) };
    },
    complete: (prefix, options) => index.complete(prefix, { ...options, indexes: located(options.indexes) }),
    sizes: (paths) => Promise.all(paths.map(async (path) => (await index.document(path))?.size)),
  };
}

function announce(index: Index, problem?: string): void {
  const indexes = index.headers.map(({ location: _, ...header }, position) => ({ name: names[position], header }));
  send({ kind: "state", state: { indexes, problem } });
}

async function perform(followed: FollowedIndex, { id, operation, parameters }: Job): Promise<void> {
  try {
    const result = await followed.use((index) => Reflect.apply(operationsOn(index)[operation], undefined, parameters));
    send({ kind: "done", id, result });
  } catch (error) {
    send({ kind: "failed", id, failure: failureOf(error) });
  }
}

function serve(opened: Index): void {
  const followed = new FollowedIndex(locations, opened, announce);
  port.on("message", (message: PoolMessage) => {
    if (message === "close") followed.close().finally(() => setImmediate(() => port.close()));
    else perform(followed, message);
  });
}

openIndex(locations).then(serve, (error: unknown) => send({ kind: "cannot-open", failure: failureOf(error) }));
