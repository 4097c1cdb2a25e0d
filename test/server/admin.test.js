import assert from "node:assert/strict";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { QueryLog } from "../../dist/src/server/admin/query-log.js";
import { calledAs } from "../cli/support.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import { buildIndex, eventually, page, serve, TEA_SITE } from "./serving.js";

// The producer waits for the test's word, so that the rebuild is certain to be running meanwhile.
const folder = scratch({
  "site.conf": "IndexDir ./producer.sh\n",
  "producer.sh": `#!/bin/sh
while [ ! -e go ] && [ -e site.conf ]; do sleep 0.05; done
[ -z "$SWISH_STREAM_ADMIN_TOKEN" ] && cat stream
`,
  stream: progStream([page("/new.html", "New", "tea")]),
});
chmodSync(join(folder, "producer.sh"), 0o755);
const env = { ...process.env, SWISH_STREAM_ADMIN_TOKEN: "s3:cret" };
const index = buildIndex(TEA_SITE, { index: join(folder, "site"), flags: ["--store-text", "--slices", "2"] });
const args = ["-f", index, "--rebuild", "site.conf", "--rebuild-source", "prog"];
const server = await serve(args, { cwd: folder, env });
after(() => server.stop());

const bearer = { Authorization: "Bearer s3:cret" };
const basic = { Authorization: `Basic ${btoa("anyone:s3:cret")}` };
const status = async () => (await server.request("/admin", { headers: basic })).body;
const post = async (headers, path = "/admin/rebuild") =>
  (await server.request(path, { method: "POST", headers })).status;

test("the status page wants the token", async () => {
  for (const Authorization of ["", "Bearer", "Bearer s3", `Basic ${btoa("s3:cret")}`]) {
    assert.equal((await server.request("/admin", { headers: { Authorization } })).status, 401);
    assert.equal(await post({ Authorization }), 401);
  }
  assert.equal((await server.request("/admin", { headers: bearer })).status, 200);
});

test("a token may hold any letters", async (context) => {
  const other = await serve(["-f", index, "--admin-token", "thé vert", "--threads", "1"]);
  context.after(() => other.stop());
  const Authorization = Buffer.from("Bearer thé vert").toString("latin1");
  assert.equal((await other.request("/admin", { headers: { Authorization } })).status, 200);
});

test("called as swish-search, the server offers no rebuild", () => {
  const { status, stdout } = calledAs("swish-search", ["serve", "--port", "0", ...args], {
    cwd: folder,
    env,
    timeout: 60_000,
  });
  assert.equal(status, 1);
  assert.match(stdout, /readonly mode/);
});

test("it shows the indexes, the commonest queries and those with no hits", async () => {
  for (const query of ["milk", "Tea", "tea ", "<b>cocoa", "tea&page=2"]) await server.request(`/?q=${query}`);
  const shown = (await status()).replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");
  assert.match(shown, /site 28 [\d.]+ KB \d+ \w+ ago/);
  assert.match(shown, /Commonest queries Query Searches Hits tea 2 28 /);
  assert.match(shown, /no hits Query Searches Hits &#60;b&#62;cocoa 1 0 $/);
});

test("a saved password alone, as another site's form would send, starts no rebuild", async () => {
  assert.equal(await post(basic), 403);
  assert.equal(await post(basic, "/admin/rebuild?key=guess"), 403);
  assert.equal((await server.request("/admin/rebuild", { headers: bearer })).status, 405);
  assert.doesNotMatch(await status(), /rebuild that started/);
});

test("one rebuild runs at a time, while searches go on", async () => {
  assert.equal(await post(basic, /action="([^"]+)"/.exec(await status())[1]), 303);
  assert.equal(await post(bearer), 409);
  assert.match(await status(), /is running/);
  assert.equal((await server.search({ q: "tea" })).total, 28);
  writeFileSync(join(folder, "go"), "");
  await eventually(async () => /succeeded/.test(await status()));
  await eventually(async () => (await server.search({ q: "tea" })).total === 1);
});

test("the rebuilt index keeps its slices and its stored text", async () => {
  assert.match(swishStream(["info", "-f", index]).stdout, /Slices:? +2/);
  await eventually(async () => (await server.search({ q: "tea" })).hits[0].snippet.at(-1)?.text === "tea");
});

test("a failed rebuild is reported, and stopping the server stops one that runs", async () => {
  rmSync(join(folder, "stream"));
  assert.equal(await post(bearer), 202);
  await eventually(async () => /failed, and left the index/.test(await status()));
  assert.equal((await server.search({ q: "tea" })).total, 1);
  rmSync(join(folder, "go"));
  assert.equal(await post(bearer), 202);
  assert.equal(await server.stop(), 0);
});

test("a flood of different queries neither fills memory nor pushes out the common ones", () => {
  const log = new QueryLog();
  log.record("tea", 1);
  log.record("tea", 1);
  for (let count = 0; count < 20_000; count++) log.record(`query ${count}`, 0);
  assert.ok(log.commonest().length <= 4000);
  assert.deepEqual(log.commonest()[0], { query: "tea", searches: 2, total: 1 });
});
