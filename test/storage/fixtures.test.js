// Users' indexes of each format version must go on working. If this fails, mend the reader, not the fixture.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildIndex, checkIndex, compactIndex, indexInfo } from "../../dist/src/index.js";
import { projectRoot } from "../support/programs.js";
import { contentsOf, withSnapshot } from "./model.js";
import { Site } from "./site.js";

/** By format version. They differ because only the second has a checksum of each document. */
const DIGESTS = {
  1: "ad57cac6d77224e1129e32e07617984255a2210e562c2c3589caa52e9e19053a",
  2: "4b6dc12a890033e536e0b2b8b1a9390ecb86c20b8ac7fe068ab3e75349ef3c97",
};
const STARS = "étoiles/\ud800.html";
const FOUND = {
  'waxed "waxing moon" phases': ["moon.html"],
  "writer=zoé 極星": [STARS],
  "pneumono*": [STARS],
  "swishtitle=mars rover": ["mars.html"],
  "canals or n7x0": [],
  "common n149x6": ["records/149"],
};

function digestOf(location) {
  const documents = [...contentsOf(location)].sort(([a], [b]) => (a < b ? -1 : 1));
  return createHash("sha256").update(JSON.stringify(documents)).digest("hex");
}

function copyOf(format, name) {
  const site = new Site();
  const location = site.path(name);
  cpSync(join(projectRoot, `test/fixtures/format-${format}`, name), location, { recursive: true });
  return { site, location };
}

for (const [format, name] of [1, 2].flatMap((format) => [
  [format, "index"],
  [format, "slices"],
])) {
  test(`format ${format}, ${name}: it opens whole, answers, and takes updates`, async () => {
    const { site, location } = copyOf(format, name);
    assert.equal((await checkIndex(location)).documents, 152);
    assert.equal(digestOf(location), DIGESTS[format]);
    const { segments, removedDocuments, stopWords, fuzzyMode } = await indexInfo(location);
    assert.deepEqual([segments, removedDocuments], [2, name === "index" ? 2 : 0]);
    assert.deepEqual([stopWords, fuzzyMode], [["of", "the"], "Stemming_en2"]);

    for (const [query, paths] of Object.entries(FOUND)) assert.deepEqual(await site.found(query, name), paths, query);
    const search = async (query, options) => (await site.search(query, name, options)).hits;
    const pages = "moon or rovers or étoiles";
    const sorted = async (property) =>
      (await search(pages, { sort: [{ property }] })).map((hit) => hit.properties[property]);
    assert.deepEqual(
      [await sorted("price"), await sorted("author")],
      [
        [-2.5, 7, 12],
        [undefined, "Ann", "Bob"],
      ],
    );
    const [moon] = await search("secret", { context: ["comment"], ranges: [{ property: "born", to: "1970-01-01" }] });
    assert.deepEqual(moon.properties.born, new Date("1969-07-20"));
    assert.match(JSON.stringify((await search("waxing", { snippets: true }))[0].snippet), /Phases of the.*waxing/);

    const night = [
      { path: "records/1", type: "text", body: "comets" },
      { path: "records/2", updateMode: "keep" },
    ];
    const { added, updated, unchanged } = await buildIndex(location, night, { mode: "update", jobs: 1 });
    assert.deepEqual([added, updated, unchanged], [0, 1, 1]);
    const digest = digestOf(location);
    await compactIndex(location);
    assert.deepEqual([digestOf(location), await site.found("comet", name)], [digest, ["records/1"]]);
  });
}

test("format 2, the preset: its words, names, sections and members hold, also through an update", async () => {
  const { site, location } = copyOf(2, "site");
  await checkIndex(location);
  const expected = {
    "harbour cafe": ["tides.html"],
    "c++": ["tides.html"],
    max_tide_height: ["tides.html"],
    "tide table reader": ["tides.html"],
    "+haus +brucke": ["hafen.html"],
    "carr*": ["logs.zip!/1920/june.txt"],
    図書: ["logs.zip!/b.txt"],
    menu: [],
  };
  for (const [query, paths] of Object.entries(expected))
    assert.deepEqual(await site.found(query, "site"), paths, query);
  assert.equal((await site.search("spring tides", "site")).hits[0].section.anchor, "springs");

  const night = [
    { path: "logs.zip", updateMode: "remove" },
    { path: "new.html", body: "<html lang=de>Ein Haus" },
  ];
  assert.equal((await buildIndex(location, night, { mode: "update" })).documents, 3);
  assert.deepEqual(await site.found("häuser", "site"), ["hafen.html", "new.html"]);
});

test("format 2, records in several tables: their lists and numbers hold", async () => {
  const { site, location } = copyOf(2, "records");
  assert.equal((await checkIndex(location)).documents, 1600);
  assert.ok(withSnapshot(location, ({ segments }) => segments[0].tables.length > 1));
  const options = { facets: ["tags"], sort: [{ property: "price", descending: true }], limit: 1 };
  const { total, hits, facets } = await site.search('"tarred rope"', "records", options);
  assert.deepEqual([total, hits[0].path, hits[0].properties.tags], [534, "r1149", ["deck", "bin 1"]]);
  assert.deepEqual(facets.tags[0], { value: "deck", count: 534 });
});
