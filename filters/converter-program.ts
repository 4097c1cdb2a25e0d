import { readFileSync, statSync } from "node:fs";
import { defaultSettings } from "../src/config/defaults.js";
import { convertDocument } from "../src/filtering/converters/convert-document.js";
import { FilterJob } from "../src/filtering/filter-job.js";
import { messageOf, systemCodeOf } from "../src/model/errors.js";

/** The command line of every converter: one file in, and on stdout what `--convert` would index for it. */
export async function runConverter(name: string, description: string): Promise<void> {
  const usage = `Usage: ${name} FILE [PATH]\n\n${description}\n\nPATH is the document's name or URL, as FileFilter passes it by default.\n`;
  const [file, path = file, ...surplus] = process.argv.slice(2);
  if (file === "--help" || file === "-h") {
    process.stdout.write(usage);
    return;
  }
  if (file === undefined || file.startsWith("-") || surplus.length > 0) {
    process.stderr.write(usage);
    process.exitCode = 2;
    return;
  }

  function fail(error: unknown): void {
    process.stderr.write(`${name}: ${path}: ${messageOf(error)}\n`);
    process.exitCode = 1;
  }

  // The indexer closes the pipe once it has TruncateDocSize bytes.
  process.stdout.on("error", (error) => systemCodeOf(error) === "EPIPE" || fail(error));
  // The time limit is the indexer's to set.
  const job = new FilterJob({ ...defaultSettings, filters: { rules: [], timeoutSeconds: 0, convertDocuments: true } });
  try {
    const bytes = readFileSync(file);
    const document = { path, size: bytes.length, file: statSync(file).isFile() ? file : undefined, read: () => bytes };
    process.stdout.write((await convertDocument(document, bytes, job)).read());
  } catch (error) {
    fail(error);
  } finally {
    job.finish();
  }
}
