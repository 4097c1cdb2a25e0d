import type { Socket } from "node:net";
import type { Pool, PoolConnection, TypeCast } from "mysql2";
import { messageOf } from "../../model/errors.js";
import { loadDriver, serverFailure } from "../failures.js";
import { type ClusterUrl, parseClusterUrl } from "./cluster-url.js";

const CONNECT_MILLISECONDS = 10_000;
const CONNECTIONS_PER_NODE = 4;
const ROWS_PER_FETCH = 10_000;
const CURE = "Is the node running, with the configuration that 'swish-stream sphinx-config' prints?";

/** Every value comes as text. */
export type Row = Readonly<Record<string, string>>;

export interface Found {
  readonly rows: Row[];
  /** How many there were before LIMIT. */
  readonly total: number;
}

/** Sphinx calls its text utf8, which to the driver means three bytes a character at most. */
const asText: TypeCast = (field) => field.string("utf8");

export function quote(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}

function socketOf(connection: PoolConnection): Socket {
  return (connection as PoolConnection & { stream: Socket }).stream;
}

/** The connections to the nodes. Each is made when it is first needed. */
export class Cluster {
  readonly location: string;
  readonly index: string;
  readonly nodes: readonly Node[];

  static async open(location: string): Promise<Cluster> {
    const url = parseClusterUrl(location);
    const { default: driver } = await loadDriver("mysql2", () => import("mysql2"));
    const pools = url.nodes.map((address) =>
      driver.createPool({
        ...address,
        user: url.user,
        password: url.password ?? process.env.MYSQL_PWD,
        charset: "utf8mb4",
        multipleStatements: true,
        flags: ["-LOCAL_FILES"],
        typeCast: asText,
        connectTimeout: CONNECT_MILLISECONDS,
        connectionLimit: CONNECTIONS_PER_NODE,
      }),
    );
    return new Cluster(location, url, pools);
  }

  private constructor(location: string, { index, nodes }: ClusterUrl, pools: readonly Pool[]) {
    this.location = location;
    this.index = index;
    this.nodes = nodes.map(({ host, port }, place) => new Node(location, `${host}:${port}`, pools[place]));
  }

  /** It holds the lock and the commit, and takes the searches. */
  get first(): Node {
    return this.nodes[0];
  }

  /** Runs on all nodes side by side, and waits for all of them even if one fails. */
  async onEach(work: (node: Node, place: number) => Promise<unknown>): Promise<void> {
    const failure = (await Promise.allSettled(this.nodes.map(work))).find(({ status }) => status === "rejected");
    if (failure?.status === "rejected") throw failure.reason;
  }

  close(): void {
    for (const node of this.nodes) node.close();
  }
}

export class Node {
  readonly address: string;
  readonly #location: string;
  readonly #pool: Pool;
  readonly #connections = new Set<PoolConnection>();
  #tableKeyword = "TABLE";

  constructor(location: string, address: string, pool: Pool) {
    this.address = address;
    this.#location = location;
    this.#pool = pool;
    pool.on("connection", (connection) => {
      this.#connections.add(connection);
      socketOf(connection).once("close", () => this.#connections.delete(connection));
    });
    // An idle connection should not keep a program from ending.
    pool.on("acquire", (connection) => socketOf(connection).ref());
    pool.on("release", (connection) => socketOf(connection).unref());
  }

  run(statement: string): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#pool.query(statement, (error, results) => (error ? reject(this.failure(error)) : resolve(results)));
    });
  }

  /** Servers that speak SphinxQL spell this statement in two ways. */
  async truncate(table: string): Promise<void> {
    try {
      await this.run(`TRUNCATE ${this.#tableKeyword} ${table}`);
    } catch (error) {
      if (this.#tableKeyword !== "TABLE" || !messageOf(error).includes("syntax error")) throw error;
      this.#tableKeyword = "RTINDEX";
      await this.truncate(table);
    }
  }

  /** Sphinx answers with what it has when a node is down, and only warns. Here that is an error. */
  async select(statement: string): Promise<Found> {
    const [rows, meta] = (await this.run(`${statement}; SHOW META`)) as [Row[], Row[]];
    const facts = new Map(meta.map((fact) => [fact.Variable_name, fact.Value]));
    const problem = facts.get("error") ?? facts.get("warning");
    if (problem !== undefined) throw this.failure(problem);
    return { rows, total: Number(facts.get("total_found")) };
  }

  /** All the rows that fit, a batch at a time. `columns` must have `id`. */
  async *scan(table: string, columns: string, condition: string): AsyncIterable<Row[]> {
    for (let after = "0"; ; ) {
      const { rows, total } = await this.select(
        `SELECT ${columns} FROM ${table} WHERE ${condition} AND id > ${after} ORDER BY id ASC
         LIMIT ${ROWS_PER_FETCH} OPTION max_matches = ${ROWS_PER_FETCH}, ranker = none`,
      );
      yield rows;
      if (total <= rows.length) return;
      after = rows[rows.length - 1].id;
    }
  }

  async all(table: string, columns: string, condition: string): Promise<Row[]> {
    const batches: Row[][] = [];
    for await (const rows of this.scan(table, columns, condition)) batches.push(rows);
    return batches.flat();
  }

  failure(error: unknown): Error {
    const failure = serverFailure(this.#location, `The node ${this.address}`, error);
    if (/unknown|no such|ECONNREFUSED/.test(failure.message)) failure.message += `. ${CURE}`;
    return failure;
  }

  /** It does not wait for a search that was given up. */
  close(): void {
    for (const connection of this.#connections) connection.destroy();
    this.#pool.end(() => {});
  }
}
