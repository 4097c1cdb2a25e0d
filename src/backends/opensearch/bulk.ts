import { SwishError } from "../../model/errors.js";
import { backOff, type Cluster, type Fault, isTransient, type Json, reasonOf } from "./cluster.js";
import type { DataIndex } from "./data-index.js";
import { loadingAlias } from "./layout.js";
import { Output } from "./output.js";
import { documentIn } from "./source.js";

const BYTES_PER_REQUEST = 2 << 20;
const REQUESTS_PER_NODE = 2;
/** So much may wait. It keeps the cluster busy while the next segment is made, and the writer busy while a new index starts. */
const QUEUED_BYTES = 24 << 20;
const [NOT_FOUND, CONFLICT] = [404, 409];

/** Its lines in a bulk request. */
export type Operation = Uint8Array;

/** The lines of operations, end to end. There is no object for each, since a load holds many for a while. */
class Batch {
  readonly output = new Output();
  readonly ends: number[] = [];

  add(operation: Operation): void {
    this.output.append(operation);
    this.ends.push(this.output.length);
  }

  /** Those of the operations from `first` up to `end`. */
  lines(first: number, end = first + 1): Buffer {
    return this.output.bytes.subarray(this.ends[first - 1] ?? 0, this.ends[end - 1]);
  }

  clear(): this {
    this.output.length = 0;
    this.ends.length = 0;
    return this;
  }
}

interface Outcome {
  readonly status: number;
  readonly error?: Fault;
}

function operation(action: string, id: string, body?: Json): Operation {
  return Buffer.from(`${JSON.stringify({ [action]: { _id: id } })}\n${body ? `${JSON.stringify(body)}\n` : ""}`);
}

export function putting(id: string, source: Json): Operation {
  return operation("index", id, source);
}

export function changing(id: string, fields: Json): Operation {
  return operation("update", id, { doc: fields });
}

export function deleting(id: string): Operation {
  return operation("delete", id);
}

/** Sends operations in requests of a bounded size, a few at a time and in no fixed order. Every item is checked. */
export class BulkWriter {
  /** Whether a document has found its id taken, and was sent again as a later one with that path. */
  hasMetRival = false;
  readonly #cluster: Cluster;
  readonly #index: DataIndex;
  readonly #mayWrite: () => Promise<void>;
  /** Those that are under way or queued. */
  readonly #running = new Set<Promise<void>>();
  readonly #queue: (() => void)[] = [];
  #queuedBytes = 0;
  #freeTurns: number;
  readonly #spare: Batch[] = [];
  #waiting = new Batch();
  #failure: { readonly error: unknown } | undefined;

  /** `mayWrite` comes before each request, and throws if the run must stop. */
  constructor(index: DataIndex, mayWrite: () => Promise<void>) {
    this.#cluster = index.cluster;
    this.#index = index;
    this.#mayWrite = mayWrite;
    this.#freeTurns = REQUESTS_PER_NODE * index.cluster.url.nodes.length;
  }

  /** Copies the operations. Waits while the cluster has enough to do. */
  async add(operations: Iterable<Operation>): Promise<void> {
    for (const each of operations) {
      this.#waiting.add(each);
      if (this.#waiting.output.length >= BYTES_PER_REQUEST) await this.#dispatch();
    }
  }

  /** Waits until all that was added has been written. */
  async drain(): Promise<void> {
    if (this.#waiting.ends.length > 0) await this.#dispatch();
    await this.settled();
    if (this.#failure) throw this.#failure.error;
  }

  /** The same, and then gives every shard a new stamp. */
  async stamp(): Promise<void> {
    await this.drain();
    await this.add((await this.#index.restamp()).map(([id, source]) => putting(id, source)));
    await this.drain();
  }

  /** Waits until searches see all that was added. */
  async refresh(): Promise<void> {
    await this.stamp();
    await this.#index.refresh();
  }

  /** Waits for the requests under way, however they end. */
  async settled(): Promise<void> {
    await Promise.all(this.#running);
  }

  async #dispatch(): Promise<void> {
    while (this.#queuedBytes >= QUEUED_BYTES) await Promise.race(this.#running);
    if (this.#failure) throw this.#failure.error;
    const request: Promise<void> = this.#writeInTurn(this.#waiting).finally(() => this.#running.delete(request));
    this.#running.add(request);
    this.#waiting = this.#spare.pop() ?? new Batch();
    this.#waiting.output.makeRoom(BYTES_PER_REQUEST);
    // The request leaves only when the event loop gets a turn.
    await new Promise(setImmediate);
  }

  async #writeInTurn(batch: Batch): Promise<void> {
    if (this.#freeTurns > 0) this.#freeTurns--;
    else {
      this.#queuedBytes += batch.output.length;
      await new Promise<void>((start) => this.#queue.push(start));
      this.#queuedBytes -= batch.output.length;
    }
    try {
      await this.#write(batch);
      if (batch.output.length < 2 * BYTES_PER_REQUEST) this.#spare.push(batch.clear());
    } catch (error) {
      this.#failure ??= { error };
    }
    const next = this.#queue.shift();
    if (next) next();
    else this.#freeTurns++;
  }

  async #write(batch: Batch): Promise<void> {
    let since: number | undefined;
    for (let left = batch, attempt = 0; left.ends.length > 0 && !this.#failure; ) {
      const again = new Batch();
      let trouble: Fault | undefined;
      for (const [place, { status, error }] of (await this.#send(left, 0, left.ends.length)).entries()) {
        if (error === undefined && (status < 300 || status === NOT_FOUND)) continue;
        const fault = error ?? { reason: `HTTP status ${status}` };
        const lines = left.lines(place);
        const asLater = status === CONFLICT && documentIn(lines)?.asLater;
        if (asLater) this.hasMetRival = true;
        else if (status === CONFLICT || isTransient(status, error)) trouble = fault;
        else throw this.#refusal(documentIn(lines)?.path, status, fault);
        again.add(asLater || lines);
      }
      if (trouble) {
        if (since === undefined || again.ends.length < left.ends.length) since = Date.now();
        if (Date.now() - since > this.#cluster.patience) throw this.#cluster.failure(reasonOf(trouble));
        await backOff(attempt++);
      }
      left = again;
    }
  }

  /** Gives an outcome for each of the operations from `first` up to `end`. */
  async #send(batch: Batch, first: number, end: number): Promise<Outcome[]> {
    await this.#mayWrite();
    const { status, body } = await this.#cluster.send<{ items?: Record<string, Outcome>[] }>({
      method: "POST",
      // Through an alias, or else a write to an index that has been deleted would make a new one.
      path: `/${loadingAlias(this.#index.name)}/_bulk`,
      query: { require_alias: true, filter_path: "error,items.*.status,items.*.error" },
      body: batch.lines(first, end),
      allow: [413],
    });
    if (status === 413) {
      // A proxy or a hosted cluster may take less than OpenSearch does.
      if (end - first === 1) return [{ status, error: { reason: "it is larger than a request may be" } }];
      const half = (first + end) >> 1;
      return [...(await this.#send(batch, first, half)), ...(await this.#send(batch, half, end))];
    }
    if (body.items?.length !== end - first) throw this.#cluster.failure("it did not answer for every document");
    return body.items.map((item) => Object.values(item)[0]);
  }

  #refusal(path: string | undefined, status: number, fault: Fault): SwishError {
    if (path === undefined || ![400, 413].includes(status)) return this.#cluster.failure(reasonOf(fault));
    const cure = "Leave it out, or set TruncateDocSize";
    return new SwishError("bad-document", `OpenSearch refused '${path}': ${reasonOf(fault)}. ${cure}`);
  }
}
