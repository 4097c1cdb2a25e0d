// What other programs write and LibreOffice does not, and files made to do harm.
import assert from "node:assert/strict";
import test from "node:test";
import fc from "fast-check";
import { zip } from "./builders.js";
import { blocksOf, convert, filter, streamed } from "./stage.js";

function links(...targets) {
  const entries = targets.map(([type, to], id) => `<Relationship Id="r${id}" Type="urn:x/${type}" Target="${to}"/>`);
  return `<Relationships>${entries.join("")}</Relationships>`;
}

function docx(body, options) {
  const main = typeof body === "string" ? `<w:document><w:body>${body}</w:body></w:document>` : body;
  return zip({ "_rels/.rels": links(["officeDocument", "/word/document2.xml"]), "word/document2.xml": main }, options);
}

function xlsx(cells, strings, workbookProperties = "") {
  return zip({
    "_rels/.rels": links(["officeDocument", "xl/workbook.xml"]),
    "xl/workbook.xml": `<workbook>${workbookProperties}<sheet name="One" r:id="r0"/></workbook>`,
    "xl/_rels/workbook.xml.rels": links(["worksheet", "s.xml"], ["sharedStrings", "t.xml"], ["styles", "f.xml"]),
    "xl/s.xml": `<worksheet>${cells}</worksheet>`,
    "xl/t.xml": `<sst>${strings}</sst>`,
    "xl/f.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
  });
}

function epub(extraParts) {
  return zip({
    "META-INF/container.xml": '<container><rootfile full-path="book/p.opf"/></container>',
    "book/p.opf": `<package><dc:creator>Ports</dc:creator><dc:creator>Pilots</dc:creator><dc:date>1851</dc:date>
      <item id="b" href="../b.xhtml"/><item id="a" href="caf%C3%A9%201.xhtml"/>
      <itemref idref="a"/><itemref idref="b"/></package>`,
    "b.xhtml": "<html><body>second</body></html>",
    "book/café 1.xhtml": `<html><head><title/><style>p{}</style></head><body><div>caf&eacute;<p>inner</p>after</div>
      <p><ruby>東<rt>とう</rt></ruby><ruby>京<rt>きょう</rt></ruby></p></body></html>`,
    ...extraParts,
  });
}

const paragraph = (...runs) => `<w:p>${runs.map((text) => `<w:r><w:t>${text}</w:t></w:r>`).join("")}</w:p>`;
const blocks = async (path, bytes) => blocksOf((await convert(path, bytes)).text);
const failureUnder1M = async (path, bytes) =>
  (await filter("ConvertDocuments yes\nMaxDocumentSize 1M", streamed(path, bytes))).failure;

test("runs join and paragraphs part, wherever the text is split", async () => {
  const run = fc.string({ unit: fc.constantFrom("a", "é", "ж", "東", "𠮷", "&amp;", "&lt;"), minLength: 1 });
  const holds = async (paragraphs) => {
    const bytes = docx(paragraphs.map((runs) => paragraph(...runs)).join("\n"));
    assert.deepEqual(
      await blocks("a.docx", bytes),
      paragraphs.map((runs) => runs.join("")),
    );
  };
  await fc.assert(fc.asyncProperty(fc.array(fc.array(run, { minLength: 1 })), holds), { seed: 1, numRuns: 50 });
  const long = "東𠮷é".repeat(30_000);
  assert.deepEqual(await blocks("a.docx", docx(paragraph(long))), [long]);
});

test("field codes stay out, and a text box does not split the word that anchors it", async () => {
  const box = `<w:txbxContent>${paragraph("boxed")}</w:txbxContent>`;
  const body = `<w:p><w:instrText>HYPERLINK</w:instrText><w:t>an</w:t><mc:Choice>${box}</mc:Choice>
    <mc:Fallback>${box}</mc:Fallback><w:t>chor</w:t><w:noBreakHyphen/><w:t>chain</w:t></w:p>`;
  assert.deepEqual(await blocks("a.docx", docx(body)), ["anchor-chain", "boxed"]);
});

test("parts may be UTF-16, or stored", async () => {
  const wide = Buffer.from(`\ufeff${paragraph("жук")}`, "utf16le");
  assert.deepEqual(await blocks("a.docx", docx(wide, { stored: true })), ["жук"]);
});

test("cells give what the user sees", async () => {
  const cells = `<c t="s"><v>0</v></c><c t="inlineStr"><is><t>one_x000D_two</t></is></c>
    <c><f>SUM(A1)</f><v>1.1000000000000001</v></c><c s="1"><v>366</v></c><c t="e"><v>#REF!</v></c><c t="s"/>
    <oddFooter>&amp;Lleft&amp;R&amp;"Arial,Bold"&amp;12R&amp;&amp;D</oddFooter>`;
  const strings = "<si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si>";
  const bytes = xlsx(cells, strings, '<workbookPr date1904="1"/>');
  assert.deepEqual(await blocks("a.xlsx", bytes), ["One", "東京", "one two", "1.1", "1905-01-01", "left R&amp;D"]);
});

test("a book is read in the order of its spine", async () => {
  const { text } = await convert("a.epub", epub());
  assert.deepEqual(blocksOf(text), ["café", "inner", "after", "東京", "second"]);
  assert.match(text, /"author" content="Ports, Pilots">\n<meta name="date" content="1851-01-01"/);
  const locking = (part) => epub({ "META-INF/encryption.xml": `<CipherReference URI="${part}"/>` });
  assert.match((await convert("a.epub", locking("b.xhtml"))).failure, /encrypted/);
  assert.equal((await convert("a.epub", locking("font.otf"))).text, text);
});

test("what unpacks, or repeats, past the size limit is refused", async () => {
  const huge = paragraph("a".repeat(2 << 20));
  assert.match(await failureUnder1M("a.docx", docx(huge)), /unpacks to more than the size limit/);
  assert.match(await failureUnder1M("a.docx", docx(huge, { statedSize: 120 })), /damaged/);
  const repeating = xlsx('<c t="s"><v>0</v></c>'.repeat(20_000), `<si><t>${"a".repeat(300_000)}</t></si>`);
  assert.match(await failureUnder1M("a.xlsx", repeating), /its text is more than the size limit/);
  assert.match((await convert("a.docx", docx("<a>".repeat(100_000)))).failure, /nest more than 1000 deep/);
});

test("entities of a DTD are neither fetched nor expanded", async () => {
  const declarations = `<!DOCTYPE d [<!ENTITY e SYSTEM "${import.meta.url}"><!ENTITY f "expanded">]>`;
  const bytes = docx(Buffer.from(declarations + paragraph("&e;&f;")));
  assert.deepEqual(await blocks("a.docx", bytes), ["&amp;e;&amp;f;"]);
});

test("a changed byte is reported, and a zip of other things under the name of a document is read as one", async () => {
  const bytes = docx(paragraph("sound"), { stored: true });
  bytes.write("f", bytes.indexOf("sound"));
  assert.match((await convert("a.docx", bytes)).failure, /fails its checksum/);
  const archive = zip({ "a.txt": "text" });
  assert.deepEqual(blocksOf((await convert("a.docx", archive)).text), ["a.txt", "text"]);
});
