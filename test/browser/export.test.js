// An export's search.js needs only `fetch`, so these run it in Node. element.test.js runs it in Chromium.
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inflateRawSync } from "node:zlib";
import fc from "fast-check";
import { buildIndex, exportIndex, openIndex, updateIndex } from "../../dist/src/index.js";
import { runGuide } from "../support/guides.js";
import { projectRoot, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { staticHost } from "./static-host.js";

const SYLLABLES = ["ta", "ri", "mo", "sen", "ka", "lu", "vé", "dor", "ing", "s"];
const wordOf = (number) => [...String(number)].map((digit) => SYLLABLES[digit]).join("");

/** Words of very different frequencies, in texts both shorter and longer than a fragment's least. */
function page(number, extra = "") {
  const draws = fc.sample(fc.noBias(fc.integer({ min: 0, max: 9999 })), {
    seed: number,
    numRuns: 10 + (number % 7) * 120,
  });
  const words = draws.map((draw) => wordOf(Math.floor(3000 ** (draw / 10_000))));
  const [first, second] = [words.slice(0, 200).join(" "), words.slice(200).join(" ")];
  return {
    path: `/f${number % 5}/${number}.html`,
    modified: new Date(2024, 0, 1 + number),
    body: `<html lang="${number % 9 ? "en" : "fr"}"><title>${words[0]} ${number}</title><meta name="kind" content="k${number % 4}">
      <p>${first}<h2 id="more">${words[1]}</h2><p>${second} ${extra}`,
  };
}

const pages = Array.from({ length: 400 }, (_, number) => page(number));
const SITE = { preset: "site", directives: "PropertyNames kind" };

async function exported(context, location, folder = scratch()) {
  await exportIndex(location, join(folder, "search"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  const host = await staticHost(folder);
  context.after(host.stop);
  const module = await import(join(folder, "search/search.js"));
  return { folder, host, open: () => module.openIndex(`${host.origin}/search/`) };
}

async function built(documents, options = SITE) {
  const location = join(scratch(), "index");
  await buildIndex(location, documents, options);
  return location;
}

const outcome = (searching) =>
  searching.then(
    ({ parsed: _, hits, ...rest }) => ({ ...rest, hits: hits.map(({ index: _, number: __, ...hit }) => hit) }),
    ({ code, message }) => ({ code, message }),
  );
const chunksIn = (folder) => readdirSync(join(folder, "search/chunks"));

const word = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 4000 })).map(wordOf);
const clause = fc.oneof(
  word,
  word.map((text) => `${text}*`),
  word.map((text) => `${text}x~`),
  fc.tuple(word, word).map(([one, other]) => `"${one} ${other}"`),
  fc.tuple(word, fc.constantFrom("or", "not", "near3"), word).map((parts) => parts.join(" ")),
);
const optionsOfSearch = fc.record(
  {
    syntax: fc.constantFrom("swish", "simple"),
    snippets: fc.boolean(),
    suggest: fc.boolean(),
    offset: fc.nat(30),
    prefix: fc.constant("last"),
    facets: fc.subarray(["kind", "swishfolder"]),
    sort: fc.constantFrom([{ property: "swishtitle" }], [{ property: "swishlastmodified", descending: true }]),
    ranges: fc.constant([{ property: "kind", from: "k1", to: "k2" }]),
    pathPrefix: fc.constant("/f2/"),
  },
  { requiredKeys: [] },
);

for (const [name, options] of Object.entries({
  "the preset": SITE,
  "Swish-e's defaults": { directives: SITE.directives },
})) {
  test(`an export answers as the library does, under ${name}, after updates`, async (context) => {
    const location = await built(pages, options);
    const update = await updateIndex(location);
    for (const number of [3, 50, 399]) await update.remove(pages[number].path);
    await update.add(page(7, "later"));
    await update.commit();
    const library = await openIndex(location);
    context.after(() => library.close());
    const { open } = await exported(context, location);
    const warm = await open();
    let found = 0;
    const agrees = async (clauses, searchOptions, isCold) => {
      const [index, query] = [isCold ? await open() : warm, clauses.join(" ")];
      const expected = await outcome(library.search(query, searchOptions));
      assert.deepEqual(await outcome(index.search(query, searchOptions)), expected);
      assert.deepEqual(await index.complete(query.slice(0, 3)), await library.complete(query.slice(0, 3)));
      if (expected.hits?.length > 0) found++;
    };
    const queries = fc.array(clause, { minLength: 1, maxLength: 3 });
    await fc.assert(fc.asyncProperty(queries, optionsOfSearch, fc.boolean(), agrees), { seed: 1, numRuns: 40 });
    assert.ok(found > 12);
    await warm.close();
    await assert.rejects(warm.search("ta"), { code: "closed" });
  });
}

test("a search fetches a small share, and a changed page leaves most chunks as they are", async (context) => {
  const { folder, host, open } = await exported(context, await built(pages));
  const bytesOf = (names) => names.reduce((sum, name) => sum + statSync(join(folder, "search/chunks", name)).size, 0);
  const before = chunksIn(folder);
  await (await open()).search(wordOf(700), { snippets: true });
  assert.ok(host.requests.reduce((sum, { bytes }) => sum + bytes, 0) < bytesOf(before) / 5);

  const again = await exportIndex(await built(pages.toReversed(), { ...SITE, jobs: 2 }), join(folder, "search"));
  assert.equal(again.newChunks, 0);
  const rewritten = pages.with(100, page(100, "one more line")).map((each) => ({ ...each, modified: new Date() }));
  await exportIndex(await built(rewritten), join(folder, "search"));
  const after = chunksIn(folder);
  assert.ok(bytesOf(after.filter((name) => before.includes(name))) > 0.9 * bytesOf(after));
});

test("long texts, which two threads export, are found whole, and a half-written chunk is written again", async (context) => {
  const filler = (number) => Array.from({ length: 6000 }, (_, place) => wordOf((place * place + number) % 9973));
  const long = Array.from({ length: 60 }, (_, number) => page(number, `${filler(number).join(" ")} end${number}`));
  const location = await built([...long, ...pages.slice(60, 120)]);
  assert.ok(statSync(location).size > 1 << 20);
  const { folder, open } = await exported(context, location);
  const signal = AbortSignal.abort();
  await assert.rejects(exportIndex(location, join(folder, "search"), { signal }), { code: "aborted" });
  const halved = chunksIn(folder).filter((_, place) => place % 3 === 0);
  for (const name of halved) truncateSync(join(folder, "search/chunks", name), 20);
  const reordered = await built([...pages.slice(60, 120), ...long.toReversed()]);
  assert.equal((await exportIndex(reordered, join(folder, "search"))).newChunks, halved.length);

  const [index, library] = [await open(), await openIndex(location)];
  context.after(() => library.close());
  const options = { snippets: true, limit: 200 };
  for (const query of ["end*", "ri"]) {
    const expected = await outcome(library.search(query, options));
    assert.ok(expected.total >= long.length);
    assert.deepEqual(await outcome(index.search(query, options)), expected);
  }
});

test("a visitor in the middle of a deployment gets the new answer", async (context) => {
  const { folder, open } = await exported(context, await built(pages.slice(0, 50)));
  const [early, late] = [await open(), await open()];
  const replacement = await built(pages.slice(50, 100));
  await exportIndex(replacement, join(folder, "search"));
  const library = await openIndex(replacement);
  const expected = await outcome(library.search("ri", { snippets: true }));
  await library.close();
  assert.deepEqual(await outcome(early.search("ri", { snippets: true })), expected);

  // This host has the new manifest before it has the chunks.
  const chunks = join(folder, "search/chunks");
  cpSync(chunks, `${chunks}.later`, { recursive: true });
  rmSync(chunks, { recursive: true });
  await assert.rejects(late.search("ri"), { code: "index-missing" });
  cpSync(`${chunks}.later`, chunks, { recursive: true });
  assert.deepEqual(await outcome(late.search("ri", { snippets: true })), expected);

  for (const name of chunksIn(folder)) writeFileSync(join(chunks, name), "<html>Not found</html>");
  await assert.rejects((await open()).search("ri"), { code: "index-damaged" });
});

test("nothing is exported of a removed page, or of the command that built the index", () => {
  const cwd = scratch({
    "site/a.html": `kept ${"filler ".repeat(100)}`,
    "site/b.html": `zanzibar ${"secret ".repeat(100)}`,
  });
  const exportedText = () => {
    const { stdout } = swishStream(["export", "--to", "site/search"], { cwd });
    assert.match(stdout, /site\/NAME is linked as \.\.\/NAME.*\nWhoever can fetch these files can read all/);
    const chunks = chunksIn(join(cwd, "site")).map((name) => readFileSync(join(cwd, "site/search/chunks", name)));
    return [
      ...chunks.map((chunk) => (chunk.at(-5) ? inflateRawSync(chunk.subarray(0, -5)) : chunk)),
      readFileSync(join(cwd, "site/search/swish-index.json")),
    ].join();
  };
  swishStream(["--preset", "site", "-i", "site"], { cwd });
  assert.match(exportedText(), /zanzibar/);
  swishStream(["-r", "-i", "site/b.html"], { cwd });
  const text = exportedText();
  assert.match(text, /kept/);
  assert.doesNotMatch(text, new RegExp(`zanzibar|b\\.html|${cwd}`));
});

test("indexes of format 1, slices and an empty index can be exported", async (context) => {
  for (const name of ["index", "slices"]) {
    const location = join(projectRoot, "test/fixtures/format-1", name);
    const library = await openIndex(location);
    const index = await (await exported(context, location)).open();
    for (const query of (await library.words()).slice(0, 20)) {
      const options = { snippets: true, syntax: "simple" };
      assert.deepEqual(await outcome(index.search(query, options)), await outcome(library.search(query, options)));
    }
    await library.close();
  }
  const empty = await (await exported(context, await built([], { ...SITE, allowEmpty: true }))).open();
  assert.equal((await empty.search("anything", { facets: ["swishfolder"] })).total, 0);
});

test("links follow --root and --base-url, and another's files are never overwritten", async (context) => {
  const location = await built([{ path: "build/docs/C# 100%.html", body: "moon" }]);
  const { folder, open } = await exported(context, location);
  const flags = ["--root", "build", "--base-url", "https://example.org/v2"];
  assert.equal(swishStream(["export", "-f", location, "--to", join(folder, "search"), ...flags]).status, 0);
  const index = await open();
  assert.equal(index.urlOf((await index.search("moon")).hits[0]), "https://example.org/v2/docs/C%23%20100%25.html");
  await assert.rejects(exportIndex(location, join(folder, "search"), { root: "public" }), /share only "build\/docs\/"/);

  const occupied = scratch({ "search.js": "mine" });
  await assert.rejects(exportIndex(location, occupied), {
    code: "usage",
    message: /search\.js" is not from an export/,
  });
  assert.deepEqual(readdirSync(occupied), ["search.js"]);
});

test("the guide to a static site works, and a second build does not index the export", async () => {
  const cwd = scratch();
  cpSync(join(projectRoot, "examples/site"), join(cwd, "public"), { recursive: true });
  const listing = () => swishStream(["-f", "site.index", "--browse", "-H", "0", "-x", "%p\\n"], { cwd }).stdout;
  await runGuide("docs/guides/static-site.md", { cwd });
  const first = listing();
  assert.match(first, /moon\.html/);
  const guide = readFileSync(join(projectRoot, "docs/guides/static-site.md"), "utf8");
  const [, script, folder] = /<script type="module" src="(.*)"><\/script>\n<swish-search src="(.*)">/.exec(guide);
  assert.match(readFileSync(join(cwd, "public", script), "utf8"), /customElements\.define\(/);
  assert.ok(readdirSync(join(cwd, "public", folder)).includes("swish-index.json"));
  await runGuide("docs/guides/static-site.md", { cwd });
  assert.equal(listing(), first);
});
