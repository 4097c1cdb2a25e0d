import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cliPath, run, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const ON_LINUX = { skip: process.platform !== "linux" && "needs Linux's limits on memory" };
const INDEX = ["-i", "a.txt", "-f", "index"];

function capped(limit, args, cwd, NODE_OPTIONS) {
  const command = ["-c", `ulimit ${limit}; exec "$@"`, "sh", process.execPath, cliPath, ...args];
  return run("sh", command, { cwd, env: { ...process.env, NODE_OPTIONS } });
}

test("under a cap on addresses, a run works or names a cure that works", ON_LINUX, () => {
  const cwd = scratch({ "a.txt": "apple" });
  const { status, stdout } = capped("-v 4000000", INDEX, cwd);
  // Later versions of Node find out for themselves.
  if (status !== 0) {
    const [, nodeOptions, flags] = /^err: .*NODE_OPTIONS=(\S+) and add (.*)\.$/m.exec(stdout);
    assert.deepEqual(readdirSync(cwd), ["a.txt"]);
    assert.equal(capped("-v 4000000", [...INDEX, ...flags.split(" ")], cwd, nodeOptions).status, 0);
  }
  assert.match(capped("-v 4000000", ["-f", "index", "-w", "apple"], cwd).stdout, /a\.txt/);
});

test("a budget that a cap on memory cannot meet is a clear error, and the old index stays", ON_LINUX, () => {
  const cwd = scratch({ "a.txt": "apple" });
  swishStream(INDEX, { cwd });
  const before = readFileSync(join(cwd, "index"));
  const { status, stdout } = capped("-d 700000", [...INDEX, "--jobs", "1", "--memory", "256"], cwd);
  assert.match(stdout, /^err: There is not enough memory to begin\. .*--jobs 1 -e\.$/m);
  assert.deepEqual([status, readFileSync(join(cwd, "index")), readdirSync(cwd)], [1, before, ["a.txt", "index"]]);
});
