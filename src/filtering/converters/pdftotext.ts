import { messageOf } from "../../model/errors.js";
import { encrypted } from "../failures.js";
import { asOperand } from "../filter-arguments.js";
import type { Host, Input } from "./conversion.js";

/**
 * One run gives what pdfinfo would too: an escaped HTML head, and then the text, unescaped. It is most of the work on
 * a PDF, so it is done before a converter's thread is taken up.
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
