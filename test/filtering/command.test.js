import assert from "node:assert/strict";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { gzipSync } from "node:zlib";
import { hits } from "../support/producers.js";
import { needs, projectRoot, run, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import { mailbox, message, tar } from "./builders.js";
import { convert, fixture, fixtures } from "./stage.js";

const tools = { skip: needs("pdftotext", "poppler-utils").skip || needs("catdoc").skip };
const toolsAndSwishE = { skip: tools.skip || needs("swish-e").skip };

function site(files, scripts = {}) {
  const bodies = Object.entries(scripts).map(([name, script]) => [name, `#!/bin/sh\n${script}\n`]);
  const folder = scratch({ ...files, ...Object.fromEntries(bodies) });
  for (const name of Object.keys(scripts)) chmodSync(join(folder, name), 0o755);
  return folder;
}

function index(cwd, args, { program = swishStream, input } = {}) {
  const result = program(["-f", "index", ...args], { cwd, input });
  assert.equal(result.status, 0, result.stdout + result.stderr);
  return result;
}

test("rules are chosen, and options split and filled in, as Swish-e does", needs("swish-e"), () => {
  const configuration = [
    "FileFilterMatch bin/show 'early %F' /first/",
    "FileFilter .Opt bin/show \"'%p' %P %f %F %d %D 100%% -o%f 'two words'\"",
    "FileFilter .opt bin/show shadowed",
    "FilterDir bin",
    "FileFilter .plain show",
    "FileFilter .name show named",
    "FilterDir .",
    "FileFilter .here here",
    "FileFilterMatch bin/show late not /[.]/",
    "NoContents .name",
    "ReplaceRules replace docs/ site/",
  ].join("\n");
  const names = ["first.opt", "sub/a b.OPT", "it's $(x) %f.opt", "b.plain", "c.name", "d.here", "bare", "raw.html"];
  const files = {
    "swish.conf": `${configuration}\n`,
    ...Object.fromEntries(names.map((name) => [`docs/${name}`, "raw"])),
  };
  const show = `printf '<title>common '; printf '[%s]' "$@"; echo '</title>filtered'`;
  const [ours, theirs] = [swishStream, swishE].map((program) => {
    const folder = site(files, { "bin/show": show, here: show });
    index(folder, ["-c", "swish.conf", "-i", "docs"], { program });
    return ["common", "filtered", "raw"].map((word) => hits(folder, word, { program, format: "%p|%t|%l" }));
  });
  assert.deepEqual(ours, theirs);
  assert.deepEqual(
    ours.map((hits) => hits.length),
    [7, 6, 1],
  );
});

test("pdftotext, catdoc and gzip filter files and streams, as under Swish-e", toolsAndSwishE, () => {
  const documents = {
    "docs/a.pdf": fixture("text.pdf"),
    "docs/b.doc": fixture("text.doc"),
    "docs/c.html.gz": gzipSync("<title>packed</title>unbelievable"),
  };
  const configuration = `FileFilter .pdf pdftotext "%p -"\nFileFilter .doc catdoc "-dutf-8 %p"
    FileFilter .html.gz gzip "-dc %p"\nIndexContents TXT .pdf .doc\n`;
  const input = progStream(Object.entries(documents).map(([path, body]) => ({ path, body })));
  for (const program of [swishStream, swishE]) {
    for (const source of [
      ["-i", "docs"],
      ["-S", "prog", "-i", "stdin"],
    ]) {
      const folder = site({ ...documents, "swish.conf": configuration });
      index(folder, ["-c", "swish.conf", ...source], { program, input });
      assert.deepEqual(hits(folder, "unbelievable", { program }), Object.keys(documents));
      assert.deepEqual(hits(folder, "barnacle chips", { program }), ["docs/a.pdf", "docs/b.doc"]);
    }
  }
});

test("filters overlap, and the later of two equal paths stands though it finishes first", () => {
  const script = `if grep -q early "$1"; then until [ -e done ]; do sleep 0.1; done; else touch done; fi; cat "$1"`;
  const folder = site({ "swish.conf": "FileFilter .x ./filter\nFilterTimeout 60\n" }, { filter: script });
  const input = progStream([
    { path: "a.x", body: "early" },
    { path: "a.x", body: "late" },
  ]);
  index(folder, ["-c", "swish.conf", "--strict", "-S", "prog", "-i", "stdin"], { input });
  assert.deepEqual([hits(folder, "late"), hits(folder, "early")], [["a.x"], []]);
});

test("a filter's output may be in any encoding, whatever the raw body's was", () => {
  const folder = site({ "swish.conf": "FileFilter .x ./filter\n" }, { filter: "printf 'caf\\351'" });
  const input = progStream([{ path: "a.x", body: "raw", headers: { Charset: "koi8-r" } }]);
  index(folder, ["-c", "swish.conf", "-S", "prog", "-i", "stdin"], { input });
  assert.deepEqual(hits(folder, "café"), ["a.x"]);
});

test("a failure costs one document, or under --strict the run", () => {
  const names = ["good.html", "bad.x", "one.y", "two.y", "three.y"];
  const files = Object.fromEntries(names.map((name) => [`docs/${name}`, "word"]));
  const configuration = "FileFilter .x ./fail\nFileFilter .y no-such-filter\n";
  const folder = site({ ...files, "swish.conf": configuration }, { fail: "echo word; echo no xref >&2; exit 3" });
  const { stdout } = index(folder, ["-c", "swish.conf", "-i", "docs"]);
  assert.match(stdout, /docs\/bad\.x.*status 3.*no xref/);
  assert.equal(stdout.match(/no-such-filter/g).length, 1);
  assert.match(stdout, /^Failed: 4\b/m);
  assert.deepEqual(hits(folder, "word"), ["docs/good.html"]);

  const before = readFileSync(join(folder, "index"));
  // Filters overlap, so of several failures any might come first.
  const inputs = ["docs/good.html", "docs/bad.x"];
  const strict = swishStream(["-c", "swish.conf", "-f", "index", "-i", ...inputs, "--strict"], { cwd: folder });
  assert.equal(strict.status, 1);
  assert.match(strict.stdout, /^err: .*docs\/bad\.x/m);
  assert.deepEqual(readFileSync(join(folder, "index")), before);
});

test("--convert needs no configuration", tools, () => {
  const names = ["sheet.xls", "sheet.xlsx", "slides.odp", "slides.ppt.gz", "text.docx", "text.epub", "text.pdf"];
  const files = Object.fromEntries([...names, "locked.docx"].map((name) => [`-docs/${name}`, fixture(name)]));
  const folder = site({ ...files, "swish.conf": "IndexDir -docs\n", "-docs/noise.bin.gz": gzipSync("\x01\x02 tides") });
  const { stdout } = index(folder, ["--convert", "-c", "swish.conf"]);
  assert.match(stdout.match(/^Warning: .*/gm).join("\n"), /^.*locked\.docx: it is encrypted.*$/);
  const expected = names.map((name) => `-docs/${name}|Tides & <Приливы> "潮"`);
  for (const query of ["tides", "hafenbüro", "unbelievable привет θάλασσα 東京"]) {
    assert.deepEqual(hits(folder, query, { format: "%p|%t" }), expected, query);
  }
});

test("each converter is a program", tools, async () => {
  const inputs = { pdf2html: "text.pdf", office2html: "text.docx", epub2html: "text.epub", gunzip: "slides.ppt.gz" };
  const { bin } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
  for (const [name, file] of Object.entries(inputs)) {
    const { text } = await convert(file, fixture(file));
    const printed = run(join(projectRoot, `filters/${name}.ts`), [file, "http://h/get"], { cwd: fixtures });
    assert.deepEqual(printed, { status: 0, stdout: text, stderr: "" });
    assert.match(run(join(projectRoot, bin[`swish-${name}`]), ["--help"]).stdout, new RegExp(`^Usage: swish-${name}`));
  }
  const program = join(projectRoot, "filters/office2html.ts");
  const locked = run(program, ["locked.odt"], { cwd: fixtures });
  assert.deepEqual([locked.status, locked.stdout], [1, ""]);
  assert.match(locked.stderr, /^swish-office2html: locked\.odt: it is encrypted.*\n$/);
  assert.equal(run(program, []).status, 2);
});

test("the programs for mail, archives and text formats print one page each", () => {
  const cwd = scratch({
    mail2html: mailbox([message("One", "ebb"), message("Two", "flood")]),
    archive2html: tar({ "a.txt": "ebb", "b.rtf": "{\\rtf1 flood}" }),
    text2html: '{"ebb": "flood"}',
  });
  for (const name of ["mail2html", "archive2html", "text2html"]) {
    const { status, stdout } = run(join(projectRoot, `filters/${name}.ts`), [name], { cwd });
    assert.equal(status, 0);
    assert.match(stdout, /^<!DOCTYPE html>.*<p>ebb<\/p>.*<p>flood<\/p>/s);
  }
});

test("a converter serves as a FileFilter, for Swish-e too", needs("swish-e"), () => {
  const configuration = `FileFilter .docx ${projectRoot}/filters/office2html.ts\nMetaNames author\n`;
  for (const program of [swishStream, swishE]) {
    const folder = site({ "swish.conf": configuration });
    const input = progStream([{ path: "a.docx", body: fixture("text.docx") }]);
    index(folder, ["-c", "swish.conf", "-S", "prog", "-i", "stdin"], { program, input });
    assert.deepEqual(hits(folder, "barnacle author=hafenb*", { program }), ["a.docx"]);
  }
});
