import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import fc from "fast-check";
import { buildIndex, compactIndex, indexInfo, mergeIndexes } from "../../dist/src/index.js";
import { FileReader } from "../../dist/src/search/file/file-reader.js";
import { leafOf } from "../../dist/src/search/query.js";
import { DEFAULT_SCORING } from "../../dist/src/search/scoring.js";
import { TimeSlice } from "../../dist/src/search/time-slice.js";
import { ReadCache } from "../../dist/src/storage/read/byte-source.js";
import { readCommit, snapshotOf } from "../../dist/src/storage/read/commit.js";
import { Site } from "../storage/site.js";
import { fuzzing } from "../support/fuzz.js";
import { projectRoot } from "../support/programs.js";
import { documentsOf, history, NaiveScorer, render, WORDS } from "./bm25.js";
import { open } from "./support.js";

const { first, night, live } = history();
const naive = new NaiveScorer(live);
const site = new Site();
const SMALL_SEGMENTS = { jobs: 1, memoryMegabytes: 1 };

/** The same live documents in each. */
const LAYOUTS = ["format 1", "joined", "updated", "both formats", "compacted", "merged"];

before(async () => {
  for (const name of ["format 1", "both formats", "compacted"]) {
    cpSync(join(projectRoot, "test/fixtures/format-1-ranking/index"), site.path(name));
  }
  await buildIndex(site.path("joined"), live.map(render), SMALL_SEGMENTS);
  await buildIndex(site.path("updated"), first, SMALL_SEGMENTS);
  await buildIndex(site.path("updated"), night, { mode: "update", jobs: 1 });
  const touched = live.slice(100, 140).map((document) => ({ ...render(document), modified: new Date(2e12) }));
  await buildIndex(site.path("both formats"), touched, { mode: "update", jobs: 1 });
  await compactIndex(site.path("compacted"));
  await buildIndex(site.path("touched"), touched, { jobs: 1 });
  await mergeIndexes([site.path("format 1"), site.path("touched")], site.path("merged"));
});

/** `guard` sees each read first. */
function snapshotAt(name, guard = () => {}) {
  const bytes = readFileSync(site.path(name));
  const read = (offset, length) => {
    guard(offset, length);
    return new Uint8Array(bytes.subarray(offset, offset + length));
  };
  const { commit, segments, end } = readCommit({ name, cache: new ReadCache(1 << 22), read }, () => true);
  return snapshotOf(commit, segments, end);
}

function resolved(query) {
  if (query.not) return { kind: "not", operand: resolved(query.not) };
  const [[kind, operands]] = Object.entries(query);
  if (!query.words) return { kind, operands: operands.map(resolved) };
  const termOf = (word) =>
    word.endsWith("*") ? { kind: "prefix", text: word.slice(0, -1) } : { kind: "word", text: word };
  const slots = query.words.map((word, offset) => ({ offset, terms: [termOf(word)] }));
  return { ...leafOf("swishdefault", slots), boost: query.boost };
}

async function collected(reader, query, { scoring, count, exactTotal, pathPrefix = "" }) {
  const selection = {
    query: resolved(query),
    structures: 0,
    ranges: [],
    pathPrefix,
    wildcardLimit: 1e6,
    countsOccurrences: true,
  };
  const { statistics, collect } = await reader.prepare(selection, new TimeSlice());
  const order = [{ by: "score", descending: true }];
  const { candidates, ...rest } = await collect({
    statistics,
    rankScheme: "bm25",
    scoring,
    order,
    count,
    exactTotal,
    facets: [],
  });
  const hits = candidates.map(({ path, score }) => ({ path, score }));
  return {
    ...rest,
    hits: hits.sort((one, other) => other.score - one.score || (one.path < other.path ? -1 : 1)).slice(0, count),
  };
}

function assertClose(actual, expected, what) {
  assert.ok(Math.abs(actual - expected) <= 1e-9 * Math.max(expected, 1), `${what}: ${actual} for ${expected}`);
}

/** Scores that tie but for rounding may stand in either order. */
function assertBest(hits, expected, count, what) {
  const scores = new Map(expected.map(({ path, score }) => [path, score]));
  assert.equal(hits.length, Math.min(count, expected.length), what);
  for (const [place, { path, score }] of hits.entries()) {
    assertClose(score, scores.get(path), `${path} in ${what}`);
    assertClose(score, expected[place].score, `place ${place} in ${what}`);
  }
}

const word = fc.constantFrom(...WORDS, "absent");
const words = fc.oneof(
  { arbitrary: fc.tuple(word), weight: 8 },
  fc.array(fc.constantFrom(...WORDS.slice(0, 4)), { minLength: 2, maxLength: 3 }),
  fc.constantFrom(["w1*"], ["w2*"], ["w0", "w2*"]),
);
const leaf = fc.record({ words, boost: fc.constantFrom(undefined, undefined, undefined, 0, 0.3, 2) });
const { anyQuery } = fc.letrec((tie) => {
  const operands = (maxLength) =>
    fc.array(fc.oneof({ maxDepth: 2 }, { arbitrary: leaf, weight: 6 }, tie("anyQuery")), { minLength: 2, maxLength });
  return {
    anyQuery: fc.oneof(
      leaf,
      { arbitrary: fc.record({ or: operands(9) }), weight: 4 },
      fc.record({ and: operands(3) }),
      fc.record({ prefer: operands(2) }),
      fc.record({ and: fc.tuple(fc.record({ or: operands(4) }), fc.record({ not: leaf })) }),
      fc.record({ or: fc.tuple(leaf, fc.record({ not: leaf })) }),
    ),
  };
});
const anyScoring = fc.oneof(
  fc.constant(DEFAULT_SCORING),
  fc.record({
    k1: fc.constantFrom(0.2, 1.4, 5),
    b: fc.constantFrom(0, 0.55, 0.9, 1),
    titleWeight: fc.constantFrom(0, 0.75, 3),
    proximityWeight: fc.constantFrom(0, 0.3, 2),
    burstiness: fc.constantFrom(0, 0.5),
  }),
);

test("the layouts have both formats, joined tables and deletions", async () => {
  const shapeOf = (name) =>
    snapshotAt(name).segments.map(
      ({ format, tables, deletions }) =>
        `${format}${tables.length > 1 ? " joined" : ""}${deletions ? " deletions" : ""}`,
    );
  const shapes = Object.fromEntries(LAYOUTS.map((name) => [name, [...new Set(shapeOf(name))]]));
  assert.deepEqual(shapes["format 1"], ["1 deletions", "1"]);
  assert.deepEqual(shapes.joined, ["2 joined"]);
  assert.deepEqual(shapes.updated, ["2 joined deletions", "2"]);
  assert.deepEqual(shapes.compacted, ["2"]);
  for (const name of ["both formats", "merged"])
    assert.deepEqual(new Set(shapes[name].map((shape) => shape[0])), new Set("12"));
  for (const name of LAYOUTS) assert.equal((await indexInfo(site.path(name))).documents, live.length);
});

test("scores are the naive scorer's under any constants, and skipping changes no hit", async () => {
  const readers = LAYOUTS.map((name) => new FileReader(name, snapshotAt(name)));
  let skipped = 0;
  const anyPrefix = fc.constantFrom("", "", "", "1", "42");
  const agrees = async (query, scoring, count, pathPrefix) => {
    const expected = naive.search(query, scoring).filter(({ path }) => path.startsWith(pathPrefix));
    for (const reader of readers) {
      const what = `${reader.header.location}: ${JSON.stringify(query)}`;
      const all = await collected(reader, query, { scoring, count: Infinity, pathPrefix });
      assertBest(all.hits, expected, Infinity, what);
      for (const exactTotal of [true, false]) {
        const { hits, total, isLowerBound } = await collected(reader, query, {
          scoring,
          count,
          exactTotal,
          pathPrefix,
        });
        assert.deepEqual(hits, all.hits.slice(0, count), what);
        assert.ok(
          isLowerBound ? !exactTotal && total >= hits.length && total <= expected.length : total === expected.length,
          what,
        );
        if (total < expected.length) skipped++;
      }
    }
  };
  await fc.assert(
    fc.asyncProperty(anyQuery, anyScoring, fc.constantFrom(1, 3, 10, 40), anyPrefix, agrees),
    fuzzing(80),
  );
  assert.ok(skipped > 30, `only ${skipped} searches skipped`);
});

test("in lists long enough for many windows, and beside a very long document, skipping changes no hit or total", async () => {
  const documents = documentsOf(24_000, 3).map((document, number) => ({ ...document, path: `${number}.html` }));
  documents[7].body = Array.from({ length: 70_000 }, (_, place) => ({ word: WORDS[place % 5], extra: 0 }));
  await buildIndex(site.path("long"), documents.map(render), { jobs: 1 });
  const removed = documents.filter((_, number) => number % 50 === 0);
  await buildIndex(
    site.path("long"),
    removed.map(({ path }) => ({ path, updateMode: "remove" })),
    { mode: "update" },
  );
  const reader = new FileReader("long", snapshotAt("long"));
  const agrees = async (query, scoring, count, pathPrefix) => {
    const all = await collected(reader, query, { scoring, count: Infinity, pathPrefix });
    const { hits, total } = await collected(reader, query, { scoring, count, pathPrefix });
    assert.deepEqual([hits, total], [all.hits.slice(0, count), all.total], JSON.stringify(query));
  };
  await fc.assert(
    fc.asyncProperty(anyQuery, anyScoring, fc.constantFrom(1, 10, 100), fc.constantFrom("", "", "1", "42"), agrees),
    fuzzing(50),
  );
  const query = { or: [{ words: ["w1"] }, { words: ["w2"] }] };
  const expected = new NaiveScorer(documents.filter((_, number) => number % 50 !== 0)).search(query);
  assertBest((await collected(reader, query, { count: 2000 })).hits, expected, 2000, "the naive scores");
  assert.ok(expected.slice(0, 2000).some(({ path }) => path === "7.html"));
});

test("a query long enough to run in slices counts each match once", async () => {
  const query = { or: Array.from({ length: 3000 }, (_, place) => ({ words: [WORDS[place % 3]] })) };
  const expected = naive.search(query);
  for (const name of ["format 1", "joined"]) {
    const { hits, total } = await collected(new FileReader(name, snapshotAt(name)), query, { count: 5 });
    assert.equal(total, expected.length);
    assertBest(hits, expected, 5, name);
  }
});

test("a search whose reads throw gives the right answer when it is run again", async () => {
  const fetched = new Set();
  const missing = new Error("not fetched yet");
  let isOpen = false;
  const snapshot = snapshotAt("updated", (offset, length) => {
    if (!isOpen || fetched.has(`${offset} ${length}`)) return;
    fetched.add(`${offset} ${length}`);
    throw missing;
  });
  isOpen = true;
  const query = { or: [{ words: ["w0", "w1"] }, { words: ["w2*"] }, { words: ["w9"] }, { words: ["w3"] }] };
  let answer;
  while (answer === undefined) {
    answer = await collected(new FileReader("updated", snapshot), query, { count: 10 }).catch((error) =>
      assert.equal(error, missing),
    );
  }
  assert.ok(fetched.size > 5);
  assert.equal(answer.total, naive.search(query).length);
  assertBest(answer.hits, naive.search(query), 10, "the last try");
});

test("exactTotal: false gives the same hits, and says that its total is a lower bound", async () => {
  const index = await open(site.path("joined"));
  const [exact, quick] = [
    await index.search("w1 or w2 or w25"),
    await index.search("w1 or w2 or w25", { exactTotal: false }),
  ];
  assert.deepEqual([quick.hits, quick.totalIsLowerBound, "totalIsLowerBound" in exact], [exact.hits, true, false]);
  assert.ok(quick.total < exact.total);
  const { stdout } = site.run("-f joined -m 2 --no-exact-total -w w1 or w2 or w25");
  assert.match(stdout, /^# Number of hits: \d+\n# Total: a lower bound/m);
});

test("explain gives parts that add up to the naive score", async () => {
  const expected = naive.search({ or: [{ words: ["w3"] }, { words: ["w0", "w1"] }, { words: ["w2*"] }] });
  const index = await open(site.path("both formats"));
  const { hits } = await index.search('w3 or "w0 w1" or w2*', { explain: true });
  assertBest(
    hits.map(({ path, explanation }) => ({ path, score: explanation.score })),
    expected,
    10,
    "explanations",
  );
  for (const { explanation } of hits) {
    assertClose(
      explanation.parts.reduce((sum, { score }) => sum + score, 0),
      explanation.score,
      "the sum",
    );
  }
  const kinds = new Set(
    hits.flatMap(({ explanation }) => explanation.parts.map(({ kind, terms }) => `${kind} ${terms}`)),
  );
  assert.deepEqual([...kinds].sort(), ['proximity w3,"w0 w1"', 'term "w0 w1"', "term w2*", "term w3"]);
  const { stdout } = site.run("-f joined -m 1 --explain -w w29");
  assert.match(
    stdout,
    /^1000 .*\n# Score: [\d.]+\n# {3}[\d.]+ swishdefault=w29: frequency [\d.]+.*, weight [\d.]+ \(in \d+ documents\), length \d+/m,
  );
});
