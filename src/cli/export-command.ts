import { exportIndex } from "../export/export-index.js";
import { counted } from "../model/quantities.js";
import { usageError } from "./arguments/arguments.js";
import { DEFAULT_INDEX } from "./arguments/common-flags.js";
import { HELP_OPTION, readArguments, TEXT } from "./arguments/subcommand-options.js";
import type { Console } from "./console.js";
import { untilInterrupted } from "./writing.js";

const PUBLICITY =
  "Whoever can fetch these files can read all that the index stores: paths, words, properties and text.";

const HELP = `Usage: swish-stream export -f INDEX --to DIR [OPTION...]

Writes files that any static host can serve, with search.js and the element <swish-search>.
${PUBLICITY}

  --root PATH       The start of the indexed paths that stands for the top of the site
                    (default: the folder that all files share)
  --base-url URL    The address of that top (default: the way there from DIR, or else /)
  --json            Print the summary as JSON
`;

const OPTIONS = {
  index: { ...TEXT, short: "f", multiple: true },
  to: TEXT,
  root: TEXT,
  "base-url": TEXT,
  json: { type: "boolean" },
  ...HELP_OPTION,
} as const;

export async function exportCommand(commandLine: string[], console: Console): Promise<void> {
  const { values, positionals } = readArguments("export", commandLine, OPTIONS);
  if (values.help) return console.stdout.write(HELP);
  const { index: [index, ...others] = [DEFAULT_INDEX], to, root } = values;
  if (to === undefined || others.length + positionals.length > 0) {
    throw usageError(
      "Name one index and a folder: swish-stream export -f INDEX --to DIR. -M makes one index of several.",
    );
  }
  const baseUrl = values["base-url"];
  const summary = await untilInterrupted(console, (signal) => exportIndex(index, to, { root, baseUrl, signal }));
  if (values.json) return console.printJson(summary);
  const { documents, chunks, newChunks } = summary;
  console.report(
    `Exported ${counted(documents, "document")} to ${to}, in ${counted(chunks, "chunk")} (${newChunks} new).`,
  );
  if (summary.root !== "") console.report(`${summary.root}NAME is linked as ${summary.baseUrl}NAME from there.`);
  console.report(PUBLICITY);
}
