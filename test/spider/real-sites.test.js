// The habits of real servers.
import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { readablePath } from "../../dist/src/model/url-names.js";
import { proxyChooser } from "../../dist/src/sources/http/proxies.js";
import { parseSiteRules } from "../../dist/src/sources/http/robots.js";
import { feed, hits } from "../support/producers.js";
import { scratch } from "../support/scratch.js";
import { assertFails, links, redirect, serve, typed } from "./site.js";

const anyPage = ({ url }) => (/robots|sitemap/.test(url) ? { status: 404 } : `page ${url}`);
const withCookie = (cookie, page) => ({ ...page, headers: { ...page.headers, "set-cookie": cookie } });
const bodies = ({ documents }) => documents.map(({ body }) => String(body));
const latin1 = (text) => Buffer.from(text, "latin1");

describe("real sites", { concurrency: 2 }, () => {
  test("a site that demands a cookie gets it, by whichever way it asks", async (t) => {
    const demands = [
      ({ url }) => withCookie("ok=1; Path=/", redirect(url)),
      ({ url }) => redirect(`/gate?${url}`),
      () => withCookie("ok=1", { status: 403 }),
      () => withCookie("ok=1", { body: '<meta http-equiv="refresh" content="0">' }),
    ];
    for (const demand of demands) {
      const gated = (body) => (request) => (request.headers.cookie === "mine=2; ok=1" ? body : demand(request));
      const site = await serve(t, {
        "/": gated(links("a")),
        "/a": gated("a"),
        "/gate?/": withCookie("ok=1", redirect("/")),
      });
      const result = await site.crawl(["--cookie", "mine=2", "--cookie", "ok=stale"]);
      assert.deepEqual([bodies(result), site.asked("/a").length], [[links("a"), "a"], 1], String(demand));
      assert.doesNotMatch(result.stderr, /warning/);
    }
  });

  test("a cookie that a site does not need changes no page, and a loop with cookies still ends", async (t) => {
    let visits = 0;
    const site = await serve(t, {
      "/": links("german", "loop", "a"),
      "/german": withCookie("language=de", redirect("/")),
      "/loop": () => withCookie(`visit=${++visits}`, redirect("/loop")),
      "/a": links("b"),
      "/b": ({ headers }) => (headers.cookie ? "Hallo" : "Hello"),
    });
    const result = await site.crawl();
    assert.equal(bodies(result).at(-1), "Hello");
    assert.match(result.stderr, /loop: its redirects go on without end/);
  });

  test("session ids make no copies, unless the user gave one", async (t) => {
    let visits = 0;
    const id = () => String(++visits).padStart(32, "f");
    const site = await serve(t, {
      "/": () =>
        links(
          `a;jsessionid=${id()}`,
          `b?PHPSESSID=${id()}`,
          `c?sid=${id()}&x=1`,
          "d?sid=7",
          `/(S(${id().slice(8)}))/e`,
          "insists",
        ),
      "/a": () => links(`/;JSESSIONID=${id()}`, `a;jsessionid=${id()}`, `b?CFID=${++visits}&CFTOKEN=${id()}`),
      "/insists": () => redirect(`/insists;jsessionid=${id()}`),
      "*": anyPage,
    });
    assert.deepEqual((await site.crawl(["--follow-queries"])).paths, [
      "/",
      "/a",
      "/b",
      "/c?x=1",
      "/d?sid=7",
      "/e",
      "/insists",
    ]);
    const given = await site.crawl([`${site.origin}/f;jsessionid=login`, "--max-depth", "0"]);
    assert.deepEqual(given.paths, ["/", "/f;jsessionid=login"]);
  });

  test("/g, /g/ and /g/index.html are one page if they show the same text", async (t) => {
    let visits = 0;
    const stamped = (text) => () =>
      `<!-- ${++visits} --><script nonce="${visits}">t=${visits}</script><p data-n=${visits}>${text} at 10:00:${10 + visits}`;
    const pages = { "/g": "G", "/g/": "G", "/g/index.html": "G", "/g/Default.aspx": "G", "/h": "G", "/h/": "other" };
    const routes = Object.entries(pages).map(([path, text]) => [path, stamped(text)]);
    const site = await serve(t, { "/": links(...Object.keys(pages)), ...Object.fromEntries(routes) });
    assert.deepEqual((await site.crawl()).paths, ["/", "/g", "/h", "/h/"]);
  });

  test("robots.txt is followed to another host, which is told no secret", async (t) => {
    const other = await serve(t, { "/rules": typed("text/plain", "User-agent: *\nDisallow: /private") });
    const site = await serve(t, {
      "/robots.txt": redirect(`${other.origin}/rules`),
      "/": links("private", "a"),
      "*": anyPage,
    });
    assert.deepEqual((await site.crawl(["--user", "me:hush"])).paths, ["/", "/a"]);
    assert.deepEqual(
      other.requests.map(({ path, headers }) => [path, headers.authorization]),
      [["/rules", undefined]],
    );
  });

  test("a rule of robots.txt holds however it and the URL are spelt", () => {
    const allows = (rule, path) =>
      parseSiteRules("http://h", latin1(`\xef\xbb\xbfUser-agent: *\nDisallow: ${rule} # why\n`), "us").allows(
        new URL(path, "http://h"),
      );
    const barred = [
      ["/%7Ejoe", "/~joe/a"],
      ["/~joe", "/%7ejoe"],
      ["/a[1]", "/a[1]"],
      ["/a%5b1%5d", "/a[1]"],
      ["/*?f[]=", "/list?f%5B%5D=1"],
      ["/*?q='a|b'", "/?q='a|b'"],
      ["/caf\xc3\xa9", "/café"],
      ["/caf\xe9", "/caf%E9"],
      ["/a b", "/a%20b"],
      ["/a%2A", "/a*"],
      ["/$a", "/$a"],
      ["/*.pdf$", "/a.pdf"],
    ];
    for (const [rule, path] of barred) assert.equal(allows(rule, path), false, rule);
    for (const [rule, path] of [
      ["/a%2Fb", "/a/b"],
      ["/a%2A", "/ab"],
      ["/*.pdf$", "/a.pdf$"],
    ])
      assert.equal(allows(rule, path), true, rule);
  });

  test("X-Robots-Tag counts on a 304, and so does its end", async (t) => {
    let tag = {};
    const page = ({ headers }) => ({
      status: headers["if-none-match"] ? 304 : 200,
      headers: { etag: '"1"', ...tag },
      body: "a",
    });
    const site = await serve(t, { "/": links("a"), "/a": page });
    const args = ["--state", join(scratch(), "state")];
    assert.deepEqual((await site.crawl(args)).paths, ["/", "/a"]);
    tag = { "x-robots-tag": "noindex" };
    assert.deepEqual((await site.crawl(args)).paths, ["/"]);
    assert.ok(site.asked("/a")[1].headers["if-none-match"]);
    tag = {};
    assert.deepEqual((await site.crawl(args)).paths, ["/", "/a"]);
  });

  test("stacked codings are undone, and an unknown one is a failure", async (t) => {
    const coded = (body, content, transfer) =>
      typed("text/html", body, {
        ...(content && { "content-encoding": content }),
        ...(transfer && { "transfer-encoding": transfer }),
      });
    const pages = {
      "/stack": coded(brotliCompressSync(gzipSync("stack")), "GZIP, identity, br"),
      "/lines": coded(gzipSync(deflateSync("lines")), ["deflate", "gzip"]),
      "/transfer": coded(gzipSync(brotliCompressSync("transfer")), "br", "gzip, chunked"),
      "/twice": coded(gzipSync(gzipSync("twice")), "gzip"),
      "/unsaid": coded(gzipSync("unsaid")),
      "/charset": coded("charset", "UTF-8"),
      "/unknown": coded("\x1f\x9d noise", "compress"),
      "/carried": coded("noise", undefined, "rot13, chunked"),
    };
    const site = await serve(t, { "/": links(...Object.keys(pages)), ...pages });
    const result = await site.crawl(["--retries", "0"]);
    assert.deepEqual(bodies(result).slice(1), ["stack", "lines", "transfer", "twice", "unsaid", "charset"]);
    assert.match(
      result.stderr,
      /unknown: the reply has the coding 'compress'.*carried: the reply has the coding 'rot13'/s,
    );
  });

  test("<embed> and <object> are followed", async (t) => {
    const site = await serve(t, {
      "/": '<EMBED src=a.pdf><object data="b.pdf"></object><embed src=c.swf>',
      "*": anyPage,
    });
    assert.deepEqual((await site.crawl()).paths, ["/", "/a.pdf", "/b.pdf"]);
  });

  test("a query string is sent in the encoding of its page, and a path as UTF-8", async (t) => {
    const site = await serve(t, {
      "/": links("latin", "koi", "utf"),
      "/latin": typed("text/html; charset=iso-8859-1", latin1(links("\xe9?q=\xe9t&eacute;", "?q=&#1078;"))),
      "/koi": { body: latin1(`<meta charset="koi8-r">${links("?q=\xd6")}`) },
      "/utf": links("?q=é"),
      "*": anyPage,
    });
    const { paths } = await site.crawl(["--follow-queries"]);
    assert.deepEqual(paths.slice(4), ["/%C3%A9?q=%E9t%E9", "/latin?q=%26%231078%3B", "/koi?q=%D6", "/utf?q=%C3%A9"]);
  });

  test("every form of an HTTP date is read as GMT", async (t) => {
    const dates = [
      "Sun Sep  9 01:46:40 2001",
      "Sunday, 09-Sep-01 01:46:40 GMT",
      "Sun, 09 Sep 2001 01:46:40 GMT; length=1",
      "Sun, 09 Sep 2001 03:46:40 +0200",
      "2001-09-09T01:46:40",
      "2001-09-09T01:46:40Z",
    ];
    const pages = dates.map((date, index) => [`/${index}`, typed("text/plain", date, { "last-modified": date })]);
    const site = await serve(t, { "/": links(...dates.keys()), ...Object.fromEntries(pages) });
    const { documents } = await site.crawl([], { env: { ...process.env, TZ: "JST-9" } });
    assert.deepEqual(
      documents.slice(1).map((document) => document["Last-Mtime"]),
      dates.map(() => "1000000000"),
    );
  });

  test("an escaped name is indexed and shown decoded, and its path still links", async (t) => {
    const path = "/Tide%20Tables%20%C3%A9t%C3%A9.txt";
    const site = await serve(t, { "/": links(path), [path]: typed("text/plain", "ebb") });
    const [cwd, { stdout }] = [scratch(), await site.crawl()];
    feed(cwd, stdout);
    assert.deepEqual(hits(cwd, "swishdocpath=(tables été)", { format: "%t|%p" }), [
      `Tide Tables été.txt|${site.origin}${path}`,
    ]);
    feed(cwd, stdout, ["--preset", "site"]);
    assert.deepEqual(hits(cwd, "tables"), [site.origin + path]);
    const shown = ["ftp://h/caf%E9%zz", "http://h/a%0A%E2%80%AEb", "docs/100%25.txt"].map(readablePath);
    assert.deepEqual(shown, ["ftp://h/café%zz", "http://h/a%0A%E2%80%AEb", "docs/100%25.txt"]);
  });

  test("the name in Content-Disposition gives the type, the filter, the title and words", async (t) => {
    const download = (body, disposition, type = "application/octet-stream") =>
      typed(type, body, { "content-disposition": disposition });
    const site = await serve(t, {
      "/": links("1", "2", "3", "4", "same.txt"),
      "/1": download(
        "word <kept>",
        'attachment; filename="C:\\\\docs\\\\Tide; tables.txt"',
        "application/force-download",
      ),
      "/2": download("jbeq", "attachment; filename=ete.rot; filename*=UTF-8''%C3%A9t%C3%A9.rot"),
      "/3": download("<title>Own</title>word", "filename=../page.html", "text/html"),
      "/4": download("word four", 'inline; filename="caf\xe9.txt"'),
      "/same.txt": download("word five", "inline; filename=same.txt", "text/plain"),
    });
    const cwd = scratch({ conf: 'FileFilter .rot sh "-c \'tr a-z n-za-m < \\"$0\\"\' %p"\n' });
    const { stdout, documents } = await site.crawl();
    assert.equal(documents.at(-1)["Content-Type"], undefined);
    feed(cwd, stdout, ["-c", "conf"]);
    assert.deepEqual(hits(cwd, "word", { format: "%t" }), [
      "Tide; tables.txt",
      "été.rot",
      "Own",
      "café.txt",
      "same.txt",
    ]);
    assert.deepEqual(hits(cwd, "kept swishdocpath=tables"), [`${site.origin}/1`]);
  });

  test("--proxy env follows http_proxy and no_proxy, and nothing else does", async (t) => {
    const [site, proxy] = [await serve(t, { "/": "direct" }), await serve(t, { "*": anyPage })];
    const crawl = async (args, env) =>
      bodies(await site.crawl(args, { env: { PATH: process.env.PATH, http_proxy: proxy.host, ...env } }));
    assert.deepEqual(await crawl(["--proxy", "env"]), [`page ${site.origin}/`]);
    assert.deepEqual(await crawl(["--proxy", "env"], { NO_PROXY: "a.example, 127.0.0.1" }), ["direct"]);
    assert.deepEqual(await crawl([]), ["direct"]);
    const env = { PATH: process.env.PATH, https_proxy: `socks5://me:hush@${proxy.host}` };
    assertFails(await site.spider(["--proxy", "env"], { env }), /^(?!.*hush).*https_proxy or all_proxy must be a URL/s);
  });

  test("the proxy variables are read as curl reads them", () => {
    const proxyOf = (url, variables) => proxyChooser("env", variables)(new URL(url))?.hostname;
    const both = { http_proxy: "plain:1", HTTPS_PROXY: "http://secure:1" };
    assert.deepEqual([proxyOf("http://h", both), proxyOf("https://h", both)], ["plain", "secure"]);
    assert.equal(proxyOf("http://h", { HTTP_PROXY: "visitor:1", REQUEST_METHOD: "GET" }), undefined);
    const bypasses = (no_proxy, host) => proxyOf(`http://${host}`, { all_proxy: "p:1", no_proxy }) === undefined;
    const direct = {
      "*": "h",
      ".a.example": "a.example",
      "A.example": "w.a.example",
      "h:81": "h:81",
      "127.0.0.0/8": "127.1.2.3",
      "::1": "[::1]",
      "[::1]:81": "[::1]:81",
    };
    const proxied = {
      "a.example": "xa.example",
      "h:81": "h",
      0.1: "127.0.0.1",
      "127.0.0.0/24": "127.1.2.3",
      "127.0.0.1/99": "127.0.0.1",
    };
    for (const [entry, host] of Object.entries(direct)) assert.ok(bypasses(entry, host), entry);
    for (const [entry, host] of Object.entries(proxied)) assert.ok(!bypasses(entry, host), entry);
  });
});
