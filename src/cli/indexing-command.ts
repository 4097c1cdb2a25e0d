import { runIndexing } from "../indexing/run-indexing.js";
import type { IndexingProgress, IndexingSummary } from "../indexing/run-options.js";
import { shownLocation } from "../model/location.js";
import type { Arguments } from "./arguments/arguments.js";
import type { Console } from "./console.js";
import { progressLine, summaryLines } from "./formats/summary.js";
import { planIndexing } from "./indexing-plan.js";
import { withIndexingFlags } from "./v8-flags.js";
import { refuseIfReadOnly, reportSwishECounts, untilInterrupted, writePropertyPlaceholder } from "./writing.js";

export async function indexingCommand(args: Arguments, console: Console): Promise<void> {
  refuseIfReadOnly();
  const { location, sourceName, readsPipes, source, options } = await planIndexing(args, console);
  const talks = options.settings.verbosity > 0;
  const showProgress = (progress: IndexingProgress): void =>
    console.showStatus(progressLine(progress, process.uptime()));
  const summary = await untilInterrupted(console, (signal) => {
    if (talks) console.report(`Indexing Data Source: "${sourceName}"`);
    const index = (): Promise<IndexingSummary> =>
      runIndexing(location, source, {
        ...options,
        signal,
        onReport: (line) => console.report(line),
        onWarning: (message) => console.warn(message),
        onAlarm: (message) => console.alarm(message),
        onProgress: talks && console.stderr.isTerminal() ? showProgress : undefined,
      });
    return withIndexingFlags(index, ["os", "worker_threads", ...(readsPipes ? ["net"] : [])]);
  });
  writePropertyPlaceholder(location, console);
  if (talks && !console.json) await reportSwishECounts(location, console);
  const index = shownLocation(location);
  if (console.json) console.printJson({ index, ...summary });
  else if (talks) console.report(summaryLines(index, summary, options.mode === "rebuild").join("\n"));
}
