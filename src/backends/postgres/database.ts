import { hostname } from "node:os";
import type pg from "pg";
import { messageOf } from "../../model/errors.js";
import { loadDriver, serverFailure } from "../failures.js";
import { type ConnectionSettings, connectionSettings, type Encryption, passwordIn } from "./connection-settings.js";

const CONNECT_MILLISECONDS = 10_000;
const MAX_CONNECTIONS = 4;

/** The part of the driver's connection that a COPY is sent through. */
interface CopyChannel {
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
  readonly stream: NodeJS.WritableStream;
}

function poolOf(driver: typeof pg, { connectionString, passwordFile }: ConnectionSettings, ssl: Encryption): pg.Pool {
  // A password among the pool's options would give way to the URL's, even to an empty one.
  class Client extends driver.Client {
    constructor(options?: pg.ClientConfig) {
      super(options);
      if (!this.password) Object.assign(this, { password: () => passwordIn(passwordFile, this) });
    }
  }
  const pool = new driver.Pool({
    Client,
    connectionString,
    ssl,
    fallback_application_name: `swish-stream (process ${process.pid} on ${hostname()})`,
    connectionTimeoutMillis: CONNECT_MILLISECONDS,
    keepAlive: true,
    max: MAX_CONNECTIONS,
    allowExitOnIdle: true,
  });
  // A lost connection leaves the pool if it was idle, and fails its next statement if not.
  return pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
}

/** The connections to the database that holds an index. */
export class Database {
  readonly location: string;
  readonly index: string;
  readonly #driver: typeof pg;
  /** One for each way to connect that sslmode allows. The one that worked last comes first. */
  #pools: pg.Pool[];

  static async open(location: string): Promise<Database> {
    const { default: driver } = await loadDriver("pg", () => import("pg"));
    return new Database(location, driver);
  }

  private constructor(location: string, driver: typeof pg) {
    const settings = connectionSettings(location);
    this.location = location;
    this.index = settings.index;
    this.#driver = driver;
    this.#pools = settings.encryptions.map((ssl) => poolOf(driver, settings, ssl));
  }

  async connect(): Promise<Connection> {
    const fail = (error: unknown): never => {
      throw serverFailure(this.location, "The PostgreSQL server", error);
    };
    const reasons = new Set<string>();
    for (const pool of this.#pools) {
      try {
        const client = await pool.connect();
        this.#pools = [pool, ...this.#pools.filter((other) => other !== pool)];
        return new Connection(this.#driver, client, fail);
      } catch (error) {
        const reason = messageOf(error);
        if (this.#pools.length === 1 || !reason.includes("does not support SSL")) reasons.add(reason);
        if (reason.includes("timeout")) break;
      }
    }
    return fail(new Error([...reasons].join("; ")));
  }

  async close(): Promise<void> {
    await Promise.all(this.#pools.map((pool) => pool.end()));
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
