// Runs the README's commands as they are written. test/package/check.sh runs those that install.
import assert from "node:assert/strict";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { serve } from "../server/serving.js";
import { installedEnvironment } from "../support/guides.js";
import { projectRoot, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const blocks = readFileSync(join(projectRoot, "README.md"), "utf8").match(/(?<=^```sh\n).*?(?=\n```)/gms);

function builtClone() {
  const cwd = scratch();
  for (const name of ["dist", "prog-bin"]) symlinkSync(join(projectRoot, name), join(cwd, name));
  cpSync(join(projectRoot, "examples/site"), join(cwd, "examples/site"), { recursive: true });
  return cwd;
}

test("the README's first command answers its question", () => {
  const { status, stdout, stderr } = run("sh", ["-c", blocks[0].replace(/^npm ci && /, "")], { cwd: builtClone() });
  assert.deepEqual([status, stderr], [0, ""]);
  assert.match(stdout, /^1000 examples\/site\/guides\/planets\.html /m);
});

test("the README's search page finds a page, and its link opens", async () => {
  const cwd = builtClone();
  const [indexing, serving] = blocks.at(-1).split("\n");
  assert.equal(run("sh", ["-c", indexing], { cwd, env: installedEnvironment() }).status, 0);
  const server = await serve(serving.split(" ").slice(2), { cwd });
  const { json } = await server.request("/api/search?q=craters");
  assert.match((await server.request(json.hits[0].url)).body, /<title>Watching the Moon/);
  await server.stop();
});
