import assert from "node:assert/strict";
import test from "node:test";
import iconv from "iconv-lite";
import { attachment, compoundFile, mailbox, message, multipart, outlookStreams, zip } from "./builders.js";
import { blocksIn, blocksOf, convert, filter, fixture, headOf, streamed } from "./stage.js";

const RUSSIAN = "Корабль вышел из гавани рано утром";

test("the subject is the title and the sender the author, and transport headers stay out", async () => {
  const { text } = await convert(
    "a.eml",
    'Received: from relay.example.org\r\nFrom: =?iso-8859-1?q?J=F6rg?= <j@example.org>\r\nTo: "Pilot" <p@example.org>\r\n' +
      "Subject: =?utf-8?b?0JzQuA==?=\r\n =?utf-8?b?0YA=?= news\r\nDate: 5 Mar 19 23:30 -0800\r\n" +
      "Content-Type: text/plain; charset=iso-8859-1\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\nD=FCssel=\r\ndorf =9Cuvre\r\n",
  );
  const head = {
    title: "Мир news",
    author: "Jörg &lt;j@example.org>",
    to: "Pilot &lt;p@example.org>",
    date: "2019-03-05",
  };
  assert.deepEqual(JSON.stringify(headOf(text)).replaceAll("&gt;", ">"), JSON.stringify(head));
  assert.deepEqual(blocksOf(text), ["Düsseldorf œuvre"]);
  assert.doesNotMatch(text, /relay|printable/);
});

test("a body with no label, or a wrong one, is read right", async () => {
  for (const [label, encoding] of [
    ["", "koi8-r"],
    ["; charset=us-ascii", "cp1251"],
    ["; charset=iso-8859-1", "utf-8"],
  ]) {
    const { text } = await convert(
      "a.eml",
      iconv.encode(message(RUSSIAN, RUSSIAN, `Content-Type: text/plain${label}\n`), encoding),
    );
    assert.deepEqual([headOf(text).title, ...blocksOf(text)], [RUSSIAN, RUSSIAN], encoding);
  }
});

test("of two forms of a body, each word is taken once", async () => {
  const parts = [
    ["Content-Type: text/plain", "High water <http://example.org/link>\n\nonly here"],
    ["Content-Type: text/html", "<head><style>p {}</style><p>High <b>wa</b>ter"],
  ];
  assert.deepEqual(await blocksIn("a.eml", multipart("Tide", parts, "alternative")), ["High water", "only here"]);
});

test("attachments are converted, nested too, and a bad one costs only itself", async () => {
  const forwarded = multipart("Forwarded note", [attachment("inner.zip", zip({ "deep.txt": "kraken" }))]);
  const parts = [
    ["Content-Type: text/plain", "see these"],
    attachment("locked.docx", fixture("locked.docx")),
    attachment("report.doc", fixture("text.doc")),
    ["Content-Type: message/rfc822", forwarded],
  ];
  const { text, loss } = await convert("a.eml", multipart("Papers", parts));
  assert.equal(headOf(text).title, "Papers");
  for (const block of ["see these", "report.doc", "barnacle", "Forwarded note", "kraken"])
    assert.ok(blocksOf(text).includes(block), block);
  assert.match(
    loss.why,
    /^of the file locked.docx inside, it is encrypted[^;]*; save a copy without a password to index it$/,
  );
});

test("a FileFilter rule applies to an attachment", async () => {
  const mail = streamed("a.eml", multipart("Log", [attachment("a.rev", "ebb\nflood\n")]));
  const { text } = await filter('ConvertDocuments yes\nFileFilter .rev sort "-r %p"', mail);
  assert.deepEqual(blocksOf(text), ["a.rev", "flood ebb"]);
});

test("a saved page has its own title, and none of its styles and pictures", async () => {
  const parts = [
    ["Content-Type: text/html", iconv.encode("<meta charset=koi8-r><title>Page</title><p>мир", "koi8-r")],
    ["Content-Type: text/css", "p { color: navy }"],
    ["Content-Type: image/png", "\x89PNG"],
  ];
  const saved = multipart("", parts, "related").replace(/^From: .*/, "From: <Saved by Blink>");
  for (const name of ["a.mht", "exported.doc"]) {
    const { text, loss } = await convert(name, saved);
    assert.deepEqual([headOf(text), blocksOf(text), loss], [{ title: "Page", date: "2019-03-05" }, ["мир"], undefined]);
  }
});

test("Apple's .emlx, a Maildir's names, flowed lines and uuencoded files are read", async () => {
  const mail = message("Tide", "break \nwater", "Content-Type: text/plain; format=flowed; delsp=yes\n");
  assert.deepEqual(await blocksIn("1.emlx", `${mail.length}\n${mail}<plist>flags</plist>`), ["breakwater"]);
  assert.deepEqual(await blocksIn("Mail/new/1551857400.M1P2.example.org", mail), ["breakwater"]);
  assert.deepEqual(await blocksIn("a.eml", message("Old", "see\nbegin 644 cat.txt\n#0V%T\n`\nend")), [
    "see",
    "cat.txt",
    "Cat",
  ]);
});

test("an encrypted message is indexed by its headers, and says so", async () => {
  const inline = message("Secret", "-----BEGIN PGP MESSAGE-----\n\nhQEMA\n-----END PGP MESSAGE-----");
  for (const mail of [inline, multipart("Secret", [attachment("a.asc", "hQEMA")], "encrypted")]) {
    const { text, loss } = await convert("a.eml", mail);
    assert.deepEqual([headOf(text).title, blocksOf(text)], ["Secret", []]);
    assert.match(loss.why, /^its body is encrypted/);
  }
});

/** RTF as Outlook stores it, in the form that is not really compressed. */
function storedRtf(rtf) {
  return Buffer.concat([
    Buffer.from(Uint32Array.of(rtf.length + 12, rtf.length).buffer),
    Buffer.from(`MELA\0\0\0\0${rtf}`),
  ]);
}

test("an Outlook message gives its body, recipients, attachments and attached messages", async () => {
  const inner = outlookStreams({ "0037001F": "Inner", 10090102: storedRtf("{\\rtf1 rich body}") });
  const file = compoundFile({
    ...outlookStreams({
      "001A001F": "IPM.Note",
      "0037001F": "Мир",
      "0C1A001F": "Ann",
      "0C1F001F": "/O=EXCHANGE",
      "1000001F": "plain body",
    }),
    "__recip_version1.0_#00000000": outlookStreams({ "3001001F": "Bo", "3003001F": "bo@example.org" }),
    "__attach_version1.0_#00000000": outlookStreams({ "3707001F": "a.docx", 37010102: fixture("text.docx") }),
    "__attach_version1.0_#00000001": outlookStreams({ "3701000D": inner }),
  });
  const { text, loss } = await convert("a.msg", file);
  assert.deepEqual([headOf(text), loss], [{ title: "Мир", author: "Ann", to: "Bo &lt;bo@example.org&gt;" }, undefined]);
  for (const block of ["plain body", "barnacle", "Inner", "rich body"])
    assert.ok(blocksOf(text).includes(block), block);
});

test("an Outlook message from before Unicode is read in its code page", async () => {
  const bytes = iconv.encode(RUSSIAN, "cp1251");
  const { text } = await convert("a.msg", compoundFile(outlookStreams({ "0037001E": bytes, "1000001E": bytes })));
  assert.deepEqual([headOf(text).title, ...blocksOf(text)], [RUSSIAN, RUSSIAN]);
});

test("winmail.dat gives up its body and its files", async () => {
  const counted = (data) => Buffer.concat([Buffer.from(Uint32Array.of(data.length).buffer), Buffer.from(data)]);
  const attribute = (kind, data) =>
    Buffer.concat([Buffer.of(1, kind & 0xff, kind >> 8, 0, 0), counted(data), Buffer.alloc(2)]);
  const tnef = Buffer.concat([
    Buffer.from("789f3e220000", "hex"),
    attribute(
      0x9003,
      Buffer.concat([Buffer.from("010000000201091001000000", "hex"), counted(storedRtf("{\\rtf1 rich}"))]),
    ),
    attribute(0x9002, "x"),
    attribute(0x8010, "note.txt\0"),
    attribute(0x800f, "wrapped"),
  ]);
  const blocks = await blocksIn("a.eml", multipart("Outlook", [attachment("winmail.dat", tnef)]));
  assert.deepEqual(blocks, ["winmail.dat", "rich", "note.txt", "wrapped"]);
});

test("the encodings and types that only mail has are read", async () => {
  for (const [headers, body, text] of [
    ["Content-Type: text/plain; charset=unicode-1-1-utf-7", "K+APY-ln", "Köln"],
    ["Content-Type: text/plain; charset=hz-gb-2312", "~{VPND~} ~~", "中文 ~"],
    ['Content-Transfer-Encoding: "Base64";', "dGlkZQ==", "tide"],
    ["Content-Transfer-Encoding: x-uuencode", "begin 644 a\n#0V%T\n`\nend", "Cat"],
    ["Content-Type: text/enriched", "<color><param>red</param>a</color> <<b", "a &lt;b"],
    ["Content-Type: text/calendar", "BEGIN:VEVENT\nSUMMARY:break\n water\nEND:VEVENT", "SUMMARY:breakwater"],
    ["Content-Type: multipart/mixed", "--b\nContent-Transfer-Encoding: base64\n\ndGlkZQ==\n--b--", "tide"],
    ["X-Mailer: names no type", "<html>caf&eacute;</html>", "café"],
  ]) {
    assert.deepEqual(await blocksIn("a.eml", message("Tide", body, `${headers}\n`)), [text], headers);
  }
});

test("a part that cannot be read is reported, and the rest of the message stays", async () => {
  for (const [type, body, why] of [
    ["text/plain; charset=iso-2022-cn", "\x1b$)A\x0eVPND\x0f", /charset iso-2022-cn is not known/],
    ["application/octet-stream", "\0\x01\x02".repeat(200), /no converter reads/],
    ["image/x-odd", "\xe9\xf8\xbd\xe7", /no converter reads/],
  ]) {
    const parts = [
      ["Content-Type: text/plain", "kept"],
      [`Content-Type: ${type}`, Buffer.from(body, "latin1")],
    ];
    const { text, loss } = await convert("a.eml", multipart("Tide", parts));
    assert.equal(blocksOf(text)[0], "kept");
    assert.match(loss.why, why);
  }
});

test("a line before the headers is passed over, and a mailbox named .eml is read whole", async () => {
  const mail = message("Tide", "dGlkZQ==", "Content-Transfer-Encoding: base64\n");
  assert.deepEqual(await blocksIn("a.eml", `Microsoft Mail Internet Headers Version 2.0\n${mail}`), ["tide"]);
  const blocks = await blocksIn("a.eml", mailbox([message("First", "ebb"), mail]));
  assert.deepEqual([blocks[0], blocks.at(-1)], ["ebb", "tide"]);
});

test("a page that Word saved has its title, and no warning about Word's own parts", async () => {
  const parts = [
    ['Content-Type: text/html; name="a.htm"', "<title>Page</title><p>tide"],
    ["Content-Type: application/x-mso", "\0\x01\x02\x03"],
  ];
  const { text, loss } = await convert("a.mht", multipart("", parts, "related"));
  assert.deepEqual([headOf(text).title, blocksOf(text), loss], ["Page", ["tide"], undefined]);
});

test("a subject in a rare, unknown or wrong charset is read", async () => {
  for (const [subject, title] of [
    ["=?unknown-8bit?Q?caf=E9_au?= =?utf-8?B?IGxhaXQ=?=", "café au lait"],
    ["Re: =?utf-8?Q?caf=E9_noir?=", "Re: café noir"],
    ["=?utf-7?Q?K+APY-ln?=", "Köln"],
  ]) {
    assert.equal(headOf((await convert("a.eml", message(subject, "body"))).text).title, title);
  }
});
