// Configurations under which the files of `site` are indexed and then searched.
import { gzipSync } from "node:zlib";

const titled = (title, body = "word") => `<html><head><title>${title}</title></head><body>${body}</body></html>`;
const tagged = (name, content, body = "word") =>
  `<html><head><meta name="${name}" content="${content}"></head><body>${body}</body></html>`;
const site = (files) => Object.fromEntries(Object.entries(files).map(([name, body]) => [`site/${name}`, body]));

const BY_PATH = ["-s", "swishdocpath"];
const NAMES = site({
  1: tagged("who", "bob"),
  2: tagged("who", "Cy"),
  3: tagged("who", "annz"),
  4: tagged("who", "anna"),
});
const NOISE = "aeiou xkcd 1998 queueing strengths mp12345 zzzap plain";

/**
 * A search is a query, or a query and flags; it prints the name of each hit, unless it has its own `-x`.
 * With no `expect`, the results must be Swish-e's, and each line of `config` must change those.
 * With one, Swish-e lacks the behaviour, and our first result must differ from that of `given` alone.
 */
export const RESULT_CASES = [
  {
    config: ["IndexContents XML2 .a", "IndexContents HTML* .b", "DefaultContents TXT", "TruncateDocSize 40"],
    given: ["MetaNames tag"],
    files: site(
      Object.fromEntries(["x.a", "x.b", "x.c"].map((name) => [name, `<tag>in<b>side</b></tag>${" ".repeat(30)}late`])),
    ),
    searches: ["tag=side", "tag=inside", "tag", "late"].map((query) => [query, ...BY_PATH]),
  },
  {
    config: ["NoContents .htm .gif", "FileRules title contains secret", "FileRules title regex /^draft/i"],
    given: ["IndexContents HTML2 .htm .html"],
    files: site({
      "a.htm": titled("kept"),
      "b.gif": "word",
      "c.html": titled("a secret"),
      "d.html": titled("Draft"),
      "e.html": titled("e"),
    }),
    searches: ["not nothing", "word", "kept or gif"].map((query) => [query, ...BY_PATH]),
  },
  {
    config: ["IndexOnly .txt", "FileMatch filename is ^b$", "FollowSymLinks yes", "IndexDir more"],
    files: { ...site({ "a.txt": "word", b: "word", c: "word" }), "more/d.txt": "word", far: "word" },
    links: { "site/link.txt": "../far" },
    searches: [["word", ...BY_PATH]],
  },
  {
    config: ["IgnoreLimit 75 3"],
    files: site({ a: "common rare", b: "common pair site", c: "common pair", d: "other" }),
    searches: ["common other", "pair", "site"].map((query) => [query, ...BY_PATH]),
  },
  ...["PropertyNamesCompareCase who", "PropertyNamesIgnoreCase who"].map((line) => ({
    config: [line],
    files: NAMES,
    searches: [
      ["word", "-s", "who"],
      ["word", "-L", "who", "a", "cz", ...BY_PATH],
    ],
  })),
  {
    given: ["PropertyNames who"],
    config: ["PropertyNamesSortKeyLength 3 who"],
    files: NAMES,
    searches: [["word", "-s", "who", "swishdocpath"]],
  },
  {
    config: ["IndexName Orchard", 'IndexDescription "What  grows"', "IndexPointer here", "IndexAdmin The gardener"],
    files: site({ a: "word" }),
    searches: [["word", "-H2"]],
  },
  {
    given: ["MetaNames a b"],
    config: ["MetaNamesRank 10 b"],
    files: site({ 1: tagged("a", "term term"), 2: tagged("b", "term other") }),
    searches: [["a=term or b=term"]],
  },
  {
    config: ["IgnoreTotalWordCountWhenRanking yes"],
    files: site({ long: `word word ${"filler ".repeat(99)}`, short: "word" }),
    searches: [["word"]],
    expect: ["long short"],
  },
  {
    config: ["DefaultCharset koi8-r", "MaxDocumentSize 1K", "StoreText yes"],
    files: site({ a: Buffer.from([0xcd, 0xc9, 0xd2]), big: "мир ".repeat(300) }),
    searches: [["мир", "-x", "%p:<swishsnippet>"]],
    expect: ["a:**мир**"],
  },
  {
    config: ["ConvertDocuments yes"],
    files: site({ "a.txt.gz": gzipSync("packed"), b: "word" }),
    searches: [["packed"]],
    expect: ["a.txt.gz"],
  },
  {
    config: ["PropertyNamesNumeric n", "PropertyNamesDate d"],
    files: site({
      "a.xml": "<r><n>-1.5</n><d>2024-05-31T12:00:00+02:00</d>word</r>",
      "b.xml": "<r><n>-20</n><d>1999-01-02</d>word</r>",
    }),
    searches: [["word", "-s", "n", "-x", '<n>@<d fmt="%ld"> ']],
    expect: ["-20@915235200 -1.5@1717149600"],
  },
  {
    config: ["StoreDescription HTML <body> 4", "IgnoreMetaTags nav", "ImageLinksMetaName images"],
    given: ["IndexContents HTML .old"],
    files: site({
      "a.old": titled("", '<nav>menu</nav>word <img src="sea.png">'),
      b: titled("", "<img src=sea>more text"),
    }),
    searches: [["images=sea not menu", "-x", "%d ", ...BY_PATH]],
    expect: ["word more"],
  },
  {
    config: [
      "SwishSearchOperators UND ODER NICHT",
      "SwishSearchDefaultRule ODER",
      'ResultExtFormatName brief "%c=%p\\n"',
    ],
    files: site({ a: "eins zwei", b: "eins and", c: "drei" }),
    searches: [["zwei drei", "-x", "brief", ...BY_PATH], ["eins und nicht zwei"], ["and"]],
    expect: ["1=a\n2=c", "b", "b"],
  },
  {
    config: ["EnableAltSearchSyntax yes"],
    files: site({ a: "perl faq cgi", b: "faq", c: "perl faq", d: "perl" }),
    searches: [["perl +faq -cgi"]],
    expect: ["c b"],
  },

  // SWISH 1.2
  ...[
    [["IgnoreAllV yes", "IgnoreAllC yes", "IgnoreAllN yes"], "mp12345 plain queueing strengths zzzap"],
    [["IgnoreRowV 4", "IgnoreRowC 4", "IgnoreRowN 4", "IgnoreSame 2"], "1998 plain xkcd"],
  ].map(([config, words]) => ({
    config,
    files: site({ a: NOISE }),
    searches: [[undefined, "-k", "*"]],
    expect: [words],
  })),
  {
    config: ["AsciiEntities yes", "IndexTags yes", "IgnoreWords SwishDefault"],
    files: site({ a: '<p class="cv">Their resum&eacute; was here' }),
    searches: [[undefined, "-k", "*"], ["resumé"]],
    expect: ["class cv p resume", "a"],
  },
  {
    config: ["TitleTopLines 2", "ReplaceRules replace site/ web/ prepend / append .html"],
    files: site({ a: "\n<title>Early</title>word", b: "\n\n<title>Late</title>word" }),
    searches: [["word", "-x", "%p=%t ", ...BY_PATH]],
    expect: ["/web/a.html=Early /web/b.html=b.html"],
  },
  {
    given: ["IndexComments yes"],
    config: ["EmphasizeComments yes", "EmphasizeMetaTags yes"],
    files: site({ a: "<p>one two", b: "<p>two <!-- one -->", c: tagged("keywords", "two", "other") }),
    searches: [["one"], ["two"]],
    expect: ["b a", "c a b"],
  },
  {
    config: ["DefaultRule or", "MaxHits 2"],
    files: site({ a: "one", b: "two", c: "two" }),
    searches: [
      ["one two", ...BY_PATH],
      ["one two", "-m", "all", ...BY_PATH],
    ],
    expect: ["a b", "a b c"],
  },
];
