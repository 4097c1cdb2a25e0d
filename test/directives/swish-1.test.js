import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { projectRoot, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

test("a site is indexed, searched and decoded as SWISH 1.2.1's manual has it", () => {
  const [defaults] = /^IndexFile index\.swish\n[^`]*/m.exec(
    readFileSync(join(projectRoot, "docs/migrating.md"), "utf8"),
  );
  const pages = Array.from({ length: 51 }, (_, number) => [
    `www/${number}.html`,
    "<title>R&eacute;sum&eacute;</title>the hay",
  ]);
  const cwd = scratch({
    ...Object.fromEntries(pages),
    "www/odd.html": "<!-- remark --> ox 1998 aaaargh needle",
    "swish.conf": `${defaults}IndexDir www\nReplaceRules replace "www/" "" prepend "http://site.example/"\n`,
    "stopwords.conf": "IgnoreWords SwishDefault\n",
  });
  const swish = (...args) => swishStream(args, { cwd }).stdout;
  assert.match(swish("-c", "swish.conf", "stopwords.conf", "-v"), /^52 files indexed/m);
  const hits = (...flags) =>
    swish("-f", "index.swish", "-w", "resume", ...flags).match(/^\d+ http:\/\/site\.example\/\d/gm);
  assert.deepEqual([hits().length, hits("-m", "all").length], [50, 51]);
  assert.deepEqual(swish("-D", "index.swish").match(/^[a-z\d]+$/gm), ["hay", "needle", "remark", "resume"]);
});
