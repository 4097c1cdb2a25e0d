// Configurations under which we and Swish-e must take the same words, phrases and properties from the same documents.
const page = (head, body) => `<html><head>${head}</head><body>${body}</body></html>`;
const meta = (name, content) => `<meta name="${name}" content="${content}">`;

const ARTICLE = page(
  `<title>My title</title>${meta("author", "Ann Lee")}${meta("other", "misc stuff")}`,
  "<h1>Head line</h1> <p>one <b>two</b> un<span>broken</span></p> <p>four <!-- a remark --></p> <p>caf&eacute;</p>",
);
const RECORD =
  '<?xml version="1.0"?><doc><title>xml title</title><person><first>John</first> <last>Doe</last></person>' +
  "<author>Ann Lee</author><other>some long text here</other><other>more <![CDATA[<data>]]></other></doc>";
const LINKED = page(
  "<title>t</title>",
  'a <a href="../x/y.html?q=1">b</a> c <p><img src="beach.png" alt="alt words"></p> <p>d</p>',
);
const PEOPLE = '<xml><person class="student" age="102"/><person greeting="howdy"/><p class="last">Doe</p></xml>';
const PROSE =
  "The C++ and (tcp/ip), www.example.com. 123 1,234.5 a_b -dash- x|y z. It runs, running abcdefghij Smith Schmidt";

const HTML = { HTML: [ARTICLE], HTML2: [ARTICLE] };
const MARKUP = { ...HTML, XML: [RECORD], XML2: [RECORD] };
const TEXT = { TXT: [PROSE], TXT2: [PROSE], HTML2: [page("", PROSE)], XML2: [`<a>${PROSE}</a>`] };

/**
 * Each line of `config` is under test: without it, Swish-e must give something else. `given` has the lines that only
 * set the scene. `bodies` are by parser.
 */
export const WORD_CASES = [
  { config: [], bodies: { ...MARKUP, TXT: [ARTICLE], TXT2: [ARTICLE] } },
  { config: ["MetaNames author person first", "PropertyNames author person other"], bodies: MARKUP },
  { config: ["MetaNames title h1", "PropertyNames h1 title"], bodies: MARKUP },
  { config: ["MetaNames swishtitle swishdocpath"], bodies: { HTML2: [ARTICLE], XML2: [RECORD], TXT: [PROSE] } },
  {
    given: ["MetaNames swishtitle about", "PropertyNames about"],
    config: [
      "MetaNameAlias about author other",
      "MetaNameAlias swishtitle title",
      "PropertyNameAlias about author other",
      "PropertyNameAlias swishtitle title",
    ],
    bodies: { HTML2: [ARTICLE], XML: [RECORD], XML2: [RECORD] },
  },
  {
    given: ["StoreDescription HTML* <body>"],
    config: ["PropertyNameAlias swishdescription author"],
    bodies: { HTML2: [page(meta("author", "Ann Lee"), "the body")] },
  },
  ...["all swishtitle", "all swishdocpath"].map((names) => ({
    given: ["MetaNames all"],
    config: [`MetaNameAlias ${names}`],
    bodies: { HTML2: [ARTICLE], XML2: [RECORD] },
  })),
  { given: ["PropertyNames other"], config: ["ExtractPath other regex !/.*!!"], bodies: { XML2: [RECORD] } },
  ...["head", "body"].map((tag) => ({ config: [`IgnoreMetaTags ${tag}`], bodies: { HTML2: [ARTICLE] } })),
  { given: ["MetaNames author", "PropertyNames other"], config: ["UndefinedMetaTags ignore"], bodies: MARKUP },
  { config: ["UndefinedMetaTags auto"], bodies: MARKUP },
  ...["ignore", "index", "auto"].map((policy) => ({
    given: ["MetaNames person.student.age p.last", "PropertyNames person.greeting"],
    config: [`UndefinedXMLAttributes ${policy}`, "XMLClassAttributes class"],
    bodies: { XML2: [PEOPLE] },
  })),
  {
    given: ["PropertyNames first"],
    config: ["IgnoreMetaTags person h1 other", "IndexComments yes"],
    bodies: { HTML2: [ARTICLE], XML: [`${RECORD}<!-- a remark -->`], XML2: [RECORD] },
  },
  {
    given: ["MetaNames person first last other"],
    config: ["DontBumpPositionOnEndTags first other", "DontBumpPositionOnStartTags last other"],
    bodies: { XML: [RECORD], XML2: [RECORD], HTML: [page(meta("other", "a") + meta("other", "b"), "")] },
  },
  {
    given: ["ReplaceRules prepend http://site.example/"],
    config: [
      "HTMLLinksMetaName links",
      "ImageLinksMetaName images",
      "AbsoluteLinks yes",
      "IndexAltTagMetaName as-text",
    ],
    bodies: { HTML2: [LINKED, page('<base href="http://base.example/dir/i.html">', '<a href="x.html">b</a>')] },
  },
  {
    given: ["MetaNames bar", "PropertyNames bar"],
    config: ["IndexAltTagMetaName bar"],
    bodies: { HTML2: [LINKED] },
  },
  {
    given: ["StoreDescription HTML2 <body>"],
    config: ["obeyRobotsNoIndex yes"],
    bodies: {
      HTML2: [
        page(meta("ROBOTS", "NOINDEX, follow"), "barred"),
        page("", "a <!-- noindex --> b <!-- index --> c <!-- SwishCommand noindex --> d <!-- SwishCommand index --> e"),
      ],
    },
  },
  { config: ["ConvertHTMLEntities no"], bodies: HTML },
  { config: ["MetaNames m"], bodies: { HTML: [page("", 'a <!-- META START NAME="m" --> b c <!-- META END -->')] } },
  {
    config: ["HTML <p>", "HTML2 <p>", "XML <other> 14", "XML2 <other> 14", "TXT 11", "TXT2 11"].map(
      (rule) => `StoreDescription ${rule}`,
    ),
    bodies: { ...MARKUP, TXT: [PROSE], TXT2: [PROSE] },
  },
  {
    given: ["HTML", "HTML2", "XML", "XML2", "TXT", "TXT2"].map((type) => `StoreDescription ${type} <h1> 99`),
    config: ["MetaNames swishdescription"],
    bodies: { ...HTML, XML: ["<h1>a b</h1>"], XML2: ["<h1>a b</h1>"], TXT: ["a b"], TXT2: ["a b"] },
  },
  { config: ["StoreDescription HTML <other>", "StoreDescription HTML2 <other>"], bodies: HTML },
  {
    config: ["PropertyNamesNumeric price", "PropertyNamesDate born", "PropertyNamesMaxLength 5 note"],
    bodies: {
      XML2: ["<r><price> 012 </price><born>1000000000</born><note>abc</note><note>defg</note></r>"],
      HTML2: [page(meta("price", "7") + meta("born", "0") + meta("note", "abcdefg"), "")],
    },
  },
  {
    given: ["PropertyNames kind"],
    config: [
      "ExtractPath kind regex !^web/([^/]+)/HTML.*$!$1!",
      "ExtractPathDefault kind other",
      "ExtractPath rest replace web/0/TXT plain",
      "ReplaceRules replace web/ site/",
      "ReplaceRules remove \\.doc",
      "ReplaceRules prepend /top/",
      "ReplaceRules append ?print",
      "ReplaceRules regex !/([A-Z]+)!/$1-$1!",
    ],
    bodies: { HTML2: [ARTICLE], TXT: ["word"] },
  },
  {
    config: [
      "WordCharacters .-_+abcdefghijklmnopqrstuvwxyz0123456789",
      "IgnoreFirstChar -(",
      "IgnoreLastChar .-,)",
      "Buzzwords C++ TCP/IP",
      "IgnoreNumberChars 0123456789.",
    ],
    bodies: TEXT,
  },
  { config: ["BeginCharacters acrs", "EndCharacters cdghs"], bodies: TEXT },
  { config: ["MinWordLimit 3", "MaxWordLimit 7", "IgnoreWords the", "IgnoreWords File: list"], bodies: TEXT },
  { config: ["BumpPositionCounterCharacters |", "TranslateCharacters _w qv"], bodies: TEXT },
  { config: ["TranslateCharacters :ascii7:", "IncludeConfigFile included"], bodies: HTML },
  { config: ["UseWords smith running", "UseWords File: list"], bodies: { TXT: ["Smith and Jones, running"] } },
  { config: ["UseStemming yes"], bodies: TEXT },
  { config: ["UseSoundex yes"], bodies: TEXT },
  { config: ["FuzzyIndexingMode DoubleMetaphone"], bodies: TEXT },
];

export const CASE_FILES = { list: "# A comment\nand example\n", included: "MetaNames author\n" };
