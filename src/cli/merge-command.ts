import { mergeIndexes, type Replacement } from "../library/upkeep.js";
import { shownLocation } from "../model/location.js";
import type { Arguments } from "./arguments/arguments.js";
import { verbosityOf } from "./arguments/common-flags.js";
import { configuredSettings } from "./arguments/configured-settings.js";
import type { Console } from "./console.js";
import { DEFAULT_DATE_FORMAT, strftime } from "./formats/strftime.js";
import { closingLines, indexSizeLine, totalsLine } from "./formats/summary.js";
import { oneLine } from "./formats/text.js";
import { refuseIfReadOnly, reportSwishECounts, untilInterrupted, writePropertyPlaceholder } from "./writing.js";

function replacedLine({ path, dropped, kept }: Replacement): string {
  const [before, after] = [dropped, kept].map(
    ({ index, modified }) =>
      `'${index}:${path} ${modified ? strftime(DEFAULT_DATE_FORMAT, modified) : "(date not defined)"}'`,
  );
  return oneLine(`Replaced file ${before} with ${after}`);
}

/** `-M INDEX... OUTPUT`. */
export async function mergeCommand(args: Arguments, console: Console): Promise<void> {
  refuseIfReadOnly();
  const inputs = args.all("-M").slice(0, -1);
  const output = args.last("-M") as string;
  const settings = await configuredSettings(args, console);
  const reports = !console.json && verbosityOf(args, settings) > 0;
  const summary = await untilInterrupted(console, (signal) =>
    mergeIndexes(inputs, output, {
      about: settings?.schema.about,
      slices: args.integer("--slices", 1),
      preferFirst: args.has("--prefer-first"),
      signal,
      onWarning: (message) => console.warn(message),
      ...(reports && {
        onInput: (index, documents) => console.report(oneLine(`Input index '${index}' has ${documents} files`)),
        onReplaced: (replacement) => console.stdout.write(`${replacedLine(replacement)}\n`),
      }),
    }),
  );
  writePropertyPlaceholder(output, console);
  const index = shownLocation(output);
  const { documents, words, bytes } = summary;
  if (console.json) console.printJson({ index, ...summary });
  if (!reports) return;
  await reportSwishECounts(output, console);
  // Swish-e counts no bytes in a merge either.
  console.report(
    [totalsLine(documents, 0, words), indexSizeLine(index, documents, bytes), ...closingLines()].join("\n"),
  );
}
