import assert from "node:assert/strict";
import { before, test } from "node:test";
import { built, found, indexOf, open, page, ranked } from "./support.js";

const DIRECTIVES = `MetaNames author
PropertyNames author
PropertyNameAlias author who
PropertyNamesNumeric price`;

const entry = (path, modified, meta, body) => ({ path, modified, body: page({ title: path, meta, body }) });
const [MAY_1, MAY_31, JUNE_1] = [new Date(2024, 4, 1), new Date(2024, 4, 31, 23, 59, 59), new Date(2024, 5, 1)];
const [FAQ, CGI, NEWS, HOME] = ["/site/docs/faq", "/site/docs/web/cgi", "/site/news/june", "/site/zhome"];
const DOCUMENTS = [
  entry(FAQ, MAY_1, { author: "Ann", price: 2 }, "all perl faq e-mail"),
  entry(CGI, MAY_31, { author: "ann", price: -1.5 }, "all perl cgi faq mail e"),
  entry(NEWS, JUNE_1, { author: "Bob", price: 2 }, "all python faq nearest"),
  entry(HOME, undefined, {}, "all perl or not"),
];

let index;
before(async () => {
  index = await indexOf(DOCUMENTS, DIRECTIVES);
});

test("the simple syntax: + must, - must not, the rest raises the rank", async () => {
  const simple = (query, options) => found(index, query, { syntax: "simple", ...options });
  assert.deepEqual(await simple("perl +faq -cgi"), [FAQ, NEWS]);
  assert.deepEqual(await simple("cgi python"), [CGI, NEWS]);
  assert.deepEqual(await simple("perl faq", { defaultOperator: "and" }), [FAQ, CGI]);
  assert.deepEqual(await simple("-perl"), [NEWS]);
  for (const phrase of ['"perl faq"', "“perl faq”", '"perl faq', "e-mail", '+"e mail"']) {
    assert.deepEqual(await simple(phrase), [FAQ], phrase);
  }
  assert.deepEqual(await simple("'perl faq' \"python\"", { phraseDelimiter: "'" }), [FAQ, NEWS]);
  assert.deepEqual(await simple('+"faq +perl"', { phraseDelimiter: "'" }), [FAQ, CGI]);
  assert.deepEqual(await simple("+author:ann -author=bob pyth*"), [FAQ, CGI]);
  assert.deepEqual(await simple("not"), [HOME]);
  assert.deepEqual(await simple("(python?"), [NEWS]);
  for (const nothing of ["", "+ - * \\", "http://nowhere", "x".repeat(99)]) assert.deepEqual(await simple(nothing), []);
});

test("EnableAltSearchSyntax makes it the index's own syntax", async () => {
  const simple = await indexOf(DOCUMENTS, "EnableAltSearchSyntax yes");
  assert.deepEqual(await found(simple, "+faq -perl"), [NEWS]);
  assert.deepEqual(await found(simple, "faq not perl", { syntax: "swish" }), [NEWS]);
});

test("DefaultRule and SwishSearchDefaultRule choose what joins bare words", async () => {
  for (const directive of ["DefaultRule or", "SwishSearchDefaultRule OR"]) {
    const either = await indexOf(DOCUMENTS, directive);
    assert.deepEqual(await found(either, "cgi python"), [CGI, NEWS]);
    assert.deepEqual(await found(either, "cgi python not perl"), [NEWS]);
    assert.deepEqual(await found(either, "cgi-python"), []);
    assert.deepEqual(await found(either, "cgi python", { defaultOperator: "and" }), []);
  }
});

test("SwishSearchOperators renames the operators, and frees the English words", async () => {
  const german = await indexOf(DOCUMENTS, "SwishSearchOperators UND ODER NICHT");
  assert.deepEqual(await found(german, "cgi oder python UND faq nicht perl"), [NEWS]);
  assert.deepEqual(await found(german, "or not"), [HOME]);
  const operators = { and: "et", or: "ou", not: "sauf" };
  assert.deepEqual(await found(index, "cgi ou python sauf perl", { operators }), [NEWS]);
});

test("MaxHits is the limit of a search that states none", async () => {
  const capped = await indexOf(DOCUMENTS, "MaxHits 2");
  const { total, hits } = await capped.search("all");
  assert.deepEqual([total, hits.length], [4, 2]);
  assert.equal((await capped.search("all", { limit: 3 })).hits.length, 3);
});

test("queries that Swish-e gets wrong mean what they say", async () => {
  assert.deepEqual(await found(index, "cgi or not perl"), [CGI, NEWS]);
  assert.deepEqual(await found(index, "not cgi not python"), [FAQ, HOME]);
  assert.deepEqual(await found(index, 'not "perl faq" perl'), [CGI, HOME]);
  assert.deepEqual(await found(index, "nearest"), [NEWS]);
  assert.deepEqual(await found(index, "\\or"), [HOME]);
  const strict = await indexOf(DOCUMENTS, "MetaNames author\nIgnoreWords the\nMinWordLimit 3");
  assert.deepEqual(await found(strict, "author=the or python"), [NEWS]);
  assert.deepEqual(await found(strict, "author=the not perl"), [NEWS]);
  assert.deepEqual(await found(strict, "c*"), [CGI]);
  const sounds = await indexOf({ a: "John Smith", b: "Smith, John" }, "FuzzyIndexingMode DoubleMetaphone");
  assert.deepEqual(await found(sounds, '"jon schmidt"'), ["a"]);
  assert.deepEqual(await found(sounds, "smy*"), ["a", "b"]);
});

test("for near, an unspaced run stands where its last character does", async () => {
  const cities = await indexOf({ after: "東京都 big", before: "big 東京都", far: "東京都 is big" });
  assert.deepEqual(await found(cities, "東京都 near1 big"), ["after"]);
  assert.deepEqual(await found(cities, "東京都 near3 big"), ["after", "before", "far"]);
});

test("defaultField names where bare words are looked for", async () => {
  assert.deepEqual(await found(index, "bob"), []);
  assert.deepEqual(await found(index, "bob faq", { defaultField: ["swishdefault", "author"] }), [NEWS]);
  assert.deepEqual(await found(index, "web", { defaultField: "swishdocpath" }), [CGI]);
});

test("a date range takes dates, seconds and ISO 8601, where a day or a month is covered whole", async () => {
  const between = (from, to) => found(index, "all", { ranges: [{ property: "swishlastmodified", from, to }] });
  assert.deepEqual(await between("2024-05-01", "2024-05-31"), [FAQ, CGI]);
  assert.deepEqual(await between("2024-05", "2024-05"), [FAQ, CGI]);
  assert.deepEqual(await between("2024-05-01T00:00:01", "2024-06-01 00:00"), [CGI, NEWS]);
  assert.deepEqual(await between(MAY_31.toISOString(), JUNE_1), [CGI, NEWS]);
  assert.deepEqual(await between(String(JUNE_1 / 1000)), [NEWS]);
  for (const bad of ["2024-02-30", "May", "2024-05-01T25:00", new Date(Number.NaN)]) {
    await assert.rejects(between(bad), { code: "bad-query", message: /Failed to set range/ });
  }
  await assert.rejects(between("2024-06", "2024-05"), { code: "bad-query", message: /must be <=/ });
});

test("facets count all matches, by value or by folder", async () => {
  const { facets } = await index.search("all", { limit: 1, facets: ["who", "price", "swishfolder"] });
  const counts = (...pairs) => pairs.map(([value, count]) => ({ value, count }));
  assert.deepEqual(facets, {
    who: counts(["Ann", 2], ["Bob", 1]),
    price: counts([2, 2], [-1.5, 1]),
    swishfolder: counts(["/site/docs/", 2], ["/site/news/", 1]),
  });
  const below = await index.search("all", { pathPrefix: "/site/docs/", facets: ["swishfolder"] });
  assert.deepEqual(below.facets.swishfolder, counts(["/site/docs/web/", 1]));
  const dates = await index.search("all", { facets: ["swishlastmodified"], facetLimit: 1 });
  assert.deepEqual(dates.facets.swishlastmodified, counts([MAY_1, 1]));
  assert.deepEqual((await index.search("absent", { facets: ["who"] })).facets, { who: [] });
});

test("several indexes each apply their own word rules, and hits say where they are from", async () => {
  const [plain, stemmed] = [await built({ b: "runs" }), await built({ a: "runs" }, "FuzzyIndexingMode Stemming_en2")];
  const both = await open(plain, stemmed);
  const { hits, parsed } = await both.search("running");
  assert.deepEqual(
    hits.map((hit) => [hit.path, hit.index]),
    [["a", stemmed]],
  );
  assert.deepEqual(
    parsed.map(({ words }) => words),
    [["running"], ["run"]],
  );
  const sort = [{ property: "swishdbfile", descending: plain > stemmed }];
  assert.deepEqual(await ranked(both, "runs", { sort }), ["b", "a"]);
});

test("a wrong option is refused by name", async () => {
  for (const options of [
    ...[{ limit: -1 }, { offset: 1.5 }, { sort: "price" }, { sort: ["price"] }, { context: ["foot"] }],
    ...[{ syntax: "sql" }, { phraseDelimiter: "ab" }, { indexes: ["other"] }, { properties: [1] }, { facets: [null] }],
    ...[{ defaultField: [] }, { defaultField: 7 }, { pathPrefix: 7 }, { operators: {} }, { signal: true }],
    ...[{ snippets: { length: -1 } }, { snippets: null }, { timeLimit: "soon" }, { maxHits: 3 }],
    { ranges: [{ property: "price", from: null }] },
  ]) {
    const message = new RegExp(Object.keys(options)[0]);
    await assert.rejects(index.search("all", options), { code: "usage", message }, JSON.stringify(options));
  }
  await assert.rejects(index.search(7), { code: "usage" });
  const property = "nowhere";
  for (const options of [
    ...[{ sort: [{ property }] }, { ranges: [{ property, to: 1 }] }],
    ...[{ facets: [property] }, { properties: [property] }],
  ]) {
    await assert.rejects(index.search("all", options), { code: "unknown-property", message: /nowhere/ });
  }
});
