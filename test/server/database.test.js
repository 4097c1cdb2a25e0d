import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { needsPostgres, startPostgres } from "../support/postgres.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { buildIndex, eventually, serve, TEA_SITE } from "./serving.js";

test(
  "an index in PostgreSQL is served, rebuilt and found again after a crash, and its password never shows",
  needsPostgres,
  async (context) => {
    const postgres = await startPostgres();
    context.after(() => postgres.stop());
    const index = `${postgres.url.replace("@", ":hunter2@")}?index=shop`;
    buildIndex(TEA_SITE, { index, flags: ["--store-text"] });
    const cwd = scratch({ "site.conf": `IndexDir site\nIndexFile ${index}\n`, "site/new.txt": "new tea" });
    const admin = ["--admin-token", "token", "--rebuild", join(cwd, "site.conf")];
    const args = ["-f", index, buildIndex(TEA_SITE.slice(0, 2)), "--threads", "1", ...admin];
    const server = await serve(args, { cwd });
    context.after(() => server.stop());

    const headers = { Authorization: "Bearer token" };
    const total = async (name) => (await server.search({ q: "tea", index: name })).total;
    const health = async () => (await server.request("/healthz")).status;
    const statusPage = async () => (await server.request("/admin", { headers })).body;
    const rebuild = async (outcome) => {
      assert.equal((await server.request("/admin/rebuild", { method: "POST", headers })).status, 202);
      await eventually(async () => outcome.test(await statusPage()));
    };
    const assertNoPassword = async () => {
      for (const path of ["/", "/?q=tea", "/api/search?q=tea", "/api/suggest?q=te", "/api/indexes", "/admin"]) {
        assert.doesNotMatch((await server.request(path, { headers })).body, /hunter2/, path);
      }
      assert.doesNotMatch(server.output(), /hunter2/);
    };

    assert.match((await server.request("/?q=tea")).body, /30 results.*<mark>tea<\/mark>.*recipes/s);
    await rebuild(/succeeded/);
    await eventually(async () => (await total("shop")) === 1);
    await assertNoPassword();

    await postgres.stop();
    await eventually(async () => (await health()) === 503);
    assert.equal((await server.request("/?q=tea")).status, 500);
    assert.equal(await total("site"), 2);
    await rebuild(/failed, and left/);
    assert.match(await statusPage(), /Cannot search &#34;shop&#34;/);
    await assertNoPassword();
    const { status, stdout, stderr } = swishStream(["serve", "-f", index, "--port", "0"]);
    assert.equal(status, 1);
    assert.doesNotMatch(stdout + stderr, /hunter2/);

    await postgres.start();
    await eventually(async () => (await health()) === 200 && (await total("shop")) === 1);
    assert.equal(await server.stop(), 0);
  },
);
