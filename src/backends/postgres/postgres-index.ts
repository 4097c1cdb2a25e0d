import type { Leaf } from "../../search/query.js";
import type { TimeSlice } from "../../search/time-slice.js";
import { missingIndex, withinTimeLimit } from "../failures.js";
import type {
  FoundDocument,
  IndexState,
  SearchPlan,
  ServerAnswer,
  ServerIndex,
  ServerRequest,
  ServerView,
  WordFilter,
  WordRow,
} from "../server.js";
import { KEY_CEILING } from "../sort-keys.js";
import { readState } from "../stored-forms.js";
import { similarityCondition } from "../vocabulary.js";
import type { Connection, Database } from "./database.js";
import { MatchSql } from "./match-sql.js";
import { searchSql } from "./search-sql.js";
import { findDocument, placeTables, sizeOf, type Tables } from "./tables.js";

const WORDS_PER_FETCH = 20_000;

/**
 * Ordering a long phrase's joins or compiling a statement takes longer than running it, the planner undervalues the
 * GIN index, and a search that was given up should not run on.
 */
const SETTINGS = [
  "join_collapse_limit = 1",
  "jit = off",
  "enable_seqscan = off",
  "work_mem = '32MB'",
  "client_connection_check_interval = 500",
];

export class PostgresIndex implements ServerIndex {
  readonly #database: Database;
  #tables: Tables | undefined;

  constructor(database: Database) {
    this.#database = database;
  }

  async read<Result>(timeSlice: TimeSlice, work: (view: ServerView) => Promise<Result>): Promise<Result> {
    const connection = await this.#database.connect();
    try {
      const result = await withinTimeLimit(timeSlice, this.#open(connection).then(work));
      await connection.rows("COMMIT");
      connection.release("reuse");
      return result;
    } finally {
      connection.release("close");
    }
  }

  async #open(connection: Connection): Promise<ServerView> {
    const { location } = this.#database;
    const tables = this.#tables ?? (await this.#findTables(connection));
    const { state } = tables;
    // The lock comes before the snapshot, so a rebuild cannot swap the tables under it.
    const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${SETTINGS.map((each) => `SET LOCAL ${each};`).join(" ")}
      LOCK ${state} IN ACCESS SHARE MODE; TABLE ${state}`;
    const [row] = await connection.rows<{ state: string }>(begin);
    if (row === undefined) throw missingIndex(location);
    return new PostgresView(connection, tables, readState(row.state, location));
  }

  async #findTables(connection: Connection): Promise<Tables> {
    const { usual, existing, isSplit } = await placeTables(connection, this.#database);
    if (!existing.includes(usual.state)) throw missingIndex(this.#database.location);
    if (!isSplit) this.#tables = usual;
    return usual;
  }

  close(): Promise<void> {
    return this.#database.close();
  }
}

class PostgresView implements ServerView {
  readonly state: IndexState;
  readonly #connection: Connection;
  readonly #tables: Tables;

  constructor(connection: Connection, tables: Tables, state: IndexState) {
    this.state = state;
    this.#connection = connection;
    this.#tables = tables;
  }

  bytes(): Promise<number> {
    return sizeOf(this.#connection, this.#tables);
  }

  async *words({ pattern, similar }: WordFilter): AsyncIterable<readonly WordRow[]> {
    const first = pattern.replace("*", "");
    const last = first === pattern && pattern !== "" ? first : first + KEY_CEILING;
    for (let from = first, comparison = ">="; ; comparison = ">") {
      const rows = await this.#connection.rows<WordRow>(
        `SELECT token, entry FROM ${this.#tables.words} WHERE token ${comparison} $1 AND token <= $2
         AND ${similar ? similarityCondition(similar) : "true"} ORDER BY token LIMIT ${WORDS_PER_FETCH}`,
        [from, last],
      );
      yield rows;
      if (rows.length < WORDS_PER_FETCH) return;
      from = rows[rows.length - 1].token;
    }
  }

  find(label: string): Promise<FoundDocument | undefined> {
    return findDocument(this.#connection, this.#tables, label);
  }

  async texts(labels: readonly string[]): Promise<Map<string, Buffer>> {
    const rows = await this.#connection.rows<{ label: string; stored_text: Buffer }>(
      `SELECT label, stored_text FROM ${this.#tables.documents} WHERE label = ANY($1) AND stored_text IS NOT NULL`,
      [labels],
    );
    return new Map(rows.map((row) => [row.label, row.stored_text]));
  }

  outerDocuments(): Promise<FoundDocument[]> {
    const first = (direction: string): string =>
      `(SELECT number::float8, details FROM ${this.#tables.documents} ORDER BY keys[1] ${direction} LIMIT 1)`;
    return this.#connection.rows<FoundDocument>(`${first("ASC")} UNION ALL ${first("DESC")}`);
  }

  async count(plan: SearchPlan, leaf: Leaf): Promise<number> {
    const sql = new MatchSql(this.#tables, plan, this.state.schema);
    const text = `SELECT count(*)::float8 FROM (${sql.postings(leaf)}) postings`;
    return (await this.#connection.rows<{ count: number }>(text, sql.values))[0].count;
  }

  async occurrences(plan: SearchPlan, leaf: Leaf): Promise<number> {
    const sql = new MatchSql(this.#tables, plan, this.state.schema);
    const text = sql.occurrences(leaf);
    return (await this.#connection.rows<{ count: number }>(text, sql.values))[0].count;
  }

  async search(plan: SearchPlan, request: ServerRequest): Promise<ServerAnswer> {
    const sql = new MatchSql(this.#tables, plan, this.state.schema);
    const text = searchSql(sql, this.#tables, request);
    return (await this.#connection.rows<ServerAnswer>(text, sql.values))[0];
  }
}
