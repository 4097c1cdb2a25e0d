// Users' indexes of format version 1 must go on working. If this fails, mend the reader, not the fixture.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildIndex, checkIndex, compactIndex, indexInfo } from "../../dist/src/index.js";
import { projectRoot } from "../support/programs.js";
import { contentsOf } from "./model.js";
import { Site } from "./site.js";

const DIGEST = "ad57cac6d77224e1129e32e07617984255a2210e562c2c3589caa52e9e19053a";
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

for (const name of ["index", "slices"]) {
  test(`format 1, ${name}: it opens whole, answers, and takes updates`, async () => {
    const site = new Site();
    const location = site.path(name);
    cpSync(join(projectRoot, "test/fixtures/format-1", name), location, { recursive: true });
    assert.equal((await checkIndex(location)).documents, 152);
    assert.equal(digestOf(location), DIGEST);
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
