// What needs no server.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inspect } from "node:util";
import { openIndex } from "../../dist/src/index.js";
import { projectRoot, run, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { freePort } from "../support/servers.js";

test("a bad URL gets its cure, and no error holds the password", async () => {
  const at = `127.0.0.1:${await freePort()}`;
  const cases = {
    [`postgres://me:hunter2@${at}/db`]: /ECONNREFUSED/,
    [`postgresql://me:hunter2@hunter2@${at}/db`]: /ECONNREFUSED/,
    [`postgres://${at}/db?password=hunter2&index=a`]: /\/db\?index=a" failed/,
    [`postgres://me:1/hunter2@${at}/db`]: /%2F/,
    [`postgres://me:hunter2#?@${at}/db`]: /%23/,
    "postgres://me:hunter2@127.0.0.1:port/db": /Invalid URL/,
    [`postgres://me:hunter2@${at}/db?index=${"x".repeat(41)}`]: /1 to 40 bytes/,
    [`sphinx://me:hunter2@${at}/site`]: /ECONNREFUSED.*Is the node running/,
    [`sphinx://me:hunter2%@${at}/site`]: /%25/,
    [`sphinx://me:hunter2@${at}/a;b`]: /its name must be/,
    [`sphinx://${at}/site?password=hunter2`]: /its name must be/,
    [`sphinx://${at},${at}/site`]: /names a node twice/,
    "sphinx://127.0.0.1:70000/site": /is not HOST or HOST:PORT/,
    [`sphinx://${at}`]: /write it as/,
    [`opensearch://me:hunter2@${at}/site`]: /ECONNREFUSED.*Are its nodes running/,
    [`opensearch+https://me:1/hunter2@${at}/site`]: /%2F/,
    [`opensearch://me:hunter2@${at}/Site`]: /its name must be/,
    [`opensearch://${at}/site?password=hunter2`]: /no parameter "password"/,
    [`opensearch://${at}/site?shards=0`]: /shards= takes a number from 1/,
    [`opensearch://${at}/site?rebuild=a&part=3/2`]: /as part=2\/4/,
    [`opensearch://${at}/site?ca=a.pem`]: /needs opensearch\+https/,
    [`opensearch+https://${at}/site?ca=no.pem`]: /after ca= cannot be read/,
    [`mysql://me:hunter2@${at}/db`]: /must begin with opensearch:.* postgres:\/\/ or sphinx:\/\//,
  };
  for (const [location, message] of Object.entries(cases)) {
    const error = await openIndex(location).catch((thrown) => thrown);
    assert.match(error.message, message);
    assert.equal(error.name, "SwishError");
    assert.doesNotMatch(inspect(error), /hunter2/);
  }
});

test("a URL that lacks its -f is quoted without the password", () => {
  const { stdout } = swishStream(["info", "postgres://me:hunter2@127.0.0.1/db"]);
  assert.match(stdout, /^err: .* 'postgres:\/\/me@127\.0\.0\.1\/db'\./);
});

test("sphinx-config prints each node's configuration", () => {
  const print = (...args) =>
    swishStream(["sphinx-config", "-f", "sphinx://u:hunter2@one.test,two.test:9406/site", ...args]).stdout;
  const [, first, second] = print().split(/^# Node \d of 2.*\n/m);
  assert.match(first, /local = site_documents_a\n {2}agent = two\.test:9412:site_documents_a\n/);
  assert.match(second, /listen = two\.test:9406:mysql41\n {2}listen = two\.test:9412\n/);
  assert.doesNotMatch(first + second, /hunter2/);
  assert.match(print("--node", "3"), /^err: --node takes a number from 1 to 2/);
  assert.match(print("--agent-ports", "9306,9312"), /^err: one\.test:9306 would be used twice/);
  assert.match(print("--folder", "/a\n}"), /^err: --folder takes/);
});

test("without the drivers a file works, and a URL names the package to install", () => {
  const folder = scratch({ "docs/a.txt": "tea" });
  for (const path of ["package.json", "dist"]) cpSync(join(projectRoot, path), join(folder, path), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  for (const name of readdirSync(join(projectRoot, "node_modules")).filter(
    (name) => !/^(pg|mysql2|@opensearch-project)$/.test(name),
  )) {
    symlinkSync(join(projectRoot, "node_modules", name), join(folder, "node_modules", name));
  }
  const command = (...args) =>
    run(process.execPath, ["dist/bundle/swish-stream.cjs", ...args], { cwd: folder, env: {} }).stdout;
  assert.match(command("-i", "docs"), /holds 1 document/);
  assert.match(command("-f", "postgres://127.0.0.1:1/db", "-w", "tea"), /^err: .*npm install pg/);
  assert.match(command("-f", "sphinx://127.0.0.1:1/site", "-i", "docs"), /^err: .*npm install mysql2/m);
  assert.match(command("-f", "opensearch://127.0.0.1:1/site", "-w", "tea"), /^err: .*npm install @opensearch-project/);
});

test("only the back ends' own bundle holds their code", () => {
  const folder = join(projectRoot, "dist/bundle");
  const bundles = readdirSync(folder).filter((name) => name.endsWith(".cjs"));
  const holders = bundles.filter((name) =>
    /class (Server|Sphinx|Postgres)[A-Z]|(Server|Sphinx|Postgres)[A-Z]\w+ ?= ?class/.test(
      readFileSync(join(folder, name), "utf8"),
    ),
  );
  assert.deepEqual(holders, ["backends.cjs"]);
});
