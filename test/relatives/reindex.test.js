import assert from "node:assert/strict";
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { FLAGS } from "../../dist/src/cli/arguments/flags.js";
import { RECORDED_FLAGS } from "../../dist/src/cli/record-command.js";
import { buildIndex } from "../../dist/src/index.js";
import { calledAs, shell } from "../cli/support.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import { EVERYTHING, fail, found, serveFiles, succeed } from "./support.js";

const SITE = {
  "my docs/a.html": '<meta name="author" content="Ann">apple',
  "my docs/b.html": "banana",
  "extra/c.html": "cherry",
  "swish.conf": "MetaNames author",
};
const BUILD = ["-c", "swish.conf", "-i", "my docs", "--summarize"];

function indexSlices(folder, index) {
  return statSync(join(folder, index)).isFile()
    ? undefined
    : readdirSync(join(folder, index)).filter((name) => /^\d/.test(name)).length;
}

test("reindex prints the command and repeats it, from any folder and after the index has moved", () => {
  const folder = realpathSync(scratch(SITE));
  succeed(folder, [...BUILD, "-f", "x.tmp", "-E", "log", "-v0"]);
  const elsewhere = realpathSync(scratch());
  renameSync(join(folder, "x.tmp"), join(elsewhere, "x"));
  writeFileSync(join(folder, "my docs/new.html"), '<meta name="author" content="Ann"><p>News');
  const command = `cd ${folder} && swish-stream -c swish.conf -i 'my docs' --summarize -f ${elsewhere}/x\n`;
  assert.equal(succeed(elsewhere, ["reindex", "-f", "x", "--dry-run"]), command);
  assert.match(calledAs("swish-search", ["reindex", "-f", "x"], { cwd: elsewhere }).stdout, /readonly mode/);
  assert.deepEqual(found(elsewhere, "x", "news"), []);
  assert.equal(succeed(elsewhere, ["reindex", "-f", "x", "-v", "0"]), command);
  assert.deepEqual(found(elsewhere, "x", "author=ann", "%d"), ["apple", "News"]);
  rmSync(folder, { recursive: true });
  assert.match(fail(elsewhere, ["reindex", "-f", "x"]), /Cannot enter '.*', where the index was built/);
});

test("-u and -r leave the command alone, and --sync of another source replaces it", () => {
  const folder = scratch(SITE);
  succeed(folder, BUILD);
  succeed(folder, ["-u", "-i", "extra"]);
  succeed(folder, ["-r", "-S", "prog", "-i", "stdin"], { input: progStream([{ path: "my docs/b.html", body: "" }]) });
  succeed(folder, ["compact"]);
  assert.match(succeed(folder, ["reindex"]), /Later runs with -u or -r are not repeated/);
  assert.deepEqual(found(folder, "index.swish-e", EVERYTHING), ["my docs/a.html", "my docs/b.html"]);
  succeed(folder, [...BUILD, "--sync"]);
  assert.doesNotMatch(succeed(folder, ["reindex", "--dry-run"]), /--sync|Later/);
  succeed(folder, ["-i", "my docs", "extra", "--sync", "--force"]);
  assert.match(succeed(folder, ["reindex"]), /-i 'my docs' extra --sync -f /);
  assert.deepEqual(found(folder, "index.swish-e", "author=ann or cherry"), ["extra/c.html", "my docs/a.html"]);
});

test("the merged nights of one command are rebuilt whole; a merge of two commands is refused", () => {
  const folder = scratch({ ...SITE, stamp: "" });
  utimesSync(join(folder, "stamp"), 4e9, 4e9);
  succeed(folder, [...BUILD, "-f", "full"]);
  succeed(folder, [...BUILD, "-f", "night", "-N", "stamp"]);
  succeed(folder, ["-M", "night", "full", "merged"]);
  assert.equal(JSON.parse(succeed(folder, ["reindex", "-f", "merged", "--json"])).added, 2);
  succeed(folder, ["-i", "extra", "-f", "other"]);
  succeed(folder, ["-M", "full", "other", "mixed"]);
  assert.match(fail(folder, ["reindex", "-f", "mixed"]), /merging the indexes of different commands/);
});

test("nights that differ only in what they cost are one command", () => {
  const folder = scratch({ ...SITE, stamp: "" });
  succeed(folder, [...BUILD, "-f", "full", "-e", "--jobs", "2"]);
  succeed(folder, [...BUILD, "-f", "night", "-N", "stamp", "-W0"]);
  succeed(folder, ["-M", "full", "night", "merged"]);
  succeed(folder, [...BUILD, "-f", "merged", "-u", "--memory", "32"]);
  assert.match(succeed(folder, ["reindex", "-f", "merged", "--dry-run"]), /--summarize --jobs 2 -e -f \S+\n$/);
});

test("an index keeps the shape that it has now, and one slice is not rebuilt alone", () => {
  const folder = scratch(SITE);
  succeed(folder, [...BUILD, "-f", "three", "--slices", "3"]);
  succeed(folder, [...BUILD, "-f", "night"]);
  succeed(folder, ["-M", "three", "night", "joined"]);
  succeed(folder, ["-M", "three", "two", "--slices", "2"]);
  for (const [index, slices] of Object.entries({ three: 3, two: 2, joined: undefined })) {
    assert.equal(JSON.parse(succeed(folder, ["reindex", "-f", index, "--json"])).added, 2);
    assert.equal(indexSlices(folder, index), slices);
  }
  assert.match(fail(folder, ["reindex", "-f", "three/1"]), /one slice.*Give its folder to -f/);
  for (const flags of [[], ["-u"]]) assert.match(fail(folder, [...BUILD, "-f", "three/1", ...flags]), /one slice/);
});

test("an index from stdin, a pipe or the library is refused", async () => {
  const folder = scratch({ ...SITE, "stdin.conf": "IndexDir stdin" });
  succeed(folder, ["-S", "prog", "-c", "stdin.conf", "-f", "a"], { input: progStream([{ path: "p", body: "x" }]) });
  succeed(folder, ["-u", "-i", "extra", "-f", "a"]);
  succeed(folder, ["--files-from", "-", "-f", "b"], { input: "extra/c.html" });
  shell("swish -c <(echo IndexDir extra) -f c", { cwd: folder });
  for (const index of "abc") assert.match(fail(folder, ["reindex", "-f", index]), /read from stdin or a pipe/);
  await buildIndex(join(folder, "d"), [{ path: "p", body: "x" }]);
  assert.match(fail(folder, ["reindex", "-f", "d"]), /made by the library/);
});

test("a producer's parameters are not stored, and a search does not run it", () => {
  const folder = scratch({
    producer: `#!/bin/sh\ntouch ran\n[ "$1" = --token=hunter2 ] && printf 'Path-Name: p\\nContent-Length: 4\\n\\nword'`,
    "swish.conf": "SwishProgParameters --token=hunter2",
  });
  chmodSync(join(folder, "producer"), 0o755);
  succeed(folder, ["-S", "prog", "-i", "./producer", "-c", "swish.conf", "-f", "x"]);
  const stored = readFileSync(join(folder, "x"), "latin1");
  assert.ok(stored.includes("./producer") && !stored.includes("hunter2"));
  rmSync(join(folder, "ran"));
  assert.deepEqual(found(folder, "x", "word"), ["p"]);
  assert.ok(!existsSync(join(folder, "ran")));
  assert.match(succeed(folder, ["reindex", "-f", "x"]), /1 file indexed/);
});

test("a URL with a login or a query is not stored; in a configuration it can be repeated", async (context) => {
  const url = await serveFiles(context, { "index.html": "home" });
  const secret = url.replace("//", "//ann:hunter2@");
  const folder = scratch({ "quick.conf": "Delay 0", "site.conf": `Delay 0\nIndexDir ${secret}` });
  succeed(folder, ["-S", "http", "-c", "quick.conf", "-i", secret, "-f", "a"]);
  succeed(folder, ["-S", "http", "-c", "quick.conf", "-i", url, `${url}gone?token=hunter2`, "-f", "b"]);
  succeed(folder, ["build", "site.conf", "-f", "c"]);
  for (const index of "abc") assert.ok(!readFileSync(join(folder, index), "latin1").includes("hunter2"));
  for (const index of "ab") assert.match(fail(folder, ["reindex", "-f", index]), /may be secret.*IndexDir/);
  assert.match(succeed(folder, ["reindex", "-f", "c"]), /-c site\.conf -S http .*1 file indexed/s);
});

test("every flag of indexing is recorded, or left out on purpose", () => {
  const ofIndexing = Object.keys(FLAGS).filter((name) => FLAGS[name].modes?.includes("index"));
  assert.deepEqual(ofIndexing.filter((name) => !RECORDED_FLAGS.includes(name)).sort(), ["--force", "-N", "-T"]);
});
