// RTF, JSON, notebooks, SVG, man pages, and files whose names say nothing.
import assert from "node:assert/strict";
import test from "node:test";
import fc from "fast-check";
import iconv from "iconv-lite";
import { mailbox, message, multipart } from "./builders.js";
import { blocksIn, convert, filter, fixture, headOf, streamed } from "./stage.js";

const escaped = (text, encoding) => iconv.encode(text, encoding).toString("hex").replace(/../g, "\\'$&");

const NOTEBOOK = JSON.stringify(
  {
    cells: [
      { cell_type: "markdown", source: ["# Tide tables\n", "\n", "café ![](data:image/png;base64,AAAA)"] },
      {
        cell_type: "code",
        source: "print(height)",
        outputs: [
          { text: ["\x1b[31mspring\x1b[0m\n"] },
          { data: { "image/png": "iVBORw0K", "text/html": "<td>neap</td>", "text/plain": "<Table>" } },
        ],
      },
    ],
    metadata: { kernelspec: { name: "python3" } },
    nbformat: 4,
  },
  null,
  1,
);

const MAN_PAGE = String.raw`.\" generated
.de XX
macro body
..
.ds Co harbour
.TH TIDE 1
.SH NAME
tide \- show the \fBh\fPeight at the \*(Co of G\(:oteborg
.TP
.BR \-\-moon ( phase )
.ie n .B terminal
.el \{\
typesetter
.\}
.TS
l l.
ebb	T{
flood
T}
.TE
`;

const SVG = `<?xml version="1.0"?>
<svg xmlns="http://www.w3.org/2000/svg"><title>Chart</title><style>text { fill: navy }</style>
<metadata>inkscape</metadata><path d="M0 0"/>
<text x="1" y="1"><tspan x="1" y="1">light</tspan><tspan fill="red">house</tspan><tspan x="1" y="9">caf&#233;</tspan></text>
<text>buoy</text></svg>
`;

/** A name, a text, its title and its blocks. */
const SAMPLES = [
  [
    "a.json",
    '{\n"port": "G\\u00f6teborg\\nharbour",\n"depths": [12.5, null]\n}\n',
    undefined,
    ["port", "Göteborg harbour", "depths", "12.5"],
  ],
  ["a.ipynb", NOTEBOOK, "Tide tables", ["# Tide tables", "café ![]( )", "print(height)", "spring", "neap"]],
  ["a.svg", SVG, "Chart", ["lighthouse café", "buoy"]],
  [
    "tide.1",
    MAN_PAGE,
    "TIDE(1)",
    ["NAME", "tide - show the height at the harbour of Göteborg", "--moon(phase) terminal", "ebb flood"],
  ],
  [
    "tide.8",
    ".Dd 2019\n.Dt TIDE 8\n.Sh NAME\n.Nm tide\n.Pp\n.Nm\n.Op Fl v Ar port\n",
    "TIDE(8)",
    ["NAME", "tide", "tide -v port"],
  ],
  ["a.rtf", "{\\rtf1\\ansi{\\info{\\title Log}}\ncaf\\'e9 au\\par\nlait}\n", "Log", ["café au", "lait"]],
  ["a.eml", message("Café", "naïve body"), "Café", ["naïve body"]],
  ["b.eml", multipart("Parts", [["Content-Type: text/html; charset=utf-8", "<p>café</p>"]]), "Parts", ["café"]],
];

const FORMS = {
  plain: (text) => text,
  "CR LF": (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "a byte order mark": (text) => `\ufeff${text}`,
  "empty lines around it": (text) => `\n\n${text}\n\n`,
  "no last line end": (text) => text.trimEnd(),
  "UTF-16": (text) => iconv.encode(text, "utf-16le", { addBOM: true }),
  "UTF-16 with no mark": (text) => iconv.encode(text, "utf-16be"),
  "windows-1252": (text) => iconv.encode(text, "windows-1252"),
};

for (const [name, text, title, blocks] of SAMPLES) {
  test(`${name} gives its text however it was saved, and with no suffix too`, async () => {
    assert.equal(headOf((await convert(name, text)).text).title, title);
    for (const [form, save] of Object.entries(FORMS)) {
      for (const path of [name, "unnamed"])
        assert.deepEqual(await blocksIn(path, save(text)), blocks, `${path}, ${form}`);
    }
  });
}

test("an attached mailbox gives the same messages however it was saved", async () => {
  const text = mailbox([message("One", "café"), message("Two", "From here on\nNote: no new message")]);
  const expected = await blocksIn("a.mbox", text);
  assert.deepEqual(
    expected.filter((block) => !block.includes("@")),
    ["One", "café", "Two", "From here on Note: no new message"],
  );
  for (const [form, save] of Object.entries(FORMS))
    assert.deepEqual(await blocksIn("a.mbox", save(text)), expected, form);
});

test("a mailbox that does not start as one is reported, and colour codes do not join a word", async () => {
  assert.match((await convert("a.mbox", "some text\n")).failure, /not in the format that its name or type states/);
  assert.deepEqual(await blocksIn("a.json", '["\\u001b[32mgreen\\u001b[0m", 1, 2]'), ["green", "1", "2"]);
});

test("RTF is read in the code page of each font, or of the document", async () => {
  const fonts = "{\\fonttbl{\\f0\\fcharset0 A;}{\\f1\\fcharset204 B;}{\\f2\\fcharset128 C;}{\\f3\\fcharset161 D;}}";
  for (const [source, text] of [
    [`\\ansicpg1251${fonts}\\f0 caf\\'e9 {\\f1 ${escaped("мир", "cp1251")}} d\\'e9j\\'e0`, "café мир déjà"],
    [`\\ansicpg1250\\deff0{\\fonttbl{\\f0\\fcharset0 A;}}${escaped("Łódź", "cp1250")}`, "Łódź"],
    // The second byte of these characters is a letter, and a backslash.
    [`${fonts}\\f2 \\'83e\\'95\\\\\\f3 ${escaped("ύδωρ", "cp1253")}`, "テ表ύδωρ"],
    [`\\mac ${escaped("déjà", "macintosh")}`, "déjà"],
    ["\\uc2 a\\u26481\\'3f\\'3fb{\\uc0\\u-10179\\u-8704}\\u1078??c", "a東b😀жc"],
    ["break\\-wa\r\nter{\\deleted gone}{\\*\\unknown no}{\\pict\\bin3 }}}} \\{x\\}", "breakwater {x}"],
    ["{\\upr{???}{\\*\\ud{\\u1084?\\u1080?\\u1088?}}}", "мир"],
  ]) {
    assert.deepEqual(await blocksIn("a.rtf", `{\\rtf1\\ansi ${source}}\0\0padding`), [text]);
  }
});

test("RTF gives up its embedded objects, and says when it is cut short", async () => {
  const counted = (bytes) => Buffer.concat([Buffer.from(Uint32Array.of(bytes.length).buffer), Buffer.from(bytes)]);
  const object = Buffer.concat([
    Buffer.from("0105000002000000", "hex"),
    ...["Excel\0", "", "", fixture("sheet.xls")].map(counted),
  ]);
  const blocks = await blocksIn("a.rtf", `{\\rtf1 outer{\\object{\\*\\objdata ${object.toString("hex")}}}}`);
  assert.deepEqual([blocks[0], blocks.includes("barnacle")], ["outer", true]);
  assert.deepEqual((await convert("a.rtf", "{\\rtf1 half")).loss, { reason: "part-unread", why: "it is cut short" });
});

test("the content decides the parser where the name and the configuration do not", async () => {
  for (const [path, body, format] of [
    ["Makefile", "all: a\n\tsort <input >output\n", "text"],
    ["main.zig", "if (a <b and c) return;", "text"],
    ["notes", "Subject: tides\nDate: today\n\nno sender, so no mail", "text"],
    ["quote", "<ann@example.org> wrote", "text"],
    ["syslog.1", "Mar 5 <info> started", "text"],
    ["index", "\n<!DOCTYPE html><title>Page</title>", "html"],
    ["pom", "<project><name>x</name></project>", "xml"],
  ]) {
    assert.equal((await convert(path, body)).document.type.format, format, path);
  }
  assert.ok((await blocksIn("misnamed.txt", fixture("text.docx"))).includes("Soundings"));
  for (const [line, path] of [
    ["DefaultContents HTML", "Makefile"],
    ["IndexContents TXT .json", "a.json"],
    ["", "a.html"],
  ]) {
    assert.equal(await filter(`ConvertDocuments yes\n${line}`, streamed(path, "a <b")), undefined, path);
  }
});

test("damage anywhere in a text format gives a page or a clear failure", async () => {
  const marks = fc.constantFrom("\\", "{", "}", '"', "\n", "\n.", "<", "=?", "--", "\\u", "\\bin9", "\\*(", "ÿ", "");
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(20), marks), { minLength: 1, maxLength: 12 });
  const holds = async ([name, text], changes) => {
    const changed = changes.reduce(
      (all, [at, cut, mark]) => all.slice(0, at % all.length) + mark + all.slice((at % all.length) + cut) || " ",
      text,
    );
    const { failure } = await convert(name, changed);
    if (failure !== undefined) assert.match(failure, /^Skipped \S+: it is damaged/);
  };
  await fc.assert(fc.asyncProperty(fc.constantFrom(...SAMPLES), edits, holds), { seed: 1, numRuns: 300 });
});
