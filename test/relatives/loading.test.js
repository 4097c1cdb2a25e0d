import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { projectRoot } from "../support/programs.js";

test("build, init and reindex add nothing to the bundles that search and index", () => {
  const folder = join(projectRoot, "dist/bundle");
  const holdsThem = (name) =>
    /^\/\/ src\/(?:definitions|survey|cli\/build|cli\/setup)\//m.test(readFileSync(join(folder, name), "utf8"));
  const bundles = readdirSync(folder).filter((name) => name.endsWith(".cjs"));
  assert.deepEqual(bundles.filter(holdsThem).sort(), ["build-job.cjs", "setup.cjs"]);
});
