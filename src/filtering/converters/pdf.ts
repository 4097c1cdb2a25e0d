import { messageOf } from "../../model/errors.js";
import { encrypted } from "../failures.js";
import { asOperand } from "../filter-arguments.js";
import type { FilterJob } from "../filter-job.js";
import { runProgram } from "../run-program.js";
import type { HtmlPage, MetadataName } from "./html-page.js";

const METADATA: readonly (readonly [string, MetadataName])[] = [
  ["Author", "author"],
  ["CreationDate", "date"],
  ["ModDate", "date"],
  ["Subject", "subject"],
  ["Keywords", "keywords"],
];
const UNSPACED = "[\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Thai}]";
const BREAK_INSIDE_UNSPACED_TEXT = new RegExp(`\\n(?<=${UNSPACED}\\n)(?=${UNSPACED})`, "gu");

/** One run of pdftotext gives what pdfinfo would too: an escaped HTML head, and then the text, unescaped. */
export async function readPdf(file: string, page: HtmlPage, job: FilterJob): Promise<void> {
  const args = ["-htmlmeta", "-enc", "UTF-8", "-eol", "unix", asOperand(file), "-"];
  const output = await runProgram("pdftotext", args, job, { debianPackage: "poppler-utils" }).catch((error) => {
    throw messageOf(error).includes("Incorrect password") ? encrypted() : error;
  });
  const textStart = output.indexOf("<pre>");
  const head = output.toString("utf8", 0, textStart);
  const { decodeXML } = await import("entities/decode");
  page.describe("title", decodeXML(/<title>([^<]*)/.exec(head)?.[1] ?? ""));
  for (const [key, name] of METADATA) {
    page.describe(name, decodeXML(new RegExp(`<meta name="${key}" content="([^"]*)`).exec(head)?.[1] ?? ""));
  }
  const text = output.toString("utf8", textStart + "<pre>".length, output.lastIndexOf("</pre>"));
  for (const paragraph of text.split(/\n\n|\f/)) page.addBlock(paragraph.replace(BREAK_INSIDE_UNSPACED_TEXT, ""));
}
