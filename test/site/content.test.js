import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { DomUtils, parseDocument } from "htmlparser2";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { parserFor, phrases } from "../parsing/parse.js";
import { fuzzing } from "../support/fuzz.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const parse = parserFor("MainContent yes\nStoreText yes\nMetaNames robots");
const wordsOf = (html, parser = parse) => phrases(parser(html)).replaceAll("| ", "");
const LINKS = '<a href="a">one</a> <a href="b">two</a>';

const CASES = {
  "navigation and footers": ["<nav>menu</nav>text<footer>legal</footer><div id=footer>more</div>", "text"],
  "templates and noscript": ["<template><p>form</template><noscript>enable</noscript>text", "text"],
  "all but main": ["<title>top</title><p>banner<div role=main>text</div>after<main>too</main>", "top text too"],
  "nothing around an empty main": ["<main></main><p>text", "text"],
  "Pagefind's marks": ["<main>out<div data-pagefind-body>in<b data-pagefind-ignore>no</b></div></main>", "in"],
  "a menu that is mostly links": [`<ul class="sidebar"><li>${LINKS}</ul><p>${LINKS}`, "one two"],
  "an alphabetical index": [`<h1>index</h1><div class="indexdiv"><h3>o</h3>${LINKS}</div>`, "index"],
  "no menu that is prose": ['<div class="menu">soup of the day</div>', "soup of the day"],
  "no wrapper of the main heading": [`<div class="nav-content"><h1>a</h1>${LINKS}</div>`, "a one two"],
  "no section about footers": ['<div id="footer"><h2>footers</h2>text</div>', "footers text"],
  "technical meta tags": ['<meta name=viewport content=wide><meta name="description" content="text">', "text"],
  permalinks: ['<h2>tides<a class="headerlink" href="#t">link</a></h2><h2>moon<a href="#m">#</a>', "tides moon"],
  "no permalink that is the heading": ['<h2><a class="header-anchor" href="#t">tides</a></h2>', "tides"],
  "line numbers": ['<pre class="line-numbers"><span class="linenos">1</span><span>go</span></pre>', "go"],
  "the glue of footnote marks": ['bay<sup>3</sup> cove<a href="#n">4</a> 1<sup>st</sup>', "bay 3 cove 4 1st"],
  "the glue after marks": [
    '<sup>1</sup>bay<span class=footnote>2</span> <a href="#L3">3</a>import',
    "1 bay 2 3 import",
  ],
  "the glue of a worded permalink": ['<h2>Install<a href="#i">link</a></h2>', "install link"],
  "what stands in for a frame": ["<iframe src=x>unsupported</iframe>text", "text"],
  "the glue of buttons and links": ["<button>a</button><button>b</button><a href=c>c</a><a href=d>d</a>", "a b c d"],
  "no glue of emphasis": ["un<b>believ</b>able H<sub>2</sub>O", "unbelievable h2o"],
};

for (const [name, [html, expected]] of Object.entries(CASES)) {
  test(`MainContent leaves out ${name}`, () => assert.equal(wordsOf(html), expected));
}

test("ruby does not cut a run, and its reading is found too", () => {
  const { text, occurrences } = parse("<ruby>漁<rp>(</rp><rt>ぎょ</rt><rp>)</rp></ruby><ruby>船<rt>せん</ruby>");
  assert.equal(text, "漁船");
  for (const wanted of ["漁船", "ぎょ", "せん"]) assert.ok(occurrences.some(({ word }) => word === wanted));
});

test("a technical meta tag that is a field stays", () => {
  assert.equal(phrases(parse('<meta name="robots" content="all">'), "robots"), "all");
});

test("a redirect stub is left out, and a page that refreshes or says more is not", () => {
  const refresh = (content) => `<meta http-equiv="Refresh" content="${content}">`;
  assert.equal(parse(`${refresh("0; url=b.html")}Redirecting`).outcome, "redirect");
  assert.equal(parse(`${refresh("30")}Scores`).outcome, 1);
  assert.equal(parse(`${refresh("5; url=b.html")}${"word ".repeat(200)}`).outcome, 200);
});

test("a site's styles and scripts are left out and counted, but not other source code", () => {
  const names = ["a.html", "a.css", "_static/tools.js", "jquery.min.js", "searchindex.js", "src/tides.js"];
  const cwd = scratch(Object.fromEntries(names.map((name) => [`site/${name}`, "harbour"])));
  const { added, skipped } = JSON.parse(swishStream(["-i", "site", "--preset", "site", "--json"], { cwd }).stdout);
  assert.deepEqual([added, skipped.barred], [2, 4]);
});

test("an update whose configuration lacks the index's preset names the cure", () => {
  const cwd = scratch({ "site/a.html": "harbour", conf: "IndexDir site\n" });
  swishStream(["-c", "conf", "--preset", "site"], { cwd });
  assert.match(swishStream(["-c", "conf", "--sync"], { cwd }).stdout, /^err: .*Add the line "Preset site"/m);
});

test("front matter gives the title and declared properties, and no other word", () => {
  const parser = parserFor("MainContent yes\nPropertyNames author");
  for (const head of [
    '---\r\nlayout: splash\r\ntitle: "Berths"\r\nauthor: Ann\r\n---\r\n',
    '+++\ntitle = "Berths"\nauthor = "Ann"\n+++\n',
  ]) {
    const parsed = parser(`${head}Pontoon`, "text");
    assert.equal(phrases(parsed), "pontoon | berths");
    assert.deepEqual(parsed.properties, { swishtitle: "Berths", author: "Ann" });
  }
  assert.equal(phrases(parser("---\nJust a rule\n---\n", "text")), "just a rule");
});

test("selectors choose by tag, class, id, attribute, descendant and child", () => {
  const parser = parserFor(`IndexSelector #text, footer
IgnoreSelector div.ad p, [lang|="de"]
IgnoreSelector "ul > b" ".x.y"
MainContent yes`);
  const html = `<main>out</main><div id=text><div class="big ad">a<i><p>no<p>no</i></div><p lang=de-AT>no<p>b
    <ul><b>no</b><li><b>c</b></ul><i class=x>d</i> <i class="y x">no</i></div><footer>e</footer>`;
  assert.equal(wordsOf(html, parser), "a b c d e");
  assert.equal(wordsOf("<p>a page without them", parser), "a page without them");
});

test("a selector that cannot work is refused, and one in IgnoreMetaTags is told of", () => {
  for (const selector of ["a:hover", "a + b", "a[", "a >"]) {
    assert.throws(() => loadSettings({ text: `IgnoreSelector ${selector}` }), /Line 1 .*cannot be used as a selector/);
  }
  const warnings = [];
  loadSettings({ text: "IgnoreMetaTags person.first div.menu", onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /write: IgnoreSelector div\.menu/);
});

test("selectors leave the words that a document tree leaves", () => {
  const parser = parserFor("IgnoreSelector .a .b, section > [title='>']");
  const { html } = fc.letrec((tie) => ({
    html: fc
      .array(
        fc.oneof(
          { maxDepth: 4 },
          fc.nat(99).map((n) => ` w${n} `),
          fc.constantFrom("<br>", "<!-- <div class=a> -->", "<script>'<div class=a>'</script>"),
          tie("element"),
          tie("element"),
        ),
        { maxLength: 4 },
      )
      .map((parts) => parts.join("")),
    element: fc
      .tuple(
        fc.constantFrom("div", "SECTION", "span", "x-y"),
        fc.constantFrom("", " class=a", ' CLASS = "b a"', " class='b'", ' title=">"'),
        tie("html"),
      )
      .map(([name, attributes, content]) => `<${name}${attributes}>${content}</${name}>`),
  }));
  const hasClass = (node, name) => node.attribs?.class?.split(" ").includes(name);
  const isInside = ({ parent }) => parent && (hasClass(parent, "a") || isInside(parent));
  const isIgnored = (node) =>
    (hasClass(node, "b") && isInside(node)) || (node.attribs.title && node.parent.name === "section");
  const same = (body) => {
    const tree = parseDocument(body);
    for (const node of DomUtils.findAll(isIgnored, tree.children)) DomUtils.removeElement(node);
    assert.equal(wordsOf(body, parser), (DomUtils.textContent(tree).match(/w\d+/g) ?? []).join(" "));
  };
  fc.assert(fc.property(html, same), fuzzing(300));
});

test("on any markup, finding sections changes no word and no text", () => {
  const [plain, sectioned] = ["", "StoreSections yes"].map((line) => parserFor(`StoreText yes\n${line}`));
  const pieces = `word ¦ 東京 ¦<h1>¦</h1>¦<h2 id=a>¦</h2>¦<dl>¦</dl>¦<dt id="b">¦<dd>¦<div id="page=1">¦</div>¦<p>¦<a name=c>¦<¦>¦"¦<!--¦-->¦<a ¦<script>¦</script>¦<title>¦</title>¦&amp;`;
  const markup = fc.array(fc.constantFrom(...pieces.split("¦")), { maxLength: 30, size: "max" });
  const same = (parts) => {
    const [expected, actual] = [plain, sectioned].map((parser) => parser(parts.join("")));
    assert.deepEqual(actual.occurrences, expected.occurrences);
    assert.equal(actual.text.replace(/\s/g, ""), expected.text.replace(/\s/g, ""));
    assert.equal(actual.text.split("\f").length - 1, actual.properties.swishsections?.split("\n").length ?? 0);
  };
  fc.assert(fc.property(markup, same), fuzzing(500));
});

test("a file's name is searched, and a front page goes by its folder's", () => {
  const cwd = scratch({
    "site/tide-tables.html": "a",
    "site/tide/index.html": "b",
    "site/c.html": "c",
    conf: "IndexFileNames yes",
  });
  swishStream(["-i", "site", "-c", "conf"], { cwd });
  const found = (word) => swishStream(["-w", word, "-H0", "-x", "%p ", "-s", "swishdocpath"], { cwd }).stdout;
  assert.equal(found("tide"), "site/tide-tables.html site/tide/index.html ");
  assert.doesNotMatch(found("html or site or index"), /html/);
});

test("a property with a length keeps that many characters, however many pieces come", () => {
  const pieces = fc.array(fc.constantFrom("a", "bc", "😀", "d e", ""), { maxLength: 12 });
  for (const length of [1, 4, 9]) {
    const parser = parserFor(`StoreDescription HTML* <p> ${length}`);
    const same = (texts) => {
      const expected = [...texts.filter(Boolean).join(" ")].slice(0, length).join("").trimEnd();
      assert.equal(parser(texts.map((text) => `<p>${text}</p>`).join("")).properties.swishdescription ?? "", expected);
    };
    fc.assert(fc.property(pieces, same), fuzzing(100));
  }
});

// In quadratic time each of these takes many minutes, and in linear time well under a second.
test("no setting's cost grows faster than its input", { timeout: 120_000 }, () => {
  const attributes = Array.from({ length: 10_000 }, (_, number) => `b${number}="c"`).join(" ");
  const inputs = [
    ["StoreDescription HTML* <p> 300000", "<p>ab</p>".repeat(200_000)],
    ["TitleTopLines 5", `${" ".repeat(5e6)}${"<title>a</title>".repeat(20_000)}`],
    ["PropertyNamesNumeric x", `<x>${"1".repeat(1e6)}x</x>`],
    [
      "HTMLLinksMetaName l\nAbsoluteLinks yes",
      `<base href="http://a/${"b".repeat(5e6)}/">${"<a href=c>d</a>".repeat(2000)}`,
    ],
    ["UndefinedXMLAttributes index", `<${"a".repeat(1e5)} ${attributes}>`, "xml"],
  ];
  for (const [configuration, body, format] of inputs)
    assert.equal(typeof parserFor(configuration)(body, format).outcome, "number");
});
