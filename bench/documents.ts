// The memory that --convert takes: for a folder of mixed files, and for a mailbox that is larger than the target.
// Usage: node dist/bench/documents.js [--files N] [--mailbox MEGABYTES] [-- FLAG...]
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import minimist from "minimist";
import { packageFile } from "../src/model/package-file.js";
import { filesUnder, manualFolder } from "./corpus.js";
import {
  describeMachine,
  fail,
  measure,
  megabytesOnDisk,
  printTable,
  requireProgram,
  SWISH_STREAM,
  scratchPath,
} from "./measure.js";

type Content = string | Buffer;
type Part = readonly [headers: string, body: Content];

/** The tests' makers of files. */
interface Builders {
  message(subject: string, body: string): string;
  multipart(subject: string, parts: readonly Part[]): string;
  attachment(name: string, body: Content): Part;
  mailbox(messages: readonly string[]): string;
  zip(files: Record<string, Content>): Buffer;
  tar(files: Record<string, Content>): Buffer;
  pdf(pages: readonly { text: string; note?: string }[]): Buffer;
  compoundFile(streams: object): Buffer;
  outlookStreams(properties: Record<string, string>): object;
}

const TARGET_MEGABYTES = 400;
const RUSSIAN_IN_KOI8 = Buffer.from("ebcfd2c1c2ccd820d7d9dbc5cc20c9da20c7c1d7c1cec920d2c1cecf20d5d4d2cfcd0a", "hex");

const {
  files = 10_000,
  mailbox: mailboxMegabytes = 500,
  "--": flags = [],
} = minimist(process.argv.slice(2), { "--": true });
requireProgram("pdftotext", "poppler-utils");
const make: Builders = await import(packageFile("test/filtering/builders.js"));
const fixture = (name: string): Buffer => readFileSync(packageFile(`test/filtering/fixtures/${name}`));
const pages = filesUnder(manualFolder("postgresql-doc-15")).filter((file) => file.endsWith(".html"));

/** By suffix, a file made from a page of the manual and its plain words. */
const KINDS: Readonly<Record<string, (html: string, text: string) => Content>> = {
  html: (html) => html,
  txt: (_, text) => Buffer.concat([RUSSIAN_IN_KOI8, Buffer.from(text)]),
  "html.gz": (html) => gzipSync(html),
  pdf: (_, text) => make.pdf([{ text: text.slice(0, 50), note: text.length % 10 === 0 ? "a note" : undefined }]),
  rtf: (_, text) => `{\\rtf1\\ansi ${text.replaceAll(". ", ".\\par ")}}`,
  json: (_, text) => JSON.stringify({ sentences: text.split(". ") }),
  eml: (html) =>
    make.multipart("A page", [["Content-Type: text/html", html], make.attachment("a.docx", fixture("text.docx"))]),
  msg: (_, text) => make.compoundFile(make.outlookStreams({ "001A001F": "IPM.Note", "1000001F": text })),
  mbox: (_, text) => make.mailbox([make.message("One", text), make.message("Two", text)]),
  zip: (html) => make.zip({ "a.html": html, "b.doc": fixture("text.doc") }),
  tgz: (html, text) => gzipSync(make.tar({ "a.html": html, README: text })),
  docx: () => fixture("text.docx"),
  xlsx: () => fixture("sheet.xlsx"),
  odt: () => fixture("layout.odt"),
  doc: () => fixture("layout.doc"),
  xls: () => fixture("sheet.xls"),
};

function pageNumber(number: number): [html: string, text: string] {
  const html = readFileSync(pages[number % pages.length], "utf8");
  return [html, html.replace(/<[^>]*>/g, " ").replace(/[^\w.,]+/g, " ")];
}

function writeFolder(folder: string): void {
  const kinds = Object.entries(KINDS);
  for (let number = 0; number < files; number++) {
    const [suffix, contentOf] = kinds[number % kinds.length];
    writeFileSync(join(folder, `${number}.${suffix}`), contentOf(...pageNumber(number)));
  }
}

/** As in real mail, most of the bytes are attached pictures. */
function writeMailbox(folder: string): void {
  const picture = make.attachment("photo.jpg", Buffer.alloc(200_000, "ffd8ffe0", "hex"));
  for (let number = 0, bytes = 0; bytes < mailboxMegabytes * 1e6; number++) {
    const text = make.mailbox([
      make.multipart("A page", [["Content-Type: text/html", pageNumber(number)[0]], picture]),
    ]);
    appendFileSync(join(folder, "Inbox"), text);
    bytes += text.length;
  }
}

async function measureInput(name: string, write: (folder: string) => void): Promise<(string | number)[]> {
  const [folder, index] = [scratchPath(name), scratchPath(`${name}.index`)];
  mkdirSync(folder);
  write(folder);
  const command = [...SWISH_STREAM, "--convert", "--strict", "-v", "0", "-i", folder, "-f", index, ...flags];
  const { seconds, cpuSeconds, megabytes } = await measure({ command });
  const [program, ...args] = [...SWISH_STREAM, "info", "--json", "-f", index];
  const [{ documents }]: { documents: number }[] = JSON.parse(execFileSync(program, args, { encoding: "utf8" }));
  if (name === "Mixed files" && documents < files) fail(`The index holds ${documents} documents for ${files} files.`);
  return [name, megabytesOnDisk(folder), documents, seconds, cpuSeconds, megabytes, TARGET_MEGABYTES];
}

const rows = [await measureInput("Mixed files", writeFolder), await measureInput("One mailbox", writeMailbox)];
console.log(`${describeMachine()}\n`);
printTable(["Input", "MB", "Documents", "s", "CPU s", "Peak MB", "Target MB"], rows);
