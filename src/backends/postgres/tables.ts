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

/** Quoted names, each with its schema. */
export type Tables = Readonly<Record<DataTable | "state", string>>;

export interface Placement {
  /** The schema of the state table, or where a new index goes. */
  readonly schema: string;
  readonly usual: Tables;
  /** A rebuild fills these, and gives them the usual names as it commits. */
  readonly fresh: Tables;
  /** Those of the usual tables that exist. */
  readonly existing: readonly string[];
  /** A table is in another schema than the state table. The next rebuild moves it there. */
  readonly isSplit: boolean;
}

function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Without its schema. */
export function tableName(index: string, ending: string): string {
  return quoted(`${index}_${ending}`);
}

/** Finds an index along the search path, and keeps to its schema. It refuses tables that swish-stream did not make. */
export async function placeTables(connection: Connection, { location, index }: Database): Promise<Placement> {
  const endings = ["state", ...DATA_TABLES, ...DATA_TABLES.map((table) => `${table}_new`)];
  // Each schema of the path comes at least once, with no name if it has none of the tables.
  const rows = await connection.rows<{ schema: string; name: string | null; mark: string | null }>(
    `SELECT schema::text, relname::text AS name, obj_description(pg_class.oid, 'pg_class') AS mark
     FROM unnest(current_schemas(false)) WITH ORDINALITY path (schema, place) JOIN pg_namespace ON nspname = schema
     LEFT JOIN pg_class ON relnamespace = pg_namespace.oid AND relname = ANY($1) ORDER BY place`,
    [endings.map((ending) => `${index}_${ending}`)],
  );
  const home = rows.find(({ name }) => name === `${index}_state`);
  const schema = (home ?? rows.at(0))?.schema ?? "";
  const foreign = rows.find((row) => row.schema === schema && row.name !== null && row.mark !== MARK);
  if (foreign?.name) {
    const fault = `its database has a table ${quoted(foreign.name)} that swish-stream did not make`;
    const message = `Cannot use the index "${shownLocation(location)}": ${fault}. Choose another name with ?index=`;
    throw new SwishError("index-foreign", message);
  }
  const schemaOf = (ending: string): string | undefined => {
    const schemas = rows
      .filter(({ name, mark }) => name === `${index}_${ending}` && mark === MARK)
      .map((row) => row.schema);
    return schemas.includes(schema) ? schema : home && schemas.at(0);
  };
  // Where the path has no schema, the server says so when a table is made.
  const within = (where: string, ending: string): string => (where && `${quoted(where)}.`) + tableName(index, ending);
  const tablesBy = (name: (table: DataTable) => string): Tables => ({
    state: within(schema, "state"),
    documents: name("documents"),
    postings: name("postings"),
    words: name("words"),
  });
  const usual = tablesBy((table) => within(schemaOf(table) ?? schema, table));
  return {
    schema,
    usual,
    fresh: tablesBy((table) => within(schema, `${table}_new`)),
    existing: (["state", ...DATA_TABLES] as const).filter(schemaOf).map((table) => usual[table]),
    isSplit: DATA_TABLES.some((table) => (schemaOf(table) ?? schema) !== schema),
  };
}

/** A table that is published must tell its subscribers which row was deleted, and these two have no key for that. */
export const KEYLESS_TABLES = ["state", "postings"] as const;

export function identifyRows(name: string): string {
  return `ALTER TABLE ${name} REPLICA IDENTITY FULL;`;
}

export function createTable(name: string, table: DataTable | "state"): string {
  const columns = table === "state" ? "state text NOT NULL" : COLUMNS[table];
  const identity = KEYLESS_TABLES.some((keyless) => keyless === table) ? identifyRows(name) : "";
  return `CREATE TABLE ${name} (${columns}); COMMENT ON TABLE ${name} IS '${MARK}'; ${identity}`;
}

/** Those of the tables that logical replication publishes. */
export function publishedTables(
  connection: Connection,
  names: readonly string[],
): Promise<{ name: string; identity: string }[]> {
  return connection.rows(
    `SELECT name, relreplident::text AS identity FROM unnest($1::text[]) name JOIN pg_class ON oid = name::regclass
     WHERE EXISTS (SELECT FROM pg_publication_tables
       WHERE tablename = relname AND schemaname = (SELECT nspname FROM pg_namespace WHERE oid = relnamespace))`,
    [names],
  );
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
