import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { serve, typed } from "../spider/site.js";
import { runGuide } from "../support/guides.js";
import { runAsync } from "../support/producers.js";
import { projectRoot } from "../support/programs.js";

test("the guide to a crawled site works as written, from cron too, and a bad night sends mail", async (t) => {
  const page = ({ url }) => {
    const file = join(projectRoot, "examples/site", url === "/" ? "index.html" : url);
    return existsSync(file) ? typed("text/html", readFileSync(file)) : { status: 404 };
  };
  const site = await serve(t, { "*": page });
  const { cwd } = await runGuide("docs/guides/crawled-site.md", { variables: { SITE: `${site.origin}/` } });
  const fromCron = (...args) => runAsync(join(cwd, "nightly.sh"), args, { cwd: dirname(cwd), env: { PATH: "/bin" } });
  site.pages["/"] = "<title>Closed for good</title>";
  const { status, stderr } = await fromCron();
  assert.equal(status, 1);
  assert.match(stderr, /too-many-removals/);
  assert.equal((await fromCron("--force")).status, 0);
  assert.equal(JSON.parse(readFileSync(join(cwd, "report.json"))).report.removed.length, 7);
});

test("the guide to a document that is not found works as written", () => runGuide("docs/guides/why-not-found.md"));
