// The ways of searching that Swish-e's relatives have.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import fc from "fast-check";
import { buildIndex, openIndex } from "../../dist/src/index.js";
import { fuzzing } from "../support/fuzz.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { fail, succeed } from "./support.js";

const cwd = scratch();
const directives = "MetaNames who\nPropertyNames who\nIgnoreWords the\nFuzzyIndexingMode Stemming_en2\nSummarize yes";

async function indexOf(name, bodies, options = { directives }) {
  await buildIndex(
    join(cwd, name),
    Object.entries(bodies).map(([path, body]) => ({ path, body })),
    options,
  );
  const index = await openIndex(join(cwd, name));
  after(() => index.close());
  return index;
}

const index = await indexOf("index", {
  "lang/perl/1": '<meta name="who" content="Ann">perl faq',
  "lang/perl/2": '<meta name="who" content="Bob">perl cgi faq',
  "lang/Über/3": '<meta name="who" content="ann">faq running',
  "web/4": `perl ${"filler ".repeat(10)} cgi`,
});

const numbers = ({ hits }) => hits.map(({ path }) => path.at(-1)).join("");
const BY_PATH = { sort: [{ property: "swishdocpath" }] };
const advanced = async (query, options) =>
  numbers(await index.search(query, { syntax: "advanced", ...BY_PATH, ...options }));

test("the advanced syntax", async () => {
  const cases = {
    "perl & !cgi": "1",
    "perl&&!cgi": "1",
    "perl AND NOT cgi": "1",
    "perl not cgi": "1",
    "!perl": "3",
    "!!run": "3",
    "run | perl & cgi": "234",
    "(run | perl) & cgi": "24",
    "perl near cgi": "2",
    "cgi ~ perl": "2",
    "perl near11 cgi": "24",
    "perl faq": "1",
    "'perl cgi' | \"faq runs\"": "23",
    "(perl) faq": "12",
    "perl + faq -cgi": "13",
    "perl - faq": "4",
    "+ perl + faq": "12",
    "who:ann & !who=(bob | cy) & fa*": "13",
    "the & run": "3",
    "\\not | prel~": "124",
  };
  const found = await Promise.all(Object.keys(cases).map(async (query) => [query, await advanced(query)]));
  assert.deepEqual(Object.fromEntries(found), cases);
  assert.equal(await advanced("faq perl", { defaultOperator: "and" }), "12");
  assert.equal((await advanced("run + faq", { sort: [] }))[0], "3");
});

test("an error in the advanced syntax has its place", async () => {
  for (const [query, offset] of Object.entries({ "a &": 3, "(a": 0, "a)": 1, 'a "b': 2, "a | | b": 4, "a ~ !b": 2 })) {
    await assert.rejects(advanced(query), { code: "bad-query", offset }, query);
  }
  await assert.rejects(advanced(" "), { code: "no-search-words" });
  for (const query of ["(".repeat(9000), `${"a ~ ".repeat(4000)}a`, "who:".repeat(4000)]) {
    await assert.rejects(advanced(query), { code: "query-too-costly" });
  }
});

test("the advanced operators bind as JavaScript's do, and no text fails without a reason", async () => {
  const holders = { perl: 0b1011, faq: 0b0111, cgi: 0b1010, run: 0b0100 };
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...Object.keys(holders)),
      tie("expression").map((inner) => `(${inner})`),
      tie("expression").map((inner) => `!${inner}`),
      fc
        .tuple(tie("expression"), fc.constantFrom("&", " & ", "|", " | "), tie("expression"))
        .map((parts) => parts.join("")),
    ),
  }));
  const agrees = async (query) => {
    const bits = new Function(...Object.keys(holders), `return ${query.replaceAll("!", "~")}`)(
      ...Object.values(holders),
    );
    assert.equal(await advanced(query), [1, 2, 3, 4].filter((number) => bits & (1 << (number - 1))).join(""));
  };
  await fc.assert(fc.asyncProperty(expression, agrees), fuzzing(200));
  const pieces = fc.constantFrom(..."&|!~+-()\"'\\*: ", " perl ", "the", " near ", "who:", " not ", "す");
  const refusesClearly = (parts) =>
    advanced(parts.join("")).then(
      () => {},
      ({ code }) => assert.match(code, /^(bad-query|no-search-words)$/),
    );
  await fc.assert(fc.asyncProperty(fc.array(pieces), refusesClearly), fuzzing(500));
});

test("the Swish syntax warns of the operators that it ignores, where that changes the meaning", async () => {
  const warned = async (query) => ((await index.search(query)).warnings ?? []).map((warning) => warning[1]).join("");
  const cases = {
    "a & !b": "!",
    "a&!b": "!",
    "a !(b)": "!",
    "(a|b)": "|",
    "a & b": "",
    "wow! a !": "",
    '"a | !b"': "",
    "a \\!b": "",
  };
  for (const [query, marks] of Object.entries(cases)) assert.equal(await warned(query), marks, query);
  const { stdout, stderr } = swishStream(["-f", "index", "-w", "faq & !cgi", "-H0", "-x", "%p"], { cwd });
  assert.equal(stdout, "lang/perl/2");
  assert.match(stderr, /^Warning: '!' is no operator .* Write 'not'/);
});

test("contains finds part of a path or a summary, with or without a query, and counts only those", async () => {
  assert.equal(numbers(await index.search("", { contains: { swishdocpath: "g/u\u0308B" } })), "3");
  assert.equal(numbers(await index.search("", { contains: { swishdescription: "L CG", who: "o" } })), "2");
  const found = await index.search("faq", {
    contains: { who: "AN" },
    facets: ["who", "swishfolder"],
    offset: 1,
    ...BY_PATH,
  });
  assert.deepEqual([found.total, numbers(found)], [2, "3"]);
  assert.deepEqual(found.facets, { who: [{ value: "Ann", count: 2 }], swishfolder: [{ value: "lang/", count: 2 }] });
  await assert.rejects(index.search("faq", { contains: { swishdocsize: "1" } }), { code: "unknown-property" });
  assert.equal(succeed(cwd, ["-f", "index", "--contains", "swishdocpath=eb/", "-H0", "-x", "%p"]), "web/4");
  assert.match(fail(cwd, ["-f", "index", "--contains", "eb/"]), /takes PROPERTY=TEXT/);
});

test("folders can be browsed with no query", () => {
  const printed = succeed(cwd, "-f index --browse --path-prefix lang/ --facet swishfolder -H0 -m2 -x %p;".split(" "));
  assert.equal(
    printed,
    "# Facet swishfolder: 2 lang/perl/\n# Facet swishfolder: 1 lang/Über/\nlang/perl/1;lang/perl/2;",
  );
});

test("each hit lists the words of the query that it holds, as they were typed", async () => {
  const matched = async (query, options) =>
    (await index.search(query, { matchedWords: true, ...BY_PATH, ...options })).hits.map((hit) =>
      hit.matchedWords.join(" "),
    );
  assert.deepEqual(await matched("Runs or cg* or the or who=ann or runs"), ["ann", "cg*", "Runs ann", "cg*"]);
  assert.deepEqual(await matched('faq not "perl cgi"'), ["faq", "faq"]);
  assert.deepEqual(await matched("+faq perl -run", { syntax: "simple" }), ["faq perl", "faq perl"]);
  assert.equal(succeed(cwd, ["-f", "index", "-w", "run or none", "-H0", "-x", "<swishmatchedwords>"]), "run");
});

test("matched words are right among many matches, and under the preset", async () => {
  const bodies = Array.from({ length: 400 }, (_, number) => [`p${number}`, number % 3 ? "apples" : "apples pears"]);
  const many = await indexOf("many", Object.fromEntries(bodies), { preset: "site" });
  const { hits } = await many.search("apple or pear", { matchedWords: true, offset: 300, limit: 4, ...BY_PATH });
  assert.equal(hits.length, 4);
  for (const { path, matchedWords } of hits)
    assert.deepEqual(matchedWords, path.slice(1) % 3 ? ["apple"] : ["apple", "pear"]);
});

test("SWISH 1.2's -z, -m with no number, and IndexReport with no level", () => {
  const files = Array.from({ length: 60 }, (_, number) => [`site/${number}.txt`, "word"]);
  const cwd = scratch({ ...Object.fromEntries(files), conf: "IndexDir site\nIndexReport\n", few: "MaxHits 7\n" });
  assert.equal(succeed(cwd, ["-c", "conf"]), "");
  const count = (...flags) => succeed(cwd, ["-w", "word", ...flags, "-H0", "-x", "."]).length;
  assert.deepEqual([count(), count("-m"), count("-m", "-c", "few")], [60, 50, 7]);
  assert.equal(succeed(cwd, ["-z"]), succeed(cwd, ["-h"]));
});
