// Requests to a cluster. A node that is down, busy or still taking over from another is waited for or passed by.
import { readFileSync } from "node:fs";
import { Agent } from "node:http";
import { Agent as SecureAgent } from "node:https";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "@opensearch-project/opensearch";
import { messageOf, SwishError } from "../../model/errors.js";
import { badUrl, loadDriver, serverFailure } from "../failures.js";
import { type ClusterUrl, parseClusterUrl } from "./cluster-url.js";

const CONNECT_MILLISECONDS = 5000;
const SOCKETS_PER_NODE = 8;
/** How often every node is tried before the cluster counts as unreachable. */
const CONNECTION_ROUNDS = 3;

/** Milliseconds to wait for one answer, and to retry transient errors. Indexing can wait out a manager's election. */
const LIMITS = {
  search: { timeout: 60_000, patience: 5000 },
  write: { timeout: 180_000, patience: 180_000 },
} as const;
type Purpose = keyof typeof LIMITS;

const TRANSIENT_STATUSES = [429, 502, 503, 504];
const TRANSIENT_CAUSES =
  /node_(not_connected|disconnected|closed)|(connect|send_request)_transport|no_shard_available|shard_not_found|illegal_index_shard_state|search_context_missing|rejected_execution|task_cancelled|Partial shards failure|missing shards/;

export type Json = Readonly<Record<string, unknown>>;

export interface Fault {
  readonly type?: string;
  readonly reason?: string;
  readonly index?: string;
  readonly caused_by?: Fault;
  readonly root_cause?: readonly Fault[];
}

export interface Request {
  readonly method: "GET" | "PUT" | "POST" | "DELETE";
  readonly path: string;
  readonly query?: Json;
  /** A Buffer holds the lines of a bulk request. */
  readonly body?: Json | Buffer;
  /** Statuses of errors that the caller deals with. */
  readonly allow?: readonly number[];
  readonly signal?: AbortSignal;
}

interface Response<Body> {
  readonly status: number;
  readonly body: Body & { readonly error?: Fault };
}

export interface Completeness {
  readonly timed_out?: boolean;
  readonly _shards?: { readonly total: number; readonly successful: number; readonly failed: number };
}

/** Whether the same request may succeed in a moment. */
export function isTransient(status: number, fault: Fault | undefined): boolean {
  return TRANSIENT_STATUSES.includes(status) || TRANSIENT_CAUSES.test(JSON.stringify(fault ?? ""));
}

export function reasonOf(fault: Fault): string {
  const cause = fault.caused_by ?? fault.root_cause?.find(({ reason }) => reason !== fault.reason);
  return `${fault.reason || fault.type}${cause ? `: ${reasonOf(cause)}` : ""}`;
}

/** Exponential back-off with jitter, so that writers who were refused together do not retry together. */
export function backOff(attempt: number): Promise<void> {
  return sleep(Math.min(50 * 2 ** attempt, 5000) * (1 + Math.random() / 2));
}

/**
 * An agent with a connect timeout. A machine that is off never refuses, and the system would keep trying for minutes.
 */
function agentFor(location: string, { secure, ca }: ClusterUrl): Agent {
  const options = { keepAlive: true, maxSockets: SOCKETS_PER_NODE };
  const agent = secure ? new SecureAgent({ ...options, ca: ca && readCertificates(location, ca) }) : new Agent(options);
  const connecting = agent as unknown as { createConnection(...settings: unknown[]): Socket };
  const connect = connecting.createConnection.bind(agent);
  connecting.createConnection = (...settings) => {
    const socket = connect(...settings);
    const giveUp = (): void => void (socket.connecting && socket.destroy(new Error("a node does not answer")));
    // A thread that was busy runs its timers before it learns of the connection.
    setTimeout(() => setImmediate(giveUp), CONNECT_MILLISECONDS).unref();
    return socket;
  };
  return agent;
}

function readCertificates(location: string, file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw badUrl(location, `the file after ca= cannot be read: ${messageOf(error)}`);
  }
}

export class Cluster {
  readonly location: string;
  readonly url: ClusterUrl;
  readonly purpose: Purpose;
  /** For how many milliseconds transient errors are retried. */
  patience: number;
  readonly #agent: Agent;
  readonly #client: Client;
  #closed = false;

  static async open(location: string, purpose: Purpose): Promise<Cluster> {
    const url = parseClusterUrl(location);
    const driver = await loadDriver("@opensearch-project/opensearch", () => import("@opensearch-project/opensearch"));
    return new Cluster(location, url, driver.Client, purpose);
  }

  private constructor(location: string, url: ClusterUrl, Driver: typeof Client, purpose: Purpose) {
    const limits = LIMITS[purpose];
    this.purpose = purpose;
    this.location = location;
    this.url = url;
    this.patience = limits.patience;
    this.#agent = agentFor(location, url);
    this.#client = new Driver({
      nodes: url.nodes.map(({ host, port }) => `${url.secure ? "https" : "http"}://${host}:${port}`),
      auth: url.login,
      agent: () => this.#agent,
      // The client's own retries would hide a live node's refusal behind a dead node's silence.
      maxRetries: 0,
      requestTimeout: limits.timeout,
      // A ping to a node that is still down would keep a finished program waiting.
      resurrectStrategy: "optimistic",
    });
  }

  failure(reason: string): SwishError {
    return serverFailure(this.location, "The OpenSearch cluster", new Error(reason));
  }

  /** A request may be sent more than once, so each must be safe to repeat. */
  async send<Body>(request: Request, isComplete = (_body: Body): boolean => true): Promise<Response<Body>> {
    let since: number | undefined;
    for (let attempt = 0, unreached = 0; ; await backOff(attempt++)) {
      const response = await this.#askAnyNode<Body>(request);
      if (response instanceof Error) {
        if (response.name === "ConnectionError" && ++unreached < CONNECTION_ROUNDS) continue;
        const cure = /certificate/i.test(response.message) ? "Name its CA's file with ?ca=" : "Are its nodes running?";
        throw this.failure(`${response.message || "no node answers"}. ${cure}`);
      }
      unreached = 0;
      const { status, body } = response;
      const isPartial = status < 300 && !isComplete(body);
      if (!isPartial && (status < 300 || request.allow?.includes(status))) return response;
      since ??= Date.now();
      if ((isPartial || isTransient(status, body.error)) && Date.now() - since < this.patience) continue;
      throw isPartial ? this.failure("some shards did not answer. Are its nodes running?") : this.#refusal(response);
    }
  }

  #refusal({ status, body }: Response<unknown>): SwishError {
    if (status === 401) return this.failure("it wants another login. Set OPENSEARCH_USERNAME and OPENSEARCH_PASSWORD");
    if (/too_many_(nested_)?clauses/.test(JSON.stringify(body.error ?? ""))) {
      const message = "The query has more words than OpenSearch takes. Use fewer, or longer wildcards beside near";
      return new SwishError("unsupported", message);
    }
    const reason = typeof body.error === "object" ? reasonOf(body.error) : `HTTP status ${status}`;
    return this.failure(status === 503 ? `${reason}. Are its nodes running?` : reason);
  }

  /** The client turns to another node after a failure. The result is an error if none has answered. */
  async #askAnyNode<Body>(request: Request): Promise<Response<Body> | Error> {
    for (let left = this.url.nodes.length - 1; ; left--) {
      const response = await this.#exchange<Body>(request);
      if (left === 0 || !(response instanceof Error)) return response;
    }
  }

  #exchange<Body>({ method, path, query, body, signal }: Request): Promise<Response<Body> | Error> {
    if (this.#closed || signal?.aborted) throw new SwishError("aborted", "Stopped while waiting for the cluster");
    const content = Buffer.isBuffer(body) ? { bulkBody: body } : { body };
    return new Promise((resolve) => {
      const parameters = { method, path, querystring: query, ...content };
      const sending = this.#client.transport.request(parameters, {}, (error, result) => {
        signal?.removeEventListener("abort", abort);
        if (error && error.name !== "ResponseError") resolve(error);
        else resolve({ status: result.statusCode ?? 0, body: result.body as Response<Body>["body"] });
      });
      // The cluster cancels a search whose connection has closed.
      const abort = (): void => void sending.abort();
      signal?.addEventListener("abort", abort);
    });
  }

  close(): void {
    this.#closed = true;
    this.#agent.destroy();
  }
}
