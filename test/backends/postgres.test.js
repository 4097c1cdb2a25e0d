import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import pg from "pg";
import { openIndex } from "../../dist/src/index.js";
import { eventually } from "../server/serving.js";
import { needsPostgres, startPostgres } from "../support/postgres.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { build, contract, found, using } from "./contract.js";
import { page, SITE } from "./documents.js";
import { rankingContract, serverContract } from "./server-contract.js";

let server;
const it = (name, work) => test(name, needsPostgres, work);
const urlOf = (index, user = "swish") => `${server.url.replace("swish", user)}?index=${encodeURIComponent(index)}`;
const OLD = SITE.slice(0, 2);
const NEW = [page(OLD[0].path, "New", "juice")];

/** Another session, which has locked a table. `isAwaited` tells when someone waits for it. */
async function holding(lock) {
  const client = new pg.Client(server.url).on("error", () => {});
  await client.connect();
  await client.query(`BEGIN; LOCK ${lock}`);
  return {
    end: () => client.end(),
    isAwaited: async () => (await client.query("SELECT FROM pg_locks WHERE NOT granted")).rowCount > 0,
  };
}

before(async () => {
  if (!needsPostgres.skip) server = await startPostgres();
});
after(() => server?.stop());

contract(() => urlOf("site"), { ...needsPostgres, refuses: ["near chains", "explain"] });
serverContract(
  (password) => urlOf("site", password && `swish:${password}`),
  () => server,
  needsPostgres,
);
rankingContract(() => urlOf("site"), needsPostgres);

it("a server that stops in the middle of the upload keeps the old index", async () => {
  await build(urlOf("site"), OLD);
  // An update reaches the words after it has replaced the documents.
  const holder = await holding("site_words IN SHARE MODE");
  const failed = assert.rejects(build(urlOf("site"), NEW, { mode: "update" }), { code: "server-failed" });
  await eventually(holder.isAwaited);
  await server.stop();
  await failed;
  await server.start();
  assert.deepEqual(await found(urlOf("site"), "water or juice"), [OLD[1].path, OLD[0].path]);
  assert.equal((await build(urlOf("site"), NEW, { mode: "update" })).updated, 1);
  assert.deepEqual(await found(urlOf("site"), "juice"), [OLD[0].path]);
});

it("searches go on while a rebuild waits for a backup, and that wait can be stopped", async () => {
  await build(urlOf("site"), OLD);
  const holder = await holding("site_documents IN ACCESS SHARE MODE");
  const controller = new AbortController();
  const stopped = assert.rejects(build(urlOf("site"), NEW, { signal: controller.signal }), { code: "aborted" });
  await eventually(holder.isAwaited);
  assert.equal((await found(urlOf("site"), "water")).length, 2);
  controller.abort();
  await stopped;
  const rebuilt = build(urlOf("site"), NEW);
  await eventually(holder.isAwaited);
  await holder.end();
  assert.equal((await rebuilt).documents, 1);
});

it("a search that waits for the server keeps to its time limit", () =>
  using(urlOf("site"), async (index) => {
    const holder = await holding("site_postings");
    await assert.rejects(index.search("juice", { timeLimit: 50 }), { code: "query-too-costly" });
    await holder.end();
    assert.equal((await index.search("juice")).total, 1);
  }));

it("leaves other people's tables alone, and takes any name as a name", async () => {
  server.sql("CREATE TABLE shop_words AS SELECT 'mine' AS word; CREATE TABLE bank_state (state text)");
  await assert.rejects(build(urlOf("shop"), OLD), { code: "index-foreign", message: /"shop_words".*\?index=/ });
  await assert.rejects(openIndex(urlOf("bank")), { code: "index-foreign" });
  const odd = urlOf(`x"; DROP TABLE shop_words; '$1 é`);
  await build(odd, OLD);
  await build(odd, NEW, { mode: "update" });
  assert.deepEqual(await found(odd, "juice"), [OLD[0].path]);
  assert.equal(server.sql("SELECT word, to_regclass('shop_state') FROM shop_words"), "mine|");
  assert.match(server.sql("SELECT indexdef FROM pg_indexes WHERE tablename = 'site_postings'"), /USING gin/);
});

it("a reader's grants outlast a rebuild, and its password may come from PGPASSWORD", async () => {
  server.sql(
    "CREATE ROLE visitor LOGIN PASSWORD 'open sesame'; GRANT SELECT ON site_state, site_documents, site_postings, site_words TO visitor",
  );
  await build(urlOf("site"), NEW);
  const rules = join(server.dataFolder, "pg_hba.conf");
  writeFileSync(rules, `host all visitor 127.0.0.1/32 scram-sha-256\n${readFileSync(rules, "utf8")}`);
  server.sql("SELECT pg_reload_conf()");
  const search = (PGPASSWORD) =>
    swishStream(["-f", urlOf("site", "visitor"), "-w", "juice"], { env: { PGPASSWORD } }).stdout;
  await eventually(() => /^err: .*password authentication failed/.test(search("wrong")));
  assert.match(search("open sesame"), /Number of hits: 1/);
});

it("a run's summary has no password, wherever the URL gives it", () => {
  const cwd = scratch({ "a.txt": "juice" });
  for (const url of [`${urlOf("quiet")}&password=hunter2`, urlOf("quiet", "swish:hunter2")]) {
    for (const flags of [[], ["--json"]]) {
      const { status, stdout, stderr } = swishStream(["-i", "a.txt", "-f", url, ...flags], { cwd });
      assert.equal(status, 0, stdout);
      assert.match(stdout, /index=quiet/);
      assert.doesNotMatch(stdout + stderr, /hunter2/);
    }
  }
});

it("refuses a database that is not UTF-8, and an index of a newer format", async () => {
  server.sql("CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0");
  await assert.rejects(build(server.url.replace(/postgres$/, "latin"), OLD), {
    code: "unsupported",
    message: /LATIN1/,
  });
  server.sql(`UPDATE site_state SET state = replace(state, '"format":1', '"format":2')`);
  await assert.rejects(openIndex(urlOf("site")), { code: "index-too-new" });
});
