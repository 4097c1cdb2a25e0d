import assert from "node:assert/strict";
import { before, test } from "node:test";
import fc from "fast-check";
import { updateIndex } from "../../dist/src/index.js";
import { openSnapshot } from "../../dist/src/storage/open-snapshot.js";
import { fuzzing } from "../support/fuzz.js";
import * as naive from "./naive.js";
import { built, found, open } from "./support.js";

const { seed } = fuzzing(0);
const check = (runs, ...parts) => fc.assert(fc.asyncProperty(...parts), fuzzing(runs));
const compare = (one, other) => (one === other ? 0 : one === undefined || one < other ? -1 : 1);

// Enough that the postings of common words have skip data.
const documents = fc
  .sample(naive.anyDocument, { seed, numRuns: 500, unbiased: true })
  .map((document, number) => ({ ...document, path: `${document.folder}${number}.html` }));
const byPath = documents.toSorted((one, other) => compare(one.path, other.path));
const pathsOf = (list) => list.map(({ path }) => path);

/** The same documents in one segment, after several updates, and in three indexes. */
const layouts = {};

async function builtByUpdates() {
  const pages = documents.map(naive.render);
  const outdated = pages.slice(440, 455).map(({ path }, number) => ({ ...pages[number], path }));
  const doomed = pages.slice(0, 20).map((page) => ({ ...page, path: `${page.path}.old` }));
  const location = await built([...pages.slice(0, 400), ...outdated, ...doomed.slice(5)], naive.DIRECTIVES);
  for (const [added, removed] of [
    [[...pages.slice(400, 450), ...doomed.slice(0, 5)], []],
    [pages.slice(450), doomed],
  ]) {
    const update = await updateIndex(location);
    for (const page of added) await update.add(page);
    for (const { path } of removed) await update.remove(path);
    await update.commit();
  }
  return location;
}

before(async () => {
  const third = (which) => documents.filter((_, number) => number % 3 === which).map(naive.render);
  layouts.fresh = await open(await built(documents.map(naive.render), naive.DIRECTIVES));
  layouts.updated = await open(await builtByUpdates());
  layouts.divided = await open(...(await Promise.all([0, 1, 2].map((which) => built(third(which), naive.DIRECTIVES)))));
});

test("the updated index has several segments, and deletions in more than one", () => {
  const snapshot = openSnapshot(layouts.updated.headers[0].location);
  snapshot.close();
  assert.equal(snapshot.documentCount, documents.length);
  assert.ok(snapshot.segments.filter((segment) => segment.liveCount < segment.documentCount).length > 1);
});

test("a search finds what a scan finds, and ranks alike however the documents are divided", async () => {
  let telling = 0;
  await check(300, naive.anyQuery, naive.anyContext, async (query, context) => {
    const text = naive.textOf(query);
    const expected = pathsOf(byPath.filter((document) => naive.matches(query, document, context)));
    if (expected.length > 0 && expected.length < documents.length) telling++;
    const rankings = [];
    for (const [layout, index] of Object.entries(layouts)) {
      const { total, hits } = await index.search(text, { context, limit: Infinity, rawRanks: true, properties: [] });
      assert.deepEqual(pathsOf(hits).sort(), expected, `${text} in the ${layout} index`);
      assert.equal(total, expected.length);
      rankings.push(hits.map(({ path, rank }) => `${path} ${rank}`));
      assert.deepEqual(rankings.at(-1), rankings[0], `ranks of ${text} in the ${layout} index`);
    }
  });
  assert.ok(telling > 150, `only ${telling} queries told documents apart`);
});

test("a simple query finds what a scan finds", async () => {
  await check(150, naive.anyClauses, async (clauses) => {
    const text = naive.simpleTextOf(clauses);
    const expected = pathsOf(byPath.filter((document) => naive.matchesSimple(clauses, document)));
    assert.deepEqual(await found(layouts.updated, text, { syntax: "simple" }), expected, text);
  });
});

const KEYS = {
  colour: ({ colour }) => colour?.toLowerCase(),
  price: ({ price }) => price,
  swishlastmodified: ({ day }) => day && day * 1e8,
  swishdocpath: ({ path }) => path,
};
const BOUNDS = {
  colour: fc.constantFrom("a", "blue", "green", "h", "red", "zz"),
  price: fc.integer({ min: -3, max: 7 }),
  swishlastmodified: fc.integer({ min: 0, max: 10 }).map((day) => day * 1e8),
  swishdocpath: fc.constantFrom("1", "a/", "a/b/2", "b/3", "z"),
};
const anyRange = fc.constantFrom(...Object.keys(BOUNDS)).chain((property) =>
  fc.tuple(BOUNDS[property], BOUNDS[property], fc.nat(2)).map(([one, other, open]) => {
    const [from, to] = [one, other].sort(compare);
    return { property, from: open === 1 ? undefined : from, to: open === 2 ? undefined : to };
  }),
);
const anyOptions = fc.record({
  sort: fc.array(fc.record({ property: fc.constantFrom(...Object.keys(KEYS)), descending: fc.boolean() }), {
    maxLength: 3,
  }),
  ranges: fc.array(anyRange, { maxLength: 2 }),
  pathPrefix: fc.constantFrom(undefined, undefined, "a/", "a/b/", "é", "c"),
  offset: fc.oneof(fc.constant(0), fc.nat(40)),
  limit: fc.nat(25),
});

function isWithin(document, { ranges, pathPrefix = "" }) {
  const passes = ({ property, from, to }) => {
    const key = KEYS[property](document);
    return (from === undefined || key >= from) && (to === undefined || key === undefined || key <= to);
  };
  return document.path.startsWith(pathPrefix) && ranges.every(passes);
}

function orderBy(sort) {
  const missingFirst = (one, other) => (other === undefined && one !== undefined ? 1 : compare(one, other));
  return (one, other) =>
    sort.reduce(
      (earlier, { property, descending }) =>
        earlier || (descending ? -1 : 1) * missingFirst(KEYS[property](one), KEYS[property](other)),
      0,
    );
}

function countsOf(values) {
  const counts = new Map();
  for (const value of values) if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([key, count], [otherKey, otherCount]) => otherCount - count || compare(key, otherKey));
}

test("limits, sorts, pages and facets are those of the whole list of hits", async () => {
  await check(200, naive.anyQuery, anyOptions, async (query, options) => {
    const text = naive.textOf(query);
    const { sort, ranges, pathPrefix, offset, limit } = options;
    const kept = byPath.filter((document) => isWithin(document, options) && naive.matches(query, document));
    const all = await layouts.fresh.search(text, { ranges, pathPrefix, limit: Infinity });
    const ranks = new Map(all.hits.map(({ path, rank }) => [path, rank]));
    const ordered = pathsOf(sort.length > 0 ? kept.toSorted(orderBy(sort)) : all.hits);
    const expected = ordered.slice(offset, offset + limit).map((path) => [path, ranks.get(path)]);
    for (const [layout, index] of Object.entries(layouts)) {
      const { total, hits, facets } = await index.search(text, { ...options, facets: ["colour", "price"] });
      assert.equal(total, kept.length, `${text} in the ${layout} index`);
      assert.deepEqual(
        hits.map(({ path, rank }) => [path, rank]),
        expected,
      );
      for (const [name, values] of Object.entries(facets)) {
        const counted = values.map(({ value, count }) => [KEYS[name]({ [name]: value }), count]);
        assert.deepEqual(counted, countsOf(kept.map(KEYS[name])));
      }
    }
  });
});
