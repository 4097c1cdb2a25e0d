import { messageOf } from "../../model/errors.js";
import { encrypted } from "../failures.js";
import { asOperand } from "../filter-arguments.js";
import type { Host, Input } from "./conversion.js";

/**
 * Prints the metadata as an HTML head, and then the text, unescaped. This is most of the work on a PDF, so the main
 * thread starts it before it takes a converter thread. It stands apart from pdf.ts, which that thread need not load.
 */
export async function runPdftotext(input: Input, host: Host): Promise<NonNullable<Input["printed"]>> {
  const file = input.file ?? (await host.temporaryFile(input.bytes, ".pdf"));
  const args = ["-htmlmeta", "-enc", "UTF-8", "-eol", "unix", asOperand(file), "-"];
  try {
    return { file, output: await host.run("pdftotext", args, "poppler-utils") };
  } catch (error) {
    throw messageOf(error).includes("Incorrect password") ? encrypted() : error;
  }
}
