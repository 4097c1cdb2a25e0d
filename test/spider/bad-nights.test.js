// Sitemaps in their many forms, and the nights on which they, or the pages that lead to others, fail.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { feed, hits, produce, runAsync } from "../support/producers.js";
import { cliPath, projectRoot } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { links, redirect, serve, typed } from "./site.js";

const urlset = (...urls) =>
  `<?xml version="1.0"?><urlset>${urls.map((url) => `<url><loc>${url}</loc></url>`).join("")}</urlset>`;
const pagesNamed = (...names) => Object.fromEntries(names.map((name) => [`/${name}`, `word ${name}`]));
const MAINTENANCE = "<!doctype html><title>Back soon</title>";

/** `night()` crawls and syncs, and gives the indexer's status, all that was said, and the paths in the index. */
function nightly(site, hasState) {
  const cwd = scratch();
  const args = ["--retries", "0", ...(hasState ? ["--state", join(cwd, "state")] : [])];
  return async function night(...flags) {
    const crawl = await site.crawl(args);
    const { status, stdout, stderr } = feed(cwd, crawl.stdout, ["--sync", ...flags]);
    const paths = hits(cwd, "word").map((path) => path.replace(site.origin, ""));
    return { status, said: crawl.stderr + stdout + stderr, paths };
  };
}

describe("sitemaps and bad nights", { concurrency: 2 }, () => {
  test("a sitemap may be a list, a feed, mislabelled, moved, or behind a long comment", async (t) => {
    const site = await serve(t, { "/": "home", ...pagesNamed(..."abcdefgh") });
    const at = (name) => `${site.origin}/${name}`;
    const maps = {
      "/list.txt": typed("text/plain", `\ufeff${at("a")}\r\n\r\n${at("b")}`),
      "/as-html": urlset(at("c")),
      "/comment.xml": typed("text/xml", urlset(at("d")).replace("?>", `?><!-- <old> ${"licence ".repeat(2000)} -->`)),
      "/wide.xml": typed("text/xml", Buffer.from(`\ufeff${urlset(at("e"))}`, "utf16le")),
      "/rss": typed("text/xml", `<rss><channel><item><link>${at("f")}</link></item></channel></rss>`),
      "/atom": typed("text/xml", `<feed><entry><link href="${at("g")}"/><link rel="edit" href="/x"/></entry></feed>`),
      "/moved": redirect("/list.txt.gz"),
    };
    const robots = Object.keys(maps).map((path) => `Sitemap: ${site.origin}${path}\n`);
    Object.assign(site.pages, maps, {
      "/robots.txt": typed("text/plain", robots.join("")),
      "/list.txt.gz": typed("application/gzip", gzipSync(at("h"))),
    });
    const { paths, stderr } = await site.crawl();
    assert.deepEqual(paths, ["/", ...Object.keys(pagesNamed(..."abcdefgh"))]);
    assert.doesNotMatch(stderr, /warning/);
    site.pages["/sitemap.txt"] = maps["/list.txt"];
    assert.deepEqual((await produce("spider", [at("sitemap.txt"), "--ignore-sitemaps"])).paths, [at("a"), at("b")]);
  });

  test("entries for another host are counted, with the option that takes them in", async (t) => {
    const other = await serve(t, {});
    const site = await serve(t, {
      "/": "home",
      ...pagesNamed("a", "b"),
      "/sitemap.xml": urlset(`${other.origin}/a`, `${other.origin}/b`),
    });
    assert.match(
      (await site.crawl()).stderr,
      new RegExp(`lists 2 URLs on ${other.origin}.* --same-host ${other.origin}`),
    );
    assert.deepEqual((await site.crawl(["--same-host", other.origin])).paths, ["/", "/a", "/b"]);
    assert.deepEqual(other.requests, []);
  });

  async function siteWithSitemap(t) {
    const site = await serve(t, {
      "/": `word ${links("a", "b")}`,
      ...pagesNamed("a", "b", "listed"),
      "/oops": MAINTENANCE,
    });
    site.pages["/sitemap.xml"] = urlset(`${site.origin}/a`, `${site.origin}/listed`);
    return site;
  }

  test("with a state, the last copy stands for a sitemap that is empty, HTML or cut short", async (t) => {
    const site = await siteWithSitemap(t);
    const [good, args] = [site.pages["/sitemap.xml"], ["--state", join(scratch(), "state"), "--retries", "0"]];
    const { paths } = await site.crawl(args);
    const list = `${site.origin}/a\n${site.origin}/listed\n`;
    const nights = [
      ["", "it is empty"],
      [MAINTENANCE, "it is not a sitemap"],
      [redirect("/oops"), "it is not a sitemap"],
      [good.slice(0, -30), "it is cut short"],
      [typed("application/gzip", gzipSync(good).subarray(0, 40)), "it is cut short or damaged"],
      [urlset(), "it lists no pages"],
      [list],
      [list.slice(0, -3), "it is cut short"],
    ];
    for (const [sitemap, fault] of nights) {
      site.pages["/sitemap.xml"] = sitemap;
      const night = await site.crawl(args);
      assert.deepEqual(night.paths, paths, fault);
      assert.equal(/sitemap\.xml: (.*); the last copy stands/.exec(night.stderr)?.[1], fault);
    }
    site.pages["/sitemap.xml"] = { status: 404 };
    assert.match((await site.crawl(args)).stderr, /sitemap\.xml: 404 Not Found, so the pages that only it listed/);
  });

  test("a robots.txt that stops naming its sitemap is reported", async (t) => {
    const site = await serve(t, { "/": "home", "/map": urlset("/"), "/robots.txt": "Sitemap: /map" });
    const args = ["--state", join(scratch(), "state")];
    await site.crawl(args);
    site.pages["/robots.txt"] = "";
    assert.match((await site.crawl(args)).stderr, /robots\.txt no longer names a sitemap/);
  });

  test("without a state, a sync keeps what a bad sitemap listed, and removes what is known to be gone", async (t) => {
    const site = await siteWithSitemap(t);
    const night = nightly(site, false);
    await night();
    for (const sitemap of [MAINTENANCE, { status: 500 }]) {
      Object.assign(site.pages, { "/sitemap.xml": sitemap, "/b": { status: 404 } });
      const { paths, said } = await night();
      assert.deepEqual(paths, ["/", "/a", "/listed"]);
      assert.match(said, /The sitemap \S+ failed: .* The index keeps 1 document that the crawl did not reach/);
    }
    assert.deepEqual((await night("--force")).paths, ["/", "/a"]);
  });

  test("-S http --sync keeps the pages that only a failing page links to", async (t) => {
    const site = await serve(t, {
      "/": `word ${links("hub", "old")}`,
      "/hub": `word ${links("deep")}`,
      ...pagesNamed("deep", "old"),
    });
    const cwd = scratch({ conf: "Delay 0\n" });
    async function night() {
      await runAsync(cliPath, ["-c", "conf", "-f", "index", "-S", "http", "-i", site.origin, "--sync"], { cwd });
      return hits(cwd, "word").map((path) => path.replace(site.origin, ""));
    }
    await night();
    Object.assign(site.pages, { "/hub": { status: 503, headers: { "retry-after": "0" } }, "/old": { status: 410 } });
    assert.deepEqual(await night(), ["/", "/deep", "/hub"]);
    site.pages["/hub"] = "word hub";
    assert.deepEqual(await night(), ["/", "/hub"]);
  });

  test("the last good copy outlives a maintenance page that the indexer refused", async (t) => {
    const site = await serve(t, { "/": `word ${links(..."abcd")}`, ...pagesNamed(..."abcd") });
    const night = nightly(site, true);
    const { paths } = await night();
    site.pages["/"] = MAINTENANCE;
    const refused = await night();
    assert.deepEqual([refused.status, refused.paths], [1, paths]);
    assert.match(refused.said, /keeps its copy of the last good crawl/);
    site.close();
    const down = await night();
    assert.deepEqual([down.status, down.paths], [0, paths]);
  });

  test("after a smaller loss and then an outage, a sync keeps just what the indexer kept", async (t) => {
    for (const [limit, status, kept] of [
      ["0", 1, ["/deep"]],
      ["1", 0, []],
    ]) {
      const site = await serve(t, {
        "/": `word ${links("a", "hub")}`,
        "/hub": `word ${links("deep")}`,
        ...pagesNamed("a", "deep"),
      });
      const night = nightly(site, true);
      await night();
      site.pages["/hub"] = "word, but no links";
      assert.equal((await night("--max-removals", limit)).status, status);
      site.close();
      const down = await night("--max-removals", limit);
      assert.deepEqual([down.status, down.paths], [0, ["/", "/a", ...kept, "/hub"]]);
    }
  });

  test("a state of the first release opens whole", async (t) => {
    // It was written through a proxy, so that its URLs have no port.
    const proxy = await serve(t, { "*": { status: 304 }, "http://site.invalid/old": { status: 503 } });
    const cwd = scratch({ state: readFileSync(join(projectRoot, "test/fixtures/spider-state-1/site.state")) });
    for (let run = 0; run < 2; run++) {
      const args = ["http://site.invalid/", "--proxy", proxy.origin, "--state", "state", "--retries", "0"];
      const { documents, stderr } = await produce("spider", args, { cwd });
      const seen = documents.slice(1).map((page) => `${page["Path-Name"]} ${page["Update-Mode"]} ${page.body}`);
      assert.deepEqual(
        seen,
        ["http://site.invalid/caf%C3%A9 Keep coffee", "http://site.invalid/new Keep moved"],
        stderr,
      );
    }
  });
});
