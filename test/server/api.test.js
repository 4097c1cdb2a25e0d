import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import fc from "fast-check";
import { createSearchHandler } from "../../dist/src/index.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { buildIndex, page, serve, TEA_SITE } from "./serving.js";

const site = buildIndex(TEA_SITE, { config: "PropertyNames author\nIndexName Tea", flags: ["--store-text"] });
const news = buildIndex([page("https://news.test/1.html", "Prices", "Tea tariffs rise.")]);
const server = await serve(["-f", site, `news=${news}`, "--cors", "https://friend.test"]);
after(() => server.stop());

const titles = async (parameters) => (await server.search(parameters)).hits.map(({ title }) => title);

test("a search gives the total and whole hits", async () => {
  const { total, hits } = await server.search({ q: "cooler" });
  const [{ snippet, ...hit }] = hits;
  assert.equal(total, 1);
  assert.deepEqual(hit, {
    path: "https://tea.test/guides/green.html",
    url: "https://tea.test/guides/green.html",
    title: "Green tea",
    size: TEA_SITE[25].body.length,
    modified: "2021-03-01T12:00:00.000Z",
    rank: 1000,
    index: "site",
    properties: {},
  });
  assert.deepEqual(
    snippet.filter(({ match }) => match),
    [{ text: "cooler", match: true }],
  );
});

test("the library's options page, sort, narrow and count", async () => {
  const paged = { q: "milk", sort: "-swishlastmodified", offset: 1, limit: 2 };
  assert.deepEqual(await titles(paged), ["Recipe 24", "Recipe 23"]);
  assert.deepEqual(await titles({ q: "tea", from: "2021-01-01", to: "2021-03-01" }), ["Green tea"]);
  assert.deepEqual(await titles({ q: "tea", defaultField: "swishtitle" }), ["Green tea"]);
  assert.deepEqual(await titles({ q: "tea", context: "title" }), ["Green tea"]);
  assert.deepEqual(await titles({ q: "tea", pathPrefix: "https://tea.test/guides/pots/" }), ["Clay"]);
  assert.deepEqual(await titles({ q: "tea", index: "news" }), ["Prices"]);
  assert.deepEqual(await titles({ q: "+teapot -clay", syntax: "simple" }), ["About"]);
  assert.equal((await server.search({ q: "clay cooler", defaultOperator: "or" })).total, 2);
  const kitchen = await server.search({ q: "tea", index: "site", "is.author": "Kitchen", properties: "author" });
  assert.deepEqual([kitchen.total, kitchen.hits[0].properties], [5, { author: "Kitchen" }]);
  const { facets } = await server.search({ q: "tea", index: "site", facets: "author,swishfolder", facetLimit: 1 });
  assert.deepEqual(facets, {
    author: [{ value: "Bar", count: 20 }],
    swishfolder: [{ value: "https://tea.test/recipes/", count: 25 }],
  });
  assert.ok((await server.search({ q: "tea", facets: "SwishFolder" })).facets.SwishFolder);
  assert.equal((await server.search({ q: "teapott" })).suggestion, "teapot");
});

test("a property that only some indexes have narrows a search of them all", async () => {
  assert.equal((await server.search({ q: "tea", "is.author": "Kitchen" })).total, 5);
  for (const parameters of [{ sort: "author" }, { "to.author": "C" }, { index: "news", "is.author": "Bar" }]) {
    const { error } = await server.search({ q: "tea", ...parameters });
    assert.deepEqual(error, { code: "unknown-property", message: 'The index "news" has no property "author".' });
  }
});

test("the page takes the ends of a date range in either order, and says when one is no date", async () => {
  assert.match((await server.request("/?q=tea&from=2020-01-07&to=2020-01-05")).body, /3 results/);
  const { status, body } = await server.request("/?q=tea&from=yesterday");
  assert.equal(status, 400);
  assert.match(body, /yesterday.* is no date.*without the filters/s);
});

test("the page reads curly quotes as a phrase, and answers a question by its words", async () => {
  const shown = async (q) => (await server.request(`/?${new URLSearchParams({ q })}`)).body;
  assert.match(await shown("“clay teapot”"), /1 result/);
  for (const reversed of ["“teapot clay”", "„teapot clay“"]) assert.match(await shown(reversed), /Nothing matches/);
  assert.match(await shown("clay”"), /1 result/);
  assert.match(await shown("clay teapot?"), /Nothing matches.*some of the words.*>Clay</s);
  assert.doesNotMatch(await shown("clay cocoa"), /as plain words/);
});

test("the last word of a query is completed", async () => {
  const suggest = async (parameters) => (await server.request(`/api/suggest?${parameters}`)).json.suggestions;
  assert.deepEqual(await suggest("q=Clay+TEAP"), [{ word: "teapot", documents: 2, query: "Clay teapot" }]);
  assert.deepEqual(await suggest("q=clay+"), []);
  assert.equal((await suggest("q=tari")).length, 1);
  assert.deepEqual(await suggest("q=tari&index=site"), []);
  assert.deepEqual(await suggest("q=tari&field=swishtitle"), []);
  assert.deepEqual(await suggest("q=swishtitle%3Dtari"), []);
  assert.equal((await suggest("q=tea+swishdocpath%3Drec"))[0].query, "tea swishdocpath=recipes");
});

test("the indexes are listed, and the server is healthy", async () => {
  const { indexes } = (await server.request("/api/indexes")).json;
  const listed = indexes.map(({ name, title, documents }) => `${name} ${title} ${documents}`);
  assert.deepEqual(listed, ["site Tea 28", "news news 1"]);
  assert.deepEqual((await server.request("/healthz")).json, { status: "ok" });
});

test("errors are JSON with a code", async () => {
  for (const [path, status, code, method] of [
    ["search", 400, "no-search-words"],
    ["search?q=(tea", 400, "bad-query"],
    ["search?q=colour%3Dred", 400, "unknown-field"],
    [`search?q=${"(".repeat(2000)}tea`, 400, "query-too-costly"],
    ["search?q=tea&limit=101", 400, "usage"],
    ["search?q=tea&offset=-1", 400, "usage"],
    ["search?q=tea&q=milk", 400, "usage"],
    ["search?q=tea&limt=3", 400, "usage"],
    ["search?q=tea&sort=colour", 400, "unknown-property"],
    ["search?q=tea&index=other", 400, "unknown-index"],
    ["nothing", 404, "not-found"],
    ["search?q=tea", 405, "method-not-allowed", "POST"],
  ]) {
    const reply = await server.request(`/api/${path}`, { method });
    assert.deepEqual([reply.status, reply.json.error.code], [status, code], path.slice(0, 40));
  }
});

test("no request names an index by its location, or learns one", async () => {
  assert.equal((await server.search({ q: "tea", index: site })).error.code, "unknown-index");
  const parameters = ["", "properties=swishdbfile", "facets=swishdbfile", "sort=swishdbfile", "defaultField=none"];
  parameters.push("sort=none", "sort=author&index=site&sort=none");
  const paths = ["/", "/?q=tea", "/?q=none%3Dtea", "/api/indexes", "/api/suggest?q=t&field=none", "/admin"];
  for (const path of [...paths, ...parameters.map((parameter) => `/api/search?q=tea&${parameter}`)]) {
    assert.ok(!(await server.request(path)).body.includes(dirname(site)), path);
  }
});

test("no parameters make the server fail", async () => {
  const names = "q offset sort from to is.author from.swishdocsize facets properties page in match folder syntax";
  const more = "pathPrefix phraseDelimiter defaultField snippetLength facetLimit limit field index";
  const pieces = [
    "tea",
    "t*",
    " ",
    '"',
    "(",
    ")",
    "=",
    "not",
    "near2",
    "-",
    "~",
    "0",
    "9e99",
    "\0",
    "茶",
    ",",
    "author",
  ];
  const value = fc.array(fc.constantFrom(...pieces, "__proto__"), { maxLength: 4 }).map((parts) => parts.join(""));
  const parameters = fc.dictionary(fc.constantFrom(...`${names} ${more}`.split(" ")), value, { maxKeys: 2 });
  const route = fc.constantFrom("/", "/api/search", "/api/suggest");
  await fc.assert(
    fc.asyncProperty(route, fc.oneof(fc.constant("tea"), value), parameters, async (path, q, others) => {
      const { status } = await server.request(`${path}?${new URLSearchParams({ q, ...others })}`);
      assert.ok(status < 500, server.output());
    }),
    { seed: 7, numRuns: 300 },
  );
});

test("CORS covers the API, for the listed origins alone", async () => {
  const allowed = async (path, Origin, method) =>
    (await server.request(path, { method, headers: { Origin } })).headers.get("access-control-allow-origin");
  assert.equal(await allowed("/api/search?q=(", "https://friend.test"), "https://friend.test");
  assert.equal(await allowed("/api/search", "https://friend.test", "OPTIONS"), "https://friend.test");
  assert.equal(await allowed("/api/search?q=tea", "https://other.test"), null);
  assert.equal(await allowed("/?q=tea", "https://friend.test"), null);
});

test("the handler runs inside another server, with no CORS unless asked", async (context) => {
  const handler = await createSearchHandler({ indexes: [site, news], basePath: "/find", threads: 1 });
  const host = createServer(handler).listen(0, "127.0.0.1");
  context.after(() => host.close());
  await once(host, "listening");
  const address = `http://127.0.0.1:${host.address().port}/find/api/search?q=tariffs`;
  const response = await fetch(address, { headers: { Origin: "https://friend.test" } });
  await handler.close();
  assert.equal(response.headers.get("access-control-allow-origin"), null);
  assert.equal((await response.json()).hits[0].index, "site-2");
  assert.equal((await fetch(address)).status, 503);
  await assert.rejects(createSearchHandler({ indexes: join(scratch(), "none") }), { code: "index-missing" });
});

test("under --syntax simple no input is a syntax error, and the page teaches that syntax", async (context) => {
  const simple = await serve(["-f", site, "--syntax", "simple", "--threads", "1"]);
  context.after(() => simple.stop());
  const shown = async (q) => (await simple.request(`/?${new URLSearchParams({ q })}`)).body;
  assert.match(await shown(""), /tea -green/);
  assert.match(await shown('cooler +tea -milk "clay teapot"'), /3 results/);
  for (const query of ["(cooler", '"cooler', "cooler=", "cooler not"]) {
    assert.match(await shown(query), /1 result</, query);
  }
  assert.equal((await simple.search({ q: "clay cooler" })).total, 2);
  assert.equal((await simple.search({ q: "clay cooler", syntax: "swish" })).total, 0);
});

test("the operator hears of an index that can give no snippets", () => {
  assert.deepEqual(server.output().match(/"\w+" will have no snippets/g), ['"news" will have no snippets']);
});

test("a bad command line gets a clear error", () => {
  for (const [args, message] of [
    [["--prot", "1"], /Unknown option '--prot'.*--help/],
    [["--port", "http"], /--port takes a whole number/],
    [["--port", new URL(server.origin).port], /in use/],
    [["--header", "missing.html"], /Cannot read the header 'missing.html'/],
    [["--root", site], /is not a folder/],
    [["--facet", "colour"], /PropertyNames colour/],
    [["--cors", "friend.test"], /CORS origin/],
    [["--base-path", "/a b"], /base path/],
    [["--rebuild", "site.conf"], /needs an admin token/],
    [["--admin-token", ""], /token is empty/],
  ]) {
    const { status, stdout } = swishStream(["serve", "-f", site, "--port", "0", "--threads", "1", ...args]);
    assert.match(stdout, message);
    assert.equal(status, 1);
  }
  assert.match(swishStream(["serve", "--help"]).stdout, /--base-path PATH/);
});
