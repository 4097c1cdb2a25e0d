import assert from "node:assert/strict";
import { test } from "node:test";
import { parserFor, phrases } from "./parse.js";

const parse = parserFor();

const CASES = {
  "inline tags do not split a word": ["un<b>believ</b><span class=x>able</span>", "unbelievable"],
  "blocks end a phrase": ["<p>one two<p>three<div>four</div>five", "one two | three | four | five"],
  "a line break ends a word only": ["one<br>two<img src=x>three", "one two three"],
  "HTML5 elements are known": ["a<mark>b</mark><time>c</time>d<wbr>e<section>f", "abcde | f"],
  "scripts and styles are skipped": ["a <script>if (b<c) '</p>'</SCRIPT > d <style>e{}</style> f", "a d f"],
  "a script may close itself": ['<script src="x"/>shown', "shown"],
  "references are decoded": [
    "caf&eacute; &#x41;&#66; R&amp;D so&shy;ft &copy2 a&b &fjlig;ord",
    "café ab r d soft 2 a b fjord",
  ],
  "an attribute may hold anything": [`<a title="a>b" x='"' y = z>text</a>`, "text"],
  "comments and declarations hold no words": ["<!DOCTYPE html><?php x ?>a<!-- b -->c<![if d]>", "ac"],
  "CDATA is text": ["a <![CDATA[<b> &amp;]]> c", "a b amp c"],
  "a lone < is text": ["1 < 2 <3 </> four", "1 2 3 four"],
  "noindex comments nest": ["a<!--noindex-->b<!-- SwishCommand noindex -->c<!--index-->d<!--index-->e", "a e"],
  "an unspaced run goes across inline tags": ["東<b>京</b>都<p>大", "東京 京都 都 | 大"],
  "a list's last option ends with the list": ["<select><option>a</select>b", "a b"],
  "a huge word is left out": [`a ${"x".repeat(3_000_000)} b`, "a b"],
};

for (const [name, [html, expected]] of Object.entries(CASES)) {
  test(name, () => assert.equal(phrases(parse(html)), expected));
}

test("words carry the structure around them", () => {
  const html = "<title>t</title><meta name=x content=m><body><h1>h <i>hi</i></h2>b e<em>m</em>";
  const words = parse(html).occurrences.filter(({ field }) => field === "swishdefault");
  const structures = Object.fromEntries(words.map(({ word, structure }) => [word, structure]));
  assert.deepEqual(structures, { t: 0x07, m: 0x05, h: 0x29, hi: 0x69, b: 0x09, em: 0x49 });
});

test("the title is tidied, ends with the head, and is not an icon's", () => {
  assert.equal(parse("<title>\n A &amp;\n<b>B</b> </title>").properties.swishtitle, "A & B");
  assert.equal(parse("<head><title>Open</head><body>text").properties.swishtitle, "Open");
  assert.equal(parse("<title>Page</title><svg><title>icon</title></svg>").properties.swishtitle, "Page");
});

test("the body's text is the same whether or not its tags are there", () => {
  const describe = parserFor("StoreDescription HTML <body> 12\nStoreText yes");
  const head = "<title>Title</title><meta name=a content=meta>";
  for (const html of [
    `${head}<p>One  two<p>thr\u{1F600}e four`,
    `${head}<body><p>One  two</p>thr\u{1F600}e four</body>`,
  ]) {
    const { properties, text } = describe(html);
    assert.deepEqual([properties.swishdescription, text], ["One  two thr", "One two\nthr\u{1F600}e four"]);
  }
});

test("a field whose end tag is left out ends with its block", () => {
  const result = parserFor("MetaNames li p")("<ul><li>one<li>two</ul>out<p>in<div>after</div>");
  assert.deepEqual(
    ["li", "p", "swishdefault"].map((field) => phrases(result, field)),
    ["one | two", "in", "out | after"],
  );
});

test("links and comments part no phrase", () => {
  const parseAll = parserFor("MetaNames links\nHTMLLinksMetaName links\nIndexComments yes");
  const result = parseAll('one <a href="far">two</a> <!-- aside --> three');
  assert.deepEqual([phrases(result), phrases(result, "links")], ["one two three | aside", "far"]);
});

test("markup that is never closed is told of, unless -W says not to", () => {
  const html = "seen\n<!-- never closed";
  assert.deepEqual(parse(html).warnings, [
    `In 'doc', "<!-- never closed" on line 2 is never closed, and hides what follows.`,
  ]);
  assert.deepEqual(parserFor("", { warnLevel: 0 })(html).warnings, []);
});

test("a property that is no number is left out with a warning", () => {
  const { properties, warnings } = parserFor("PropertyNamesNumeric a b\nPropertyNamesDate c")(
    '<meta name=a content="-1.5"><meta name=b content=many><meta name=c content="1970-01-02T00:00Z">',
  );
  assert.deepEqual(properties, { a: -1.5, c: 86400 });
  assert.match(warnings.join(), /^In 'doc', the property 'b' is given as "many"/);
});

// At these sizes, quadratic work would not end within the test's lifetime.
test("deep nesting and stray end tags are no burden", () => {
  const parseFields = parserFor("MetaNames div\nPropertyNames div");
  const result = parseFields(`${"<div><b>".repeat(150_000)}deep${"</i>".repeat(150_000)}`);
  assert.deepEqual([phrases(result, "div"), result.properties.div], ["deep", "deep"]);
});

test("with the title and the path as aliases of the default field, each of their words stands there once", () => {
  const parse = parserFor("MetaNameAlias swishdefault swishtitle swishdocpath");
  assert.equal(phrases(parse("<title>My title</title>text")), "my title | text | doc");
});
