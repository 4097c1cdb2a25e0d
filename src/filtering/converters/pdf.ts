import { decodeXML } from "entities/decode";
import { messageOf } from "../../model/errors.js";
import { counted } from "../../model/quantities.js";
import { fileNameOf } from "../../model/url-names.js";
import { ocrAdvice } from "../failures.js";
import { asOperand } from "../filter-arguments.js";
import { bufferOf, type Conversion, type Input } from "./conversion.js";
import type { MetadataName } from "./html-page.js";
import { recognisePdfPage } from "./ocr.js";
import { mayHaveExtras, type PdfExtras, readExtras } from "./pdf-extras.js";
import { runPdftotext } from "./pdftotext.js";

const METADATA: readonly (readonly [string, MetadataName])[] = [
  ["Author", "author"],
  ["CreationDate", "date"],
  ["ModDate", "date"],
  ["Subject", "subject"],
  ["Keywords", "keywords"],
];
const UNSPACED = "[\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Thai}]";
const BREAK_INSIDE_UNSPACED_TEXT = new RegExp(`\\n(?<=${UNSPACED}\\n)(?=${UNSPACED})`, "gu");
const WORD_ACROSS_PAGES = /-(?<=\p{L}-)\n*\f(\p{Ll}+)(?=[^\f]*\p{L})/gu;
/** What programs put for a title when the author gave none: a word for that, or the name of the file that was printed. */
const PLACEHOLDER_TITLES = [
  /^[([]?(untitled|no title|title|unknown|unspecified|anonymous|none|null|unbenannt|ohne titel|sans (titre|nom)|sin t[ií]tulo|senza (titolo|nome)|sem t[ií]tulo|naamloos|без имени|無題|无标题|未命名)([ _-]?(document|presentation|spreadsheet))?[ _-]?\d*[)\]]?$/i,
  /^(document|dokument|documento|doc|presentation|book|sheet|slide|folie|diapositive|layout|print)[ _-]?\d*$/i,
  /^(PowerPoint[ -]Pr[eä]sentation|Pr[eé]sentation PowerPoint)$/i,
  /^Microsoft (Office )?(Word|PowerPoint|Excel) - /,
  /\.(docx?|xlsx?|pptx?|od[tsp]|rtf|txt|dvi|tex|e?ps|pdf|indd|qx[dp]|cdr|tmp)$/i,
  /^[^\p{L}\p{N}]+$/u,
];

export async function readPdf(input: Input, conversion: Conversion): Promise<void> {
  const { path, bytes } = input;
  const { page, host } = conversion;
  const { file, output: printed } = input.printed ?? (await runPdftotext(input, host));
  const output = bufferOf(printed);
  const textStart = output.indexOf("<pre>");
  const head = output.toString("utf8", 0, textStart);
  const title = decodeXML(/<title>([^<]*)/.exec(head)?.[1] ?? "").trim();
  page.describe("title", PLACEHOLDER_TITLES.some((pattern) => pattern.test(title)) ? fileNameOf(path) : title);
  for (const [key, name] of METADATA) {
    page.describe(name, decodeXML(new RegExp(`<meta name="${key}" content="([^"]*)`).exec(head)?.[1] ?? ""));
  }

  const body = output.toString("utf8", textStart + "<pre>".length, output.lastIndexOf("</pre>"));
  // Each page ends with a form feed.
  const texts = body.replace(WORD_ACROSS_PAGES, "-$1\f").split("\f");
  if (texts.length > 1) texts.pop();
  await readScannedPages(file, texts, conversion);
  const { notes, files } = await extrasOf(bytes, conversion);
  for (const [index, text] of texts.entries()) {
    page.addPage(index + 1, () => {
      for (const paragraph of text.split("\n\n")) page.addBlock(paragraph.replace(BREAK_INSIDE_UNSPACED_TEXT, ""));
      // A note that is drawn on the page is in its text already.
      const drawn = notes[index]?.length ? text.replace(/\s+/g, " ") : "";
      for (const note of notes[index] ?? []) if (!drawn.includes(note.replace(/\s+/g, " "))) page.addBlock(note);
    });
  }
  if (bytes.includes("/NeedsRendering true"))
    conversion.warn("it is an XFA form, whose fields only Adobe's reader shows");
  for (const attached of files) await conversion.embed(attached);
}

/** Fills in the pages that have no text, or else says that they were not read. A page may also just be blank. */
async function readScannedPages(file: string, texts: string[], conversion: Conversion): Promise<void> {
  const empty = [...texts.keys()].filter((index) => texts[index].trim() === "");
  if (conversion.ocrLanguages !== undefined) {
    for (const index of empty) texts[index] = await recognisePdfPage(file, index + 1, conversion);
  } else if (empty.length > 0 && (empty.length < texts.length || conversion.page.isEmbedding)) {
    const range = ["-f", String(empty[0] + 1), "-l", String(empty[empty.length - 1] + 1)];
    const list = await conversion.host
      .run("pdfimages", ["-list", ...range, asOperand(file)], "poppler-utils")
      .then(bufferOf, () => "");
    const withPictures = new Set(
      list
        .toString()
        .match(/^ *\d+/gm)
        ?.map(Number),
    );
    const scanned = empty.filter((index) => withPictures.has(index + 1)).length;
    if (scanned > 0) conversion.warn(`it has ${counted(scanned, "page")} with a picture and no text; ${ocrAdvice()}`);
  }
}

async function extrasOf(bytes: Buffer, { maxBytes, warn }: Conversion): Promise<PdfExtras> {
  try {
    if (mayHaveExtras(bytes, maxBytes)) return await readExtras(bytes);
  } catch (error) {
    warn(`its notes and attached files cannot be read (${messageOf(error).replace(/\.$/, "")})`);
  }
  return { notes: [], files: [] };
}
