// The directives that govern a run, and not what it finds.
import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { needs, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";

function indexed(config, files, { program = swishStream, flags = [], input } = {}) {
  const cwd = scratch({ ...files, conf: `${config}\n` });
  if (input) flags.push("-S", "prog", "-i", "stdin");
  const { status, stdout } = program(["-c", "conf", ...flags], { cwd, input });
  const search = (...args) => program(args, { cwd }).stdout;
  return { cwd, status, stdout, search };
}

test("IndexFile and IndexReport", needs("swish-e"), () => {
  const files = { "site/a.html": "<title>two words</title>", "site/in/b.txt": "one" };
  const kept = /^(Indexing|Checking dir "site"|\d+ files indexed| {2}\S+ - Using).*/gm;
  for (const level of [0, 1, 2, 3]) {
    const config = `IndexDir site\nIndexFile named\nIndexReport ${level}\nDefaultContents HTML2`;
    const [ours, theirs] = [swishStream, swishE].map((program) => indexed(config, files, { program }));
    assert.deepEqual(ours.stdout.match(kept), theirs.stdout.match(kept));
    assert.ok(existsSync(join(ours.cwd, "named")));
  }
});

test("ParserWarnLevel, which -W overrides", () => {
  const warnings = (level, ...flags) =>
    indexed(`IndexDir a.xml\nParserWarnLevel ${level}`, { "a.xml": "<a><b>&nope;</a>" }, { flags }).stdout.match(
      /^Warning/gm,
    );
  assert.deepEqual([warnings(0), warnings(1).length, warnings(0, "-W3").length], [null, 1, 2]);
});

test("UndefinedMetaTags error and UndefinedXMLAttributes error stop the run", needs("swish-e"), () => {
  const files = { "a.html": '<meta name="who" content="Ann">', "a.xml": '<a b="c">d</a>' };
  for (const [config, name] of [
    ["IndexDir a.html\nUndefinedMetaTags error", "who"],
    ["IndexDir a.xml\nDefaultContents XML2\nUndefinedXMLAttributes error", "a.b"],
  ]) {
    for (const program of [swishStream, swishE]) {
      const { status, stdout } = indexed(config, files, { program });
      assert.equal(status, 1);
      assert.match(stdout, new RegExp(`^err: .*name '${name}' in file 'a\\.\\w+', not listed as a MetaNames`, "m"));
    }
  }
});

test("FileRules title and TruncateDocSize work on a stream too", () => {
  const input = progStream(
    ["secret", "open"].map((path) => ({ path, body: `<title>${path}</title> early      late` })),
  );
  const { search } = indexed("FileRules title is secret\nTruncateDocSize 28", {}, { input });
  assert.equal(search("-w", "early not late", "-H0", "-x", "%p"), "open");
});

test("SwishProgParameters", () => {
  const cwd = scratch({
    conf: "SwishProgParameters first",
    p: '#!/bin/sh\nprintf "Path-Name: $1\\nContent-Length: 1\\n\\na"',
  });
  chmodSync(join(cwd, "p"), 0o755);
  swishStream(["-c", "conf", "-S", "prog", "-i", "./p"], { cwd });
  assert.equal(swishStream(["-w", "a", "-H0", "-x", "%p"], { cwd }).stdout, "first");
});

test("PropCompressionLevel", () => {
  const files = { "a.txt": "word ".repeat(20_000) };
  const [stored, packed] = [0, 9].map((level) => {
    const { cwd, search } = indexed(`IndexDir a.txt\nStoreDescription TXT 99999\nPropCompressionLevel ${level}`, files);
    assert.equal(search("-w", "word", "-H0", "-x", "%d"), files["a.txt"].trim());
    return statSync(join(cwd, "index.swish-e")).size;
  });
  assert.ok(stored > packed + 90_000);
});

test("PropertyNamesNoStripChars keeps line breaks for --json", () => {
  const { search } = indexed("IndexDir a.xml\nPropertyNamesNoStripChars raw\nPropertyNames tidy", {
    "a.xml": "<r><raw>a\n\tb</raw><tidy>a\n\tb</tidy></r>",
  });
  const { raw, tidy } = JSON.parse(search("-w", "a", "--json")).hits[0].properties;
  assert.deepEqual([raw, tidy], ["a\n\tb", "a b"]);
});

test("the parser HTML takes properties from meta tags, and not from elements", () => {
  const page = '<meta name="who" content="Ann"><meta name="who" content="Zoe\u0308"><who>word</who>';
  const { search } = indexed("IndexDir a\nDefaultContents HTML\nPropertyNames who", { a: page });
  assert.equal(search("-w", "word", "-H0", "-x", "<who>"), "Ann Zo\u00eb");
});

test("DocUrl", () => {
  const { search } = indexed('IndexDir a\nDocUrl "https://site.example/help"', { a: "word" });
  assert.match(search("-T", "index_header"), /^# DocUrl: https:\/\/site\.example\/help$/m);
});

test("CompressPositions, FileInfoCompression, PreSortedIndex and SpiderDirectory change nothing", () => {
  const input = progStream(["b", "a"].map((path) => ({ path, body: `<title>${path}</title>word` })));
  const inert = "CompressPositions yes\nFileInfoCompression yes\nPreSortedIndex\nSpiderDirectory /nowhere";
  const [plain, tuned] = ["", inert].map((config) =>
    indexed(config, {}, { input })
      .search("-D")
      .replace(/Indexed on.*/, ""),
  );
  assert.match(plain, /Meta:1 a Freq/);
  assert.equal(tuned, plain);
});

const EXAMPLES = "/usr/share/doc/swish-e/examples/conf";

test("Debian's fourth example configuration gives Swish-e's hits", needs(EXAMPLES, "swish-e"), () => {
  const config = readFileSync(`${EXAMPLES}/example4.config`, "latin1");
  const files = {
    "site/a.html": '<title>Meta</title><meta name="author" content="Ann Lee">word',
    "site/b.txt": "the word.",
    "stopwords/my_stopwords.txt": "the",
  };
  const [ours, theirs] = [swishStream, swishE].map((program) => {
    const { search } = indexed(config, files, { program, flags: ["-i", "site", "-f", "index.swish-e"] });
    return search("-w", "the word", "-s", "swishdocpath", "-H0", "-x", "%p %t %l\n");
  });
  assert.match(theirs, /a\.html/);
  assert.equal(ours, theirs);
});
