// Runs the commands of each example's README as they are written.
import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, test } from "node:test";
import { serve, typed } from "../spider/site.js";
import { needsPostgres, startPostgres } from "../support/postgres.js";
import { feed, hits, produce, runAsync } from "../support/producers.js";
import { needs, projectRoot, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

/** What each command printed. All must succeed, with no warning. */
async function runExample(name, variables = {}) {
  const [cwd, commands] = [scratch(), scratch()];
  const filter = (path) => !/\.(index|state)$/.test(path);
  cpSync(join(projectRoot, "examples", name), cwd, { recursive: true, filter });
  const { bin } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
  for (const [command, file] of Object.entries(bin)) symlinkSync(join(projectRoot, file), join(commands, command));
  const env = { ...process.env, ...variables, PATH: commands + delimiter + process.env.PATH };
  const outputs = [];
  for (const line of /```sh\n(.*?)\n```/s.exec(readFileSync(join(cwd, "README.md"), "utf8"))[1].split("\n")) {
    const { status, stdout, stderr } = await runAsync("sh", ["-c", line], { cwd, env });
    assert.equal(status, 0, stdout + stderr);
    assert.doesNotMatch(stdout + stderr, /warning|err:/i);
    outputs.push(String(stdout));
  }
  return outputs;
}

describe("examples", { concurrency: 2 }, () => {
  test("the sample site, through a pipe", async () => {
    const cwd = scratch();
    feed(cwd, (await produce("dirtree", ["examples/site"], { cwd: projectRoot })).stdout);
    assert.deepEqual(hits(cwd, "étoiles hiver"), ["examples/site/guides/etoiles.html", "examples/site/index.html"]);
  });

  test("a crawled site", async (t) => {
    const page = ({ url }) => {
      const file = join(projectRoot, "examples/site", url === "/" ? "index.html" : url);
      return existsSync(file) ? typed("text/html", readFileSync(file)) : { status: 404 };
    };
    const site = await serve(t, { "*": page });
    const [first, found, second] = await runExample("crawl", { SITE: `${site.origin}/` });
    assert.match(first, /\b6 added/);
    assert.match(found, /\/guides\/telescopes\.html\n {2}\S/);
    assert.match(second, /\b6 unchanged/);
  });

  const converters = { skip: needs("pdftotext", "poppler-utils").skip || needs("catdoc").skip };
  test("a folder of PDFs and Word files", converters, async () => {
    const [, byWord, byAuthor] = await runExample("documents");
    assert.deepEqual(byWord.match(/files\/\S+/g).sort(), ["files/budget.docx", "files/minutes.doc"]);
    assert.deepEqual(byAuthor.match(/files\/\S+/g), ["files/minutes.doc", "files/mooring-rules.pdf"]);
    assert.match(byAuthor, /"Minutes of the annual meeting" \d+ "Harbour Office" "2009-11-/);
  });

  test("a database", needsPostgres, async (t) => {
    const server = await startPostgres();
    t.after(server.stop);
    const [, , byWord, byAuthor] = await runExample("database", { DATABASE: server.url, PGCLIENTENCODING: "UTF8" });
    assert.match(byWord, /\/books\/3 "De la Terre à la Lune" \d+ "1865"\n\d+ \/books\/1 .* "1901"\n\.\n$/);
    assert.deepEqual(byAuthor.match(/\/books\/\d/g), ["/books/2"]);
  });

  test("a producer in ten lines of shell", async () => {
    const [, found] = await runExample("shell");
    assert.deepEqual(found.match(/glossary\/\w+/g).sort(), ["glossary/azimuth", "glossary/nadir"]);
    const { stdout } = run(join(projectRoot, "examples/shell/producer.sh"), ["missing"]);
    assert.match(feed(scratch(), stdout).stdout, /^err: .*producer\.sh failed/m);
  });
});
