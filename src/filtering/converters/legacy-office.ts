import { damaged, encrypted, ForeignFormatError } from "../failures.js";
import { asOperand } from "../filter-arguments.js";
import type { FilterJob } from "../filter-job.js";
import { runProgram } from "../run-program.js";
import { CompoundFile } from "./compound-file.js";
import type { HtmlPage } from "./html-page.js";
import { anchoringParagraphs, textBoxes, textOutsideCells } from "./omitted-text.js";
import { readSummaryInformation } from "./summary-information.js";

interface Reading {
  readonly program: string;
  readonly options: readonly string[];
  /** What the program will not print. */
  readonly omitted: readonly string[];
}

const CATDOC: Reading = { program: "catdoc", options: ["-w"], omitted: [] };
const WORD_ENCRYPTED_FLAG = 0x100;
const EXCEL_PASSWORD_RECORD = 0x2f;
const POWERPOINT_ENCRYPTED_TOKEN = 0xf3d1c4df;

/** Reads a .doc, .xls or .ppt with catdoc's tools. They print no title or author, so those come from the file. */
export async function readLegacyOffice(
  bytes: Buffer,
  file: () => string,
  page: HtmlPage,
  job: FilterJob,
): Promise<void> {
  const isCompoundFile = bytes[0] === 0xd0;
  const { program, options, omitted } = isCompoundFile ? examine(bytes, page) : CATDOC;
  const args = ["-dutf-8", ...options, asOperand(file())];
  const output = await runProgram(program, args, job, { debianPackage: "catdoc" });
  const blocks = output.toString().split(/[\n\f]/);
  const printed = new Set(omitted.length > 0 ? blocks.map((block) => block.trim()) : []);
  for (const block of blocks) page.addBlock(block);
  for (const block of omitted) if (!printed.has(block.trim())) page.addBlock(block);
}

function examine(bytes: Buffer, page: HtmlPage): Reading {
  try {
    const file = new CompoundFile(bytes);
    const reading = chooseReading(file);
    const summary = file.stream("\x05SummaryInformation");
    if (summary !== undefined) unlessMalformed(() => readSummaryInformation(summary, page));
    return reading;
  } catch (error) {
    throw damaged(error instanceof RangeError ? "it points past its own end" : error);
  }
}

function chooseReading(file: CompoundFile): Reading {
  // A .docx, .xlsx or .pptx with a password is wrapped in a compound file.
  if (file.stream("EncryptionInfo")) throw encrypted();
  const word = file.stream("WordDocument");
  if (word !== undefined) {
    if (word.readUInt16LE(10) & WORD_ENCRYPTED_FLAG) throw encrypted();
    return { ...CATDOC, omitted: unlessMalformed(() => anchoringParagraphs(file, word)) ?? [] };
  }
  const workbook = file.stream("Workbook") ?? file.stream("Book");
  if (workbook !== undefined) {
    if (hasPasswordRecord(workbook)) throw encrypted();
    const omitted = unlessMalformed(() => textOutsideCells(workbook)) ?? [];
    // Unquoted, and one cell a line.
    return { program: "xls2csv", options: ["-q0", "-c\n", "-f%Y-%m-%d"], omitted };
  }
  const slides = file.stream("PowerPoint Document");
  if (slides === undefined) throw new ForeignFormatError("it is not a Word, Excel or PowerPoint document");
  const token = unlessMalformed(() => file.stream("Current User")?.readUInt32LE(12));
  if (token === POWERPOINT_ENCRYPTED_TOKEN) throw encrypted();
  return { program: "catppt", options: [], omitted: textBoxes(slides) };
}

/** The record stands among the first few. */
function hasPasswordRecord(workbook: Buffer): boolean {
  for (let offset = 0; offset + 4 <= Math.min(workbook.length, 64); offset += 4 + workbook.readUInt16LE(offset + 2)) {
    if (workbook.readUInt16LE(offset) === EXCEL_PASSWORD_RECORD) return true;
  }
  return false;
}

/** A flaw in one of the extras must not cost the text. */
function unlessMalformed<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
