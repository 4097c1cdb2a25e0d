import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { END } from "../../dist/src/storage/index-reader.js";
import { openSegment } from "../../dist/src/storage/read/segment.js";
import { sortKeyOf } from "../../dist/src/storage/sort-key.js";
import { fuzzing } from "../support/fuzz.js";
import { scratch } from "../support/scratch.js";
import {
  anyDocument,
  assertHolds,
  BODY,
  documentOf,
  pagesOf,
  SCHEMA,
  segmentOf,
  withSnapshot,
  write,
} from "./model.js";

const anyDocuments = fc.uniqueArray(anyDocument(), { selector: ({ path }) => path, maxLength: 40, size: "max" });
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

test("any documents come back as they went in", async () => {
  const index = join(scratch(), "index");
  const comesBack = async (documents) => {
    await write(index, "rebuild", [documents]);
    assertHolds(index, documents);
  };
  await fc.assert(fc.asyncProperty(anyDocuments, comesBack), fuzzing(25));
});

test("a sort column orders documents as their keys do, under any rule", () => {
  const rules = SCHEMA.properties.flatMap((rule) => [
    rule,
    { ...rule, ignoreCase: !rule.ignoreCase, sortKeyLength: 2 },
  ]);
  const orders = (documents) => {
    const segment = openSegment(segmentOf(documents));
    const sorted = documents.toSorted((a, b) => (a.path < b.path ? -1 : 1));
    for (const rule of rules.filter(({ name }) => name !== "swishdocpath")) {
      const column = segment.tables[0].documents.sortColumn(rule);
      const keys = sorted.map(({ size, modified, properties }, number) => {
        const value = { swishdocsize: size, swishlastmodified: modified, ...properties }[rule.name];
        assert.equal(segment.property(number, rule.name), value);
        return typeof value === "string" ? sortKeyOf(value, rule) : value;
      });
      for (const [number, key] of keys.entries()) {
        assert.equal(column.key(number), key);
        if (key === undefined) assert.equal(column.rank(number), -Infinity);
        else if (keys[0] !== undefined) assert.equal(column.rank(number) < column.rank(0), key < keys[0]);
      }
    }
  };
  fc.assert(fc.property(anyDocuments, orders), fuzzing(25));
});

test("a dictionary of several levels finds each word, prefix and successor", () => {
  const pages = pagesOf(300, 3);
  const tagged = pages.map((page) => ({ ...page, words: [...page.words, ["tag", page.words[0][1], 99, BODY]] }));
  const segment = openSegment(segmentOf(tagged));
  assert.equal(segment.directory.dictionary.levelOffsets.length, 3);
  const wordsIn = (name) =>
    [...new Set(tagged.flatMap(({ words }) => words.filter(([field]) => field === name).map(([, word]) => word)))].sort(
      byBytes,
    );
  const known = { swishdefault: wordsIn("swishdefault"), tag: wordsIn("tag"), author: [] };
  const anyText = fc.oneof(
    fc.nat(3100).map((number) => `w${number}`),
    fc.constantFrom("", "a", "w", "z"),
  );
  const finds = (field, prefix, target) => {
    const words = known[field].filter((word) => word.startsWith(prefix));
    const cursor = segment.terms(field, prefix);
    const listed = [];
    while (cursor.advance()) listed.push(cursor.word());
    assert.deepEqual(listed, words);
    assert.equal(
      cursor.seek(target) ? cursor.word() : undefined,
      words.find((word) => word >= target),
    );
    assert.equal(segment.postings(field, target) !== undefined, known[field].includes(target));
  };
  fc.assert(fc.property(fc.constantFrom(...Object.keys(known)), anyText, anyText, finds), fuzzing(300));
});

test("seeking in long postings, past deletions, equals walking them", async () => {
  const index = join(scratch(), "index");
  const documents = Array.from({ length: 3000 }, (_, number) => {
    const count = number % 3 === 0 ? 0 : number % 500 === 1 ? 9000 : 1 + (number % 5);
    const words = Array.from({ length: count }, (_, at) => [
      "swishdefault",
      "x",
      number + at * 200,
      number % 7 ? BODY : 0x29,
    ]);
    return documentOf(String(number).padStart(4, "0"), "", { words });
  });
  const isRemoved = (number) => number % 50 === 2;
  await write(index, "rebuild", [documents]);
  await write(index, "update", [], {
    remove: documents.filter((_, number) => isRemoved(number)).map(({ path }) => path),
  });
  const live = [...documents.keys()].filter((number) => documents[number].words.length > 0 && !isRemoved(number));

  withSnapshot(index, ({ segments: [segment] }) => {
    assert.equal(segment.documentCount, 3000);
    assert.equal(segment.postings("swishdefault", "x").liveCount(), live.length);
    const walks = (steps) => {
      const postings = segment.postings("swishdefault", "x");
      let standing = -1;
      for (const step of steps) {
        const target = standing + (step ?? 1);
        if (target > standing) standing = live.find((number) => number >= target) ?? END;
        assert.equal(step === null ? postings.advance() : postings.seek(target), standing);
        if (standing === END || standing < 0) return;
        postings.readPositions();
        const positions = documents[standing].words.map((word) => word[2]);
        assert.deepEqual(Array.from(postings.positions.subarray(0, postings.frequency)), positions);
      }
    };
    const anyStep = fc.option(fc.oneof(fc.integer({ min: -2, max: 4 }), fc.nat(700)));
    fc.assert(fc.property(fc.array(anyStep, { maxLength: 30, size: "max" }), walks), fuzzing(150));
  });
});

test("rare fields and properties, in sparse columns, come back too", async () => {
  const index = join(scratch(), "index");
  const documents = pagesOf(2500, 5, 2).map((page, number) =>
    number % 97 ? page : { ...page, properties: { born: -number, author: "Ann" }, words: [["author", "ann", 1, 0x85]] },
  );
  await write(index, "rebuild", [documents]);
  assertHolds(index, documents);
});
