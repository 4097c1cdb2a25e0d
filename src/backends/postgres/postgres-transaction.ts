import { setTimeout as sleep } from "node:timers/promises";
import { SwishError } from "../../model/errors.js";
import type { WriteMode } from "../../storage/index-writer.js";
import { lockedIndex, stoppedRun } from "../failures.js";
import type { FoundDocument, IndexState, NewDocument, NewWordRow, ServerTransaction, WordRow } from "../server.js";
import { readState } from "../stored-forms.js";
import { documentRows, postingRows, wordRows } from "./copy-data.js";
import type { Connection, Database } from "./database.js";
import {
  createIndexes,
  createTable,
  DATA_TABLES,
  findDocument,
  identifyRows,
  KEYLESS_TABLES,
  type Placement,
  placeTables,
  publishedTables,
  setStorage,
  sizeOf,
  type Tables,
  tableName,
} from "./tables.js";

/** The first half of our advisory locks' keys. The second stands for the index. */
const LOCK_CLASS = 0x73776973;
const LOCK_KEY = "(hashtext($1) & 2147483647)";
const LOCK_NOT_AVAILABLE = "55P03";
const LOCK_WAIT_MILLISECONDS = 250;
const ROWS_PER_FETCH = 5000;

/** A role's limits are meant for queries. A load is one long transaction, which waits for its source. */
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = 0; SET LOCAL jit = off;
  SELECT set_config(name, '0', true) FROM pg_settings
  WHERE name IN ('idle_in_transaction_session_timeout', 'lock_timeout', 'transaction_timeout');`;

/** Searches queue behind a waiting lock, so each wait (for a backup, say) is short and lets them through. */
async function runExclusively(connection: Connection, statements: string, checkStopped: () => void): Promise<void> {
  await connection.rows(`SET LOCAL lock_timeout = ${LOCK_WAIT_MILLISECONDS}; SAVEPOINT waiting`);
  while (!(await connection.succeeds(statements, LOCK_NOT_AVAILABLE))) {
    await connection.rows("ROLLBACK TO waiting");
    await sleep(LOCK_WAIT_MILLISECONDS);
    checkStopped();
  }
}

async function lock(connection: Connection, { location, index }: Database, schema: string): Promise<void> {
  const name = `${schema}.${index}`;
  const attempt = `SELECT pg_try_advisory_xact_lock(${LOCK_CLASS}, ${LOCK_KEY}) AS taken`;
  if ((await connection.rows<{ taken: boolean }>(attempt, [name]))[0].taken) return;
  const [holder] = await connection.rows<{ name: string }>(
    `SELECT application_name AS name FROM pg_locks JOIN pg_stat_activity USING (pid)
     WHERE locktype = 'advisory' AND classid = ${LOCK_CLASS} AND objid = ${LOCK_KEY} AND datname = current_database()`,
    [name],
  );
  throw lockedIndex(location, holder?.name || "another run");
}

/** Begins a transaction that holds the index's lock. */
async function beginLocked(connection: Connection, database: Database): Promise<Placement> {
  const [{ encoding }] = await connection.rows<{ encoding: string }>(
    `${BEGIN} SELECT current_setting('server_encoding') AS encoding`,
  );
  if (encoding !== "UTF8") {
    throw new SwishError("unsupported", `The database's encoding is ${encoding}. Make one with createdb -E UTF8`);
  }
  await lock(connection, database, (await placeTables(connection, database)).schema);
  // Another run may have made the tables just before the lock.
  return placeTables(connection, database);
}

/** One SQL transaction, from the lock to the commit. */
export class PostgresTransaction implements ServerTransaction {
  readonly previous: IndexState | undefined;
  readonly #database: Database;
  readonly #connection: Connection;
  readonly #usual: Tables;
  readonly #placement: Placement;
  readonly #isPublished: boolean;
  #lacksIndexes = false;
  #target: Tables;
  /** The server loads one batch while the next is made. */
  #loading: Promise<unknown> = Promise.resolve();

  static async begin(database: Database, mode: WriteMode, signal?: AbortSignal): Promise<PostgresTransaction> {
    let connection: Connection | undefined;
    try {
      connection = await database.connect();
      let placement = await beginLocked(connection, database);
      const { usual, existing } = placement;
      const published = await publishedTables(connection, existing);
      const unfit = published.filter(
        ({ name, identity }) => identity === "d" && KEYLESS_TABLES.some((table) => usual[table] === name),
      );
      if (unfit.length > 0) {
        // Tables of the first release. The change keeps searches out, so it is committed at once.
        const changes = unfit.map(({ name }) => identifyRows(name)).join(" ");
        await runExclusively(connection, `LOCK ${usual.state}; ${changes}`, () => {
          if (signal?.aborted) throw stoppedRun();
        });
        await connection.rows("COMMIT");
        placement = await beginLocked(connection, database);
      }
      const isUpdate = mode === "update" && placement.existing.includes(usual.state);
      const [row] = isUpdate ? await connection.rows<{ state: string }>(`TABLE ${usual.state}`) : [];
      const previous = row && readState(row.state, database.location);
      return new PostgresTransaction(database, connection, placement, published.length > 0, previous);
    } catch (error) {
      connection?.release("close");
      await database.close();
      throw error;
    }
  }

  private constructor(
    database: Database,
    connection: Connection,
    placement: Placement,
    isPublished: boolean,
    previous: IndexState | undefined,
  ) {
    this.previous = previous;
    this.#database = database;
    this.#connection = connection;
    this.#placement = placement;
    this.#isPublished = isPublished;
    this.#usual = placement.usual;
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
    const { usual, fresh, existing } = this.#placement;
    // Logical replication carries rows but not new tables, so a published index is rebuilt in the tables that it has.
    if (this.#isPublished && DATA_TABLES.every((table) => existing.includes(usual[table]))) {
      await this.#connection.rows(DATA_TABLES.map((table) => `DELETE FROM ${usual[table]};`).join(" "));
      return;
    }
    const target = existing.length === 0 ? usual : fresh;
    const state = existing.includes(usual.state) ? "" : createTable(target.state, "state");
    const data = DATA_TABLES.map((table) => createTable(target[table], table));
    await this.#connection.rows([state, ...data, setStorage(target)].join("\n"));
    this.#target = target;
    this.#lacksIndexes = true;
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
    if (this.#lacksIndexes) await connection.rows(createIndexes(this.#target));
    const bytes = await sizeOf(connection, this.#target);
    if (this.#target !== this.#usual) {
      await this.#copyGrants();
      await this.#swapTables(checkStopped);
    }
    await connection.rows(`DELETE FROM ${this.#usual.state}`);
    await connection.rows(`INSERT INTO ${this.#usual.state} VALUES ($1)`, [JSON.stringify(state)]);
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

  #swapTables(checkStopped: () => void): Promise<void> {
    const swaps = DATA_TABLES.map((table) => {
      const name = tableName(this.#database.index, table);
      return `DROP TABLE IF EXISTS ${this.#usual[table]}; ALTER TABLE ${this.#target[table]} RENAME TO ${name};`;
    });
    return runExclusively(this.#connection, `LOCK ${this.#usual.state}; ${swaps.join(" ")}`, checkStopped);
  }

  async end(): Promise<void> {
    // The server would notice a closed connection a moment later, when the next run may already want the lock.
    await this.#connection.rows("ROLLBACK").catch(() => {});
    this.#connection.release("close");
    await this.#database.close();
  }
}
