import assert from "node:assert/strict";
import { chmodSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { test } from "node:test";
import { buildIndex, checkIndex, indexInfo, openIndex, updateIndex } from "../../dist/src/index.js";
import { pagesOf } from "./model.js";
import { dated, Site } from "./site.js";

const PAGES = pagesOf(120, 1).map(({ path, text }) => dated(path, text, 1));
const QUERIES = ["w1", "w30 or w7", '"w1 w2"', "w29*", "not w1"];

function visibleFiles(folder) {
  return readdirSync(folder)
    .filter((name) => !name.startsWith("."))
    .sort();
}

/** Gives a function that lists the slices that have been written since. */
function watch(folder) {
  const before = new Map(visibleFiles(folder).map((name) => [name, readFileSync(`${folder}/${name}`)]));
  return () => visibleFiles(folder).filter((name) => !before.get(name)?.equals(readFileSync(`${folder}/${name}`)));
}

test("--slices makes ordinary indexes that rank as one, change one by one, and join", async () => {
  const site = new Site();
  site.succeed("-f sliced --slices 4", PAGES);
  site.succeed("-f whole", PAGES);
  assert.deepEqual(visibleFiles(site.path("sliced")), ["1", "2", "3", "4"]);
  assert.deepEqual(await site.answers("sliced", QUERIES), await site.answers("whole", QUERIES));
  const ranks = (indexes) => site.succeed(`-f ${indexes} -w w30 -H0 -s swishdocpath -x %r,%p\\n`);
  assert.equal(ranks("sliced/1 sliced/2 sliced/3 sliced/4"), ranks("whole"));

  for (const name of visibleFiles(site.path("sliced"))) chmodSync(site.path(`sliced/${name}`), 0o640);
  const written = watch(site.path("sliced"));
  const night = PAGES.with(7, dated(PAGES[7].path, "w1 changed", 2));
  assert.deepEqual(site.changes("-f sliced --sync", night), { updated: 1, unchanged: 119 });
  assert.equal(written().length, 1);
  assert.equal(statSync(site.path(`sliced/${written()[0]}`)).mode & 0o777, 0o640);

  site.succeed("-f whole", night);
  site.succeed("-M sliced joined");
  site.succeed("-M whole split --slices 2");
  site.succeed("-f sliced -u --slices 3", [PAGES[0]]);
  assert.deepEqual(
    [visibleFiles(site.path("sliced")), visibleFiles(site.path("split"))],
    [
      ["1", "2", "3"],
      ["1", "2"],
    ],
  );
  for (const name of ["sliced", "joined", "split"]) {
    assert.deepEqual(await site.answers(name, QUERIES), await site.answers("whole", QUERIES));
  }
});

test("SWISH::Split's scenario: slices by the first folder, records with fields, deleting what a query finds", async () => {
  const folder = new Site().path("index");
  const options = {
    slices: (path) => path.split("/")[0],
    directives: "MetaNames headline\nPropertyNames from\nPropertyNamesDate date",
    jobs: 1,
  };
  const record = (path, headline) => ({
    path,
    type: "xml",
    body: `<xml><headline>${headline}</headline><from>Zagreb</from><date>1100000000</date></xml>`,
  });
  const first = await updateIndex(folder, options);
  for (const [path, headline] of Object.entries({
    "news/1": "foobar result",
    "news/2": "test one",
    "sport/1": "testing",
    "art/1": "foobar",
  })) {
    await first.add(record(path, headline));
  }
  await first.commit();
  assert.deepEqual((await indexInfo(folder)).slices, ["art", "news", "sport"]);

  const reader = await openIndex(folder);
  const written = watch(folder);
  const second = await updateIndex(folder, options);
  assert.equal(await second.removeMatching("headline=test*"), 2);
  await second.add(record("žurnal/1", "foobar"));
  assert.equal(await reader.hasChanged(), false);
  await second.commit();
  assert.deepEqual([written(), visibleFiles(folder).length], [["%c5%beurnal", "news"], 3]);
  assert.deepEqual([await reader.hasChanged(), (await reader.search("headline=test*")).total], [true, 2]);
  await reader.close();

  const globbed = await openIndex(visibleFiles(folder).map((name) => `${folder}/${name}`));
  const { hits } = await globbed.search("headline=(foobar or test*)");
  assert.deepEqual(hits.map(({ path }) => path).sort(), ["art/1", "news/1", "žurnal/1"]);
  assert.deepEqual([hits[0].properties.from, hits[0].properties.date], ["Zagreb", new Date(1.1e12)]);
  await globbed.close();

  const withoutFunction = buildIndex(folder, [record("art/2", "x")], { mode: "update", jobs: 1 });
  await assert.rejects(withoutFunction, { code: "usage", message: /the function that made them/ });
});

test("a slice's name stays inside the folder, and a bad choice of slices changes nothing", async () => {
  const site = new Site({ file: "mine", "full/notes": "mine" });
  const build = (name, paths, slices) =>
    buildIndex(
      site.path(name),
      paths.map((path) => ({ path, body: "word" })),
      { slices, jobs: 1 },
    );
  await build("index", ["../up", ".slices", "%2e", "-f"], (path) => path);
  assert.deepEqual(visibleFiles(site.path("index")), ["%252e", "%2df", "%2e.%2fup", "%2eslices"]);
  const many = Array.from({ length: 257 }, (_, number) => String(number));
  for (const slices of [0, 1.5, 257, "3", () => "", () => undefined, () => "x".repeat(300), (path) => path]) {
    await assert.rejects(build("other", many, slices), { code: "usage" });
  }
  await assert.rejects(build("file", ["a"], 2), { code: "usage", message: /is a file/ });
  await assert.rejects(build("full", ["a"], 2), { code: "usage", message: /has other files/ });
  await assert.rejects(build("no/parent", ["a"], 2), { code: "io" });
  assert.deepEqual(readdirSync(site.cwd).sort(), ["file", "full", "index"]);
});

test("a lost slice is an error, which a rebuild cures; slices inside the site are not indexed", async () => {
  const site = new Site({ "site/a.txt": "word", "site/b.txt": "word" });
  site.succeed("-i site -f site/index --slices 2");
  rmSync(site.path("site/index/1"));
  await assert.rejects(site.found("word", "site/index"), { code: "index-missing", message: /index\/1/ });
  assert.doesNotMatch(site.succeed("-i site -f site/index"), /Skipped/);
  assert.equal((await checkIndex(site.path("site/index"))).documents, 2);
});
