// Many small files through FileFilter: ours beside Swish-e, and beside xargs running the same programs and no indexer.
// Usage: node dist/bench/filters.js [--rounds N] [--scale FRACTION]
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import minimist from "minimist";
import { packageFile } from "../src/model/package-file.js";
import { filesUnder, manualFolder } from "./corpus.js";
import {
  compare,
  describeMachine,
  fail,
  type Job,
  measure,
  printTable,
  requireProgram,
  SWISH_STREAM,
  scratchPath,
} from "./measure.js";

interface Workload {
  readonly program: string;
  readonly options: string;
  readonly suffix: string;
  readonly type: "TXT2" | "HTML2";
  readonly count: number;
  /** A file made from a page of the manual. Its text holds `marker`. */
  make(page: string, marker: string): Buffer;
}

const LINES_PER_PAGE = 50;
const MOST_LINES = 3 * LINES_PER_PAGE;

/** Up to three pages of a manual page's words. */
function pdfOf(page: string, marker: string): Buffer {
  const words = `${marker} ${page.replace(/<[^>]*>/g, " ").replace(/[^\w.,]+/g, " ")}`;
  const lines = (words.match(/.{1,90}( |$)/g) ?? []).slice(0, MOST_LINES);
  const objects = ["<</Type/Catalog/Pages 2 0 R>>", "", "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>"];
  const kids: string[] = [];
  while (lines.length > 0) {
    const shown = lines.splice(0, LINES_PER_PAGE).map((line) => `(${line})'`);
    const content = `BT /F 10 Tf 14 TL 50 780 Td\n${shown.join("\n")}\nET`;
    const number = objects.push(`<</Length ${content.length}>>\nstream\n${content}\nendstream`);
    const resources = "/MediaBox[0 0 595 842]/Resources<</Font<</F 3 0 R>>>>";
    kids.push(`${objects.push(`<</Type/Page/Parent 2 0 R${resources}/Contents ${number} 0 R>>`)} 0 R`);
  }
  objects[1] = `<</Type/Pages/Count ${kids.length}/Kids[${kids.join(" ")}]>>`;
  let pdf = "%PDF-1.4\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(pdf.length).padStart(10, "0")} 00000 n \n`;
    pdf += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  return Buffer.from(
    `${pdf}${table}trailer<</Size ${objects.length + 1}/Root 1 0 R>>\nstartxref\n${pdf.length}\n%%EOF\n`,
  );
}

/** The tests' Word file, with one word overwritten by another of the same length. */
function wordFileOf(_page: string, marker: string): Buffer {
  const bytes = readFileSync(packageFile("test/filtering/fixtures/text.doc"));
  bytes.write(marker, bytes.indexOf("barnacle", 0, "utf16le"), "utf16le");
  return bytes;
}

function gzipOf(page: string, marker: string): Buffer {
  return gzipSync(page.replace("</body>", ` ${marker}</body>`));
}

const WORKLOADS: readonly Workload[] = [
  { program: "pdftotext", options: "%p -", suffix: ".pdf", type: "TXT2", count: 300, make: pdfOf },
  { program: "catdoc", options: "-dutf-8 %p", suffix: ".doc", type: "TXT2", count: 1500, make: wordFileOf },
  { program: "gzip", options: "-dc %p", suffix: ".gz", type: "HTML2", count: 800, make: gzipOf },
];

const { rounds = 3, scale = 1 } = minimist(process.argv.slice(2));
for (const program of ["swish-e", "catdoc", "gzip"]) requireProgram(program);
requireProgram("pdftotext", "poppler-utils");
const pages = filesUnder(manualFolder("postgresql-doc-15")).filter((file) => file.endsWith(".html"));

/** Ends the benchmark unless the index holds the converted text of every file. */
function checkIndex(command: readonly string[], index: string, count: number): void {
  const [program, ...args] = [...command, "-f", index, "-m", "1", "-w", "zqx*"];
  const hits = Number(/^# Number of hits: (\d+)/m.exec(execFileSync(program, args, { encoding: "utf8" }))?.[1]);
  if (hits !== count) fail(`${index} holds ${hits} converted files of ${count}.`);
}

async function measureWorkload(workload: Workload): Promise<(string | number)[]> {
  const { program, options, suffix, type, make } = workload;
  const count = Math.ceil(workload.count * scale);
  const cwd = scratchPath(program);
  mkdirSync(join(cwd, "files"), { recursive: true });
  const names = Array.from({ length: count }, (_, number) => `files/${number}${suffix}`);
  for (const [number, name] of names.entries()) {
    const marker = `zqx${String(number).padStart(5, "0")}`;
    writeFileSync(join(cwd, name), make(readFileSync(pages[number % pages.length], "utf8"), marker));
  }
  writeFileSync(join(cwd, "names"), `${names.join("\n")}\n`);
  writeFileSync(join(cwd, "conf"), `FileFilter ${suffix} ${program} "${options}"\nIndexContents ${type} ${suffix}\n`);

  const indexer = (command: readonly string[], index: string, ...flags: string[]): Job => ({
    cwd,
    command: [...command, "-c", "conf", "-i", "files", "-f", index, "-v", "0", ...flags],
  });
  const cached = indexer(SWISH_STREAM, "cached", "--filter-cache", "cache");
  const xargs = { cwd, command: ["xargs", "-a", "names", "-P2", "-I", "%p", program, ...options.split(" ")] };
  await measure(cached);
  const jobs = [indexer(SWISH_STREAM, "ours"), indexer(["swish-e"], "theirs"), xargs, cached];
  const [ours, theirs, bare, rebuilt] = await compare(jobs, rounds);
  for (const index of ["ours", "cached"]) checkIndex(SWISH_STREAM, join(cwd, index), count);
  checkIndex(["swish-e"], join(cwd, "theirs"), count);
  const seconds = [theirs, ours, bare, rebuilt].map((result) => result.seconds);
  return [program, count, ...seconds, theirs.timesFirst, theirs.seconds / bare.seconds];
}

const rows: (string | number)[][] = [];
for (const workload of WORKLOADS) rows.push(await measureWorkload(workload));
console.log(`${describeMachine()}; medians of ${rounds} rounds\n`);
const times = ["Swish-e s", "ours s", "xargs -P2 s", "ours from the cache s"];
printTable(["Filter", "Files", ...times, "our speed against Swish-e", "xargs against Swish-e"], rows);
