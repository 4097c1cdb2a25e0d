import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { buildIndex, openIndex } from "../../dist/src/index.js";
import { TimeSlice } from "../../dist/src/search/time-slice.js";
import { serve } from "../server/serving.js";
import { fuzzing } from "../support/fuzz.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const FILLER = "<p>The rest of this part is about other matters, and it goes on for quite a while without a point.";

async function indexOf(context, bodies, options = { preset: "site" }) {
  const location = join(scratch(), "index");
  await buildIndex(
    location,
    Object.entries(bodies).map(([path, body]) => ({ path, body })),
    { jobs: 1, ...options },
  );
  const index = await openIndex(location);
  context.after(() => index.close());
  return index;
}

const shown = ({ snippet }) => snippet.map(({ text, match }) => (match ? `[${text}]` : text)).join("");

test("a page that bears a name comes before those that use it", async (context) => {
  const uses = (name) => `<p>See ${name}, and ${name} again, for ${name} is used here.`;
  const pages = {
    "api/TideTableReader.html": `<title>TideTableReader (Harbour 2)</title><h1>Class TideTableReader</h1>${FILLER.repeat(9)}`,
    "api/use/TideTableReader.html": `<title>Uses of Class org.sea.TideTableReader</title>${uses("TideTableReader").repeat(9)}`,
    "a.html": `<title>9.3. Spring Tides | Harbour</title>${FILLER.repeat(9)}`,
    "b.html": `<dl><dt id="sea.moon_phase">sea.moon_phase(day)<dd>${FILLER.repeat(9)}</dl>`,
    "c.html": `<h2>Marées hautes</h2>${FILLER.repeat(9)}`,
    "list.html": `<h2><a href="c.html">Marées hautes</a></h2>${uses("spring tides, moon_phase, marées hautes")}`,
  };
  const index = await indexOf(context, pages);
  const plain = await indexOf(context, pages, { preset: "site", directives: "RankByName no" });
  const firsts = {
    "tide table reader": "api/TideTableReader.html",
    "spring tides": "a.html",
    moon_phase: "b.html",
    "moon_phase function": "b.html",
    "marees hautes": "c.html",
  };
  for (const [query, path] of Object.entries(firsts)) {
    const [named, unnamed] = await Promise.all([index, plain].map((each) => each.search(query)));
    assert.equal(named.hits[0].path, path, query);
    assert.equal(named.total, unnamed.total, query);
  }
  assert.equal((await plain.search("moon_phase")).hits[0].path, "list.html");
});

test("weights by path multiply the scores exactly, on every page of results and in any order", async (context) => {
  const pages = Object.fromEntries(
    Array.from({ length: 400 }, (_, number) => [
      `${number < 300 ? "old" : number < 395 ? "news" : "guide"}/${number}.txt`,
      `tide ${"word ".repeat(number)}`,
    ]),
  );
  const plain = await indexOf(context, pages, {});
  const index = await indexOf(context, pages, { directives: "PathWeight 0.1 ^old/ ^guide/\nPathWeight 4 ^guide/" });
  const weights = { old: 0.1, news: 1, guide: 4 };
  const all = { limit: Infinity, rawRanks: true };
  const expected = new Map(
    (await plain.search("tide", all)).hits.map(({ path, rank }) => [path, rank * weights[path.split("/")[0]]]),
  );
  const { hits } = await index.search("tide", all);
  for (const { path, rank } of hits) assert.ok(Math.abs(rank - expected.get(path)) <= 4, path);
  const scaled = (await index.search("tide", { limit: Infinity })).hits;
  assert.deepEqual([scaled[0].path, scaled[0].rank], ["guide/395.txt", 1000]);
  const samePage = async (offset, limit) =>
    assert.deepEqual((await index.search("tide", { offset, limit })).hits, scaled.slice(offset, offset + limit));
  await fc.assert(fc.asyncProperty(fc.nat(400), fc.nat(20), samePage), fuzzing(20));
  const [first] = (await index.search("tide", { sort: [{ property: "swishdocpath" }], limit: 1 })).hits;
  assert.deepEqual(first, scaled[0]);
  await assert.rejects(indexOf(context, pages, { directives: "PathWeight heavy old" }), /not a weight/);
});

const GUIDE = `<title>Harbour guide</title><nav>Berths Fuel</nav><h1 id="top">Harbour guide</h1><p>Welcome, sailor.
<section id="berths"><span id="index-1"></span><h2>Berths<a class="headerlink" href="#berths">¶</a></h2>${FILLER}
<p>Buy fuel before you take a pontoon for the night, since the pumps close early.
<dl><dt id="moor">moor(boat)<dd>Ties up.</dl><p>Ask the warden.<h3>Unlinked</h3><p>Cleats.</section>
<h2><a name="fuel prices"></a>Fuel</h2><p>Diesel only.<h2>Last</h2><p>Farewell.`;

test("a hit names its best section, apart from its path", async (context) => {
  const index = await indexOf(context, {
    "guide.html": GUIDE,
    "b.html": '<div id="page=1">one</div><div id="page=2">quay</div>',
  });
  const berths = { anchor: "berths", heading: "Berths" };
  const sections = {
    pontoon: berths,
    warden: berths,
    cleats: berths,
    moor: { anchor: "moor", heading: "moor(boat)" },
    fuel: { anchor: "fuel prices", heading: "Fuel" },
    "Where do I buy fuel for the night?": berths,
    quay: { anchor: "page=2", heading: "" },
    "harbour guide": undefined,
    sailor: undefined,
    farewell: undefined,
  };
  for (const [query, section] of Object.entries(sections))
    assert.deepEqual((await index.search(query)).hits[0].section, section, query);
  const [hit] = (await index.search("fuel", { snippets: true })).hits;
  assert.equal(hit.path, "guide.html");
  assert.match(shown(hit), /^\[Fuel\] Diesel only/);
  assert.ok(!("swishsections" in hit.properties));
  assert.ok(!("section" in (await index.search("fuel", { sections: false })).hits[0]));
});

test("the command prints a section, and the page links there", async (context) => {
  const cwd = scratch({ "site/guide.html": GUIDE });
  swishStream(["-i", "site", "--preset", "site"], { cwd });
  const { stdout } = swishStream(["-w", "pontoon", "-H0", "-x", "%p<swishanchor> <swishheading>"], { cwd });
  assert.equal(stdout, "site/guide.html#berths Berths");
  const server = await serve(["--root", "site", "--threads", "1"], { cwd });
  context.after(() => server.stop());
  assert.equal((await server.search({ q: "diesel" })).hits[0].url, "/files/guide.html#fuel%20prices");
  const { body } = await server.request("/?q=fuel");
  assert.match(body, /#fuel%20prices".*class="section"[^>]*><mark>Fuel<\/mark><.*class="snippet"[^>]*> Diesel/s);
  assert.match((await server.request("/?q=pontooon")).body, /Showing results for <strong><bdi>pontoon</);
});

test("snippets mark what matched under every parser", async (context) => {
  for (const type of ["HTML", "HTML2", "XML", "XML2", "TXT", "TXT2"]) {
    const directives = `StoreText yes\nDefaultContents ${type}`;
    const index = await indexOf(context, { a: "<p>un<b>believ</b><i>able</i>, <b>caf&#233;</b>.</p>" }, { directives });
    for (const word of await index.words("", { field: "swishdefault" })) {
      const [hit] = (await index.search(word, { snippets: true })).hits;
      assert.ok(shown(hit).includes(`[${word}]`), `${type} ${word}: ${shown(hit)}`);
    }
  }
});

test("the search that has run least resumes first", async () => {
  const resumed = [];
  const pauseAfter = (milliseconds) => {
    const timeSlice = new TimeSlice();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
    return timeSlice.pause().then(() => resumed.push(milliseconds));
  };
  await Promise.all([150, 0].map(pauseAfter));
  assert.deepEqual(resumed, [0, 150]);
});
