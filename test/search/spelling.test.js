import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { updateIndex } from "../../dist/src/index.js";
import { built, found, indexOf, open, page } from "./support.js";

const suggestion = async (index, query, options) =>
  (await index.search(query, { suggest: true, ...options })).suggestion;

/** Insertions, deletions, substitutions and swaps, by the textbook's recursion. */
function isWithin(one, other, edits) {
  if (edits < 0 || one === "" || other === "") return edits >= one.length + other.length;
  if (one[0] === other[0]) return isWithin(one.slice(1), other.slice(1), edits);
  const skips = [[1, 0], [0, 1], [1, 1], ...(one[0] === other[1] && one[1] === other[0] ? [[2, 2]] : [])];
  return skips.some(([here, there]) => isWithin(one.slice(here), other.slice(there), edits - 1));
}

test("word~ finds the words within no, one or two slips, by its length", async () => {
  const anyWord = fc.string({ unit: fc.constantFrom(..."abcé"), minLength: 1, maxLength: 8 });
  const words = [...new Set(fc.sample(anyWord, { seed: 3, numRuns: 900, unbiased: true }))].sort();
  const index = await indexOf(words.map((word) => ({ path: word, body: word })));
  const agrees = fc.asyncProperty(anyWord, async (typed) => {
    const edits = typed.length < 3 ? 0 : typed.length < 6 ? 1 : 2;
    const expected = words.filter((word) => isWithin(typed, word, edits));
    assert.deepEqual(await found(index, `${typed}~`), expected);
  });
  await fc.assert(agrees, { seed: 4, numRuns: 100 });
});

test("word~ works with fields, operators, stemming and the simple syntax; an escaped tilde is none", async () => {
  const documents = { a: page({ meta: { author: "Galileo" }, body: "telescopes" }), b: "telescope mirror" };
  const index = await indexOf(documents, "MetaNames author\nFuzzyIndexingMode Stemming_en2");
  assert.deepEqual(await found(index, "telscopes~"), ["a", "b"]);
  assert.deepEqual(await found(index, "author=galilao~"), ["a"]);
  assert.deepEqual(await found(index, "telscope~ not miror~"), ["a"]);
  assert.deepEqual(await found(index, "telscope~ near1 miror~"), ["b"]);
  assert.deepEqual(await found(index, "+miror~", { syntax: "simple" }), ["b"]);
  assert.deepEqual(await found(index, "miror\\~"), []);
});

test("did you mean respells only the unknown words, and keeps the rest of the query", async () => {
  const index = await indexOf(
    { a: page({ meta: { author: "Kepler" }, body: "the planet orbits" }), b: "plant", c: "plant" },
    "MetaNames author",
  );
  assert.equal(await suggestion(index, "planet"), undefined);
  assert.equal(await suggestion(index, "plannt"), "plant");
  assert.equal(await suggestion(index, "plannt ORBITS"), "planet ORBITS");
  assert.equal(await suggestion(index, '"Plannet orbts" AND author=(keppler)'), '"planet orbits" AND author=(kepler)');
  assert.equal(await suggestion(index, "+orbts -plant", { syntax: "simple" }), "+orbits -plant");
  assert.equal((await index.search("plannt")).suggestion, undefined);
});

test("did you mean offers nothing that would find nothing", async () => {
  const location = await built({ a: "planet", b: "comet and", gone: "galaxy", ...Array(20).fill("lorem") });
  const update = await updateIndex(location);
  await update.remove("gone");
  await update.commit();
  const index = await open(location);
  for (const query of ["planet comet", "plannet commet", "zzzzzz", "galaxi", "plannet*", "andd"]) {
    assert.equal(await suggestion(index, query), undefined, query);
  }
});

test("did you mean spells words, not stems, and looks in every index", async () => {
  const stemming = "FuzzyIndexingMode Stemming_en2\n";
  const stored = await built({ a: "Many libraries" }, `${stemming}StoreText yes`);
  const bare = await built({ b: "telescopes" }, stemming);
  const index = await open(stored, bare);
  assert.equal(await suggestion(index, "librery"), "libraries");
  assert.equal(await suggestion(index, "telscopes"), "telescopes");
});

test("complete gives the commonest words first, and words gives all in order", async () => {
  const documents = { a: page({ meta: { author: "Mopp" }, body: "moon moor" }), b: "moor mars" };
  const index = await indexOf(documents, "MetaNames author");
  assert.deepEqual(await index.complete("Mo"), [
    { word: "moor", documents: 2 },
    { word: "moon", documents: 1 },
  ]);
  assert.deepEqual(await index.complete("m", { field: "author", limit: 1 }), [{ word: "mopp", documents: 1 }]);
  assert.deepEqual(await index.words("MO"), ["moon", "moor", "mopp"]);
  assert.deepEqual(await index.words("", { field: "swishdefault", limit: 2 }), ["mars", "moon"]);
  await assert.rejects(index.words("", { field: "nowhere" }), { code: "unknown-field" });
});

test("complete spells words under stemming", async () => {
  const index = await indexOf({ a: "Many libraries" }, "FuzzyIndexingMode Stemming_en2\nStoreText yes");
  for (const typed of ["lib", "librarie"]) {
    assert.deepEqual(await index.complete(typed), [{ word: "libraries", documents: 1 }]);
  }
});

test("a completion stays while the word's ending is typed, and no other word joins it", async () => {
  const documents = { a: "running for happiness", b: "a car, a carpet" };
  const index = await indexOf(documents, "FuzzyIndexingMode Stemming_en2\nStoreText yes");
  for (const word of ["running", "happiness", "carpet"]) {
    for (let length = 4; length <= word.length; length++) {
      assert.deepEqual(await index.complete(word.slice(0, length)), [{ word, documents: 1 }], word.slice(0, length));
    }
  }
});

test("time that runs out while respelling costs the suggestion, and not the answer", async (context) => {
  const index = await indexOf({ page: Array.from({ length: 20_000 }, (_, number) => `wording${number}`).join(" ") });
  const query = "wordings123 wordings456 wordings789";
  assert.ok((await index.search(query, { suggest: true })).suggestion);
  // The clock stands still for as many readings as the search itself takes.
  const clock = context.mock.method(Date, "now", () => 0);
  await index.search(query);
  let readingsLeft = clock.mock.callCount();
  clock.mock.mockImplementation(() => (readingsLeft-- > 0 ? 0 : 2000));
  const { total, suggestion } = await index.search(query, { suggest: true, timeLimit: 1000 });
  assert.deepEqual([total, suggestion], [0, undefined]);
});
