import { setTimeout as sleep } from "node:timers/promises";
import { SwishError } from "../../model/errors.js";
import type { WriteMode } from "../../storage/index-writer.js";
import { lockedIndex } from "../failures.js";
import type { FoundDocument, IndexState, NewDocument, NewWordRow, ServerTransaction, WordRow } from "../server.js";
import { readState } from "../stored-forms.js";
import { documentRows, postingRows, wordRows } from "./copy-data.js";
import type { Connection, Database } from "./database.js";
import {
  createIndexes,
  createTable,
  DATA_TABLES,
  findDocument,
  ownTables,
  setStorage,
  sizeOf,
  type Tables,
  tablesOf,
} from "./tables.js";

/** The first half of our advisory locks' keys. The second stands for the index. */
const LOCK_CLASS = 0x73776973;
const LOCK_KEY = "(hashtext(coalesce(current_schema(), '') || '.' || $1) & 2147483647)";
const LOCK_NOT_AVAILABLE = "55P03";
const SWAP_WAIT_MILLISECONDS = 250;
const ROWS_PER_FETCH = 5000;

async function lock(connection: Connection, { location, index }: Database): Promise<void> {
  const attempt = `SELECT pg_try_advisory_xact_lock(${LOCK_CLASS}, ${LOCK_KEY}) AS taken`;
  if ((await connection.rows<{ taken: boolean }>(attempt, [index]))[0].taken) return;
  const [holder] = await connection.rows<{ name: string }>(
    `SELECT application_name AS name FROM pg_locks JOIN pg_stat_activity USING (pid)
     WHERE locktype = 'advisory' AND classid = ${LOCK_CLASS} AND objid = ${LOCK_KEY} AND datname = current_database()`,
    [index],
  );
  throw lockedIndex(location, holder?.name || "another run");
}

/** One SQL transaction, from the lock to the commit. */
export class PostgresTransaction implements ServerTransaction {
  readonly previous: IndexState | undefined;
  readonly #database: Database;
  readonly #connection: Connection;
  readonly #usual: Tables;
  readonly #exists: boolean;
  #target: Tables;
  /** The server loads one batch while the next is made. */
  #loading: Promise<unknown> = Promise.resolve();

  static async begin(database: Database, mode: WriteMode): Promise<PostgresTransaction> {
    let connection: Connection | undefined;
    try {
      connection = await database.connect();
      const [{ encoding }] = await connection.rows<{ encoding: string }>(
        `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL jit = off;
         SELECT current_setting('server_encoding') AS encoding`,
      );
      if (encoding !== "UTF8") {
        throw new SwishError("unsupported", `The database's encoding is ${encoding}. Make one with createdb -E UTF8`);
      }
      await lock(connection, database);
      const { state, ...data } = tablesOf(database.index);
      const names = [state, ...Object.values(data), ...Object.values(tablesOf(database.index, "new"))];
      const exists = (await ownTables(connection, database, names)).includes(state);
      const [row] = exists && mode === "update" ? await connection.rows<{ state: string }>(`TABLE ${state}`) : [];
      return new PostgresTransaction(database, connection, exists, row && readState(row.state, database.location));
    } catch (error) {
      connection?.release("close");
      await database.close();
      throw error;
    }
  }

  private constructor(database: Database, connection: Connection, exists: boolean, previous: IndexState | undefined) {
    this.previous = previous;
    this.#database = database;
    this.#connection = connection;
    this.#exists = exists;
    this.#usual = tablesOf(database.index);
    this.#target = this.#usual;
  }

  find(label: string): Promise<FoundDocument | undefined> {
    return findDocument(this.#connection, this.#usual, label);
  }

  async *allDetails(): AsyncIterable<string> {
    const text = `SELECT number AS last, details FROM ${this.#usual.documents} WHERE number > $1 ORDER BY number LIMIT $2`;
    for (let after: string | undefined = "0"; after !== undefined; ) {
      const rows: { last: string; details: string }[] = await this.#connection.rows(text, [after, ROWS_PER_FETCH]);
      for (const { details } of rows) yield details;
      after = rows.at(-1)?.last;
    }
  }

  async check(): Promise<void> {
    await this.#connection.rows("SELECT 1");
  }

  async start(empty: boolean): Promise<void> {
    if (!empty) return;
    const target = tablesOf(this.#database.index, "new");
    const state = this.#exists ? "" : createTable(target.state, "state");
    const data = DATA_TABLES.map((table) => createTable(target[table], table));
    await this.#connection.rows([state, ...data, setStorage(target)].join("\n"));
    this.#target = target;
  }

  async removeDocuments(labels: readonly string[]): Promise<Buffer[]> {
    const { documents, postings } = this.#target;
    const rows = await this.#connection.rows<{ number: string; word_list: Buffer }>(
      `DELETE FROM ${documents} WHERE label = ANY($1) RETURNING number, word_list`,
      [labels],
    );
    await this.#connection.rows(`DELETE FROM ${postings} WHERE document = ANY($1)`, [rows.map(({ number }) => number)]);
    return rows.map((row) => row.word_list);
  }

  async addDocuments(documents: readonly NewDocument[]): Promise<void> {
    const postings = postingRows(documents);
    await this.#load(this.#target.documents, documentRows(documents));
    await this.#load(this.#target.postings, postings);
  }

  async removeWords(tokens: readonly string[]): Promise<WordRow[]> {
    await this.#loading;
    const text = `DELETE FROM ${this.#target.words} WHERE token = ANY($1) RETURNING token, entry`;
    return this.#connection.rows<WordRow>(text, [tokens]);
  }

  addWords(words: readonly NewWordRow[]): Promise<void> {
    return this.#load(this.#target.words, wordRows(words));
  }

  async #load(table: string, data: Buffer): Promise<void> {
    await this.#loading;
    let sent = (): void => {};
    const sending = new Promise<void>((resolve) => {
      sent = resolve;
    });
    this.#loading = this.#connection.copy(table, data, sent);
    await Promise.race([sending, this.#loading]);
  }

  async commit(state: IndexState, checkStopped: () => void): Promise<number> {
    const connection = this.#connection;
    await this.#loading;
    if (this.#target !== this.#usual) {
      await connection.rows(createIndexes(this.#target));
      await this.#copyGrants();
      await this.#swapTables(checkStopped);
    }
    await connection.rows(`DELETE FROM ${this.#usual.state}`);
    await connection.rows(`INSERT INTO ${this.#usual.state} VALUES ($1)`, [JSON.stringify(state)]);
    const bytes = await sizeOf(connection, this.#usual);
    checkStopped();
    await connection.rows("COMMIT");
    return bytes;
  }

  /** Whoever could use the old tables can use the new. */
  async #copyGrants(): Promise<void> {
    for (const table of DATA_TABLES) {
      const grants = await this.#connection.rows<{ statement: string }>(
        `SELECT format('GRANT %s ON %s TO %s', privilege_type, $2::text,
           CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END) AS statement
         FROM pg_class, aclexplode(relacl) WHERE oid = to_regclass($1)`,
        [this.#usual[table], this.#target[table]],
      );
      for (const { statement } of grants) await this.#connection.rows(statement);
    }
  }

  /** Searches queue behind a waiting lock, so each wait (for a backup, say) is short and lets them through. */
  async #swapTables(checkStopped: () => void): Promise<void> {
    const swaps = DATA_TABLES.map((table) => {
      const usual = this.#usual[table];
      return `DROP TABLE IF EXISTS ${usual}; ALTER TABLE ${this.#target[table]} RENAME TO ${usual};`;
    });
    await this.#connection.rows(`SET LOCAL lock_timeout = ${SWAP_WAIT_MILLISECONDS}; SAVEPOINT swap`);
    while (!(await this.#connection.succeeds(`LOCK ${this.#usual.state}; ${swaps.join(" ")}`, LOCK_NOT_AVAILABLE))) {
      await this.#connection.rows("ROLLBACK TO swap");
      await sleep(SWAP_WAIT_MILLISECONDS);
      checkStopped();
    }
  }

  async end(): Promise<void> {
    // The server would notice a closed connection a moment later, when the next run may already want the lock.
    await this.#connection.rows("ROLLBACK").catch(() => {});
    this.#connection.release("close");
    await this.#database.close();
  }
}
