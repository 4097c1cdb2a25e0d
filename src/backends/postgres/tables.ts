import { SwishError } from "../../model/errors.js";
import { shownLocation } from "../../model/location.js";
import type { FoundDocument } from "../server.js";
import type { Connection, Database } from "./database.js";

/** The comment that tells our tables from anyone else's. */
const MARK = "swish-stream index";

/**
 * A row of `postings` has some consecutive words of one field of one document, as in `FieldWords`. So a search reads
 * little of a long document, and positions have none of tsvector's limits: that type only feeds the GIN index.
 */
const COLUMNS = {
  documents: `number int8 NOT NULL, label text COLLATE "C" NOT NULL, keys text[] COLLATE "C" NOT NULL,
    details text NOT NULL, word_list bytea NOT NULL, stored_text bytea`,
  postings: `document int8 NOT NULL, length int4 NOT NULL, tokens text[] COLLATE "C" NOT NULL, weights float4[] NOT NULL,
    in_title int4[] NOT NULL, ends int4[] NOT NULL, places int4[] NOT NULL`,
  words: `token text COLLATE "C" NOT NULL, size int4 NOT NULL, letters int4 NOT NULL, entry text NOT NULL`,
} as const;

type DataTable = keyof typeof COLUMNS;
export const DATA_TABLES = Object.keys(COLUMNS) as DataTable[];

/** Quoted names. */
export type Tables = Readonly<Record<DataTable | "state", string>>;

/** A rebuild fills the `new` tables, and gives them the usual names as it commits. */
export function tablesOf(index: string, which: "usual" | "new" = "usual"): Tables {
  const named = (ending: string): string => `"${index.replaceAll('"', '""')}_${ending}"`;
  const data = (table: DataTable): string => named(which === "new" ? `${table}_new` : table);
  return { state: named("state"), documents: data("documents"), postings: data("postings"), words: data("words") };
}

export function createTable(name: string, table: DataTable | "state"): string {
  const columns = table === "state" ? "state text NOT NULL" : COLUMNS[table];
  return `CREATE TABLE ${name} (${columns}); COMMENT ON TABLE ${name} IS '${MARK}';`;
}

/** What is packed already, or does not pack well, is not worth the server's time. */
export function setStorage({ documents, postings }: Tables): string {
  return `ALTER TABLE ${documents} ALTER word_list SET STORAGE EXTERNAL, ALTER stored_text SET STORAGE EXTERNAL;
    ALTER TABLE ${postings} ALTER tokens SET STORAGE MAIN, ALTER weights SET STORAGE MAIN,
      ALTER in_title SET STORAGE MAIN, ALTER ends SET STORAGE MAIN, ALTER places SET STORAGE EXTERNAL;`;
}

export function createIndexes({ documents, postings, words }: Tables): string {
  return `ALTER TABLE ${documents} ADD PRIMARY KEY (number), ADD UNIQUE (label);
    ALTER TABLE ${words} ADD PRIMARY KEY (token);
    CREATE INDEX ON ${postings} (document);
    CREATE INDEX ON ${postings} USING gin (array_to_tsvector(tokens)) WITH (fastupdate = off);
    ANALYZE ${documents}, ${words}, ${postings} (document);`;
}

/** Those of the quoted names that exist. It refuses any that swish-stream did not make. */
export async function ownTables(
  connection: Connection,
  { location }: Database,
  names: readonly string[],
): Promise<string[]> {
  const found = await connection.rows<{ name: string; mark: string | null }>(
    `SELECT name, obj_description(to_regclass(name), 'pg_class') AS mark
     FROM unnest($1::text[]) name WHERE to_regclass(name) IS NOT NULL`,
    [names],
  );
  const foreign = found.find(({ mark }) => mark !== MARK);
  if (foreign === undefined) return found.map(({ name }) => name);
  const fault = `its database has a table ${foreign.name} that swish-stream did not make`;
  const message = `Cannot use the index "${shownLocation(location)}": ${fault}. Choose another name with ?index=`;
  throw new SwishError("index-foreign", message);
}

export async function findDocument(
  connection: Connection,
  { documents }: Tables,
  label: string,
): Promise<FoundDocument | undefined> {
  const text = `SELECT number::float8, details FROM ${documents} WHERE label = $1`;
  return (await connection.rows<FoundDocument>(text, [label]))[0];
}

export async function sizeOf(connection: Connection, tables: Tables): Promise<number> {
  const text = "SELECT sum(pg_total_relation_size(name::regclass))::float8 AS bytes FROM unnest($1::text[]) name";
  return (await connection.rows<{ bytes: number }>(text, [Object.values(tables)]))[0].bytes;
}
