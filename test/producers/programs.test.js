// What all producers share, and dirtree.ts.
import assert from "node:assert/strict";
import { symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { feed, hits, produce, producerPath } from "../support/producers.js";
import { needs, projectRoot, run, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const FILES = {
  "site/a.html": "<title>Tides</title>café",
  "site/b.txt": "buoy <kept>",
  "site/old/c.html": "anchor",
  "site/sub/old/d.html": "dinghy",
  "site/.git/config": "hidden",
};

test("each runs from its own folder and through a link, and has help", () => {
  const cwd = scratch();
  for (const name of ["spider", "dirtree", "sql", "jsonl"]) {
    symlinkSync(producerPath(name), join(cwd, "a link"));
    const usage = new RegExp(`^Usage: swish-${name} `);
    assert.match(run("sh", ["-c", `./${name}.ts --help`], { cwd: join(projectRoot, "prog-bin") }).stdout, usage);
    assert.match(run("sh", ["-c", "'./a link' -h; rm 'a link'"], { cwd }).stdout, usage);
  }
});

test("dirtree walks in order, by globs, past hidden names and links", async () => {
  const cwd = scratch(FILES);
  symlinkSync("..", join(cwd, "site/up"));
  const paths = async (...args) => (await produce("dirtree", args, { cwd })).paths;
  assert.deepEqual(await paths("site/"), Object.keys(FILES).slice(0, 4));
  assert.deepEqual(await paths("site", "--include", "*.html", "--exclude", "old"), ["site/a.html"]);
  assert.deepEqual(await paths("site", "--include", "*.{txt,md}", "--include", "old/*"), [
    "site/b.txt",
    "site/old/c.html",
  ]);
});

test("the spider, given a folder, names its URL", async () => {
  const { failure } = await produce("spider", ["site"], { cwd: scratch(FILES) });
  assert.match(failure, /'site' is a folder\. Crawl it as file:\/\/\/.*\/site,/);
});

test("dirtree copes with odd names", async () => {
  const cwd = scratch({ "d/two\nlines": "x", "d/007": "" });
  writeFileSync(Buffer.from(`${cwd}/d/caf\xe9`, "latin1"), "x");
  const { paths, stderr, status } = await produce("dirtree", ["d"], { cwd });
  assert.deepEqual([paths, status], [["d/007", "d/café"], 0]);
  assert.match(stderr, /has a line break/);
});

test("dirtree --newer-than takes a date or a file, and a quiet night is no error", async () => {
  const cwd = scratch({ "d/new": "new", "d/old": "old", stamp: "" });
  for (const [file, time] of Object.entries({ "d/old": 1e9, stamp: 1.2e9, "d/new": 1.5e9 }))
    utimesSync(join(cwd, file), time, time);
  const since = (when) => produce("dirtree", ["d", "--newer-than", when], { cwd });
  for (const when of ["stamp", "2010-01-01"]) assert.deepEqual((await since(when)).paths, ["d/new"]);
  assert.match((await since("yesterday")).failure, /neither a file nor a date/);
  for (const when of ["stamp", "2020-01-01"]) assert.equal(feed(cwd, (await since(when)).stdout, ["-u"]).status, 0);
  assert.deepEqual(hits(cwd, "new or old"), ["d/new"]);
});

test("both indexers take dirtree's stream, and refuse one that failed part-way", needs("swish-e"), async () => {
  const cwd = scratch(FILES);
  const [whole, broken] = await Promise.all(
    [["site"], ["site", "missing"]].map((args) => produce("dirtree", args, { cwd })),
  );
  assert.deepEqual([broken.status, broken.paths.length], [1, 4]);
  for (const program of [swishE, swishStream]) {
    const { status, stdout, stderr } = feed(cwd, whole.stdout, [], program);
    assert.equal(status, 0);
    assert.doesNotMatch(stdout + stderr, /warning/i);
    assert.deepEqual(hits(cwd, "buoy or dinghy", { program }), ["site/b.txt", "site/sub/old/d.html"]);
    const refusal = feed(cwd, broken.stdout, [], program);
    assert.equal(refusal.status, 1);
    assert.match(refusal.stdout, /^err: /m);
  }
  assert.deepEqual(hits(cwd, "kept"), ["site/b.txt"]);
});

test("Swish-e's DirTree.pl feeds us unchanged, named as its configurations do", needs("swish-e"), () => {
  const cwd = scratch({ ...FILES, "swish.conf": "IndexDir DirTree.pl\nSwishProgParameters site\n" });
  const { status, stdout } = swishStream(["-c", "swish.conf", "-S", "prog", "-f", "index"], { cwd });
  assert.equal(status, 0, stdout);
  assert.deepEqual(hits(cwd, "café or buoy", { format: "%p %t" }), ["site/a.html Tides", "site/b.txt b.txt"]);
});
