// -N, -u, -r, --sync and Update-Mode, through the command.
import assert from "node:assert/strict";
import { readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { test } from "node:test";
import { defaultSettings as settings } from "../../dist/src/config/defaults.js";
import { runIndexing } from "../../dist/src/indexing/run-indexing.js";
import { fileSystemSource } from "../../dist/src/sources/file-system.js";
import { needs, swishE } from "../support/programs.js";
import { pagesOf } from "./model.js";
import { dated, Site } from "./site.js";

const FILTER = '#!/bin/sh\necho "$1" >> filtered.log\n! grep -q broken "$1" && cat "$1"\n';
const marked = (path, mode, body = "") => ({ path, body, headers: { "Update-Mode": mode } });

function filteredSite() {
  const site = new Site({ "filter.sh": FILTER, conf: "IndexDir site\nFileFilter .doc sh \"filter.sh '%p'\"\n" });
  for (const name of ["a.doc", "b.doc", "c.txt", "deep/d.txt"]) site.save(`site/${name}`, "old word", 1e9);
  site.filtered = () => {
    const log = readFileSync(site.path("filtered.log"), "utf8");
    site.save("filtered.log", "");
    return log.split("\n").filter(Boolean).sort();
  };
  return site;
}

test(
  "-N keeps what Swish-e keeps, and counts the documents with no time in one warning",
  needs("swish-e"),
  async () => {
    const site = new Site();
    site.save("stamp", "", 2000);
    const undated = ["x", "y"].map((path) => ({ path, body: "word" }));
    const documents = [
      dated("older", "word", 1999),
      dated("equal", "word", 2000),
      dated("newer", "word", 2001),
      ...undated,
    ];
    const report = site.succeed("-N stamp", documents);
    site.succeed("-N stamp -f theirs", documents, swishE);
    const theirs = site.succeed("-f theirs -w word -H0 -s swishdocpath -x %p\\n", undefined, swishE);
    assert.equal(theirs, "equal\nnewer\n");
    assert.deepEqual(await site.found("word"), ["equal", "newer"]);
    assert.deepEqual(report.match(/^Warning: .*? \d+/gm), ["Warning: -N skipped 2"]);
  },
);

test("-N runs no filter on old files, and a quiet night gives an empty index that merges", async () => {
  const site = filteredSite();
  site.save("stamp", "", 1.5e9);
  site.save("site/b.doc", "new word", 1.6e9);
  assert.deepEqual(site.changes("-c conf -N stamp -f full"), { added: 1 });
  assert.deepEqual(site.filtered(), ["site/b.doc"]);
  site.save("stamp", "", 1.7e9);
  assert.deepEqual(site.changes("-c conf -N stamp -f quiet"), {});
  assert.deepEqual(site.changes("-N stamp -f silent", []), {});
  site.succeed("-M full quiet silent merged");
  assert.deepEqual([await site.found("word", "quiet"), await site.found("word", "merged")], [[], ["site/b.doc"]]);
});

test("--sync creates, skips the unchanged, and keeps the old version of what fails", async () => {
  const site = filteredSite();
  assert.deepEqual(site.changes("-c conf --sync"), { added: 4 });
  assert.equal(site.filtered().length, 2);
  assert.deepEqual(site.changes("-c conf --sync"), { unchanged: 4 });
  assert.deepEqual(site.filtered(), []);

  site.save("site/a.doc", "broken word", 1e9 + 1);
  site.save("site/b.doc", "new word", 1e9 - 1);
  site.save("site/e.txt", "new word");
  rmSync(site.path("site/c.txt"));
  assert.deepEqual(site.changes("-c conf --sync"), { added: 1, updated: 1, unchanged: 1, removed: 1, failed: 1 });
  assert.deepEqual(await site.found("old"), ["site/a.doc", "site/deep/d.txt"]);
  assert.deepEqual(await site.found("new"), ["site/b.doc", "site/e.txt"]);

  renameSync(site.path("site"), site.path("unmounted"));
  assert.deepEqual(site.changes("-c conf --sync"), { failed: 1 });
  assert.equal((await site.found("word")).length, 4);
});

test("--sync removes half, but no more without --force", async () => {
  const site = new Site();
  const documents = ["a", "b", "c", "d", "e", "f"].map((path) => dated(path, "word", 1));
  site.succeed("-v0", documents);
  const before = readFileSync(site.path("index.swish-e"));
  site.refuse("--sync", [], /remove 6 of the index's 6 .*--force/);
  site.refuse("--sync", [documents[0], documents[1], dated("new", "word", 1)], /remove 4 of/);
  assert.deepEqual(readFileSync(site.path("index.swish-e")), before);
  assert.deepEqual(site.changes("--sync", documents.slice(3)), { unchanged: 3, removed: 3 });
  assert.deepEqual(site.changes("--sync --force", []), { removed: 3 });
  assert.deepEqual(site.changes("-u", documents), { added: 6 });
});

test("Update-Mode decides for one document, and content decides where there is no time", async () => {
  const site = new Site();
  site.succeed(
    "-v0",
    ["a", "b", "c", "d", "e", "f"].map((path) => ({ path, body: "old" })),
  );
  const night = [
    marked("a", "Index", "old"),
    marked("b", "Update", "old"),
    marked("c", "Update", "new"),
    marked("d", "Keep"),
    marked("e", "Remove"),
    marked("unknown", "Remove"),
    marked("lost", "Keep"),
    marked("g", "Index", "first"),
    marked("g", "Index", "new"),
  ];
  assert.deepEqual(site.changes("--sync", night), { added: 1, updated: 2, unchanged: 2, removed: 2, failed: 1 });
  assert.deepEqual(
    [await site.found("old or first"), await site.found("new")],
    [
      ["a", "b", "d"],
      ["c", "g"],
    ],
  );
  assert.deepEqual(site.changes("-r", [{ path: "a" }, marked("h", "Index", "old")]), { added: 1, removed: 1 });
  site.succeed("-u", [
    marked("b", "Remove"),
    { path: "b", body: "old" },
    { path: "d", body: "new" },
    marked("d", "Remove"),
  ]);
  assert.deepEqual(await site.found("old"), ["b", "h"]);
});

test("a file that is saved again within the second in which it was indexed counts as changed", async ({ mock }) => {
  const site = new Site();
  const now = 1e9;
  site.save("a.txt", "one", now);
  const source = (context) => fileSystemSource([site.path("a.txt")], settings, context);
  mock.timers.enable({ apis: ["Date"], now: now * 1000 });
  await runIndexing(site.path("index.swish-e"), source, { settings, mode: "rebuild", jobs: 1 });
  mock.timers.reset();
  assert.deepEqual(site.changes(`-u -i ${site.path("a.txt")}`), { unchanged: 1 });
  site.save("a.txt", "two", now);
  assert.deepEqual(site.changes(`-u -i ${site.path("a.txt")}`), { updated: 1 });
});

test("-r removes files and folders that are gone from the disk, and needs an index", async () => {
  const site = filteredSite();
  site.refuse("-r -i site", undefined, /no index to remove/);
  site.succeed("-c conf");
  rmSync(site.path("site/deep"), { recursive: true });
  assert.deepEqual(site.changes("-r -i site/deep site/c.txt"), { removed: 2 });
  assert.deepEqual(await site.found("word"), ["site/a.doc", "site/b.doc"]);
});

test("an update with no -c has the index's rules and fields, and one with other rules is refused", async () => {
  const site = new Site({
    conf: "FuzzyIndexingMode Stemming_en2\nMetaNames author\nPropertyNames author\n",
    other: "MetaNames author\n",
  });
  const page = (path) => dated(path, '<meta name="author" content="Ann">running', 1);
  site.succeed("-c conf", [page("a")]);
  assert.match(site.succeed("-u", [page("b")]), /^1 added, 0 updated, 0 unchanged, 0 removed, 0 failed\.$/m);
  assert.deepEqual(await site.found("runs author=ann"), ["a", "b"]);
  site.refuse("-u -c other", [page("c")], /differ in FuzzyIndexingMode/);
});

test("a small update appends few bytes, and answers as a rebuild does", async () => {
  const site = new Site();
  const documents = pagesOf(1000, 1, 100).map(({ path, text }) => dated(path, text, 1));
  site.succeed("-f updated", documents);
  const before = readFileSync(site.path("updated"));
  const changed = pagesOf(10, 2, 100).map(({ path, text }) => dated(path, text, 2));
  site.succeed("-f updated -u", changed);
  assert.ok(statSync(site.path("updated")).size < 1.06 * before.length);
  assert.ok(readFileSync(site.path("updated")).subarray(1536, before.length).equals(before.subarray(1536)));
  site.succeed("-f rebuilt", [...documents, ...changed]);
  const queries = ["w1", "w40 or w7", '"w1 w2"', "w29*", "not w1"];
  assert.deepEqual(await site.answers("updated", queries), await site.answers("rebuilt", queries));
});
