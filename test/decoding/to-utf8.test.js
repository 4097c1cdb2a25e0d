import assert from "node:assert/strict";
import { isUtf8 } from "node:buffer";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { looksBinary } from "../../dist/src/decoding/looks-binary.js";
import { toUtf8 } from "../../dist/src/decoding/to-utf8.js";

const latin1 = (text) => Buffer.from(text, "latin1");

function decode(body, options = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const bytes = toUtf8(body, { format: "html", defaultCharset: "windows-1252", warn, ...options });
  return { bytes, text: Buffer.from(bytes).toString(), warnings };
}

const SAMPLES = {
  Shift_JIS: "日本語のテキスト",
  "EUC-JP": "日本語のテキスト",
  "EUC-KR": "한국어 똠방각하",
  GBK: "简体中文文本",
  gb18030: "简体中文 𠀀",
  Big5: "繁體中文",
  "KOI8-R": "Привет, мир",
  "windows-1251": "Привет, мир",
  cp866: "Привет, мир",
  "windows-1250": "Příliš žluťoučký",
  "windows-1252": "“cœur” à 5 €",
  "ISO-8859-2": "Zażółć gęślą",
  "ISO-8859-7": "Καλημέρα",
  "ISO-8859-15": "cœur à 5 €",
  "ISO-8859-16": "înțelegere",
  "windows-874": "ภาษาไทย",
  cp850: "déjà vu",
  macintosh: "déjà vu",
};

for (const [charset, text] of Object.entries(SAMPLES)) {
  test(`${charset} is read by its label, its declaration, or as the default`, () => {
    const cases = [
      ["", { charset }],
      ["", { defaultCharset: charset, format: "text" }],
      [`<meta charset=${charset}>`, {}],
      [`<META CONTENT='text/html; CHARSET=${charset}' HTTP-EQUIV="Content-Type"/>`, {}],
      [`<!-- <meta charset="utf-8"> ${"long ".repeat(900)}--><meta charset = "${charset}">`, {}],
      [`<?xml version="1.0" encoding='${charset}'?>`, { format: "xml" }],
    ];
    for (const [head, options] of cases) {
      const { text: decoded, warnings } = decode(iconv.encode(head + text, charset), options);
      assert.deepEqual([decoded, warnings], [head + text, []]);
    }
  });
}

test("UTF-16 and UTF-32 are read by their mark, and UTF-16 without one too", () => {
  const text = '<meta charset="koi8-r"><p>Привет 😀</p>';
  for (const encoding of ["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"]) {
    const body = iconv.encode(text, encoding, { addBOM: true });
    assert.equal(decode(body, { charset: "gbk" }).text, text);
    assert.equal(looksBinary(body), false);
  }
  for (const encoding of ["utf-16le", "utf-16be"]) {
    for (const charset of [undefined, "UTF-16"])
      assert.equal(decode(iconv.encode(text, encoding), { charset }).text, text);
    assert.equal(looksBinary(iconv.encode(text, encoding)), false);
    assert.equal(decode(iconv.encode("日本語", encoding), { charset: encoding }).text, "日本語");
  }
});

test("ISO-2022-JP is read, though its bytes are ASCII", () => {
  assert.match(decode(latin1("<meta charset=iso-2022-jp>\x1b$BF|K\\\x1b(B")).text, />日本$/);
});

test("the label outranks the declaration, which outranks valid UTF-8", () => {
  assert.match(decode(iconv.encode("<meta charset=gbk>мир", "koi8-r"), { charset: "koi8-r" }).text, /мир$/);
  assert.match(decode(Buffer.from("<meta charset=latin1>é")).text, /Ã©$/);
  assert.match(decode(Buffer.from("<meta charset=latin1>é"), { format: "text" }).text, />é$/);
  assert.match(decode(Buffer.from('<meta name="about" content="charset=latin1">é')).text, />é$/);
  assert.equal(decode(Buffer.from("é"), { defaultCharset: "koi8-r" }).text, "é");
});

test("UTF-8 is not copied", () => {
  for (const text of ["plain", "déjà", "<meta charset=UTF8>déjà", "<meta charset=latin1>plain"]) {
    const body = Buffer.from(text);
    assert.equal(decode(body).bytes, body);
  }
});

test("a label that the bytes disprove, or that is unknown, is passed over", () => {
  for (const charset of ["us-ascii", "utf-16", "euc-kr"])
    assert.equal(decode(Buffer.from("日本語"), { charset }).text, "日本語");
  assert.match(decode(Buffer.from('<?xml version="1.0" encoding="UTF-16"?>é'), { format: "xml" }).text, />é$/);
  assert.match(decode(iconv.encode("<meta charset=sjis>日本語", "sjis"), { charset: "utf-8" }).text, /日本語$/);
  const mislabelled = decode(latin1("d\xe9j\xe0 vu"), { charset: "utf-8" });
  assert.equal(mislabelled.text, "déjà vu");
  assert.match(mislabelled.warnings.join(), /labelled UTF-8 but is not/);
  for (const charset of ["klingon", "base64", "constructor", "__proto__"]) {
    const { text, warnings } = decode(latin1("caf\xe9"), { charset });
    assert.deepEqual([text, warnings], ["café", [`Unknown charset "${charset}" is ignored.`]]);
  }
});

test("a cut or a stray byte spoils only itself", () => {
  for (const charset of [undefined, "utf-8"]) {
    for (const cut of [1, 2, 3]) assert.equal(decode(Buffer.from("мир😀").subarray(0, -cut), { charset }).text, "мир");
    const mixed = Buffer.concat([Buffer.from("мир "), latin1("caf\xe9 \x80"), Buffer.from(" 日本")]);
    assert.equal(decode(mixed, { charset }).text, "мир café € 日本");
  }
  // A last byte that could begin a character is a cut only where something says UTF-8.
  assert.equal(decode(latin1("caf\xe9")).text, "café");
  assert.equal(decode(latin1("caf\xe9"), { charset: "utf-8" }).text, "caf");
  assert.match(decode(iconv.encode("日本語", "sjis").subarray(0, -1), { charset: "sjis" }).text, /^日本\ufffd?$/);
});

test("any bytes under any label give valid UTF-8 with no byte order mark", () => {
  const fragments = [
    "\xef\xbb\xbf",
    "\xff\xfe",
    "\xfe\xff",
    "\0",
    "\xc3\xa9",
    "\xed\xa0\x80",
    "\0\xd8",
    "<meta charset=",
    "gbk>",
  ];
  const piece = fc.oneof(fc.uint8Array({ maxLength: 6 }), fc.constantFrom(...fragments).map(latin1));
  const label = fc.constantFrom(
    "utf-8",
    "utf-16",
    "utf-32be",
    "ascii",
    "iso-2022-jp",
    "x-user-defined",
    "?",
    "ucs2",
    "sjis",
  );
  const property = fc.property(
    fc.array(piece),
    fc.option(label, { nil: undefined, freq: 2 }),
    label,
    (pieces, charset, defaultCharset) => {
      const { bytes, text } = decode(Buffer.concat(pieces), { charset, defaultCharset });
      assert.ok(isUtf8(bytes) && !text.startsWith("\ufeff"));
    },
  );
  fc.assert(property, { seed: 3, numRuns: 5000 });
});

test("tells binary data from text", () => {
  const numbers = Buffer.from(Uint16Array.from({ length: 400 }, (_, index) => index % 7).buffer);
  const noise = gzipSync(Array.from({ length: 2000 }, (_, index) => index ** 2).join()).subarray(20);
  for (const body of [gzipSync("a"), latin1("%PDF-1.4\n"), Buffer.alloc(50), numbers, noise])
    assert.ok(looksBinary(body));
  const texts = ["", "one stray \0 byte", "\x1b[1mbold\x1b[0m\f_\bx", "caf\xe9"].map(latin1);
  for (const body of [...texts, iconv.encode(SAMPLES.GBK, "gbk")]) assert.ok(!looksBinary(body));
});
