import { hostname } from "node:os";
import type pg from "pg";
import { badUrl, loadDriver, serverFailure } from "../failures.js";

const DEFAULT_INDEX = "swish";
/** PostgreSQL cuts a name at 63 bytes, and ours need room for their endings. */
const MAX_NAME_BYTES = 40;
const CONNECT_MILLISECONDS = 10_000;
const MAX_CONNECTIONS = 4;

/** The part of the driver's connection that a COPY is sent through. */
interface CopyChannel {
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
  readonly stream: NodeJS.WritableStream;
}

function parseLocation(location: string): { connectionString: string; index: string } {
  const [address, query = ""] = location.split(/\?(.*)/s);
  const parameters = new URLSearchParams(query);
  const index = parameters.get("index") ?? DEFAULT_INDEX;
  if (index === "" || index.includes("\0") || Buffer.byteLength(index) > MAX_NAME_BYTES) {
    throw badUrl(location, `the name after index= must have 1 to ${MAX_NAME_BYTES} bytes`);
  }
  parameters.delete("index");
  return { connectionString: parameters.size === 0 ? address : `${address}?${parameters}`, index };
}

/** The connections to the database that holds an index. */
export class Database {
  readonly location: string;
  readonly index: string;
  readonly #driver: typeof pg;
  readonly #pool: pg.Pool;

  static async open(location: string): Promise<Database> {
    const { default: driver } = await loadDriver("pg", () => import("pg"));
    return new Database(location, driver);
  }

  private constructor(location: string, driver: typeof pg) {
    const { connectionString, index } = parseLocation(location);
    this.location = location;
    this.index = index;
    this.#driver = driver;
    this.#pool = new driver.Pool({
      connectionString,
      fallback_application_name: `swish-stream (process ${process.pid} on ${hostname()})`,
      connectionTimeoutMillis: CONNECT_MILLISECONDS,
      keepAlive: true,
      max: MAX_CONNECTIONS,
      allowExitOnIdle: true,
    });
    // A lost connection leaves the pool if it was idle, and fails its next statement if not.
    this.#pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  }

  async connect(): Promise<Connection> {
    const fail = (error: unknown): never => {
      throw serverFailure(this.location, "The PostgreSQL server", error);
    };
    try {
      return new Connection(this.#driver, await this.#pool.connect(), fail);
    } catch (error) {
      return fail(error);
    }
  }

  close(): Promise<void> {
    return this.#pool.end();
  }
}

export class Connection {
  readonly #driver: typeof pg;
  readonly #client: pg.PoolClient;
  readonly #fail: (error: unknown) => never;
  #last: Promise<unknown> = Promise.resolve();
  #released = false;

  constructor(driver: typeof pg, client: pg.PoolClient, fail: (error: unknown) => never) {
    this.#driver = driver;
    this.#client = client;
    this.#fail = fail;
  }

  /** The driver wants one statement at a time. */
  #inTurn<Result>(send: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(() => {
      if (this.#released) throw new Error("the connection has been closed");
      return send();
    });
    this.#last = result.catch(() => {});
    return result;
  }

  /** With no values `text` may be several statements, and the rows are those of the last. */
  async rows<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    const results = await this.#inTurn(() => this.#client.query(text, values)).catch(this.#fail);
    return [results].flat().at(-1)?.rows ?? [];
  }

  /** False if the statements fail with this SQLSTATE. */
  async succeeds(text: string, unlessCode: string): Promise<boolean> {
    try {
      await this.#inTurn(() => this.#client.query(text));
      return true;
    } catch (error) {
      return error instanceof this.#driver.DatabaseError && error.code === unlessCode ? false : this.#fail(error);
    }
  }

  /** Loads rows in COPY's binary format. `onSent` is called when the rest is up to the server. */
  copy(table: string, data: Buffer, onSent: () => void): Promise<void> {
    const send = (): Promise<void> =>
      new Promise((resolve, reject) => {
        const text = `COPY ${table} FROM STDIN (FORMAT binary)`;
        const query = new this.#driver.Query(text, (error) => (error ? reject(error) : resolve()));
        const handleCopyInResponse = (channel: CopyChannel): void => {
          channel.sendCopyFromChunk(data);
          channel.endCopyFrom();
          channel.stream.write("", onSent);
        };
        this.#client.query(Object.assign(query, { handleCopyInResponse }));
      });
    return this.#inTurn(send).catch(this.#fail);
  }

  /** Closing it ends its transaction and any statement under way. */
  release(how: "reuse" | "close"): void {
    if (!this.#released) this.#client.release(how === "close");
    this.#released = true;
  }
}
