import { readFileSync, statSync } from "node:fs";
import { defaultSettings } from "../src/config/defaults.js";
import { DEFAULT_OCR_LANGUAGES, parseOcrLanguages } from "../src/config/ocr.js";
import type { Settings } from "../src/config/settings.js";
import { looksBinary } from "../src/decoding/looks-binary.js";
import { applyConverter } from "../src/filtering/apply-converter.js";
import { chooseFormat } from "../src/filtering/choose-filter.js";
import { convertDocument } from "../src/filtering/converters/convert-document.js";
import { FilterJob } from "../src/filtering/filter-job.js";
import { requireOcr } from "../src/filtering/ocr-setup.js";
import { speakAsCommand } from "../src/model/caller.js";
import { messageOf, systemCodeOf } from "../src/model/errors.js";

const ARGUMENTS = `PATH is the document's name or URL, as FileFilter passes it by default.
--ocr reads scans with tesseract, in English or in the LANGUAGES given, such as deu+fra.`;

function settingsWith(ocrLanguages: readonly string[] | undefined): Settings {
  const { schema } = defaultSettings;
  return {
    ...defaultSettings,
    schema: { ...schema, content: { ...schema.content, ocrLanguages } },
    // The time limit is the indexer's to set.
    filters: { rules: [], timeoutSeconds: 0, convertDocuments: true },
  };
}

/** The command line of every converter: one file in, and on stdout what `--convert` would index for it. */
export async function runConverter(name: string, description: string, readsScans = false): Promise<void> {
  const usage = `Usage: ${name} [--ocr[=LANGUAGES]] FILE [PATH]\n\n${description}\n\n${ARGUMENTS}\n`;
  const words = process.argv.slice(2);
  const [ocrFlag, languages] = /^--ocr(?:=(.*))?$/.exec(words[0] ?? "") ?? [];
  const [file, path = file, ...surplus] = words.slice(ocrFlag === undefined ? 0 : 1);
  const ocrLanguages = languages === undefined ? DEFAULT_OCR_LANGUAGES : parseOcrLanguages(languages);
  if (file === "--help" || file === "-h") {
    process.stdout.write(usage);
    return;
  }
  if (file === undefined || file.startsWith("-") || surplus.length > 0 || ocrLanguages === undefined) {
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
  speakAsCommand();
  const usesOcr = readsScans || ocrFlag !== undefined;
  const job = new FilterJob(settingsWith(usesOcr ? ocrLanguages : undefined));
  try {
    if (usesOcr) requireOcr(ocrLanguages);
    const bytes = readFileSync(file);
    const document = { path, size: bytes.length, file: statSync(file).isFile() ? file : undefined, read: () => bytes };
    const format = chooseFormat(document, job.settings) ?? (looksBinary(bytes) ? "misnamed" : "named");
    const { document: converted, loss } = await applyConverter(document, format, job, (request, host) =>
      convertDocument(request.input, request.format, request.options, host),
    );
    if (loss) process.stderr.write(`${name}: ${path}: ${loss.why}\n`);
    process.stdout.write(converted.read());
  } catch (error) {
    fail(error);
  } finally {
    job.finish();
  }
}
