import assert from "node:assert/strict";
import { join } from "node:path";
import test from "node:test";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { needs } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { compoundFile } from "./builders.js";
import { blocksIn, blocksOf, convert, filter, fixture, fixtures, stageFor, streamed } from "./stage.js";

const poppler = needs("pdftotext", "poppler-utils");

const EVERYWHERE = ["Soundings", "unbelievable", "&lt;script&gt; fish &amp; chips", "naïve Привет θάλασσα 東京の港"];
const BODY = ["port", "starboard", "stern", "The anchor", "holds fast.", "A buoy drifts.", "Cargo", "sidebar"];
const MARGINS = ["masthead", "colophon", "marginalia"];

/** What each file that LibreOffice saved must yield, beyond EVERYWHERE. */
const SAVED = [
  ["text.odt", {}, [...BODY, ...MARGINS]],
  ["text.docx", {}, [...BODY, ...MARGINS]],
  ["text.doc", {}, [...BODY, ...MARGINS]],
  ["text.rtf", {}, [...BODY, ...MARGINS]],
  ["text.epub", {}, BODY],
  ["text.pdf", poppler, ["starboard", "A buoy drifts.", "masthead", "colophon"]],
  ["sheet.ods", {}, [...MARGINS, "Cargo", "4711", "1987-06-21"]],
  ["sheet.xlsx", {}, [...MARGINS, "Cargo", "4711", "1987-06-21"]],
  ["sheet.xls", {}, [...MARGINS, "Cargo", "4711", "1987-06-21"]],
  ["slides.odp", {}, ["marginalia"]],
  ["slides.pptx", {}, ["marginalia"]],
  ["slides.ppt.gz", {}, ["marginalia"]],
];

for (const [name, options, phrases] of SAVED) {
  test(`${name} keeps its text, title, author and date`, options, async () => {
    const { document, text, failure } = await convert(name, fixture(name));
    assert.equal(failure, undefined);
    assert.deepEqual([document.path, document.size, document.type.format], [name, fixture(name).length, "html"]);
    assert.ok(text.includes("<title>Tides &amp; &lt;Приливы&gt; &quot;潮&quot;</title>"));
    assert.ok(text.includes('<meta name="author" content="Hafenbüro Zürich">'));
    // LibreOffice stamps an export with the day of exporting.
    const day = /pdf|epub/.test(name) ? "\\d{4}-\\d\\d-\\d\\d" : "2019-03-05";
    assert.match(text, new RegExp(`<meta name="date" content="${day}">`));
    const body = ` ${blocksOf(text).join(" ")} `;
    for (const phrase of [...EVERYWHERE, ...phrases, "north", "west", "barnacle"]) {
      assert.ok(body.includes(` ${phrase} `) || body.includes(` ${phrase}. `), `${phrase} in ${body}`);
    }
    assert.doesNotMatch(body, /Proofs|2019|Click|number/);
    if (/odt|doc/.test(name)) assert.doesNotMatch(body, /retracted|sidebar.*sidebar/);
    assert.equal((await convert(name, fixture(name), { file: join(fixtures, name) })).text, text);
  });
}

for (const name of ["layout.doc", "layout.docx", "layout.odt", "layout.rtf.gz"]) {
  test(`${name} keeps the text around pictures, links, ruby and column breaks`, async () => {
    const blocks = (await blocksIn(name, fixture(name))).map((block) => block.replace("\xad", ""));
    const lines = ["before the picture and after it", "follow the marked channel home", "a breakwater at 横浜"];
    assert.deepEqual(blocks.slice(0, 5), [...lines, "left column", "right column"]);
    // LibreOffice saves only a picture of the embedded spreadsheet in RTF.
    assert.equal(blocks.includes("stowaway"), name !== "layout.rtf.gz");
  });
}

test("a workbook from the Mac has the right dates, also in formulas and formats of the user's own", async () => {
  const cells = (await blocksIn("a.xls", fixture("dates-1904.xls"))).slice(2);
  assert.deepEqual(cells, ["1987-06-21", "1987-07-01", "highwater", "-12.34", "3.14159265"]);
});

test("a string of a workbook may run over several records, and change its width on the way", async () => {
  const record = (type, ...parts) => {
    const data = Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));
    return Buffer.concat([Buffer.from(Uint16Array.of(type, data.length).buffer), data]);
  };
  const cell = (index) => record(0xfd, Buffer.alloc(6), [index, 0, 0, 0]);
  const Workbook = Buffer.concat([
    record(0x809, [0, 6, 5, 0]),
    record(0xfc, [2, 0, 0, 0, 2, 0, 0, 0], [7, 0, 8, 1, 0], "sea "),
    record(0x3c, [1], Buffer.from("мор", "utf16le"), [0, 0]),
    record(0x3c, [0, 0], [4, 0, 0], "tide"),
    cell(0),
    cell(1),
  ]);
  assert.deepEqual(await blocksIn("a.xls", compoundFile({ Workbook })), ["sea мор", "tide"]);
});

test("Word 6 is read in its code page, and a file that was dropped into it is read too", async () => {
  const text = iconv.encode('Корабль вышел из \x13 HYPERLINK "x" \x14гавани\x15 рано утром\r', "windows-1251");
  const header = Buffer.alloc(0x300);
  header.set([0xdc, 0xa5, 101]);
  header.writeUInt32LE(header.length, 24);
  header.writeUInt32LE(header.length + text.length, 28);
  const packaged = Buffer.from(
    "\0\0\0\0\x02\0note.txt\0C:\\note.txt\0\0\0\x03\0\x02\0\0\0t\0\x07\0\0\0dropped",
    "latin1",
  );
  const file = compoundFile({
    WordDocument: Buffer.concat([header, text]),
    ObjectPool: { _1: { "\x01Ole10Native": packaged } },
  });
  assert.deepEqual(await blocksIn("a.doc", file), ["Корабль вышел из гавани рано утром", "note.txt", "dropped"]);
});

test("a presentation keeps its comments and embedded objects", async () => {
  const blocks = await blocksIn("a.ppt.gz", fixture("comments.ppt.gz"));
  assert.deepEqual([...blocks.slice(0, 2), blocks.at(-1)], ["on the slide", "a remark", "stowaway"]);
});

test("a converter that outlasts FilterTimeout costs one document, and leaves the main thread free", async () => {
  const stage = stageFor("ConvertDocuments yes\nFilterTimeout 1");
  // Thousands of conditions on one line take time by their square.
  const slow = stage.start(streamed("slow.1", `.TH a 1\n${".if n ".repeat(3000).concat("word\n").repeat(3000)}`));
  assert.equal(await Promise.race([slow, setTimeout(100, "free")]), "free");
  assert.match((await slow).failure, /the converter did not finish within FilterTimeout \(1 s\)/);
  await stage.close();
});

for (const name of ["locked.pdf", "locked.odt", "locked.docx", "locked.doc", "locked.xls"]) {
  test(`${name} is reported as encrypted`, name.endsWith("pdf") ? poppler : {}, async () => {
    const { failure } = await convert(name, fixture(name));
    assert.equal(failure, `Skipped ${name}: it is encrypted; save a copy without a password to index it.`);
  });
}

test("a file that is cut short, empty or of another kind costs one sentence", poppler, async () => {
  for (const [name] of SAVED.filter(([own]) => own !== "text.rtf")) {
    const bytes = fixture(name);
    for (const body of [bytes.subarray(0, bytes.length >> 1), Buffer.alloc(600, 1), ""]) {
      if (body === "" && /\.(doc|xls)$/.test(name)) continue;
      const { failure } = await convert(name, body);
      assert.match(failure, /^Skipped \S+: (it is (damaged|empty)|pdftotext exited)[^\n]*\.$/, name);
    }
  }
});

test("damage anywhere gives a page or a clear failure", async () => {
  const names = fc.constantFrom(
    "text.doc",
    "sheet.xls",
    "text.docx",
    "sheet.xlsx",
    "text.odt",
    "text.epub",
    "layout.doc",
    "text.rtf",
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 2, 0x7f, 0xff)), { minLength: 1, maxLength: 40 });
  const holds = async (name, changes) => {
    const bytes = fixture(name);
    for (const [offset, value] of changes) bytes[8 + (offset % (bytes.length - 8))] = value;
    const { failure, text } = await convert(name, bytes);
    if (failure === undefined) assert.match(text, /<\/html>\n$/);
    else assert.match(failure, /^Skipped \S+: (it|its) /);
  };
  await fc.assert(fc.asyncProperty(names, edits, holds), { seed: 1, numRuns: 100 });
});

test("a media type or a suffix before a query picks a converter", poppler, async () => {
  const docx = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";
  for (const [path, name, mediaType] of [
    ["http://h/get", "text.pdf", "application/pdf"],
    ["http://h/get", "text.docx", docx],
    ["http://h/get", "text.pdf", "application/octet-stream"],
    ["http://h/get", "text.odt", "application/octet-stream"],
    ["http://h/A.PDF?download=1", "text.pdf", undefined],
  ]) {
    assert.match((await convert(path, fixture(name), { mediaType })).text, /unbelievable/, `${name} as ${mediaType}`);
  }
});

test("content outranks a wrong name, and text passes as it is", async () => {
  assert.match((await convert("a.doc", fixture("text.docx"))).text, /unbelievable/);
  assert.deepEqual(blocksOf((await convert("a.doc", "{\\rtf1\\ansi rich words\\par}")).text), ["rich words"]);
  for (const [path, rest] of [
    ["export.xls", {}],
    ["converted.pdf", { type: { format: "html", legacy: false } }],
    ["http://h/login.pdf", { mediaType: "text/html" }],
    ["http://h/get", { mediaType: "application/octet-stream" }],
  ]) {
    // No outcome means that the document goes on to the parsers as it is.
    const { text = "<p>%PDF-1.4 ", failure } = (await convert(path, "<p>%PDF-1.4 ", rest)) ?? {};
    assert.deepEqual([text, failure], ["<p>%PDF-1.4 ", undefined], path);
  }
  assert.equal(await convert("d/~$a.docx", "x"), undefined);
  assert.equal((await convert("graph.dot", "a -> b")).document.type.format, "text");
});

test("a user's own rule wins, inside gzip too", async () => {
  const configuration = 'ConvertDocuments yes\nFileFilter .pdf cat "%p"';
  assert.equal((await filter(configuration, streamed("a.pdf", "%PDF-raw"))).text, "%PDF-raw");
  assert.equal((await filter(configuration, streamed("a.pdf.gz", gzipSync("%PDF-raw")))).text, "%PDF-raw");
});

test("gzip goes by the inner type", poppler, async () => {
  for (const [path, format] of Object.entries({ "a.html.gz": "html", "a.txt.GZ": "text", "a.xml.gz": "xml" })) {
    const { document, text } = await convert(path, gzipSync("<b>inner</b>"), { mediaType: "application/gzip" });
    assert.deepEqual([document.path, document.type.format, text], [path, format, "<b>inner</b>"]);
  }
  assert.match((await convert("a.pdf.gz", gzipSync(fixture("text.pdf")))).text, /unbelievable/);
  assert.equal((await convert("a.txt.gz.gz", gzipSync(gzipSync("twice")))).text, "twice");
  const layered = await convert("http://h/get", gzipSync(gzipSync("x")), { mediaType: "application/gzip" });
  assert.match(layered.failure, /compressed twice/);
  assert.equal((await convert("a.bin.gz", gzipSync(Buffer.alloc(600, 1)))).document.type, undefined);
  const bomb = streamed("a.txt.gz", gzipSync(Buffer.alloc(2 << 20)));
  assert.match((await filter("ConvertDocuments yes\nMaxDocumentSize 1M", bomb)).failure, /unpacks to more than/);
});

test("a missing tool is named once, with its package", async (context) => {
  const path = process.env.PATH;
  context.after(() => Object.assign(process.env, { PATH: path }));
  process.env.PATH = scratch();
  const stage = stageFor("ConvertDocuments yes");
  const outcomeOf = (name, body = fixture(name)) => stage.start(streamed(name, body));
  assert.match((await outcomeOf("text.pdf")).failure, /pdftotext is not installed; install the poppler-utils package/);
  assert.equal((await outcomeOf("text.pdf")).repeated, true);
  for (const name of ["text.doc", "sheet.xls", "slides.ppt.gz", "text.docx"])
    assert.ok((await outcomeOf(name)).document);
  await stage.close();
});
