#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import type { DataRecord, Document } from "swish-stream";
import { type Options, usageError } from "./lib/options.js";
import { runProducer } from "./lib/producer.js";
import { type Row, recordConverter, recordHelp, recordOptionNames } from "./lib/records.js";

const help = `Usage: swish-sql [OPTION...] URL QUERY

Prints each row of a query as a document for an indexer. URL is postgres://USER@HOST/DATABASE
or mysql://USER@HOST/DATABASE; the password may be in it, or in PGPASSWORD or MYSQL_PWD.
It needs the npm package pg or mysql2.
  swish-sql postgres://localhost/shop 'SELECT id, title, body FROM items' | swish-stream -S prog -i stdin

${recordHelp}`;

const ROWS_PER_FETCH = 500;

function missingDriver(name: string): () => never {
  return () => {
    throw new Error(
      `this database needs the package ${name}: run 'npm install ${name}' in the project that has swish-stream, or with -g if that is global`,
    );
  };
}

async function* postgresRows(url: string, query: string): AsyncGenerator<Row> {
  const { default: pg } = await import("pg").catch(missingDriver("pg"));
  const client = new pg.Client({ connectionString: url });
  // The next query reports a lost connection.
  client.on("error", () => {});
  await client.connect();
  try {
    await client.query("BEGIN READ ONLY");
    await client.query(`DECLARE documents NO SCROLL CURSOR FOR ${query}`);
    for (;;) {
      const { rows } = await client.query(`FETCH ${ROWS_PER_FETCH} FROM documents`);
      if (rows.length === 0) return;
      yield* rows;
    }
  } finally {
    await client.end();
  }
}

async function* mysqlRows(url: string, query: string): AsyncGenerator<Row> {
  const { default: mysql } = await import("mysql2").catch(missingDriver("mysql2"));
  const password = process.env.MYSQL_PWD;
  const connection = mysql.createConnection({ uri: url, password, supportBigNumbers: true });
  // The server gives up on a reader that pauses for a minute, as a busy indexer may.
  connection.query("SET SESSION net_write_timeout = 86400", (error) => error && rows.destroy(error));
  connection.query("START TRANSACTION READ ONLY", (error) => error && rows.destroy(error));
  const rows = connection.query(query).stream();
  connection.on("error", (error) => rows.destroy(error));
  try {
    yield* rows;
  } finally {
    connection.destroy();
  }
}

async function* documents(options: Options): AsyncGenerator<Document | DataRecord> {
  if (options.operands.length !== 2) throw usageError("give a database URL and one query, in quotes");
  const [url, query] = options.operands;
  const isPostgres = /^postgres(?:ql)?:\/\//.test(url);
  if (!isPostgres && !/^(?:mysql|mariadb):\/\//.test(url))
    throw usageError("the URL must begin postgres:// or mysql://");
  const toDocument = recordConverter(options);
  let number = 0;
  for await (const row of (isPostgres ? postgresRows : mysqlRows)(url, query)) yield toDocument(row, `row ${++number}`);
}

runProducer({ name: "swish-sql", help, ...recordOptionNames, documents });
