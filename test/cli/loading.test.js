// Start-up is most of a search, so the common jobs must load nothing that they do not use.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { cliPath, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const WATCHER = `const fs = require("node:fs");
const { readFileSync } = fs;
const read = [];
fs.readFileSync = (path, ...rest) => (read.push(String(path)), readFileSync(path, ...rest));
process.on("exit", () => {
  const files = [...read, ...Object.keys(require.cache)].filter((path) => /\\.c?js$/.test(path) && path !== __filename);
  fs.writeSync(2, JSON.stringify({ files, modules: process.moduleLoadList }));
});`;

const cwd = scratch({ "site/a.html": "<title>word</title>", "watcher.cjs": WATCHER });

/** The bundles and packages that a command loads, and which of Node's slow modules. */
function loadedBy(...args) {
  const { status, stdout, stderr } = run(process.execPath, ["-r", join(cwd, "watcher.cjs"), cliPath, ...args], {
    cwd,
    input: "",
  });
  assert.equal(status, 0, stdout);
  const { files, modules } = JSON.parse(stderr);
  const slow = ["child_process", "http", "net", "tls"].filter((name) => modules.includes(`NativeModule ${name}`));
  return [...new Set(files.map((path) => /node_modules\/[^/]+|[^/]+$/.exec(path)[0])), ...slow].sort();
}

test("indexing, searching, merging and rpc each load one bundle of their own, and nothing else", () => {
  assert.deepEqual(loadedBy("-i", "site"), ["indexing.cjs", "swish-stream.cjs"]);
  assert.deepEqual(loadedBy("-w", "word"), ["search.cjs", "swish-stream.cjs"]);
  assert.deepEqual(loadedBy("-M", "index.swish-e", "merged"), ["merge.cjs", "swish-stream.cjs"]);
  assert.deepEqual(loadedBy("rpc"), ["rpc.cjs", "swish-stream.cjs"]);
});

test("a rarer command loads the bundle that holds them all", () => {
  assert.ok(loadedBy("init", "site").includes("commands.cjs"));
});
