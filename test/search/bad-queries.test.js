import assert from "node:assert/strict";
import { before, test } from "node:test";
import fc from "fast-check";
import { QueryError } from "../../dist/src/index.js";
import { fuzzing } from "../support/fuzz.js";
import { found, indexOf } from "./support.js";

let index;
before(async () => {
  const words = Array.from({ length: 3000 }, (_, number) => `w${number}`).join(" ");
  const documents = { a: "cat dog 東京都 c++", b: "the cats", ...Array(60).fill(words) };
  index = await indexOf(documents, "MetaNames author\nIgnoreWords the\nBuzzwords c++\nStoreText yes");
});

test("a syntax error says where it is", async () => {
  for (const [before, rest, code, message] of [
    ["cat ", "(dog (eel)", "bad-query", /unbalanced parenthesis/],
    ["(cat) dog", ")", "bad-query", /unbalanced parenthesis/],
    ['"cat" ', '"dog', "bad-query", /missing end quote/],
    ["(cat) ", "= dog", "bad-query", /'=' follows no metaname/],
    ["cat near2 ", "not dog", "bad-query", /'not' cannot follow 'near'/],
    ["cat ", "d*g", "bad-query", /within a word/],
    ['"cat ', '?og"', "bad-query", /may not start/],
    ["cat ", "*", "bad-query", /Single wildcard/],
    ["cat ", "d".repeat(41), "bad-query", /maxwordlimit/],
    ["𠮷 or ", "Editor=dog", "unknown-field", /Unknown metaname: 'editor'/],
  ]) {
    const refusal = await index.search(before + rest).catch((error) => error);
    assert.ok(refusal instanceof QueryError, before + rest);
    assert.deepEqual([refusal.code, refusal.offset], [code, before.length], before + rest);
    assert.match(refusal.message, message);
  }
});

test("a query with no word left says why", async () => {
  await assert.rejects(index.search(" () "), { code: "no-search-words", message: "No search words specified" });
  const refusal = await index.search("The").catch((error) => error);
  assert.equal(refusal.message, "All search words too common to be useful");
  assert.deepEqual(refusal.parsed[0].removedStopWords, ["the"]);
});

test("each limit allows what it states, and refuses one more", async () => {
  const nested = (depth) => `${"(".repeat(depth)}cat${")".repeat(depth)}`;
  const chained = (count) =>
    Array.from({ length: count }, (_, n) => ["or cat", "and cat", "near1 dog"][n % 3]).join(" ");
  for (const [make, limit] of [
    [(length) => "cat".padEnd(length), 16_384],
    [nested, 64],
    [chained, 1024],
  ]) {
    assert.deepEqual(await found(index, make(limit)), ["a"]);
    await assert.rejects(index.search(make(limit + 1)), { code: "query-too-costly", message: new RegExp(`${limit}`) });
  }
  await assert.rejects(index.search("x ".repeat(1025), { syntax: "simple" }), { code: "query-too-costly" });
});

test("wildcards past their limit are refused, never cut", async () => {
  assert.equal((await index.search("w*", { wildcardLimit: 3000 })).total, 60);
  assert.equal((await index.search("w?", { wildcardLimit: 10 })).total, 60);
  for (const query of ["w*", "w1* or w2* or w???", '"w0 w*"', "not w*"]) {
    await assert.rejects(index.search(query, { wildcardLimit: 2999 }), { code: "query-too-costly", message: /2999/ });
  }
});

const COSTLY = Array.from({ length: 80 }, (_, number) => `"w* w* w${number}*"`).join(" or ");

test("a signal stops a search, before it starts or in the middle, and the index goes on working", async () => {
  const reason = new Error("gone away");
  await assert.rejects(index.search("cat", { signal: AbortSignal.abort(reason) }), { code: "aborted", cause: reason });
  await assert.rejects(index.words("", { signal: AbortSignal.abort() }), { code: "aborted" });
  const controller = new AbortController();
  const costly = index.search(COSTLY, { signal: controller.signal, wildcardLimit: Infinity });
  await new Promise(setImmediate);
  assert.deepEqual(await found(index, "dog"), ["a"]);
  controller.abort();
  await assert.rejects(costly, { code: "aborted" });
});

test("a time limit stops a search", async () => {
  const costly = index.search(COSTLY, { timeLimit: 1, wildcardLimit: Infinity });
  await assert.rejects(costly, { code: "query-too-costly", message: /more than 1 ms/ });
});

test("no text crashes the parsers, and none is an error in the simple syntax", async () => {
  const piece = fc.oneof(
    fc.constantFrom(..."()\"'=*?~\\+-:   \n\0“", "and", "or ", " not ", " near2 ", `near${"9".repeat(400)}`),
    fc.constantFrom("cat", "cta", "dog", "the", "author", "東", "京都", "c++", "\ud800", "\u00ad", "\u0301", "ﷺ", "＊"),
    fc.constantFrom("__proto__", "İ", "ﬁ", "x".repeat(45)),
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  const anyQuery = fc.array(piece, { maxLength: 12, size: "max" }).map((pieces) => pieces.join(""));
  const phonetic = await indexOf({ a: "cat dog 東京都" }, "FuzzyIndexingMode DoubleMetaphone\nStoreText yes");
  const stemmed = await indexOf({ a: "cats dog 東京都" }, "FuzzyIndexingMode Stemming_en2\nMinWordLimit 3");
  const survives = fc.asyncProperty(anyQuery, fc.constantFrom(index, phonetic, stemmed), async (query, searched) => {
    const options = { suggest: true, snippets: true, limit: 1 };
    await searched.search(query, { ...options, syntax: "simple" });
    await searched.complete(query, { limit: 1 });
    await searched.search(query, options).catch((error) => {
      if (!(error instanceof QueryError)) throw error;
      assert.ok(error.code === "no-search-words" || (error.offset >= 0 && error.offset < query.length), error.message);
    });
  });
  await fc.assert(survives, fuzzing(1000));
});
