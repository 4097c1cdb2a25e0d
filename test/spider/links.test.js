import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { Parser } from "htmlparser2";
import { findLinks } from "../../dist/src/sources/http/page-links.js";
import { assertFails, links, redirect, serve, typed } from "./site.js";

const canonical = (href) => `<link rel="canonical" href="${href}">`;
const locations = (tag, urls) => urls.map((url) => `<${tag}><loc>${url}</loc></${tag}>`).join("");
const urlset = (...urls) => `<?xml version="1.0"?><urlset xmlns="urn:sitemap">${locations("url", urls)}</urlset>`;
const anyPage = (request) => (/robots|sitemap/.test(request.url) ? { status: 404 } : `page ${request.url}`);

describe("where the spider goes", { concurrency: 2 }, () => {
  test("links, frames, areas, refreshes and <base>, each page once, on the site alone", async (t) => {
    const other = await serve(t, { "*": "other" });
    const site = await serve(t, {
      "/": `${links("a", "a#part", "./%61", `${other.origin}/`, "mailto:a@example.org", "file:///dev/null", "/dir/")}
        <FRAME SRC=frame><iframe src='iframe'></iframe><area href="area"><meta http-equiv=refresh content="9; url=next">
        <!-- <a href="comment"> --><script>"<a href='script'>"</script>${links("photo.JPG", "a?sort=up")}`,
      "/a": links("/", "a"),
      "/dir/": `<base href="/elsewhere/">${links("b")}`,
      "*": anyPage,
    });
    const { paths, stderr } = await site.crawl();
    assert.deepEqual(paths, ["/", "/a", "/dir/", "/frame", "/iframe", "/area", "/next", "/elsewhere/b"]);
    assert.equal(site.requests.length, paths.length + 2);
    assert.deepEqual(other.requests, []);
    assert.match(stderr, /^swish-spider: \S+: 8 documents; skipped: 1 not a document, 1 query string\n$/);
  });

  test("links are read in the page's encoding, with entities", async (t) => {
    const body = Buffer.from(links("caf\xe9", "x&amp;y", "&#x7a;", " spaced name "), "latin1");
    const site = await serve(t, { "/": typed("text/html; charset=iso-8859-1", body), "*": anyPage });
    assert.deepEqual((await site.crawl()).paths, ["/", "/caf%C3%A9", "/x&y", "/z", "/spaced%20name"]);
  });

  test("query strings are followed on request", async (t) => {
    const site = await serve(t, { "/": links("?page=2"), "*": anyPage });
    assert.deepEqual((await site.crawl(["--follow-queries"])).paths, ["/", "/?page=2"]);
  });

  test("patterns choose pages, and a redirect cannot get round them", async (t) => {
    const pages = { "/": links("docs/a", "docs/old/b", "news", "docs/moved"), "/docs/moved": redirect("old/c") };
    const site = await serve(t, { ...pages, "*": anyPage });
    assert.deepEqual((await site.crawl(["--include", "/docs/", "--exclude", "/old/"])).paths, ["/", "/docs/a"]);
    assert.deepEqual([...site.asked("/news"), ...site.asked("/docs/old/c")], []);
  });

  test("redirects are checked at each hop, and a loop ends", async (t) => {
    const other = await serve(t, { "*": () => redirect(`${site.origin}/back`) });
    const site = await serve(t, {
      "/robots.txt": typed("text/plain", "User-agent: *\nDisallow: /private"),
      "/": redirect("/home", 301),
      "/home": links("moved", "away", "loop", "sneak", "far/0", "local"),
      "/moved": redirect("/again", 307),
      "/again": redirect("/final", 308),
      "/final": "final",
      "/away": redirect(other.origin),
      "/local": redirect("file:///dev/null"),
      "/loop": redirect("/pool"),
      "/pool": redirect("/loop"),
      "/sneak": redirect("/private"),
      "*": ({ url }) => (url.startsWith("/far/") ? redirect(`${Number(url.slice(5)) + 1}`) : { status: 404 }),
    });
    const { paths, stderr } = await site.crawl();
    assert.deepEqual(paths, ["/home", "/final"]);
    assert.deepEqual([...other.requests, ...site.asked("/private")], []);
    assert.equal(stderr.match(/redirects go on without end/g).length, 2);
  });

  test("a start that redirects to another site says where to start", async (t) => {
    const other = await serve(t, {});
    const site = await serve(t, { "/": redirect(`${other.origin}/`) });
    assertFails(await site.spider(), new RegExp(`redirects to ${other.origin}/, .*start there`));
  });

  test("the names of one site give one path, also where it insists on another name", async (t) => {
    const www = await serve(t, { "/": () => links(`${www.origin}/a`, `${bare.origin}/a`), "/a": "a" });
    const bare = await serve(t, { "*": ({ url }) => redirect(www.origin + url, 301) });
    assert.deepEqual((await www.crawl(["--same-host", bare.host])).paths, ["/", "/a"]);
    assert.deepEqual(bare.requests, []);
    assert.deepEqual((await bare.crawl(["--same-host", www.host])).paths, ["/", "/a"]);
  });

  test("copies and non-canonical forms are left out, unless the canonical page is lost", async (t) => {
    const site = await serve(t, {
      "/": links("a", "copy", "print", "header", "orphan", "blanket", "ping", "pong"),
      "/a": "same",
      "/copy": "same",
      "/print": `${canonical("/article")}print`,
      "/header": typed("text/html", "header", { link: '</article>; rel="canonical"' }),
      "/article": `${canonical("/article")}article`,
      "/orphan": canonical("/missing"),
      "/blanket": canonical("/"),
      "/ping": canonical("/pong"),
      "/pong": canonical("/ping"),
    });
    const { paths } = await site.crawl();
    assert.deepEqual(paths.sort(), ["/", "/a", "/article", "/blanket", "/orphan", "/ping", "/pong"]);
  });

  test("a server that answers every path is no endless site", async (t) => {
    const same = await serve(t, { "*": links("a/", "b/") });
    assert.deepEqual((await same.crawl()).paths, ["/"]);
    const varying = await serve(t, { "*": ({ url }) => url + links("a/") });
    assert.match((await varying.crawl()).stderr, /5 documents; skipped: 1 endless address/);
  });

  test("robots.txt, robots tags and headers, and nofollow", async (t) => {
    const site = await serve(t, {
      "/robots.txt": redirect("/rules"),
      "/rules": typed("text/plain", "User-agent: *\nDisallow: /\n\nUser-agent: swish-spider\nDisallow: /*secret\n"),
      "/": `${links("top-secret", "noindex", "nofollow", "header", "others", "bare")}<a rel=nofollow href=ad>`,
      "/noindex": `<meta name="ROBOTS" content="NOINDEX, follow">${links("behind")}`,
      "/nofollow": `<meta name="swish-spider" content="nofollow">${links("hidden")}`,
      "/header": typed("text/html", links("hidden"), { "x-robots-tag": "none" }),
      "/others": typed("text/html", "others", { "x-robots-tag": "otherbot: noindex" }),
      "/bare": '<meta name="robots" content="nocontents">',
      "*": anyPage,
    });
    const { paths, documents } = await site.crawl();
    assert.deepEqual(paths, ["/", "/nofollow", "/others", "/bare", "/behind"]);
    assert.equal(documents[3]["No-Contents"], "1");
    assert.deepEqual(site.asked("/top-secret"), []);
    assert.equal((await site.crawl(["--ignore-robots"])).paths.length, 10);
    assertFails(await site.spider(["--user-agent", "Stranger/2"]), /barred by robots.txt/);
    assert.equal(site.requests.at(-1).headers["user-agent"], "Stranger/2");
  });

  test("sitemaps and their indexes, named or guessed, gzipped or not", async (t) => {
    const other = await serve(t, {});
    const site = await serve(t, { "/": "home", "/a": "a", "/b?x=1&y=2": "b", "/c": "c" });
    const maps = ["/one.xml", "/two.xml.gz", "/index.xml"].map((path) => site.origin + path);
    Object.assign(site.pages, {
      "/sitemap.xml": typed("text/xml", urlset(`${site.origin}/c`)),
      "/index.xml": typed("text/xml", `<sitemapindex>${locations("sitemap", maps)}</sitemapindex>`),
      "/one.xml": typed("application/xml", urlset(`${site.origin}/a`, `${other.origin}/a`)),
      "/two.xml.gz": typed("application/gzip", gzipSync(urlset(`${site.origin}/b?x=1&amp;y=2`))),
    });
    assert.deepEqual((await site.crawl()).paths, ["/", "/c"]);
    site.pages["/robots.txt"] = typed("text/plain", `Sitemap: ${site.origin}/index.xml\n`);
    assert.deepEqual((await site.crawl()).paths, ["/", "/a", "/b?x=1&y=2"]);
    assert.deepEqual((await site.crawl(["--ignore-sitemaps"])).paths, ["/"]);
    assert.deepEqual(other.requests, []);
  });

  test("depth is the shortest way to a page, and --max-pages is exact", async (t) => {
    const pages = { "/": links("a", "b", "x"), "/a": links("b", "c"), "/b": links("d"), "/c": links("e") };
    const site = await serve(t, { ...pages, "*": anyPage });
    assert.deepEqual((await site.crawl(["--max-depth", "2"])).paths, ["/", "/a", "/b", "/x", "/c", "/d"]);
    const { paths, stderr } = await site.crawl(["--max-pages", "3"]);
    assert.deepEqual(paths, ["/", "/a", "/b"]);
    assert.match(stderr, /limit of 3 pages/);
  });

  test("the link scanner finds what a full HTML parser does", () => {
    const pieces = [
      ...['<a href="one">', "<A title='>' HREF=two>", "<a\nhref = 'a&amp;b&eacute;' href=no>", "<a name=x>", "</a>"],
      ...["<abbr href=no>", "<area href=three/>", "<!--", "-->", "<script>", "</script>", "<style>", "</style>"],
      ...[
        "<p>",
        '<a class="x" href="four" id="y">',
        '<a title="<" href="five">',
        '<a title=">" href="six" href="no">',
        "text é",
        "a < b",
        " ",
        `<img alt="<a href='no'>">`,
        "<img alt='<!--'>",
        '<b title="> <script>">',
      ],
    ];
    const agrees = (parts) => {
      const html = parts.join("");
      const expected = [];
      const onopentag = (name, { href }) => ["a", "area"].includes(name) && href && expected.push(href);
      new Parser({ onopentag }).end(html);
      assert.deepEqual(findLinks(Buffer.from(html), "robot").links, expected);
    };
    fc.assert(fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 12 }), agrees), { seed: 6, numRuns: 2000 });
  });
});
