import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { CrawlState } from "../../dist/src/sources/http/crawl-state.js";
import { feed, hits } from "../support/producers.js";
import { scratch } from "../support/scratch.js";
import { assertFails, links, serve } from "./site.js";

/** A page with an ETag, which answers a conditional request. */
const tagged = (body) => (request) => {
  const etag = `"${Buffer.from(body).toString("hex")}"`;
  return request.headers["if-none-match"] === etag ? { status: 304 } : { headers: { etag }, body };
};

async function nightlySite(t) {
  const date = "Sun, 09 Sep 2001 01:46:40 GMT";
  const site = await serve(t, {
    "/": tagged(`home ${links("a", "dated", "plain")}`),
    "/a": tagged(`apple ${links("b")}`),
    "/b": tagged("berry"),
    "/dated": ({ headers }) =>
      headers["if-modified-since"] === date ? { status: 304 } : { headers: { "last-modified": date }, body: "date" },
    "/plain": "plum",
  });
  const cwd = scratch();
  const stateArgs = ["--state", join(cwd, "state"), "--retries", "0"];
  const crawl = (args = []) => site.crawl([...stateArgs, ...args]);
  return {
    site,
    cwd,
    stateArgs,
    crawl,
    found: (query) => hits(cwd, query).map((path) => path.replace(site.origin, "")),
    async sync(args) {
      const { status, stdout, stderr } = feed(cwd, (await crawl(args)).stdout, ["--sync"]);
      assert.equal(status, 0, stdout + stderr);
      return stdout;
    },
  };
}

const changed = ({ documents, paths }) => paths.filter((_, index) => documents[index]["Update-Mode"] !== "Keep");
const ALL = ["/", "/a", "/dated", "/plain", "/b"];

describe("--state", { concurrency: 2 }, () => {
  test("asks for changes alone, and marks the rest Keep", async (t) => {
    const { site, cwd, crawl } = await nightlySite(t);
    assert.deepEqual(changed(await crawl()), ALL);
    site.pages["/b"] = tagged("blueberry");
    const second = await crawl();
    assert.deepEqual([second.paths, changed(second)], [ALL, ["/b"]]);
    assert.ok(site.asked("/a")[1].headers["if-none-match"]);
    assert.ok(site.asked("/dated")[1].headers["if-modified-since"]);
    assert.deepEqual([readdirSync(cwd), statSync(join(cwd, "state")).mode & 0o777], [["state"], 0o600]);
  });

  test("a damaged file costs requests; another's file and a failed crawl change nothing", async (t) => {
    const { site, cwd, crawl, stateArgs } = await nightlySite(t);
    const file = join(cwd, "state");
    await crawl();
    truncateSync(file, statSync(file).size - 5);
    const mended = await crawl();
    assert.deepEqual([mended.paths, changed(mended)], [ALL, ["/b"]]);
    assert.match(mended.stderr, /is damaged/);

    const before = readFileSync(file);
    site.pages["/"] = { status: 401 };
    assertFails(await site.spider(stateArgs), /401/);
    assert.deepEqual([readdirSync(cwd), readFileSync(file)], [["state"], before]);
    writeFileSync(file, "precious");
    assertFails(await site.spider(stateArgs), /not a state file/);
    assert.equal(readFileSync(file, "utf8"), "precious");
  });

  test("a site that is down is kept whole, without a wait for each page", async (t) => {
    const { site, crawl } = await nightlySite(t);
    const names = Array.from({ length: 60 }, (_, index) => `/${index}`);
    Object.assign(site.pages, { "/": links(...names) }, Object.fromEntries(names.map((name) => [name, name])));
    await crawl();
    site.close();
    const night = await crawl();
    assert.deepEqual([night.paths, changed(night)], [["/", ...names], []]);
    assert.match(night.stderr, /limit of 20 unanswered requests/);
  });

  test("of two crawls that overlap, the later one keeps the file", async (t) => {
    const { site, crawl, stateArgs } = await nightlySite(t);
    site.pages["/plain"] = async () => {
      site.pages["/plain"] = "plum";
      await crawl();
      return "pear";
    };
    assertFails(await site.spider(stateArgs), /a later crawl is using it/);
    assert.deepEqual(changed(await crawl()), []);
  });

  test("with --sync, the index follows the site through changes, failures and limits", async (t) => {
    const { site, sync, found } = await nightlySite(t);
    assert.match(await sync(), /\b5 added/);
    assert.match(await sync(), /\b5 unchanged/);

    Object.assign(site.pages, { "/a": { status: 503 }, "/plain": "pear", "/dated": { status: 404 } });
    assert.match(await sync(), /\b1 updated.*\b3 unchanged.*\b1 removed/);
    assert.deepEqual(found("apple or berry or pear or plum or date"), ["/a", "/b", "/plain"]);
    assert.deepEqual(found("plum"), []);

    assert.match(await sync(["--max-pages", "1"]), /\b4 unchanged/);
  });

  test("with --sync, a change is not lost when the indexer failed after the crawl", async (t) => {
    const { site, cwd, crawl, sync, found } = await nightlySite(t);
    await sync();
    // The same size, no stated time, and maybe the same second.
    Object.assign(site.pages, { "/plain": "pear", "/b": tagged(`berry ${links("new")}`), "/new": tagged("nut") });
    await crawl();
    assert.match(await sync(), /\b1 added.*\b2 updated/);
    assert.deepEqual(found("pear or nut"), ["/new", "/plain"]);

    assert.equal(feed(cwd, (await crawl()).stdout).status, 0);
    assert.equal(found("not plum").length, 6, "a rebuild from a stream of Keep is whole");
  });
});

test("a site that has really shrunk takes over the state after seven crawls, and its old pages then go", () => {
  const file = join(scratch(), "state");
  function crawl(urls) {
    const state = new CrawlState(file, () => {});
    const held = state.missed(0).length;
    for (const url of urls) state.remember(url, { kind: "redirect", location: "/" });
    state.commit(urls.length);
    state.close();
    return held;
  }
  crawl(["a", "b", "c"]);
  const held = Array.from({ length: 17 }, () => crawl(["a"]));
  assert.deepEqual(held, [...Array(15).fill(3), 1, 1]);
});
