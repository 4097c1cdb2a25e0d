// RTF, JSON, notebooks, SVG, man pages, and files whose names say nothing.
import assert from "node:assert/strict";
import test from "node:test";
import fc from "fast-check";
import iconv from "iconv-lite";
import { mailbox, message, multipart } from "./builders.js";
import { blocksIn, blocksOf, convert, filter, fixture, headOf, streamed } from "./stage.js";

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

test("RTF finds its code page in an associated font, a font's name, or the text itself", async () => {
  const sentence = "Корабль вышел из гавани рано утром";
  const fonts = (charset) => `{\\fonttbl{\\f0\\fcharset0 A;}{\\f1\\fcharset${charset} B;}}`;
  for (const [source, text] of [
    [`\\ansicpg932${fonts(128)}\\f0\\dbch\\af1 ${escaped("港町", "shift_jis")}\\loch  caf\\'e9`, "港町 café"],
    [`${fonts(177)}\\f0{\\rtlch\\af1 ${escaped("נמל", "cp1255")}}{\\rtlch\\af1\\ltrch  caf\\'e9}`, "נמל café"],
    [`{\\fonttbl{\\f0\\fswiss Arial Cyr;}}\\f0 ${escaped("мир", "cp1251")}`, "мир"],
    [`{\\fonttbl{\\f0 Arial;}}\\f0 ${escaped(sentence, "cp1251")}`, sentence],
    ["Grüße in UTF-8", "Grüße in UTF-8"],
    ["{\\shp{\\*\\shpinst{\\sp{\\sn gtextUNICODE}{\\sv WordArt}}{\\sp{\\sn fillColor}{\\sv 255}}}}", "WordArt"],
    [`{\\pict\\bin99 ${"\0".repeat(99)}}after`, "after"],
  ]) {
    assert.deepEqual(await blocksIn("a.rtf", `{\\rtf1\\ansi ${source}}`), [text]);
  }
  const { loss } = await convert("a.rtf", `{\\rtf1${fonts(130)}\\f1\\'d0\\'65}`);
  assert.match(loss.why, /code page 1361, which is not known/);
});

test("a man page's conditions, own macros and named characters are followed", async () => {
  for (const [source, text] of [
    [".if !'po4a'hide' .B \\-\\-debug\n.if 'a'b' no\n.if t no\n.if !d XX yes", "--debug yes"],
    [".ie n \\{\\\n.ie t no\n.el inner\n.\\}\n.el no", "inner"],
    [".de q\n(\\\\$1)\\\\$2\n..\n.q quoted ,", "(quoted),"],
    [".de loop\n.loop\n.loop\n..\n.loop\nafter", "after"],
    [".ig END\nno\n.END\nafter", "after"],
    [".ds T< \\\\FC\n\\*(T<mono \\(*a\\(*W caf\\[char233]", "mono αΩ café"],
  ]) {
    assert.deepEqual(await blocksIn("a.3pm", `\\" comment\n.TH A 3\n${source}\n`), [text]);
  }
  assert.deepEqual(await blocksIn("alias.1", ".so man1/tide.1\n"), ["man1/tide.1"]);
});

test("SVG's entities are expanded, and an editor's private data stays out", async () => {
  const svg = `<!DOCTYPE svg [\n<!ENTITY port "Bergen">\n]><svg><text>&port; caf&eacute; &amp;lt;</text><i:pgf>eJzs</i:pgf></svg>`;
  assert.deepEqual(await blocksIn("a.svg", svg), ["Bergen café &amp;lt;"]);
});

test("HTML in JSON and in a notebook gives its text, and every kind of result is read", async () => {
  const strings = ['<p class="x">caf&eacute; <b>t</b>ide</p>', "a <b and List<T>"];
  assert.deepEqual(await blocksIn("unnamed", JSON.stringify(strings)), ["café tide", "a &lt;b and List&lt;T&gt;"]);
  const outputs = [
    { data: { "application/json": ["ebb"], "text/plain": "<JSON object>" } },
    { data: { "text/html": "<script>plot()</script>", "text/plain": "flood" } },
    { data: { "text/latex": "$moon$", "text/plain": "<Math object>" } },
    { html: ["<td>neap</td>"], text: ["<HTML object>"] },
  ];
  const cells = [
    { cell_type: "markdown", source: '<div style="color: red">note</div> `<br>`' },
    { cell_type: "code", outputs },
  ];
  const blocks = await blocksIn("a.ipynb", JSON.stringify({ cells }));
  assert.deepEqual(blocks, ["note `&lt;br&gt;`", "ebb", "flood", "$moon$", "neap"]);
});

test("Word's XML under the name .doc keeps its words whole, and its pictures out", async () => {
  const note = "<w:footnote><w:p><w:t>note</w:t></w:p></w:footnote>";
  const body = `<w:p><w:t>break</w:t>${note}<w:t>water</w:t><w:binData>iVBOR</w:binData></w:p>`;
  const xml = `<?xml version="1.0"?><?mso-application progid="Word.Document"?><w:wordDocument>${body}</w:wordDocument>`;
  assert.deepEqual(await blocksIn("a.doc", xml), ["breakwater", "note"]);
});

test("a flat OpenDocument file reads as its zipped form does", async () => {
  const [flat, zipped] = [
    await convert("a.fodt", fixture("source/text.fodt")),
    await convert("a.odt", fixture("text.odt")),
  ];
  assert.deepEqual(blocksOf(flat.text).sort(), blocksOf(zipped.text).sort());
  assert.deepEqual(headOf(flat.text), headOf(zipped.text));
  assert.ok(blocksOf(flat.text).includes("barnacle"));
});
