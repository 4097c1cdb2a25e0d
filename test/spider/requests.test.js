import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { produce, producerPath } from "../support/producers.js";
import { scratch } from "../support/scratch.js";
import { assertFails, links, redirect, serve, typed } from "./site.js";

const numbered = (count) => Array.from({ length: count }, (_, index) => `/${index}`);
const inTurn =
  (...replies) =>
  () =>
    replies.length > 1 ? replies.shift() : replies[0];

function endless(_request, response) {
  const pour = () => {
    while (response.write(Buffer.alloc(65536, "more ")));
  };
  response.writeHead(200, { "content-type": "text/html" }).on("drain", pour);
  pour();
}

describe("how the spider asks", { concurrency: 3 }, () => {
  test("the time, the charset and the type reach the stream", async (t) => {
    const russian = Buffer.from([0xcd, 0xc9, 0xd2]);
    const site = await serve(t, {
      "/": links("ru", "get", "blob", "a.pdf", "feed", "avatar"),
      "/ru": typed('text/plain; charset="KOI8-R"', russian, { "last-modified": "Sun, 09 Sep 2001 01:46:40 GMT" }),
      "/get": typed("application/pdf", "%PDF-1"),
      "/blob": typed("application/octet-stream", "%PDF-2"),
      "/a.pdf": typed("application/pdf", "%PDF-3"),
      "/feed": typed("application/atom+xml", "<feed/>"),
      "/avatar": typed("image/png", "picture"),
    });
    const [, ru, ...others] = (await site.crawl()).documents;
    assert.deepEqual([ru["Last-Mtime"], ru.Charset.toLowerCase(), ru.body], ["1000000000", "koi8-r", russian]);
    assert.deepEqual(
      [ru, ...others].map((document) => document["Document-Type"] ?? document["Content-Type"]),
      ["TXT*", "application/pdf", "application/pdf", undefined, "XML*"],
    );
    assert.equal((await site.crawl(["--all-types"])).paths.at(-1), "/avatar");
  });

  test("compressed replies are unpacked, and the size limit counts what comes out", async (t) => {
    const packed = (encoding, body) => typed("text/html", body, { "content-encoding": encoding });
    const pages = {
      "/gzip": packed("gzip", gzipSync("one")),
      "/br": packed("br", brotliCompressSync("two")),
      "/deflate": packed("deflate", deflateSync("three")),
      "/raw": packed("deflate", deflateRawSync("four")),
      "/bomb": packed("gzip", gzipSync(Buffer.alloc(5_000_000))),
      "/large": "x".repeat(200_000),
      "/endless": endless,
      "/damaged": packed("gzip", "not gzip"),
    };
    const site = await serve(t, { "/": links(...Object.keys(pages)), ...pages });
    const { documents, stderr } = await site.crawl(["--max-size", "100k", "--retries", "0"]);
    assert.equal(
      documents
        .slice(1)
        .map(({ body }) => body)
        .join(),
      "one,two,three,four",
    );
    assert.deepEqual(stderr.match(/\w+(?=: larger than the limit of 102400 bytes)/g), ["bomb", "large", "endless"]);
    assert.match(stderr, /damaged: incorrect header check/);
  });

  test("a 404 is reported with its referrer; a 500 and a cut reply are tried again", async (t) => {
    const cut = (_request, response) => {
      response.writeHead(200, { "content-length": 99 }).write("half", () => response.destroy());
    };
    const pages = { "/broken": { status: 500 }, "/flaky": inTurn({ status: 503 }, "better"), "/cut": cut };
    const site = await serve(t, { "/": links("missing", ...Object.keys(pages)), ...pages });
    const { paths, stderr } = await site.crawl(["--retries", "1"]);
    assert.deepEqual(paths, ["/", "/flaky"]);
    assert.deepEqual(
      ["/missing", "/broken", "/cut"].map((path) => site.asked(path).length),
      [1, 2, 2],
    );
    assert.ok(stderr.includes(`/missing: 404 Not Found (linked from ${site.origin}/)`), stderr);
    assert.match(stderr, /broken: 500.*cut: the reply was cut short.*2 documents; 2 failed/s);
  });

  test("Retry-After is obeyed, unless it asks for too long", async (t) => {
    const busy = (wait) => ({ status: 429, headers: { "retry-after": wait } });
    const nextYear = new Date(Date.now() + 365 * 86_400_000).toUTCString();
    const site = await serve(t, {
      "/": links("busy", "shut"),
      "/busy": inTurn(busy("1"), "ok"),
      "/shut": busy(nextYear),
    });
    assert.deepEqual((await site.crawl()).paths, ["/", "/busy"]);
    const [first, second] = site.asked("/busy");
    assert.ok(second.time - first.time >= 990);
    assert.equal(site.asked("/shut").length, 1);
  });

  test("a stall or a trickle costs its page alone", async (t) => {
    const trickle = (_request, response) => {
      const timer = setInterval(() => response.write("."), 50);
      response.on("close", () => clearInterval(timer));
    };
    const site = await serve(t, { "/": links("stall", "drip", "a"), "/stall": () => {}, "/drip": trickle, "/a": "a" });
    const { paths, stderr } = await site.crawl(["--timeout", "2", "--retries", "0"]);
    assert.deepEqual(paths, ["/", "/a"]);
    assert.deepEqual(stderr.match(/\w+(?=: no whole reply within 2 s)/g), ["stall", "drip"]);
  });

  test("--max-time ends a crawl with what it has", async (t) => {
    const site = await serve(t, { "/": links("stall"), "/stall": () => {} });
    const { paths, stderr } = await site.crawl(["--max-time", "2", "--timeout", "1000"]);
    assert.deepEqual(paths, ["/"]);
    assert.match(stderr, /limit of 2 s/);
  });

  test("a site that is missing, failing or going down fails the stream", async (t) => {
    const site = await serve(t, {});
    const spider = () => site.spider(["--retries", "0"]);
    assertFails(await spider(), /cannot crawl .*404/);
    Object.assign(site.pages, { "/": links(...numbered(50)), "*": { status: 500 } });
    assertFails(await spider(), /robots\.txt: 500/);
    site.pages["/robots.txt"] = { status: 404 };
    assertFails(await spider(), /most pages fail/);
    site.pages["/0"] = () => void site.close();
    const partWay = await site.spider(["--retries", "0", "--concurrency", "1"]);
    assertFails(partWay, /ECONNREFUSED/);
    assert.deepEqual(partWay.paths, ["/"]);
  });

  test("--delay and Crawl-delay space the requests", async (t) => {
    const site = await serve(t, { "/": links("a", "b", "c"), "/a": "a", "/b": "b", "/c": "c" });
    for (const [args, rules] of [
      [["--delay", "0.2"], ""],
      [[], "User-agent: *\nCrawl-delay: 0.2"],
    ]) {
      site.pages["/robots.txt"] = typed("text/plain", rules);
      await site.crawl([...args, "--ignore-sitemaps"]);
      assert.ok(site.requests.at(-1).time - site.asked("/robots.txt").at(-1).time >= 4 * 195);
    }
  });

  test("--concurrency requests overlap, no more, and the order of the stream stays", async (t) => {
    const held = [];
    let most = 0;
    const hold = async ({ url }) => {
      const released = new Promise((resolve) => held.push(resolve));
      most = Math.max(most, held.length);
      if (held.length === 3)
        setTimeout(
          () =>
            held
              .splice(0)
              .reverse()
              .map((release) => release()),
          30,
        );
      await released;
      return url;
    };
    const site = await serve(t, {
      "/": links(...numbered(9)),
      ...Object.fromEntries(numbered(9).map((path) => [path, hold])),
    });
    assert.deepEqual((await site.crawl(["--concurrency", "3"])).paths, ["/", ...numbered(9)]);
    assert.equal(most, 3);
  });

  test("a slow reader holds the crawl back, and one that leaves ends it quietly", async (t) => {
    const large = ({ url }) => (/\d/.test(url) ? url + " ".repeat(300_000) : { status: 404 });
    const site = await serve(t, { "/": links(...numbered(300)), "*": large });
    const child = spawn(producerPath("spider"), [site.origin]);
    await once(child.stdout, "readable");
    await sleep(500);
    assert.ok(site.requests.length < 30, `${site.requests.length} requests`);
    child.stdout.destroy();
    assert.deepEqual([await child.stderr.toArray(), child.exitCode ?? (await once(child, "exit"))[0]], [[], 0]);
  });

  test("secrets go to their own site, and into no path or message", async (t) => {
    const other = await serve(t, { "/": "other" });
    const site = await serve(t, { "/": links("a", "away", "missing"), "/a": "a", "/away": redirect(other.origin) });
    const secrets = ["--cookie", "id=hush", "--cookie", "b=2", "--header", "X-Key: hush", "--verbose"];
    const { stdout, stderr, paths } = await produce("spider", [
      `http://me:hush%40@${site.host}/`,
      other.origin,
      ...secrets,
    ]);
    assert.deepEqual(paths, [`${site.origin}/`, `${other.origin}/`, `${site.origin}/a`]);
    assert.doesNotMatch(stdout + stderr, /hush/);
    const sent = ({ headers }) => [headers.authorization, headers.cookie, headers["x-key"]].join();
    assert.deepEqual(new Set(site.requests.map(sent)), new Set([`Basic ${btoa("me:hush@")},id=hush; b=2,hush`]));
    assert.deepEqual(new Set(other.requests.map(sent)), new Set([",,"]));
  });

  test("'default URL' and a configuration file with a section for each site", async (t) => {
    const [one, two] = await Promise.all([1, 2].map(() => serve(t, { "/": links("a", "?q"), "/a": "a", "/?q": "q" })));
    const sites = [
      { urls: [one.origin], user: "me:a:b" },
      { urls: two.origin, "max-depth": 0 },
    ];
    const cwd = scratch({ "spider.json": `\ufeff${JSON.stringify({ quiet: true, "user-agent": "Club/1", sites })}` });
    const { paths, stderr } = await produce("spider", ["spider.json"], { cwd });
    assert.deepEqual([paths, stderr], [[`${one.origin}/`, `${one.origin}/a`, `${two.origin}/`], ""]);
    assert.deepEqual(
      [one, two].map(({ requests: [{ headers }] }) => [headers["user-agent"], headers.authorization]),
      [
        ["Club/1", `Basic ${btoa("me:a:b")}`],
        ["Club/1", undefined],
      ],
    );
    assert.equal((await produce("spider", ["default", one.origin])).paths.at(-1), `${one.origin}/?q`);
  });

  test("wrong options and files are refused with the cure", async (t) => {
    const { origin, requests } = await serve(t, {});
    const cwd = scratch({
      "typo.json": '{"dealy": 1}',
      "old.pl": "@servers = ({ base_url => 'x' });",
      "shared.json": JSON.stringify({ cookie: "a=b", sites: [{ urls: origin }, { urls: origin }] }),
    });
    const cases = [
      [[], /name a URL/],
      [["no-scheme"], /neither a file nor a URL/],
      [[origin, "--dealy", "1"], /unknown option --dealy/],
      [[origin, "--concurrency", "0"], /whole number from 1/],
      [[origin, "--exclude", "("], /regular expression/],
      [[origin, "--header", "A: b\nC: d"], /on one line/],
      [["typo.json"], /typo\.json: "dealy" is no option/],
      [["old.pl"], /Perl configuration/],
      [["shared.json"], /would go to several sites/],
    ];
    for (const [args, message] of cases) assertFails(await produce("spider", args, { cwd }), message);
    assert.deepEqual(requests, []);
  });
});
