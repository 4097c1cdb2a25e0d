// Runs the commands of the examples' READMEs, and of the guide for Swish-e's users, as they are written.
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { serve } from "../server/serving.js";
import { installedEnvironment } from "../support/guides.js";
import { needs, projectRoot, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const env = installedEnvironment();

const read = (page) => readFileSync(join(projectRoot, page), "utf8");
const blocksOf = (page) => read(page).match(/(?<=^```sh\n).*?(?=\n```)/gms);

function shell(script, cwd) {
  const { status, stdout, stderr } = run("bash", ["-ec", script], { cwd, env });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

function withExamples(files) {
  const cwd = scratch(files);
  symlinkSync(join(projectRoot, "examples"), join(cwd, "examples"));
  return cwd;
}

test("the clients in Python and PHP", { skip: needs("python3").skip || needs("php", "php-cli").skip }, () => {
  const cwd = withExamples();
  const [indexing, ...clients] = blocksOf("examples/clients/README.md")[0].split("\n");
  shell(indexing, cwd);
  const [python, php] = clients.map((command) => shell(command, cwd));
  assert.match(python, /^telescope: Choosing a first telescope \(.*telescopes\.html\)\n.*^étoiles: .*etoiles\.html/ms);
  assert.equal(php, python);
  for (const command of clients) assert.match(shell(`! ${command} '(' 2>&1`, cwd), /^Syntax error in query/m);
});

test("many sites behind one server", async () => {
  const cwd = scratch();
  cpSync(join(projectRoot, "examples/many-sites"), cwd, { recursive: true });
  const [indexing, serving] = blocksOf("examples/many-sites/README.md")[0].split("\n");
  shell(indexing, cwd);
  const server = await serve(shell(`printf '%s\\n' ${serving}`, cwd).trim().split("\n").slice(2), { cwd });
  const addresses = read("examples/many-sites/README.md").match(/(?<=^\| `).*?(?=`)/gm);
  const [all, one, json, site, category] = await Promise.all(addresses.map((address) => server.request(address)));
  const linked = ({ body }) => [...new Set(body.match(/(?<=href="\/files\/)\w+/g))].sort();
  assert.deepEqual([linked(all), linked(one)], [["harbour", "orchard"], ["orchard"]]);
  assert.equal(json.json.hits[0].url.split("#")[0], "/files/harbour/tides/spring.html");
  const folders = site.json.facets.swishfolder.map(({ value }) => value);
  assert.deepEqual(folders, ["sites/orchard/apples/", "sites/orchard/pears/"]);
  assert.deepEqual([category.json.total, category.json.hits[0].title], [1, "Storing pears"]);
  assert.equal((await server.request("/api/search?q=visitors&contains.swishdocpath=MOOR")).json.total, 1);
  await server.stop();
});

test("the guide to moving from Swish-e", needs("swish-e"), () => {
  const cwd = withExamples({
    "swish.conf": "IndexDir examples/site\nIndexFile index.swish-e\nDefaultContents HTML2\n",
  });
  shell("swish-e -c swish.conf -v0 -W0", cwd);
  const printed = shell(blocksOf("docs/guides/from-swish-e.md").join("\n"), cwd);
  assert.match(printed, /^The same hits\n.*^SWISH-E 2\.4\.7\n.*^Watching the Moon\n/ms);
  assert.match(printed, /\b0 added, 0 updated, \d+ unchanged/);
  assert.ok(readdirSync(cwd).includes("index.swish-e.old"));
});
