import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { needs, projectRoot, run, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { pdf } from "./builders.js";
import { blocksIn, convert, fixture, headOf } from "./stage.js";

const poppler = needs("pdftotext", "poppler-utils");
const tesseract = poppler.skip ? poppler : needs("tesseract", "tesseract-ocr");

/** A picture of a line of text, as a PGM file unless `format` says otherwise. */
function scanOf(text, ...format) {
  const cwd = scratch({ "line.pdf": pdf([{ text }]) });
  run("pdftoppm", ["-r", "200", "-gray", "-singlefile", ...format, "line.pdf", "scan"], { cwd });
  return run(
    "cat",
    readdirSync(cwd).filter((name) => name.startsWith("scan")),
    { cwd, encoding: "buffer" },
  ).stdout;
}

function found(cwd, query) {
  return swishStream(["-H0", "-x", "%p\n", "-s", "swishdocpath", "-w", query], { cwd })
    .stdout.split("\n")
    .filter(Boolean);
}

test("notes and attached files are read, also from compressed objects", poppler, async () => {
  for (const packed of [false, true]) {
    const file = pdf([{ text: "first" }, { text: "second", note: "sticky" }], { packed });
    assert.deepEqual(await blocksIn("a.pdf", file), ["first", "second", "sticky"]);
  }
  const blocks = await blocksIn("a.pdf", pdf([{ text: "cover" }], { attached: { "log.doc": fixture("text.doc") } }));
  assert.deepEqual([...blocks.slice(0, 2), blocks.includes("barnacle")], ["cover", "log.doc", true]);
});

test("each page is a section, and a word that is cut by a page's end stays on the first", poppler, async () => {
  const { text } = await convert("a.pdf", pdf([{ text: "the break-" }, { text: "water holds" }]));
  assert.match(text, /<div id="page=1">\n<p>the break-water<\/p>\n<\/div>\n<div id="page=2">\n<p>holds<\/p>/);
});

test("the file's name stands in for a placeholder title", poppler, async () => {
  const titleOf = async (title) =>
    headOf((await convert("d/Tide guide.pdf", pdf([{ text: "x" }], { title }))).text).title;
  for (const title of [
    "untitled",
    "Untitled-1",
    "Microsoft Word - Document7",
    "PowerPoint Presentation",
    "draft3.dvi",
  ]) {
    assert.equal(await titleOf(title), "Tide guide.pdf", title);
  }
  for (const title of ["Untitled Goose", "Documenting Tides"]) assert.equal(await titleOf(title), title);
});

test("scans are reported without --ocr, and read with it, but only where a page has no text", tesseract, () => {
  const picture = scanOf("Spring tide today");
  const cwd = scratch({
    "d/scan.pdf": pdf([{ picture }]),
    "d/mixed.pdf": pdf([{ text: "typed words" }, { picture }]),
    "d/blank page.pdf": pdf([{ text: "typed words" }, {}]),
    "d/a.png": scanOf("Spring tide today", "-png"),
    "d/a.jpg": scanOf("Spring tide today", "-jpeg"),
    "d/a.tif": scanOf("Spring tide today", "-tiff"),
  });
  const { stdout } = swishStream(["--convert", "-i", "d"], { cwd });
  assert.match(stdout, /'d\/scan.pdf': it has no text; --ocr reads scans/);
  assert.match(stdout, /'d\/mixed.pdf': it has 1 page with a picture and no text/);
  assert.doesNotMatch(stdout, /blank page/);
  assert.match(
    stdout,
    /Skipped as having no text: 1 .jpg, 1 .png, 1 .tif.\nIncomplete: 1 with no text, 1 with a part unread/,
  );

  // The update reads every file again, since the rules have changed.
  const summary = JSON.parse(swishStream(["--ocr", "-u", "-i", "d", "--json"], { cwd }).stdout);
  assert.deepEqual([summary.incomplete, summary.skipped.binary], [{ noText: 0, partUnread: 0 }, 0]);
  assert.deepEqual(found(cwd, '"spring tide today"'), ["d/a.jpg", "d/a.png", "d/a.tif", "d/mixed.pdf", "d/scan.pdf"]);
  const program = join(projectRoot, "dist/bundle/filters/ocr2html.cjs");
  assert.match(run(process.execPath, [program, "d/a.png"], { cwd }).stdout, /<p>Spring tide today<\/p>/);
});

test("OCR in a language that is not installed stops the run at once", tesseract, () => {
  const cwd = scratch({ "d/a.txt": "text", conf: "OCR eng xyz_old" });
  for (const flags of [
    ["--ocr-languages", "eng+xyz_old"],
    ["-c", "conf"],
  ]) {
    const { status, stdout, stderr } = swishStream([...flags, "-i", "d"], { cwd });
    assert.equal(status, 1);
    assert.match(stdout + stderr, /no language 'xyz_old'. Install the tesseract-ocr-xyz-old package/);
  }
});

test("the filter cache spares a conversion, and keeps its warning", poppler, () => {
  const wrapper = `#!/bin/sh\necho >> calls\nPATH="${process.env.PATH}" exec pdftotext "$@"\n`;
  const cwd = scratch({ "d/empty.pdf": pdf([{}]), "bin/pdftotext": wrapper });
  run("chmod", ["+x", "bin/pdftotext"], { cwd });
  const env = { ...process.env, PATH: `${cwd}/bin:${process.env.PATH}` };
  for (const _run of [1, 2]) {
    assert.match(
      swishStream(["--convert", "--filter-cache", "cache", "-i", "d"], { cwd, env }).stdout,
      /it has no text/,
    );
  }
  assert.equal(run("cat", ["calls"], { cwd }).stdout, "\n");
});

test("doctor says what each format needs, and what is missing", tesseract, () => {
  const { formats, ocrLanguages } = JSON.parse(swishStream(["doctor", "--json"]).stdout);
  assert.deepEqual([formats.flatMap(({ missing }) => missing), ocrLanguages.includes("eng")], [[], true]);
  const { stdout } = swishStream(["doctor"], { env: { PATH: scratch() } });
  assert.match(stdout, /^PDF +\.pdf +pdftotext +missing: install poppler-utils$/m);
  assert.match(stdout, /^RTF +\.rtf +nothing +ready$/m);
  assert.match(stdout, /tesseract +missing: install tesseract-ocr$/m);
});
