import assert from "node:assert/strict";
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { defaultSettings } from "../../dist/src/config/defaults.js";
import { documentTypeOf } from "../../dist/src/config/document-types.js";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { uniteSchemas } from "../../dist/src/config/schema-union.js";
import { needs, projectRoot, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const load = (text) => loadSettings({ text });

function loadFiles(files, names = Object.keys(files).slice(0, 1)) {
  const folder = scratch(files);
  return loadSettings({ files: names.map((name) => join(folder, name)) });
}

test("quotes group only at the start of a word, and backslashes escape only inside them", () => {
  const { programArguments } = load(String.raw`SwishProgParameters "a b" 'c "d"' "e\"f\\" it's g\h "i"j # "k l`);
  assert.deepEqual(programArguments, ["a b", 'c "d"', 'e"f\\', "it's", "g\\h", "i", "j", "#", "k l"]);
});

test("names take any case, lines continue, and a comment may follow a full line", () => {
  const settings = load("  # note\n\nindexdir a \\\n\tb\nINDEXFILE site.index # where it goes\n");
  assert.deepEqual([settings.inputs, settings.indexFile], [["a", "b"], "site.index"]);
});

test("a format keeps its escapes", () => {
  const { namedFormats } = load(String.raw`ResultExtFormatName short "%p\t\"%t\"\n"`).schema.search;
  assert.deepEqual(namedFormats, { short: String.raw`%p\t"%t"\n` });
});

const SAMPLE = 'IndexName "Café"\nIgnoreWords für \\\n  à\n';
for (const [form, bytes] of Object.entries({
  CRLF: SAMPLE.replaceAll("\n", "\r\n"),
  CR: SAMPLE.replaceAll("\n", "\r"),
  "a byte-order mark": `\ufeff${SAMPLE}`,
  "Latin-1": Buffer.from(SAMPLE, "latin1"),
  "UTF-16LE": Buffer.from(`\ufeff${SAMPLE}`, "utf16le"),
  "UTF-16BE": Buffer.from(`\ufeff${SAMPLE}`, "utf16le").swap16(),
  "lines in two encodings": Buffer.concat([Buffer.from(SAMPLE.slice(0, 17)), Buffer.from(SAMPLE.slice(17), "latin1")]),
  "no last line ending": SAMPLE.trimEnd(),
  "spaces after a continuing backslash": SAMPLE.replace("\\\n", "\\ \n"),
})) {
  test(`a file with ${form} reads the same`, () => assert.deepEqual(loadFiles({ "a.conf": bytes }), load(SAMPLE)));
}

test("DefaultCharset also decodes the configuration and its word lists", () => {
  const files = {
    main: Buffer.from("IgnoreWords \xc9\nDefaultCharset KOI8-R\nIgnoreWords File: list\n", "latin1"),
    list: Buffer.from([0xce, 0xc1]),
  };
  assert.deepEqual(loadFiles(files).schema.words.stopWords, ["и", "на"]);
});

test("later files add to lists and replace single values", () => {
  const files = { a: "IndexDir a\nIndexFile a\n", b: "IndexDir b\nIndexFile b\n" };
  const { inputs, indexFile } = loadFiles(files, ["a", "b"]);
  assert.deepEqual([inputs, indexFile], [["a", "b"], "b"]);
});

test("included files and word lists are found beside the file that names them", () => {
  const files = {
    main: "IncludeConfigFile sub/more\n",
    "sub/more": "IgnoreWords File: list\n",
    "sub/list": "# no\nA b\nc",
  };
  assert.deepEqual(loadFiles(files).schema.words.stopWords, ["a", "b", "c"]);
});

test("an error in an included file names that file", () => {
  const files = { main: "\nIncludeConfigFile more\n", more: "IndexDir a \\\n b\nMetaName x\n" };
  assert.throws(() => loadFiles(files), {
    code: "bad-config",
    message: /^Line 3 of \S+more: unknown directive "MetaName"\. Did you mean MetaNames\?$/,
  });
});

test("a file that includes itself is refused", () => {
  assert.throws(() => loadFiles({ a: "IncludeConfigFile b", b: "IncludeConfigFile a" }), /"a" includes itself/);
});

for (const [text, message] of [
  ["IndexFile", /Line 1 .*IndexFile: a value is missing\. Write: IndexFile path/],
  ["IndexFile my index", /put quotes around/],
  ["IndexComments maybe", /"maybe" is neither yes nor no/],
  ["MetaNamesRank 11 a", /from -10 to 10/],
  ["FuzzyIndexingMode Stemming_ger", /Did you mean Stemming_/],
  ["MetaNameAlias a b", /"a" must first be listed in MetaNames/],
  ["MetaNames a b\nMetaNameAlias a b", /Line 2 .*"b" is already in use/],
  ["PropertyNames a\nPropertyNamesNumeric a", /already a string property/],
  ["PropertyNames swishrank", /built in/],
  ["StoreDescription HTML body", /neither a <tag> nor a length/],
  ["IndexContents PDF .pdf", /not a document type/],
  ["DefaultCharset klingon", /not an encoding/],
  ["TranslateCharacters ab c", /same length/],
  ["IgnoreWords File: /no/such/list", /word list "\/no\/such\/list": there is no such file/],
  ["ReplaceRules regex /a/b", /write it as !pattern!replacement!/],
  ["FileRules filename regex /a/x", /may only be i, g and m/],
  ['FileFilter .x cat "%z"', /%z is not one of/],
  ["MaxDocumentSize big", /not a size/],
  ["MinWordLimit 50", /must not be more than MaxWordLimit/],
  ["\0\x01\x02", /not text/],
  ["\u2030SWISH\r\n\x01\0\0\0", /Line 1 .* not text/],
]) {
  test(`${JSON.stringify(text)} is refused`, () => assert.throws(() => load(text), { code: "bad-config", message }));
}

for (const [text, warning] of [
  ["IndexOnly .htm *.html", /IndexOnly: "\*\.html" is taken as the end of a name.* Write \.html$/],
  ["IndexContents HTML* *.php", /Write \.php$/],
  ["NoContents *.gif", /Write \.gif$/],
  ["PropertyNamesMaxLength 5 swishdocpath", /stays whole/],
]) {
  test(`${text} warns that it does not do what it seems to`, () => {
    const warnings = [];
    loadSettings({ text, onWarning: (message) => warnings.push(message) });
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], warning);
  });
}

const EXAMPLES = "/usr/share/doc/swish-e/examples";

test("the example configurations of Debian's swish-e all load", needs(`${EXAMPLES}/conf`, "swish-e"), () => {
  const folder = scratch();
  cpSync(EXAMPLES, folder, { recursive: true, filter: (path) => !/-bin$/.test(path) });
  // The examples leave this list for their reader to write.
  writeFileSync(join(folder, "conf/stopwords/my_stopwords.txt"), "the\n");
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".config"));
  assert.ok(files.length >= 11);
  for (const file of files) assert.notDeepEqual(loadSettings({ files: [join(folder, file)] }), defaultSettings, file);
});

test("a parser is chosen by type, IndexContents, media type, DefaultContents, then suffix", () => {
  const formatOf = (document, text = "") => documentTypeOf(document, load(text).schema.content).format;
  assert.equal(formatOf({ path: "a.x", type: { format: "xml", legacy: false } }, "IndexContents TXT .x"), "xml");
  assert.equal(formatOf({ path: "A.X", mediaType: "text/html" }, "IndexContents TXT .x"), "text");
  assert.equal(formatOf({ path: "a", mediaType: "application/rss+xml" }, "DefaultContents TXT"), "xml");
  assert.equal(formatOf({ path: "a.txt" }, "DefaultContents XML"), "xml");
  const paths = ["a.md", "a.xml", "a.py", "a.page", "http://h/a.py", "http://h/a.txt", "http://example.org"];
  assert.equal(paths.map((path) => formatOf({ path })).join(" "), "text xml text html html text html");
});

test("schemas unite their fields, properties and aliases", () => {
  const a = load("MetaNames x\nPropertyNames p\nIgnoreWords a b\nWordCharacters abc").schema;
  const b = load("MetaNames y x\nMetaNameAlias x z\nPropertyNamesDate q\nIgnoreWords B A\nWordCharacters cba").schema;
  const { fields, properties } = uniteSchemas(a, b);
  assert.equal(fields.map(({ name, aliases }) => [name, ...aliases].join("/")).join(), "swishdefault,x/z,y");
  assert.equal(
    properties
      .slice(4)
      .map(({ name, type }) => `${name}:${type}`)
      .join(),
    "p:string,q:date",
  );
});

for (const line of [
  "FuzzyIndexingMode Soundex",
  "MinWordLimit 2",
  "WordCharacters abc",
  "TranslateCharacters a b",
  "IgnoreWords the",
  "Buzzwords c++",
  "IgnoreRowV 3",
]) {
  test(`schemas that differ by ${line} do not unite`, () => {
    const message = new RegExp(`differ in ${line.split(" ")[0]}:`);
    assert.throws(() => uniteSchemas(defaultSettings.schema, load(line).schema), { code: "rules-differ", message });
  });
}

test("schemas that read a name differently do not unite", () => {
  const unite = (a, b) => () => uniteSchemas(load(a).schema, load(b).schema);
  assert.throws(unite("PropertyNames n", "PropertyNamesNumeric n"), /"n" is a string in one and a number/);
  assert.throws(unite("MetaNames a\nMetaNameAlias a b", "MetaNames b"), /MetaNameAlias/);
});

test("the reference in docs/configuration.md is current", () => {
  const { status, stderr } = run(process.execPath, [join(projectRoot, "scripts/directive-reference.js"), "--check"]);
  assert.equal(status, 0, stderr);
});
