import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { after, before, describe, test } from "node:test";
import { needsPostgres, startPostgres } from "../support/postgres.js";
import { feed, hits, produce, producerPath } from "../support/producers.js";
import { needs, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { freePort } from "../support/servers.js";
import { needsMariadb, startMariadb } from "./mariadb.js";

const TABLE = `CREATE TABLE items (id BIGINT, name TEXT, body TEXT, price DECIMAL(6,2), changed TIMESTAMP);
  INSERT INTO items VALUES (9007199254740993, 'Rope & <twine>', 'hemp 東京 😀', 12.5, '2001-09-09 01:46:40'),
    (2, 'Lamp', NULL, 7, '2020-01-01 00:00:00')`;

const ENGINES = [
  {
    name: "PostgreSQL",
    options: needsPostgres,
    start: startPostgres,
    endless: "SELECT generate_series(1, 2000000000) AS id",
    write: "SELECT id FROM items FOR UPDATE",
  },
  {
    name: "MariaDB",
    options: needsMariadb,
    start: startMariadb,
    endless: "SELECT seq AS id FROM seq_1_to_2000000000",
    write: "DELETE FROM items RETURNING id",
  },
];

for (const { name, options, start, endless, write } of ENGINES) {
  describe(`sql.ts on ${name}`, options, () => {
    let server;
    before(async () => {
      server = await start();
      server.sql(TABLE);
    });
    after(() => server?.stop());

    test("rows become documents, in both indexers", needs("swish-e"), async () => {
      const args = [server.url, "SELECT * FROM items;", "--title", "name", "--modified", "changed"];
      const { stdout: stream, documents, stderr } = await produce("sql", args, { env: { ...process.env, TZ: "UTC" } });
      assert.deepEqual([stderr, documents[0]["Last-Mtime"]], ["", "1000000000"]);
      const cwd = scratch({ conf: "PropertyNames price\n" });
      for (const program of [swishE, swishStream]) {
        assert.equal(feed(cwd, stream, ["-c", "conf"], program).status, 0);
        const found = hits(cwd, "hemp or lamp", { program, format: "%p|%t|<price>" });
        assert.deepEqual(found, ["2|Lamp|7.00", "9007199254740993|Rope & <twine>|12.50"]);
      }
      assert.deepEqual(hits(cwd, "東京"), ["9007199254740993"]);
    });

    test("a bad query, and one that writes, fail the stream", async () => {
      assert.match((await produce("sql", [server.url, "SELECT * FROM nowhere"])).failure, /nowhere/);
      assert.match((await produce("sql", [server.url, write])).failure, /read.only/i);
      assert.equal(server.sql("SELECT count(*) FROM items"), "2");
    });

    if (name === "MariaDB") {
      test("the password may come from the environment, and no message shows it", async () => {
        const args = [server.url.replace(":hush", ""), "SELECT id FROM items"];
        const run = (password) => produce("sql", args, { env: { ...process.env, MYSQL_PWD: password } });
        assert.equal((await run("hush")).paths.length, 2);
        const { stderr } = await run("wrong");
        assert.match(stderr, /^swish-sql: Access denied/);
        assert.doesNotMatch(stderr, /wrong/);
      });
    }

    test("rows stream, and a server that dies part-way fails the stream", async () => {
      const child = spawn(producerPath("sql"), [server.url, endless], { timeout: 120_000 });
      await once(child.stdout, "readable");
      await server.stop();
      const [stdout, stderr, [status]] = await Promise.all([
        text(child.stdout),
        text(child.stderr),
        once(child, "exit"),
      ]);
      assert.equal(status, 1);
      assert.match(stderr, /^swish-sql: .+\n$/);
      assert.match(stdout.slice(0, 20), /^Path-Name: 1\n/);
      assert.match(stdout.slice(-500), /\nProducer-Error: .+\n.*\n\n$/);
    });
  });
}

test("a server that is not there, or a bad URL, is one line without the password", async () => {
  const port = await freePort();
  for (const scheme of ["postgres", "mysql", "oracle"]) {
    for (const host of [`127.0.0.1:${port}`, "127.0.0.1:port"]) {
      const { status, stdout, stderr } = await produce("sql", [`${scheme}://me:hush@${host}/db`, "SELECT 1"]);
      assert.equal(status, 1);
      assert.match(stderr, /^swish-sql: .*(ECONNREFUSED|URL).*\n$/);
      assert.doesNotMatch(stdout + stderr, /hush/);
    }
  }
});
