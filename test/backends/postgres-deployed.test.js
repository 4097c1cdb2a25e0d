// A current PostgreSQL, set up as production servers are: replicated, with schemas, roles' limits, passwords and SSL.
import assert from "node:assert/strict";
import { chmodSync, chownSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { openIndex } from "../../dist/src/index.js";
import { eventually } from "../server/serving.js";
import { issueCertificate } from "../support/certificates.js";
import { currentPostgres, startPostgres } from "../support/postgres.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { build, contract, found, using } from "./contract.js";
import { page, SITE } from "./documents.js";

let server;
const { programs, conditions } = currentPostgres;
const it = (name, work) => test(name, conditions, work);
const urlOf = (database, user = "swish") => `postgres://${user}@127.0.0.1:${server.port}/${database}?index=site`;
const OLD = SITE.slice(0, 2);
const NEW = [page(OLD[0].path, "New", "juice")];
const TABLES = ["state", "documents", "postings", "words"].map((table) => `site_${table}`);

/** A new database that holds the first four documents of `SITE`, as the first release stored them. */
function restoreFirstRelease(database) {
  server.sql(`CREATE DATABASE ${database}`);
  server.sql(readFileSync(new URL("../fixtures/postgres-format-1.sql", import.meta.url), "utf8"), database);
}

async function putFirstInRules(rule, isInForce) {
  const rules = join(server.dataFolder, "pg_hba.conf");
  writeFileSync(rules, `${rule}\n${readFileSync(rules, "utf8")}`);
  server.sql("SELECT pg_reload_conf()");
  await eventually(isInForce);
}

before(async () => {
  if (!conditions.skip) server = await startPostgres(programs, ["wal_level=logical"]);
});
after(() => server?.stop());

contract(() => urlOf("postgres"), { ...conditions, refuses: ["near chains", "explain"] });

it("an index of the first release is searched and updated", async () => {
  restoreFirstRelease("released");
  assert.deepEqual(await found(urlOf("released"), '"hot water" or author=ann'), [
    SITE[1].path,
    SITE[0].path,
    SITE[2].path,
  ]);
  await build(urlOf("released"), NEW, { mode: "update" });
  assert.deepEqual(await found(urlOf("released"), "juice or leaves"), [OLD[0].path]);
  assert.deepEqual(await using(urlOf("released"), (index) => index.complete("wat")), [{ word: "water", documents: 3 }]);
});

it("under a publication of all tables, runs work and a subscriber follows them", async () => {
  for (const database of ["source", "copy"]) restoreFirstRelease(database);
  server.sql(
    "CREATE PUBLICATION everything FOR ALL TABLES; SELECT pg_create_logical_replication_slot('copy', 'pgoutput')",
    "source",
  );
  const source = urlOf("source").split("?")[0];
  server.sql(
    `ALTER TABLE site_state REPLICA IDENTITY FULL; ALTER TABLE site_postings REPLICA IDENTITY FULL;
     CREATE SUBSCRIPTION copy CONNECTION '${source}' PUBLICATION everything WITH (create_slot = false, copy_data = false)`,
    "copy",
  );
  const isCopied = async (query, count) => (await found(urlOf("copy"), query)).length === count;
  await build(urlOf("source"), NEW, { mode: "update" });
  await eventually(() => isCopied("juice or water", 4).then((all) => all && isCopied("juice", 1)));
  await build(urlOf("source"), OLD);
  await eventually(() => isCopied("juice or water", 2));
  server.sql("DROP SUBSCRIPTION copy", "copy");

  const fresh = urlOf("source").replace("site", "fresh");
  await build(fresh, OLD);
  await build(fresh, NEW, { mode: "update" });
  assert.deepEqual(await found(fresh, "juice"), [OLD[0].path]);
});

it("an index stays in its schema, whatever comes first in the search path, and a split one is mended", async () => {
  restoreFirstRelease("schemas");
  server.sql(
    `CREATE SCHEMA "My app"; ALTER DATABASE schemas SET search_path = "My app", public;
     ALTER TABLE site_words SET SCHEMA "My app"; CREATE TABLE "My app".site_documents (mine text)`,
    "schemas",
  );
  await using(urlOf("schemas"), async (index) => {
    assert.equal((await index.search("wat*")).total, 4);
    await build(urlOf("schemas"), NEW);
    assert.equal((await index.search("jui*")).total, 1);
  });
  const tables = server.sql(
    "SELECT schemaname || '.' || tablename FROM pg_tables WHERE tablename LIKE 'site%'",
    "schemas",
  );
  assert.deepEqual(tables.split("\n").sort(), [
    "My app.site_documents",
    ...TABLES.map((table) => `public.${table}`).sort(),
  ]);
});

it("a role's time limits do not end a load", async () => {
  const limits = ["statement_timeout", "transaction_timeout", "idle_in_transaction_session_timeout"];
  server.sql(
    `CREATE DATABASE limited; ${limits.map((limit) => `ALTER DATABASE limited SET ${limit} = 1000;`).join(" ")}`,
  );
  server.sql(
    `CREATE FUNCTION dawdle() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(0.6); END';
     CREATE EVENT TRIGGER dawdle ON ddl_command_start WHEN TAG IN ('CREATE INDEX') EXECUTE FUNCTION dawdle()`,
    "limited",
  );
  async function* slow() {
    yield* OLD;
    await sleep(1100);
  }
  assert.equal((await build(urlOf("limited"), slow())).documents, 2);
});

it("the user is the system's where none is named, and the password comes from .pgpass with no warning", async () => {
  const { username } = userInfo();
  await build(urlOf("postgres"), NEW);
  server.sql(`CREATE ROLE "${username}" LOGIN SUPERUSER PASSWORD 'open:sesame'`);
  const HOME = scratch({
    ".pgpass": `# Mine\nother:*:*:*:wrong\n127.0.0.1:${server.port}:*:${username}:open\\:sesame\r\n`,
  });
  const search = (env) => swishStream(["-f", urlOf("postgres", "").replace("@", ""), "-w", "juice"], { env });
  await putFirstInRules(`host all "${username}" 127.0.0.1/32 scram-sha-256`, () =>
    /^err: .*Set PGPASSWORD/.test(search({ HOME: scratch() }).stdout),
  );
  chmodSync(join(HOME, ".pgpass"), 0o644);
  assert.match(search({ HOME }).stdout, /^err: .*chmod 600/);
  chmodSync(join(HOME, ".pgpass"), 0o600);
  const { stdout, stderr } = search({ HOME });
  assert.deepEqual([/Number of hits: 1/.test(stdout), stderr], [true, ""]);
});

it("sslmode means what it does to psql", async () => {
  const outcome = (parameters) =>
    openIndex(`${urlOf("postgres")}&${parameters}`).then(
      (index) => index.close().then(() => "connects"),
      ({ message }) => message,
    );
  assert.equal(await outcome("sslmode=prefer"), "connects");
  assert.match(await outcome("sslmode=require"), /does not support SSL/);
  assert.match(await outcome("sslmode=on"), /sslmode must be one of/);

  const { caFile, key, cert } = issueCertificate("DNS:localhost");
  const { uid, gid } = statSync(server.dataFolder);
  for (const [name, content] of Object.entries({ "server.key": key, "server.crt": cert })) {
    writeFileSync(join(server.dataFolder, name), content, { mode: 0o600 });
    chownSync(join(server.dataFolder, name), uid, gid);
  }
  server.sql("ALTER SYSTEM SET ssl = on");
  await putFirstInRules(
    "hostnossl all all 127.0.0.1/32 reject",
    async () => (await outcome("sslmode=disable")) !== "connects",
  );
  const stranger = issueCertificate("DNS:localhost").caFile;
  const expected = {
    "": /connects/,
    "sslmode=allow": /connects/,
    "sslmode=require": /connects/,
    [`sslmode=require&sslrootcert=${stranger}`]: /certificate/,
    "sslmode=verify-ca": /certificate/,
    [`sslmode=verify-ca&sslrootcert=${caFile}`]: /connects/,
    [`sslmode=verify-full&sslrootcert=${caFile}&host=localhost`]: /connects/,
    [`sslmode=verify-full&sslrootcert=${caFile}`]: /does not match/,
    "ssl=true": /certificate/,
  };
  for (const [parameters, pattern] of Object.entries(expected))
    assert.match(await outcome(parameters), pattern, parameters);
});
