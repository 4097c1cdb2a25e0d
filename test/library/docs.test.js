// Runs the examples of docs/library.md and docs/searching.md.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { openIndex } from "../../dist/src/index.js";
import { cliPath, projectRoot, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const read = (page) => readFileSync(join(projectRoot, "docs", page), "utf8");

function blocksOf(page, language) {
  const blocks = read(page).match(new RegExp(`(?<=^\`\`\`${language}\n)[^]*?(?=^\`\`\`)`, "gm"));
  assert.ok(blocks.length > 2);
  return blocks;
}

function checkExamples(page) {
  const examples = blocksOf(page, "js").map((code, number) => [`example${number}.mjs`, code]);
  const folder = scratch(Object.fromEntries(examples));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(projectRoot, join(folder, "node_modules/swish-stream"));
  symlinkSync(join(projectRoot, "node_modules/@types"), join(folder, "node_modules/@types"));
  for (const [name, code] of examples) {
    const stdout = code.match(/(?<=\/\/ → ).*\n/g).join("");
    assert.deepEqual(run(process.execPath, [name], { cwd: folder }), { status: 0, stdout, stderr: "" });
  }
  const flags = "--noEmit --checkJs --strict --skipLibCheck --module nodenext --types node".split(" ");
  const names = examples.map(([name]) => name);
  const { status, stdout } = run(join(projectRoot, "node_modules/.bin/tsc"), [...flags, ...names], { cwd: folder });
  assert.deepEqual({ status, stdout }, { status: 0, stdout: "" });
}

for (const page of ["library.md", "guides/application.md"]) {
  test(`the examples of ${page} print what they say, and fit the library's types`, () => checkExamples(page));
}

test("the search examples print what they say, and the queries in the tables have hits", async () => {
  const cwd = scratch();
  symlinkSync(join(projectRoot, "examples"), join(cwd, "examples"));
  for (const example of blocksOf("searching.md", "console").join("").split(/^\$ /m).slice(1)) {
    const [command, ...lines] = example.split("\n");
    const { stdout } = run("bash", ["-c", `swish-stream() { "$0" "$@"; }; ${command}`, cliPath], { cwd });
    assert.equal(stdout.replace(/ +$/gm, ""), lines.join("\n"), command);
  }
  const index = await openIndex(join(cwd, "site.index"));
  for (const [heading, syntax] of Object.entries({ Query: "swish", "Simple query": "simple" })) {
    const [table] = read("searching.md").split(`\n| ${heading} |`)[1].split("\n\n");
    for (const query of table.match(/(?<=^\| `).*?(?=` \|)/gm)) {
      assert.ok((await index.search(query, { syntax })).total > 0, query);
    }
  }
  await index.close();
});
