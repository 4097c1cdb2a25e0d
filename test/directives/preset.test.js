import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { buildIndex, openIndex } from "../../dist/src/index.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const FILES = { "site/a.html": "<p>heron", "more/b.txt.gz": gzipSync("egret") };

async function headerOf(location) {
  const index = await openIndex(location);
  const { storesText, syntax } = index.headers[0];
  await index.close();
  return { storesText, syntax };
}

test("the flag, the directive and the option are one switch", async () => {
  const cwd = scratch({ ...FILES, "site.conf": "Preset site" });
  swishStream(["-i", "site", "-f", "flag", "--preset", "site"], { cwd });
  swishStream(["-i", "site", "-f", "directive", "-c", "site.conf"], { cwd });
  await buildIndex(join(cwd, "option"), [{ path: "a.html", body: "heron" }], { preset: "site" });
  for (const name of ["flag", "directive", "option"]) {
    assert.deepEqual(await headerOf(join(cwd, name)), { storesText: true, syntax: "simple" }, name);
  }
});

test("a configuration's own line wins, before or after the preset", async () => {
  for (const config of ["StoreText no\nPreset site", "Preset site\nStoreText no", "StoreText no"]) {
    const cwd = scratch({ ...FILES, "site.conf": config });
    swishStream(["-i", "site", "-f", "index", "-c", "site.conf", "--preset", "site"], { cwd });
    assert.deepEqual(await headerOf(join(cwd, "index")), { storesText: false, syntax: "simple" }, config);
  }
});

test("an update without flags keeps to the preset, converters included", () => {
  const cwd = scratch(FILES);
  swishStream(["-i", "site", "--preset", "site"], { cwd });
  swishStream(["-u", "-i", "more"], { cwd });
  assert.equal(swishStream(["-w", "egret", "-H0", "-x", "%p"], { cwd }).stdout, "more/b.txt.gz");
});

test("an update cannot bring in a preset, and an unknown one is refused", async () => {
  const cwd = scratch(FILES);
  swishStream(["-i", "site"], { cwd });
  const refusal = (args) => Object.values(swishStream(args, { cwd })).join("");
  assert.match(refusal(["-u", "-i", "more", "--preset", "site"]), /built without the preset/);
  assert.match(refusal(["-i", "site", "--preset", "blog"]), /no preset "blog"/);
  await assert.rejects(buildIndex(join(cwd, "x"), [], { preset: "blog" }), { code: "usage" });
});
