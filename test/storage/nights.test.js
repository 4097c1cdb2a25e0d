// The scripts of examples/nightly, over several nights.
import assert from "node:assert/strict";
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { test } from "node:test";
import { cliPath, projectRoot, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { Site } from "./site.js";

const DAY = 86400;
const bin = scratch();
symlinkSync(cliPath, join(bin, "swish-stream"));
const env = { ...process.env, PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter) };

/** What is saved on each day; null deletes. The run of the day that `fails` finds a broken configuration. */
const DAYS = [
  { files: { "a.html": "first", "b.txt": "first", "news/c d.txt": "first" } },
  { files: { "a.html": "second", "news/é.txt": "second" } },
  { files: {} },
  { files: { "b.txt": null, "news/c d.txt": "third" }, fails: true },
  { files: { "f.txt": "fourth" } },
  { files: {} },
];

for (const [script, removes] of Object.entries({ "merge.sh": false, "sync.sh": true, "changes.sh": true })) {
  test(`${script} follows a site through changes, quiet nights and a failed one`, async () => {
    const site = new Site();
    cpSync(join(projectRoot, "examples/nightly"), site.cwd, { recursive: true });
    const wanted = new Map();
    const runAndCompare = async (fails, compares) => {
      if (fails) renameSync(site.path("swish.conf"), site.path("away"));
      const { status, stdout, stderr } = run(`./${script}`, [], { cwd: site.cwd, env });
      if (fails) renameSync(site.path("away"), site.path("swish.conf"));
      assert.equal(status, fails ? 1 : 0, stdout + stderr);
      for (const word of compares ? ["first", "second", "third", "fourth"] : []) {
        const paths = [...wanted.keys()].filter((path) => wanted.get(path) === word);
        assert.deepEqual(await site.found(word, "site.index"), paths.sort());
      }
    };
    for (const [day, { files, fails }] of DAYS.entries()) {
      const noon = 1e9 + day * DAY;
      for (const [name, word] of Object.entries(files)) {
        const path = `site/${name}`;
        if (word) site.save(path, word, noon);
        else rmSync(site.path(path));
        if (word || removes) wanted.set(path, word);
        appendFileSync(site.path("changes.log"), `${path}\n`);
      }
      // changes.sh takes one night to catch up.
      await runAndCompare(fails, !fails && !(script === "changes.sh" && DAYS[day - 1]?.fails));
      if (!fails && existsSync(site.path("last-run")))
        utimesSync(site.path("last-run"), noon + DAY / 2, noon + DAY / 2);
    }
    assert.deepEqual(
      readdirSync(site.cwd).filter((name) => name.includes("index")),
      ["site.index"],
    );
  });
}

test("merge.sh loses no edit of the same second, no future date and no failure, and survives a killed night", async () => {
  const site = new Site({ filter: '#!/bin/sh\ntest ! -e broken && cat "$1"' });
  cpSync(join(projectRoot, "examples/nightly"), site.cwd, { recursive: true });
  chmodSync(site.path("filter"), 0o755);
  appendFileSync(site.path("swish.conf"), "IndexOnly .doc\nFileFilter .doc ./filter %p\n");
  const night = () => assert.equal(run("./merge.sh", [], { cwd: site.cwd, env }).status, 0);
  const stamp = 1e9;
  site.save("site/same.txt", "first", stamp);
  site.save("site/future.txt", "first", Date.now() / 1000 + 9 * DAY);
  night();
  utimesSync(site.path("last-run"), stamp, stamp);
  site.save("site/same.txt", "later", stamp);
  site.save("site/future.txt", "later", stamp + DAY);
  site.save("site/fails.doc", "later", stamp + DAY);
  site.save("merged.index", "left by a night that was killed");
  site.save("broken", "");
  night();
  assert.deepEqual(await site.found("later", "site.index"), ["site/future.txt", "site/same.txt"]);
  rmSync(site.path("broken"));
  night();
  assert.deepEqual(await site.found("later", "site.index"), ["site/fails.doc", "site/future.txt", "site/same.txt"]);
  assert.ok(statSync(site.path("last-run")).mtimeMs > (stamp + DAY) * 1000);
});
