// Streams other than the main corpus, all made from its real text.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Parser } from "htmlparser2";
import type { Document } from "../src/library/document.js";
import { cachedStream, corpusFiles, fileDocument, filesUnder, manualFolder } from "./corpus.js";

const MODIFIED = new Date("2024-01-01T00:00:00Z");
const BLOCK_TAGS = /^(p|div|li|dt|dd|td|th|pre|h[1-6]|br|title)$/;

/** The visible text of a page, a string for each block. */
export function paragraphsOf(html: string): string[] {
  const paragraphs: string[] = [];
  let text = "";
  let hidden = false;
  const onTag = (name: string, opening: boolean): void => {
    if (name === "script" || name === "style") hidden = opening;
    if (!BLOCK_TAGS.test(name)) return;
    const paragraph = text.replace(/[\s\p{Cc}]+/gu, " ").trim();
    if (paragraph) paragraphs.push(paragraph);
    text = "";
  };
  const parser = new Parser({
    onopentagname: (name) => onTag(name, true),
    onclosetag: (name) => onTag(name, false),
    ontext(part) {
      if (!hidden) text += part;
    },
  });
  parser.end(html);
  onTag("p", false);
  return paragraphs;
}

export function firstPagesStream(count: number): Promise<string> {
  const files = corpusFiles(manualFolder("postgresql-doc-15")).slice(0, count);
  return cachedStream(`first-${count}`, files, () => files.map((file) => fileDocument(file)));
}

export function plainTextStream(folder?: string): Promise<string> {
  const files = corpusFiles(folder);
  return cachedStream("text", files, function* (): Generator<Document> {
    for (const file of files) {
      const body = Buffer.from(paragraphsOf(readFileSync(file, "utf8")).join("\n"));
      yield { path: `${file}.txt`, body, modified: MODIFIED, type: "text" };
    }
  });
}

export function xmlStream(folder?: string): Promise<string> {
  const files = corpusFiles(folder);
  return cachedStream("xml", files, function* (): Generator<Document> {
    for (const file of files) {
      const [title = "", ...rest] = paragraphsOf(readFileSync(file, "utf8")).map(escapeMarkup);
      const paragraphs = rest.map((text, index) => `  <para id="p${index}">${text}</para>\n`).join("");
      const xml = `<?xml version="1.0" encoding="UTF-8"?>\n<article>\n  <title>${title}</title>\n${paragraphs}</article>\n`;
      yield { path: `${file}.xml`, body: Buffer.from(xml), modified: MODIFIED, type: "xml" };
    }
  });
}

/** Records of a sentence or two, as from a database. Each has a word of its own: `record17`. */
export function tinyStream(count: number, folder?: string): Promise<string> {
  const files = corpusFiles(folder ?? manualFolder("postgresql-doc-15"));
  return cachedStream(`tiny-${count}`, files, function* (): Generator<Document> {
    const texts = files.flatMap((file) => paragraphsOf(readFileSync(file, "utf8"))).filter((text) => text.length > 60);
    for (let index = 0; index < count; index++) {
      const text = texts[index % texts.length].slice(0, 200);
      yield { path: `records/${index}`, body: Buffer.from(`record${index} ${text}`), modified: MODIFIED, type: "text" };
    }
  });
}

/** The Linux kernel's manual in Chinese, Japanese and Korean, `copies` times over. */
export function notLatinStream(copies: number): Promise<string> {
  const translations = join(manualFolder("linux-doc-6.1"), "translations");
  const files = ["zh_CN", "zh_TW", "ja_JP", "ko_KR"].flatMap((language) => filesUnder(join(translations, language)));
  return cachedStream(`not-latin-${copies}`, files, function* (): Generator<Document> {
    // Only the paragraphs that were translated: the pages' menus and code are English, and most of their bytes.
    const pages = files.map((file) => {
      const translated = paragraphsOf(readFileSync(file, "utf8")).filter((text) => /[\u3040-\ud7a3]/.test(text));
      return Buffer.from(
        `<meta charset="utf-8">${translated.map((text) => `<p>${escapeMarkup(text)}</p>\n`).join("")}`,
      );
    });
    for (let copy = 0; copy < copies; copy++) {
      for (const [index, body] of pages.entries()) {
        yield { path: `/${copy}${files[index]}`, body, modified: MODIFIED, type: "html" };
      }
    }
  });
}

function escapeMarkup(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
