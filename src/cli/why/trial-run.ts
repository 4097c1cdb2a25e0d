// Indexes one file into a temporary index, by the rules of the real one, to learn what a run would make of it now.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve, sep } from "node:path";
import { usedConverters } from "../../config/build-record.js";
import type { Schema } from "../../config/schema.js";
import type { Settings } from "../../config/settings.js";
import { runIndexing } from "../../indexing/run-indexing.js";
import { type Index, openIndex } from "../../library/open-index.js";
import type { SourceContext, SourceItem } from "../../model/source-document.js";
import { fileSystemSource } from "../../sources/file-system.js";

export interface Trial {
  /** Whole sentences: why the file was left out, and the warnings that it gave. */
  readonly findings: readonly string[];
  /** Holds the file, unless it was left out. */
  readonly index: Index;
}

function isWithin(path: string, folder: string): boolean {
  const [inner, outer] = [resolve(path), resolve(folder)];
  return inner === outer || inner.startsWith(outer.endsWith(sep) ? outer : outer + sep);
}

/** Walks the input as a run does, since a rule on any folder above the file may leave it out. */
async function* itemsOf(
  file: string,
  settings: Settings,
  context: SourceContext,
  findings: string[],
): AsyncGenerator<SourceItem> {
  const inputs = settings.inputs.filter((input) => isWithin(file, input));
  if (inputs.length === 0 && settings.inputs.length > 0) {
    findings.push(`The file is under none of the inputs: ${settings.inputs.join(", ")}.`);
    return;
  }
  const exclude = (path: string, why: string): void => {
    if (isWithin(file, path)) findings.push(`A run passes over '${path}'. ${why}`);
  };
  const walk = fileSystemSource(inputs.length > 0 ? inputs : [file], settings, { ...context, warn: () => {}, exclude });
  for await (const item of walk) {
    if (!isWithin(file, item.path)) continue;
    // An input that does lead to the file outweighs one that passes over it.
    findings.length = 0;
    yield item;
    return;
  }
}

/** `settings` gives the inputs, the filters and the rules for choosing files, and `schema` the rest. */
export async function withTrial<Result>(
  file: string,
  settings: Settings,
  schema: Schema,
  use: (trial: Trial) => Promise<Result>,
): Promise<Result> {
  const filters = {
    ...settings.filters,
    convertDocuments: settings.filters.convertDocuments || usedConverters(schema),
  };
  // IgnoreLimit would find every word of a lone document too frequent.
  const own = {
    ...settings,
    filters,
    schema: { ...schema, content: { ...schema.content, frequentWordLimit: undefined } },
  };
  const folder = mkdtempSync(join(settings.temporaryFolder ?? tmpdir(), "swish-stream-"));
  const location = join(folder, "trial.index");
  const findings: string[] = [];
  let index: Index | undefined;
  try {
    const { report } = await runIndexing(location, (context) => itemsOf(file, own, context, findings), {
      settings: own,
      configured: true,
      mode: "update",
      jobs: 1,
      report: true,
      onWarning: (message) => findings.push(message),
    });
    for (const { message } of report?.skipped ?? []) findings.push(`A run skips the file. ${message}`);
    index = await openIndex(location);
    return await use({ findings, index });
  } finally {
    await index?.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
