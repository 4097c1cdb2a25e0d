import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cliPath, needs, run, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import { build, calledAs, MARKET, ORCHARD, shell } from "./support.js";

const SITE = { "site/a.txt": "alpha word", "site/b.txt": "beta word", "site/c.bin": Buffer.alloc(64) };

function site(files = {}) {
  const cwd = scratch({ ...SITE, ...files });
  const swish = (...args) => swishStream(args, { cwd });
  const paths = (...args) => swish("-w", "word", "-H0", "-x", "%p ", "-s", "swishdocpath", ...args).stdout;
  return { cwd, swish, paths };
}

test("the summary keeps Swish-e's lines, and says what was skipped", () => {
  const { swish } = site();
  const { stdout, stderr } = swish("-i", "site");
  assert.match(stdout, /^Indexing Data Source: "File-System"\nIndexing "site"\n/);
  assert.match(stdout, /^2 files indexed\. {2}19 total bytes\. {2}4 total words\.\nSkipped: 1 binary\.\n/m);
  assert.match(
    stdout,
    /^index\.swish-e holds 2 documents in .*\nElapsed time: [\d:]{8} CPU time: .*\nIndexing done!\n$/m,
  );
  assert.equal(stderr, "");
  assert.match(swish("-i", "site", "-u").stdout, /^0 added, 0 updated, 2 unchanged, 0 removed, 0 failed\.$/m);
});

test("flags override the configuration", () => {
  const { cwd, swish, paths } = site({ conf: "IndexDir nowhere\nIndexFile configured\nIndexReport 3\n", far: "word" });
  symlinkSync("../far", join(cwd, "site/link.txt"));
  assert.equal(swish("-c", "conf", "-i", "site", "-f", "flagged", "-v0", "-l", "-e", "--store-text").stdout, "");
  assert.equal(paths("-f", "flagged"), "site/a.txt site/b.txt site/link.txt ");
  assert.equal(swish("-f", "flagged", "-w", "beta", "-H0", "-x", "<swishsnippet>").stdout, "**beta** word");
  assert.ok(!existsSync(join(cwd, "configured")));
});

test("--files-from, -u, -r, --sync and --force", () => {
  const { cwd, swish, paths } = site({ "other.txt": "word" });
  swishStream(["--files-from", "-", "-i", "other.txt"], { cwd, input: "site/a.txt\n" });
  assert.equal(paths(), "other.txt site/a.txt ");
  swish("-u", "-i", "site/b.txt", "--jobs", "1", "--memory=32");
  swish("-r", "-i", "other.txt");
  assert.equal(paths(), "site/a.txt site/b.txt ");
  assert.match(swish("--sync", "-i", "other.txt").stdout, /^err: .*--force/m);
  swish("--sync", "--force", "-i", "other.txt");
  assert.equal(paths(), "other.txt ");
});

test("-N passes over older files", () => {
  const { cwd, swish, paths } = site({ stamp: "" });
  utimesSync(join(cwd, "site/a.txt"), 1e9, 1e9);
  utimesSync(join(cwd, "stamp"), 1.1e9, 1.1e9);
  assert.match(swish("-i", "site", "-N", "stamp").stdout, /^Skipped: 1 older than -N/m);
  assert.equal(paths(), "site/b.txt ");
});

test("--json keeps stdout for the summary, and --strict makes a warning fatal", () => {
  const { swish } = site();
  const args = ["-i", "site/a.txt", "site/b.txt", "--max-document-size", "9B", "--json"];
  const { stdout, stderr } = swish(...args);
  const { index, added, failed } = JSON.parse(stdout);
  assert.deepEqual({ index, added, failed }, { index: "index.swish-e", added: 1, failed: 1 });
  assert.match(stderr, /^Warning: .*site\/a\.txt/m);
  assert.match(JSON.parse(swish(...args, "--strict").stdout).error.message, /site\/a\.txt/);
});

test("-T traces indexing, and -D dumps the result", () => {
  const { swish } = site();
  assert.match(swish("-i", "site/a.txt", "-v0", "-T", "INDEXED_WORDS").stdout, /'alpha'/);
  assert.match(swish("-T", "help").stdout, /^ +PARSED_TEXT => /m);
  const dump = swish("-D", "index.swish-e").stdout;
  assert.match(dump, /^alpha\n Meta:1 site\/a\.txt Freq:1/m);
  assert.equal(dump, swish("-T", "index_all").stdout);
  assert.equal(swish("-T", "index_word_count").stdout, "1 2\n\n");
});

test("-M, info, check and compact", () => {
  const { cwd, swish } = site({ conf: "IndexName Both\n" });
  build(swishStream, cwd, "orchard", ORCHARD);
  build(swishStream, cwd, "market", [...MARKET, ORCHARD[0]]);
  assert.match(
    swish("-M", "orchard", "market", "both", "-c", "conf").stdout,
    /^4 files indexed\..*Indexing done!\n$/ms,
  );
  assert.match(swish("-M", "orchard", "both").stdout, /^err: .*already exists/);
  assert.match(swish("info", "-f", "both").stdout, /^both\n {2}Name: +Both\n.*Documents: +4\n/s);
  assert.equal(JSON.parse(swish("compact", "-f", "both", "--json").stdout)[0].documents, 4);
  assert.match(swish("check", "-f", "both").stdout, /^both is sound: 4 documents/);

  const bytes = readFileSync(join(cwd, "both"));
  bytes[bytes.length - 100] ^= 1;
  writeFileSync(join(cwd, "both"), bytes);
  const damaged = swish("check", "-f", "both");
  assert.equal(damaged.status, 1);
  assert.match(damaged.stdout, /^err: .*damaged/);
});

test("as swish-search it searches, and refuses to write", () => {
  const { cwd, swish } = site();
  swish("-i", "site");
  for (const args of [["-i", "site"], ["-M", "index.swish-e", "out"], ["compact"]]) {
    const { status, stdout } = calledAs("swish-search", args, { cwd });
    assert.deepEqual([status, stdout], [1, "err: Sorry, this program is in readonly mode\n.\n"]);
  }
  assert.match(calledAs("swish-search", ["-w", "alpha"], { cwd }).stdout, /site\/a\.txt/);
});

test("only as swish-e does it write INDEX.prop", () => {
  const { cwd, swish } = site();
  swish("-i", "site", "-f", "plain");
  calledAs("swish-e", ["-i", "site", "-f", "built"], { cwd });
  calledAs("swish-e", ["-M", "plain", "built", "merged"], { cwd });
  assert.deepEqual(readdirSync(cwd).sort(), ["built", "built.prop", "merged", "merged.prop", "plain", "site"]);
});

for (const signal of ["SIGINT", "SIGTERM"]) {
  test(`${signal} leaves the old index and nothing else`, async () => {
    const { cwd, swish, paths } = site();
    swish("-i", "site");
    const child = spawn(cliPath, ["-S", "prog", "-i", "-"], { cwd });
    const exit = once(child, "exit");
    child.stdin.write(progStream(ORCHARD));
    for await (const chunk of child.stdout) if (String(chunk).includes('Indexing "stdin"')) child.kill(signal);
    assert.deepEqual(await exit, [null, signal]);
    assert.deepEqual(readdirSync(cwd).sort(), ["index.swish-e", "site"]);
    assert.equal(paths(), "site/a.txt site/b.txt ");
  });
}

test("indexing goes on when its reader has left", () => {
  const { cwd, paths } = site();
  const { stdout, stderr } = shell("set -o pipefail; swish -i site -v3 | true; echo $?", { cwd });
  assert.deepEqual([stdout, stderr, paths()], ["0\n", "", "site/a.txt site/b.txt "]);
});

test("a terminal gets a progress line, which is erased", needs("script", "bsdutils"), () => {
  const env = { ...process.env, TERM: "xterm", SWISH: cliPath };
  const { stdout } = run("script", ["-qec", '"$SWISH" -i site', "/dev/null"], { cwd: site().cwd, env });
  assert.match(stdout.replaceAll("\r\x1b[K", "ERASE"), /\d documents?, \d+ bytes, [^\n]*ERASE2 files indexed/);
});
