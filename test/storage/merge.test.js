import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { buildIndex, compactIndex, indexInfo, mergeIndexes } from "../../dist/src/index.js";
import { needs, swishE } from "../support/programs.js";
import { pagesOf } from "./model.js";
import { dated, Site } from "./site.js";

function build(site, name, documents, directives = "") {
  return buildIndex(site.path(name), documents, { directives, jobs: 1 });
}

function merge(site, names, options) {
  const paths = names.split(" ").map((name) => site.path(name));
  return mergeIndexes(paths.slice(0, -1), paths.at(-1), options);
}

test("-M keeps the versions that Swish-e keeps, and says so in its words", needs("swish-e"), () => {
  const times = { newer: [1, 2], older: [2, 1], tied: [1, 1], undated: [], first: [5], second: [undefined, 5] };
  const [ours, theirs] = [undefined, swishE].map((program) => {
    const site = new Site();
    for (const [place, index] of ["a", "b"].entries()) {
      const documents = Object.entries(times).map(([path, pair]) =>
        pair[place] ? dated(path, index, pair[place]) : { path, body: index },
      );
      site.succeed(`-f ${index}`, [...documents, dated(`only-${index}`, index, 1)], program);
    }
    const report = site.succeed("-M a b out", undefined, program);
    return {
      lines: report
        .match(/^(Input index '.' has \d+ files|Replaced file.*|\d+ files indexed\. {2}0 total bytes|Indexing done!)/gm)
        .sort(),
      hits: ["a", "b"].map((word) =>
        site.succeed(`-f out -w ${word} -H0 -s swishdocpath -x %p\\n`, undefined, program),
      ),
      refusals: ["-M a b out", "-M a missing other", "-M other"].map((command) => {
        const { status, stdout } = site.run(command, undefined, program);
        return [status, stdout.split("\n")[0]];
      }),
    };
  });
  assert.equal(ours.lines.length, 10);
  assert.deepEqual(ours, theirs);
});

test("a merged index answers as one built in a single run, before and after compaction", async () => {
  const site = new Site();
  const directives = "StoreText yes\nMetaNames tag\nPropertyNames tag\nStoreDescription HTML* <body> 30";
  const htmlOf =
    (seed) =>
    ({ path, text }, number) => ({
      path,
      modified: new Date(seed * 1000),
      type: "html",
      body: `<title>${text.slice(0, 12)}</title><meta name="tag" content="t${number % 4}"><body><b>w5</b> ${text}`,
    });
  const [full, night] = [pagesOf(200, 1).map(htmlOf(1)), pagesOf(220, 2).map(htmlOf(2)).slice(190)];
  await build(site, "full", full, directives);
  await build(site, "night", night, directives);
  const single = await build(site, "single", [...full.slice(0, 190), ...night], directives);
  const { documents, replaced } = await merge(site, "full night merged");
  assert.deepEqual([documents, replaced], [single.documents, 10]);

  const queries = ["w1", "w5 w9", "w30 or w7", '"w1 w2"', "w29*", "not w1", "tag=t2", "w3 near3 w1"];
  const wanted = await site.answers("single", queries);
  assert.deepEqual(await site.answers("merged", queries), wanted);
  const facts = async (name) => {
    const { words, occurrences, fields, properties } = await indexInfo(site.path(name));
    return { words, occurrences, fields, properties };
  };
  assert.deepEqual(await facts("merged"), await facts("single"));
  const { bytes, bytesBefore } = await compactIndex(site.path("merged"));
  assert.ok(bytes < bytesBefore);
  assert.deepEqual(await site.answers("merged", queries), wanted);
});

test("fields and properties are united, and -c gives the headers that it states", async () => {
  const site = new Site({ conf: "IndexName Both\n" });
  const body = '<meta name="author" content="Ann"><meta name="price" content="7">word';
  await build(
    site,
    "a",
    [{ path: "a.html", body }],
    "MetaNames author\nPropertyNames author\nIndexName A\nIndexAdmin Me",
  );
  await build(site, "b", [{ path: "b.html", body }], "MetaNames price\nPropertyNamesNumeric price");
  const summary = JSON.parse(site.succeed("-c conf -M a b out --json"));
  assert.deepEqual([summary.index, summary.documents, summary.replaced], ["out", 2, 0]);
  assert.deepEqual(
    [await site.found("author=ann", "out"), await site.found("price=7", "out")],
    [["a.html"], ["b.html"]],
  );
  const { hits } = await site.search("word", "out", { sort: [{ property: "price", descending: true }] });
  assert.deepEqual(
    hits.map(({ properties }) => [properties.price, properties.author]),
    [
      [7, undefined],
      [undefined, "Ann"],
    ],
  );
  const [{ name, admin }] = JSON.parse(site.succeed("info -f out --json"));
  assert.deepEqual([name, admin], ["Both", "Me"]);
});

test("different rules are refused by the directive's name, and nothing is written", async () => {
  const site = new Site();
  const documents = [{ path: "a", body: "words" }];
  await build(site, "a", documents, "PropertyNames price");
  const others = [
    "MinWordLimit 2",
    "IgnoreWords the",
    "Buzzwords c++",
    "FuzzyIndexingMode Soundex",
    "WordCharacters words",
    "PropertyNamesNumeric price",
  ];
  for (const directives of others) {
    await build(site, "b", documents, directives);
    const message = new RegExp(`^Cannot merge '.*/a' with '.*/b'.* ${directives.split(/ |Numeric/)[0]}`);
    await assert.rejects(merge(site, "a b out"), { code: "rules-differ", message });
  }
  await assert.rejects(merge(site, "a out", { signal: AbortSignal.abort() }), { code: "aborted" });
  await assert.rejects(mergeIndexes(["postgres://me:secret@127.0.0.1/db"], site.path("out")), {
    code: "unsupported",
    message: /^'postgres:\/\/me@/,
  });
  const before = readFileSync(site.path("b"));
  await assert.rejects(merge(site, "a b"), { code: "index-exists" });
  assert.deepEqual([readdirSync(site.cwd).sort(), readFileSync(site.path("b"))], [["a", "b"], before]);
});

test("IgnoreLimit's words leave every input, and phrases close over them", async () => {
  const site = new Site();
  const directives = "IgnoreLimit 80 3";
  const full = ["a", "b", "c"].map((path) => ({ path, body: `${path}1 the ${path}2` }));
  const night = [{ path: "d", body: "d1 the d2" }];
  await build(site, "full", full, directives);
  await build(site, "night", night, directives);
  await build(site, "single", [...full, ...night], directives);
  const warnings = [];
  const options = { onWarning: (message) => warnings.push(message) };
  await merge(site, "full night merged", options);
  await merge(site, "night full backwards", options);
  const queries = ['"d1 the d2"', '"d1 d2"', '"a1 the a2"', "the or b1"];
  for (const name of ["merged", "backwards"]) {
    assert.deepEqual(await site.answers(name, queries), await site.answers("single", queries));
  }
  assert.deepEqual(warnings, []);

  await build(
    site,
    "large",
    pagesOf(20, 1, 1).map(({ path, text }) => ({ path, body: text })),
    directives,
  );
  await merge(site, "large full mixed", options);
  assert.match(warnings.join(), /IgnoreLimit removed these words from '.*full'.*: the$/);
});

test("-M counts the words as indexing does", () => {
  const site = new Site({ "page.html": "<title>Two words</title>and three more" });
  const wordsOf = (command) => JSON.parse(site.succeed(`${command} --json`)).words;
  assert.deepEqual(["-i page.html -f a", "-i page.html -f b", "-M a b out"].map(wordsOf), [5, 5, 5]);
});
