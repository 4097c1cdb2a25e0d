import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildIndex, openIndex } from "../../dist/src/index.js";
import { built, found, indexOf, open, page } from "../search/support.js";
import { needs, swishE } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const DIRECTIVES = `IndexName Orchard
MetaNamesRank 3 author
MetaNameAlias author by
PropertyNames author
PropertyNameAlias author who
PropertyNamesNumeric price
PropertyNamesDate picked
IgnoreWords the`;

const modified = new Date("2024-05-01T12:00:00Z");
const body = page({ title: "Pears", meta: { author: "Ann", price: 2.5, picked: 1e9 }, body: "the ripe pears" });

test("a hit has typed properties, by the names asked for", async () => {
  const location = await built(
    [
      { path: "pears", body, modified },
      { path: "bare", body: "plums" },
    ],
    DIRECTIVES,
  );
  const index = await open(location);
  const pears = { path: "pears", title: "Pears", size: body.length, modified, index: location, number: 2 };
  const builtIn = {
    swishdocpath: "pears",
    swishtitle: "Pears",
    swishdocsize: body.length,
    swishlastmodified: modified,
  };
  const properties = { ...builtIn, author: "Ann", price: 2.5, picked: new Date(1e12) };
  assert.deepEqual((await index.search("ripe")).hits, [{ ...pears, properties, rank: 1000 }]);
  assert.deepEqual(await index.document("pears"), { ...pears, properties });
  assert.equal(await index.document("pear"), undefined);
  const { hits } = await index.search("pears or plums", { properties: ["WHO"], sort: [{ property: "who" }] });
  assert.deepEqual(
    hits.map((hit) => [hit.title, hit.modified, hit.properties]),
    [
      ["", undefined, {}],
      ["Pears", modified, { WHO: "Ann" }],
    ],
  );
});

test("a property may have any name", async () => {
  const names = ["__proto__", "constructor"];
  const meta = Object.fromEntries(names.map((name) => [name, "odd"]));
  const index = await indexOf({ a: page({ meta, body: "pears" }) }, `PropertyNames ${names.join(" ")}`);
  const { hits, facets } = await index.search("pears", { properties: names, facets: names });
  assert.deepEqual(Object.entries(hits[0].properties), Object.entries(meta));
  assert.deepEqual(Object.keys(facets), names);
});

test("the header describes the index", async () => {
  const [header] = (await indexOf({ pears: body }, DIRECTIVES)).headers;
  assert.deepEqual([header.name, header.documents, header.stopWords], ["Orchard", 1, ["the"]]);
  assert.deepEqual(header.fields.at(-1), { name: "author", aliases: ["by"], bias: 3 });
  assert.deepEqual(header.properties.at(-1), { name: "picked", aliases: [], type: "date" });
  assert.ok(header.words >= 3 && header.occurrences >= 4 && header.indexedAt > modified);
});

test("split and stem follow the index's rules", async () => {
  const index = await indexOf({ a: "a" }, "FuzzyIndexingMode DoubleMetaphone\nIgnoreWords the");
  assert.deepEqual(index.stem("Smith"), ["SM0", "XMT"]);
  assert.deepEqual(index.split("🍐 the Pear"), [{ word: "PR", position: 1, start: 7, end: 11 }]);
  assert.throws(() => index.split(), { code: "usage" });
});

test("an open index keeps its snapshot, and knows when there is a newer one", async () => {
  const location = await built({ old: "pears" });
  const index = await open(location);
  assert.equal(await index.hasChanged(), false);
  await buildIndex(location, [{ path: "new", body: "pears" }]);
  assert.deepEqual([await found(index, "pears"), await index.hasChanged()], [["old"], true]);
  const reopened = await open(location);
  rmSync(location);
  assert.deepEqual([await found(reopened, "pears"), await reopened.hasChanged()], [["new"], true]);
});

test("searches run side by side, and close waits for them", async () => {
  const words = Array.from({ length: 2000 }, (_, number) => `w${number}`).join(" ");
  const index = await openIndex(await built({ ...Array(40).fill(words), other: "w7 w5" }));
  const searches = ['"w* w*"', "w1* near1 w2*", "w7", '"w7 w5"', "not w1*"].map((query) => index.search(query));
  await Promise.all([index.close(), index.close()]);
  assert.deepEqual(
    (await Promise.all(searches)).map(({ total }) => total),
    [41, 40, 41, 1, 1],
  );
  await assert.rejects(index.search("w7"), { code: "closed" });
});

test("each kind of bad index has its own error, and leaves no file open", needs("/proc/self/fd", "Linux"), async () => {
  const good = await built({ a: "pears" });
  const bytes = readFileSync(good);
  const folder = scratch({ foreign: "<html>".repeat(999), truncated: bytes.subarray(0, -9) });
  const openFiles = readdirSync("/proc/self/fd").length;
  const codes = { absent: "index-missing", foreign: "index-foreign", truncated: "index-damaged" };
  for (const [name, code] of Object.entries(codes)) {
    await assert.rejects(openIndex([good, join(folder, name)]), { code, message: new RegExp(name) });
  }
  assert.equal(readdirSync("/proc/self/fd").length, openFiles);
  for (const locations of [[], undefined, [7]]) await assert.rejects(openIndex(locations), { code: "usage" });
});

test("an index of Swish-e's gets a message that says to rebuild", needs("swish-e"), async () => {
  const cwd = scratch({ "a.html": "pears" });
  swishE(["-i", "a.html"], { cwd });
  await assert.rejects(openIndex(join(cwd, "index.swish-e")), { code: "index-from-swish-e", message: /build/i });
});
