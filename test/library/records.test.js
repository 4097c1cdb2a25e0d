import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { buildIndex, indexInMemory, mergeIndexes, openIndex, updateIndex } from "../../dist/src/index.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const fields = { name: "text", about: "text", tags: "keywords", unitPrice: "number", added: "date" };
const added = new Date("2024-05-31T12:00:00Z");
const records = [
  { path: "1", fields: { name: "Rope", about: "For a <b>lantern</b> &amp; x<y", tags: ["deck gear", "Sale"], added } },
  { path: "2.pdf", fields: { name: "Lantern", about: "Hangs on a rope", tags: ["light", "Sale"], unitPrice: 1e21 } },
  { path: "3", fields: { name: "Anchor", about: null, tags: [], unitPrice: 12.5 } },
];

async function build(documents = records, options = { fields }) {
  const location = join(scratch(), "shop.index");
  const warnings = [];
  await buildIndex(location, documents, { onWarning: (message) => warnings.push(message), ...options });
  return { location, warnings };
}

async function search(location, query, options) {
  const index = await openIndex(location);
  try {
    return await index.search(query, options);
  } finally {
    await index.close();
  }
}

const paths = async (...args) => (await search(...args)).hits.map(({ path }) => path);

test("a record's values come back as they went in, with their declared types and names", async () => {
  const { location, warnings } = await build(records, { fields, directives: "ConvertDocuments yes" });
  const { hits } = await search(location, "rope or anchor", { properties: Object.keys(fields), snippets: true });
  const byPath = Object.fromEntries(hits.map((hit) => [hit.path, hit]));
  assert.deepEqual(warnings, []);
  assert.deepEqual(byPath[1].properties, records[0].fields);
  assert.deepEqual(byPath["2.pdf"].properties, records[1].fields);
  assert.deepEqual(byPath[3].properties, { name: "Anchor", tags: [], unitPrice: 12.5 });
  assert.equal(byPath[1].title, "Rope");
  assert.equal(byPath[1].snippet.map(({ text }) => text).join(""), "For a <b>lantern</b> &amp; x<y");
  assert.equal((await search(location, "anchor")).hits[0].properties.unitPrice, 12.5);
});

test("values are text and never markup, and each field can be searched alone", async () => {
  const { location } = await build();
  assert.deepEqual(await paths(location, "amp and b and y"), ["1"]);
  assert.deepEqual(await paths(location, "name=lantern"), ["2.pdf"]);
  assert.deepEqual(await paths(location, 'tags="deck gear"'), ["1"]);
  assert.deepEqual(await paths(location, 'tags="gear sale"'), []);
  assert.deepEqual(await paths(location, "12"), []);
});

test("a facet counts each item of a list, and a range may match any", async () => {
  const { location } = await build();
  assert.deepEqual((await search(location, "rope or anchor", { facets: ["tags"] })).facets.tags, [
    { value: "Sale", count: 2 },
    { value: "deck gear", count: 1 },
    { value: "light", count: 1 },
  ]);
  for (const [from, to, expected] of [
    ["Sale", "Sale", ["1", "2.pdf"]],
    ["light", "light", ["2.pdf"]],
    ["deck", "deck", []],
  ]) {
    const options = { ranges: [{ property: "tags", from, to }], sort: [{ property: "swishdocpath" }] };
    assert.deepEqual(await paths(location, "rope or anchor", options), expected);
  }
  const { stdout } = swishStream(["-f", location, "-w", "name=rope", "-H", "0", "-x", "<tags>\\n"]);
  assert.equal(stdout, "deck gear, Sale\n");
});

test("weights decide which field's match comes first, and not what matches", async () => {
  for (const [weights, first] of [
    [{ name: 5 }, "2.pdf"],
    [{ about: 5 }, "1"],
    [{ name: 0.2 }, "1"],
    [{ about: 0.2 }, "2.pdf"],
  ]) {
    const weighted = Object.entries(weights).map(([name, weight]) => [name, { type: "text", weight }]);
    const { location } = await build(records, { fields: { ...fields, ...Object.fromEntries(weighted) } });
    const found = await paths(location, "lantern");
    assert.deepEqual([found[0], found.length], [first, 2], JSON.stringify(weights));
    assert.deepEqual(await paths(location, "lantern not hangs"), ["1"]);
  }
});

test("an update and a merge remember the fields", async () => {
  const { location } = await build();
  const update = await updateIndex(location);
  await update.add({ path: "4", fields: { name: "Oar", tags: ["wood", "Sale"] } });
  await update.commit();
  await mergeIndexes([location], `${location}.merged`);
  assert.deepEqual((await search(`${location}.merged`, "oar")).hits[0].properties.tags, ["wood", "Sale"]);
  await assert.rejects(updateIndex(location, { fields: { tags: "text" } }), { code: "rules-differ" });
});

test("an undeclared field is found, and an unknown key is named, once each", async () => {
  const { location, warnings } = await build([
    { path: "1", fields: { name: "Rope", maker: { town: "Chatham" } }, colour: "red" },
    { path: "2", fields: { name: "Oar", maker: { town: "Deal" } }, colour: "blue" },
    { path: "3", body: "Anchor", title: "lost" },
  ]);
  assert.deepEqual(warnings.map((warning) => /^The \w+ '[\w.]+', first met in '\d'/.exec(warning)[0]).sort(), [
    "The field 'maker.town', first met in '1'",
    "The key 'colour', first met in '1'",
    "The key 'title', first met in '3'",
  ]);
  assert.deepEqual(await paths(location, "deal"), ["2"]);
});

test("a value of the wrong type, or a wrong declaration, is refused by name", async () => {
  for (const wrong of [{ unitPrice: "cheap" }, { unitPrice: Number.NaN }, { added: 1717156800000 }, { name: ["a"] }]) {
    const message = new RegExp(`^In '9', the field '${Object.keys(wrong)}' must be`);
    await assert.rejects(build([{ path: "9", fields: wrong }]), { code: "bad-document", message });
  }
  for (const wrong of [{ a: "string" }, { "a b": "text" }, { a: { type: "text", weight: 0 } }, { a: { boost: 2 } }]) {
    await assert.rejects(build(records, { fields: wrong }), { code: "usage", message: /option 'fields'/ });
  }
});

test("an empty index is made only when asked for, and can be searched and filled", async () => {
  await assert.rejects(build([]), { code: "no-documents" });
  const { location } = await build([], { fields, allowEmpty: true });
  assert.deepEqual((await search(location, "rope", { facets: ["tags", "swishfolder"] })).total, 0);
  await buildIndex(location, records, { mode: "update" });
  assert.deepEqual(await paths(location, "name=rope"), ["1"]);
});

test("an index in memory answers as a file does", async () => {
  const options = { fields, directives: "IgnoreLimit 90 2" };
  const all = [...records, { path: "3", fields: { name: "Anchor", about: "On a rope" } }];
  const { location } = await build(all, options);
  const index = await indexInMemory(all, options);
  const shown = ({ hits, facets }) => [
    hits.map(({ path, rank, properties, snippet }) => [path, rank, properties, snippet]),
    facets,
  ];
  for (const query of ["lantern", "anchor or rope", '"hangs on"']) {
    const asked = { snippets: true, facets: ["tags"] };
    assert.deepEqual(shown(await index.search(query, asked)), shown(await search(location, query, asked)));
  }
  assert.equal(index.headers[0].documents, 3);
  assert.equal((await (await indexInMemory([])).search("rope")).total, 0);
  await assert.rejects(indexInMemory(all, { slices: 2 }), { code: "usage" });
});
