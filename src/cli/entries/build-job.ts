// The process that builds one index for `build`, so that a crash or a user's module can harm no other.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { definitionSource, forSourceCode, usesModules } from "../../definitions/definition-source.js";
import { runIndexing, type Source } from "../../indexing/run-indexing.js";
import type { IndexingSummary, RunOptions } from "../../indexing/run-options.js";
import { messageOf, SwishError } from "../../model/errors.js";
import { isServerLocation, shownLocation } from "../../model/location.js";
import type { Job, News, Order } from "../build/job.js";
import { Console } from "../console.js";
import { planIndexing, planRun } from "../indexing-plan.js";
import { recordCommand } from "../record-command.js";
import { argumentsOf } from "../setup/subcommand-line.js";
import { untilInterrupted } from "../writing.js";

function tell(news: News): Promise<unknown> {
  return new Promise((resolve) => process.send?.(news, undefined, undefined, resolve));
}

class RelayingConsole extends Console {
  override report(report: string): void {
    void tell({ report });
  }

  override warn(warning: string): void {
    void tell({ warning });
  }
}

async function plan(job: Job, console: Console): Promise<{ source: Source; options: RunOptions; countable: boolean }> {
  const { definition, location } = job;
  const args = argumentsOf(job.flags);
  if (definition === undefined) return { ...(await planIndexing(args, console)), countable: args.last("-S") === "fs" };
  const { options } = await planRun(args, true, console);
  const settings = forSourceCode(options.settings, options.configured);
  if (!isServerLocation(location)) mkdirSync(dirname(location), { recursive: true });
  return {
    source: (context) => definitionSource(definition, settings, context),
    options: { ...options, settings, recipe: recordCommand(args, [], job.file) },
    countable: !usesModules(definition),
  };
}

async function countDocuments(source: Source, signal: AbortSignal): Promise<number> {
  let count = 0;
  for await (const item of source({ signal, warn: () => {}, report: () => {} })) if (!("failure" in item)) count++;
  return count;
}

async function build(
  { job, threads, showsProgress }: Order,
  console: Console,
  signal: AbortSignal,
): Promise<IndexingSummary> {
  const { source, options, countable } = await plan(job, console);
  const total = showsProgress && countable ? await countDocuments(source, signal) : undefined;
  return runIndexing(job.location, source, {
    ...options,
    jobs: threads,
    signal,
    onWarning: (message) => console.warn(message),
    onAlarm: (message) => console.alarm(`${shownLocation(job.location)}: ${message}`),
    onReport: options.settings.verbosity > 1 ? (line) => console.report(line) : undefined,
    onProgress: showsProgress ? ({ documents }) => void tell({ progress: { documents, total } }) : undefined,
  });
}

async function serve(order: Order): Promise<void> {
  const console = new RelayingConsole();
  const stop = new AbortController();
  // `build` stops us by hanging up, which covers its being killed too.
  process.on("disconnect", () => stop.abort());
  process.on("uncaughtException", (error) => stop.abort(new SwishError("source-failed", messageOf(error))));
  try {
    const summary = await untilInterrupted(console, (signal) =>
      build(order, console, AbortSignal.any([signal, stop.signal])),
    );
    await tell({ summary });
  } catch (thrown) {
    const error = stop.signal.reason instanceof SwishError ? stop.signal.reason : thrown;
    await tell({ error: { code: error instanceof SwishError ? error.code : "io", message: messageOf(error) } });
  }
  // A module may have left a timer or a connection open.
  process.exit();
}

process.once("message", (order: Order) => void serve(order));
