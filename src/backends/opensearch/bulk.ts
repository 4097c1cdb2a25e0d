import { SwishError } from "../../model/errors.js";
import { backOff, type Cluster, type Fault, isTransient, type Json, reasonOf } from "./cluster.js";
import { loadingAlias } from "./layout.js";

const BYTES_PER_REQUEST = 2 << 20;
const REQUESTS_PER_NODE = 2;
const [NOT_FOUND, CONFLICT] = [404, 409];

export interface Operation {
  /** Its lines in a bulk request. */
  readonly lines: Buffer;
  /** The document that it adds, for messages. */
  readonly path?: string;
  /** What to send instead if the id is taken. */
  onConflict?(): Operation;
}

interface Outcome {
  readonly status: number;
  readonly error?: Fault;
}

function operation(action: string, id: string, body?: Json): Operation {
  return {
    lines: Buffer.from(`${JSON.stringify({ [action]: { _id: id } })}\n${body ? `${JSON.stringify(body)}\n` : ""}`),
  };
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
  readonly #cluster: Cluster;
  readonly #index: string;
  readonly #mayWrite: () => Promise<void>;
  readonly #running = new Set<Promise<void>>();
  #waiting: Operation[] = [];
  #bytes = 0;
  #failure: { readonly error: unknown } | undefined;

  /** `mayWrite` comes before each request, and throws if the run must stop. */
  constructor(cluster: Cluster, index: string, mayWrite: () => Promise<void>) {
    this.#cluster = cluster;
    this.#index = index;
    this.#mayWrite = mayWrite;
  }

  /** Waits while the cluster has enough to do. */
  async add(operations: Iterable<Operation>): Promise<void> {
    for (const each of operations) {
      this.#waiting.push(each);
      this.#bytes += each.lines.length;
      if (this.#bytes >= BYTES_PER_REQUEST) await this.#dispatch();
    }
  }

  /** Waits until all that was added has been written, and searches see it. */
  async refresh(): Promise<void> {
    if (this.#waiting.length > 0) await this.#dispatch();
    await this.settled();
    if (this.#failure) throw this.#failure.error;
    await this.#cluster.refresh(this.#index);
  }

  /** Waits for the requests under way, however they end. */
  async settled(): Promise<void> {
    await Promise.all(this.#running);
  }

  async #dispatch(): Promise<void> {
    while (this.#running.size >= REQUESTS_PER_NODE * this.#cluster.url.nodes.length) await Promise.race(this.#running);
    if (this.#failure) throw this.#failure.error;
    const request: Promise<void> = this.#write(this.#waiting)
      .catch((error: unknown) => {
        this.#failure ??= { error };
      })
      .finally(() => this.#running.delete(request));
    this.#running.add(request);
    this.#waiting = [];
    this.#bytes = 0;
    // The request leaves only when the event loop gets a turn.
    await new Promise(setImmediate);
  }

  async #write(operations: readonly Operation[]): Promise<void> {
    let since: number | undefined;
    for (let left = operations, attempt = 0; left.length > 0 && !this.#failure; ) {
      const again: Operation[] = [];
      let trouble: Fault | undefined;
      for (const [place, { status, error }] of (await this.#send(left)).entries()) {
        const { path, onConflict } = left[place];
        if (error === undefined && (status < 300 || status === NOT_FOUND)) continue;
        if (status === CONFLICT && onConflict) again.push(onConflict());
        else if (status === CONFLICT || isTransient(status, error)) {
          again.push(left[place]);
          trouble = error ?? { reason: `HTTP status ${status}` };
        } else throw this.#refusal(path, status, error ?? { reason: `HTTP status ${status}` });
      }
      if (trouble) {
        if (since === undefined || again.length < left.length) since = Date.now();
        if (Date.now() - since > this.#cluster.patience) throw this.#cluster.failure(reasonOf(trouble));
        await backOff(attempt++);
      }
      left = again;
    }
  }

  /** Gives an outcome for each operation. */
  async #send(operations: readonly Operation[]): Promise<Outcome[]> {
    await this.#mayWrite();
    const { status, body } = await this.#cluster.send<{ items?: Record<string, Outcome>[] }>({
      method: "POST",
      // Through an alias, or else a write to an index that has been deleted would make a new one.
      path: `/${loadingAlias(this.#index)}/_bulk`,
      query: { require_alias: true, filter_path: "error,items.*.status,items.*.error" },
      body: Buffer.concat(operations.map(({ lines }) => lines)),
      allow: [413],
    });
    if (status === 413) {
      // A proxy or a hosted cluster may take less than OpenSearch does.
      if (operations.length === 1) return [{ status, error: { reason: "it is larger than a request may be" } }];
      const half = operations.length >> 1;
      return [...(await this.#send(operations.slice(0, half))), ...(await this.#send(operations.slice(half)))];
    }
    if (body.items?.length !== operations.length) throw this.#cluster.failure("it did not answer for every document");
    return body.items.map((item) => Object.values(item)[0]);
  }

  #refusal(path: string | undefined, status: number, fault: Fault): SwishError {
    if (path === undefined || ![400, 413].includes(status)) return this.#cluster.failure(reasonOf(fault));
    const cure = "Leave it out, or set TruncateDocSize";
    return new SwishError("bad-document", `OpenSearch refused '${path}': ${reasonOf(fault)}. ${cure}`);
  }
}
