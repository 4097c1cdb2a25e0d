import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readdirSync, readlinkSync, renameSync, symlinkSync, truncateSync } from "node:fs";
import { createServer, get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { buildIndex, createSearchHandler } from "../../dist/src/index.js";
import { en } from "../../dist/src/server/page/translations/en.js";
import { eventually } from "../server/serving.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

/** Serves in this process, and gives a function that makes a request. */
async function serving(context, options) {
  const handler = await createSearchHandler({ threads: 1, timeLimit: 60_000, ...options });
  const server = createServer(handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => Promise.all([handler.close(), server.close().closeAllConnections()]));
  const start = async (path, headers) =>
    (await once(get({ host: "127.0.0.1", port: server.address().port, path, headers }), "response"))[0];
  const request = async (path, headers) => {
    const response = await start(path, headers);
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  };
  return Object.assign(request, { start });
}

async function indexOf(bodies) {
  const location = join(scratch(), "index");
  await buildIndex(
    location,
    Object.entries(bodies).map(([path, body]) => ({ path, body })),
    { directives: "StoreText yes" },
  );
  return location;
}

function rootOf(files) {
  const root = scratch(files);
  const indexes = join(scratch(), "index");
  swishStream(["-i", ...Object.keys(files).filter((name) => name.endsWith(".html")), "-f", indexes], { cwd: root });
  return { root, indexes };
}

const targets = ({ body }) => Array.from(body.matchAll(/class="target" href="([^"]*)"/g), ([, url]) => url).sort();

test("names with #, ? or % get working links, and addresses stay as they are", async (context) => {
  const links = {
    "docs/C# notes.txt": "/docs/C%23%20notes.txt",
    "why?.txt": "/why%3F.txt",
    "50%20off.txt": "/50%2520off.txt",
    "https://x.test/C#/100%.txt": "https://x.test/C%23/100%25.txt",
    "https://x.test/a%20b?q=100%": "https://x.test/a%20b?q=100%",
    "/a%20b.txt": "/a%20b.txt",
    "view?file=a%20b.txt": "/view?file=a%20b.txt",
    "page.txt#os.path": "/page.txt#os.path",
  };
  const request = await serving(context, {
    indexes: await indexOf(Object.fromEntries(Object.keys(links).map((path) => [path, "tea"]))),
  });
  const { hits } = JSON.parse((await request("/api/search?q=tea")).body);
  assert.deepEqual(Object.fromEntries(hits.map(({ path, url }) => [path, url])), links);
});

test("a query with no hits shows the pages with some of its words, and says so", async (context) => {
  const request = await serving(context, {
    indexes: await indexOf({ "a.txt": "redirect to https", "b/c.txt": "green tea", "d.txt": "灯台" }),
  });
  const search = (query) => request(`/?q=${encodeURIComponent(query)}`);
  const question = await search("How do I redirect to HTTPS?");
  assert.deepEqual(targets(question), ["/a.txt"]);
  assert.match(question.body, /Nothing matches.*some of the words/s);
  assert.deepEqual(targets(await search('"https redirect" not green')), ["/a.txt"]);
  assert.deepEqual(targets(await search("灯台はどこですか")), ["/d.txt"]);
  assert.doesNotMatch((await search("tea")).body, /some of the words/);
  assert.doesNotMatch((await search("qqq www")).body, /some of the words/);
  assert.equal(JSON.parse((await request("/api/search?q=green+https")).body).total, 0);
  assert.equal(targets(await request("/?browse=1")).length, 3);
  assert.deepEqual(targets(await request("/?folder=b/")), ["/b/c.txt"]);
});

test("the page speaks the visitor's language, and takes more", async (context) => {
  const indexes = await indexOf({ "a.txt": "tea", "b.txt": "tea" });
  const translations = {
    sv: { results: { one: "{count} träff", other: "<{count}> träffar" } },
    "de-CH": { next: "Vorwärts" },
  };
  const request = await serving(context, { indexes, translations });
  const page = async (language, more = "") => (await request(`/?q=tea${more}`, { "Accept-Language": language })).body;
  assert.match(await page("xx, en;q=0.5, fr-CA;q=0.8"), /<html lang="fr".*2 résultats/s);
  assert.match(await page("ru"), /2 результата/);
  assert.match(await page("ar"), /dir="rtl"/);
  assert.match(await page("de-ch"), /lang="de-CH".*2 Treffer/s);
  assert.match(await page("de", "&lang=sv"), /name="lang" value="sv".*&#60;2&#62; träffar.*Best match/s);
  assert.match(await page("constructor, *"), /2 results/);
  assert.equal((await request("/")).headers.vary, "Accept-Language");
  for (const bad of [[], { "no tag": {} }, { sv: { serach: "" } }, { sv: { results: { one: "" } } }]) {
    await assert.rejects(createSearchHandler({ indexes, translations: bad }), /In the translations/);
  }
});

test("each translation has the placeholders of the English", async () => {
  const folder = new URL("../../dist/src/server/page/translations/", import.meta.url);
  const placeholders = (message) => [...new Set(JSON.stringify(message).match(/\{\w+\}/g))].sort();
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".js"))) {
    const [table] = Object.values(await import(new URL(file, folder)));
    for (const key in en) assert.deepEqual(placeholders(table[key]), placeholders(en[key]), `${file} ${key}`);
  }
});

test("the root's pages get their styles and pictures, and no other file", async (context) => {
  const files = [
    "pics/a b.png",
    "pics/big.png",
    "assets/back.gif",
    "private.png",
    ".git/x.css",
    "app.js",
    "secret.txt",
  ];
  const site = rootOf({
    ...Object.fromEntries(files.map((name) => [name, name])),
    "guide/index.html": '<link href="/assets/site.css"><img src="../pics/a%20b.png?v=1" srcset="/pics/big.png 2x">tea',
    "assets/site.css": "body { background: url(back.gif) }",
  });
  symlinkSync("secret.txt", join(site.root, "linked.css"));
  const request = await serving(context, site);
  assert.match((await request("/files/guide/")).headers["content-security-policy"], /style-src 'self'/);
  assert.equal((await request("/assets/site.css")).headers["content-type"], "text/css");
  for (const path of ["/files/pics/a%20b.png", "/pics/big.png", "/assets/back.gif"]) {
    assert.match((await request(path)).headers["content-type"], /^image\//, path);
  }
  for (const name of [...files.slice(3), "linked.css", "../x.css"])
    assert.equal((await request(`/files/${name}`)).status, 404, name);
});

test("a folder that is swapped for a link never leads out of the root", async (context) => {
  const site = rootOf({ "docs/a.html": "inside" });
  const [docs, spare, link] = ["docs", "spare", "link"].map((name) => join(site.root, name));
  symlinkSync(scratch({ "a.html": "secret" }), link);
  const request = await serving(context, site);
  let isLinked = false;
  let swapping;
  const swap = () => {
    renameSync(docs, isLinked ? link : spare);
    renameSync(isLinked ? spare : link, docs);
    isLinked = !isLinked;
    swapping = setImmediate(swap);
  };
  swap();
  try {
    for (let round = 0; round < 100; round++) assert.notEqual((await request("/files/docs/a.html")).body, "secret");
  } finally {
    clearImmediate(swapping);
  }
});

test("a stalled download lets go of its file", {
  skip: !existsSync("/proc/self/fd") && "It needs Linux.",
}, async (context) => {
  const site = rootOf({ "big.html": "tea" });
  truncateSync(join(site.root, "big.html"), 256 << 20);
  const request = await serving(context, { ...site, stallTimeout: 300 });
  const isOpen = () =>
    readdirSync("/proc/self/fd").some((name) => {
      try {
        return readlinkSync(`/proc/self/fd/${name}`).endsWith("big.html");
      } catch {
        return false;
      }
    });
  const response = await request.start("/files/big.html");
  response.on("error", () => {});
  assert.equal(response.statusCode, 200);
  await eventually(() => !isOpen());
  assert.equal(response.complete, false);
});

test("only the allowed hosts are answered", async (context) => {
  const indexes = await indexOf({ "a.txt": "tea" });
  const request = await serving(context, { indexes, allowedHosts: ["Search.test", "::1"] });
  for (const [host, status] of Object.entries({
    "search.TEST:80": 200,
    "[::1]:8080": 200,
    "other.test": 403,
    "x@search.test": 403,
    "search.test.other": 403,
  })) {
    for (const path of ["/?q=tea", "/api/indexes"]) assert.equal((await request(path, { host })).status, status, host);
  }
  await assert.rejects(createSearchHandler({ indexes, allowedHosts: ["https://a.test/"] }), /allowed host/);
});
