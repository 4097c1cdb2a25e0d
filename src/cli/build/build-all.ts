import { setMaxListeners } from "node:events";
import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { loadSettings } from "../../config/load-settings.js";
import type { Settings } from "../../config/settings.js";
import { findDefinitions } from "../../definitions/find-definitions.js";
import { readDefinition } from "../../definitions/read-definition.js";
import { jobsOf } from "../../indexing/analysis.js";
import { messageOf, SwishError } from "../../model/errors.js";
import { isServerLocation, shownLocation } from "../../model/location.js";
import { counted, grouped } from "../../model/quantities.js";
import { type Arguments, usageError } from "../arguments/arguments.js";
import { DEFAULT_INDEX, verbosityOf } from "../arguments/common-flags.js";
import type { Console } from "../console.js";
import { indexSizeLine } from "../formats/summary.js";
import { oneLine } from "../formats/text.js";
import { flagListOf } from "../setup/subcommand-line.js";
import { untilInterrupted, writePropertyPlaceholder } from "../writing.js";
import { type Job, type Outcome, type Progress, runJob } from "./job.js";
import { ProgressBoard } from "./progress-board.js";

/** An index to build. One whose definition is bad has an outcome from the start, and no job. */
interface Entry {
  readonly file: string;
  readonly job?: Job;
  outcome?: Outcome;
}

/** CodeXCavator's indexes are folders. One that is there already gets our file inside it. */
function locationOf(target: string, sliced: boolean): string {
  if (sliced || isServerLocation(target)) return target;
  const isFolder = target.endsWith("/") || statSync(target, { throwIfNoEntry: false })?.isDirectory();
  return isFolder ? join(target, DEFAULT_INDEX) : target;
}

/** A configuration does not say what `-S` it is meant for. */
function sourceKindOf({ inputs, programArguments }: Settings): string {
  if (inputs.every((input) => /^https?:\/\//i.test(input))) return "http";
  return programArguments.length > 0 ? "prog" : "fs";
}

function planJob(file: string, kind: "xml" | "config", args: Arguments): Job {
  const shared = flagListOf(args).filter(([name]) => name !== "-S" && name !== "-f");
  if (kind === "xml") {
    const definition = readDefinition(file);
    const location = args.last("-f") ?? locationOf(definition.target, args.has("--slices"));
    return { file, definition, location, flags: [...shared, ["-f", [location]]] };
  }
  const settings = loadSettings({ files: [...args.all("-c"), file] });
  if (settings.inputs.length === 0)
    throw new SwishError("bad-config", `${file} names nothing to index. Add an IndexDir line.`);
  const source = args.choice("-S", ["fs", "prog", "http"]) ?? sourceKindOf(settings);
  if (source !== "http" && settings.inputs.some((input) => input === "stdin" || input === "-")) {
    throw new SwishError("bad-config", `${file} reads stdin, which build does not share out. Run it with -S prog -c.`);
  }
  const location = args.last("-f") ?? settings.indexFile ?? DEFAULT_INDEX;
  return { file, location, flags: [...shared, ["-c", [file]], ["-S", [source]], ["-f", [location]]] };
}

function planAll(paths: readonly string[], args: Arguments): Entry[] {
  const found = findDefinitions(paths);
  if (args.has("-f") && (found.length > 1 || args.all("-f").length > 1)) {
    throw usageError("'-f' takes the place of one definition's index, so it goes with one definition.");
  }
  const builders = new Map<string, string>();
  return found.map((one) => {
    const { file } = one;
    try {
      if ("error" in one) throw one.error;
      const job = planJob(file, one.kind, args);
      const target = isServerLocation(job.location) ? job.location : resolve(job.location);
      const rival = builders.get(target);
      if (rival)
        throw usageError(`${rival} builds '${shownLocation(target)}' already. Give ${file} an index of its own.`);
      builders.set(target, file);
      return { file, job };
    } catch (error) {
      return {
        file,
        outcome: { error: { code: error instanceof SwishError ? error.code : "io", message: messageOf(error) } },
      };
    }
  });
}

/** Tells of the indexes as they are built. */
class Reporter {
  readonly showsProgress: boolean;
  readonly #console: Console;
  readonly #board: ProgressBoard;
  readonly #talks: boolean;

  constructor(console: Console, talks: boolean, wantsProgress: boolean) {
    this.#console = console;
    this.#board = new ProgressBoard(console.stderr);
    this.#talks = talks;
    this.showsProgress = talks && wantsProgress && console.stderr.isTerminal();
  }

  async follow(job: Job, threads: number, signal: AbortSignal): Promise<Outcome> {
    const { showsProgress } = this;
    const { file } = job;
    let progress: Progress = { documents: 0 };
    let warnings = 0;
    if (showsProgress) this.#board.show(file, progress, warnings);
    const outcome = await runJob({ job, threads, showsProgress }, signal, (news) => {
      if ("progress" in news) progress = news.progress;
      else if ("report" in news) this.#board.above(() => this.#console.report(`${oneLine(file)}: ${news.report}`));
      else this.#board.above(() => this.#console.warn(`${file}: ${news.warning}`));
      if ("warning" in news) warnings++;
      if (showsProgress) this.#board.show(file, progress, warnings);
    });
    this.#board.remove(file);
    this.#board.above(() => signal.aborted || this.#conclude(job, outcome));
    return outcome;
  }

  #conclude({ file, location }: Job, outcome: Outcome): void {
    if ("summary" in outcome) writePropertyPlaceholder(location, this.#console);
    if (!this.#talks || this.#console.json) return;
    if ("error" in outcome) {
      this.#console.report(`${oneLine(file)}: failed.`);
      return;
    }
    const { documents, indexBytes, failed, skipped } = outcome.summary;
    const binary = skipped.binary > 0 ? ` Skipped: ${grouped(skipped.binary)} binary.` : "";
    const size = indexSizeLine(shownLocation(location), documents, indexBytes);
    this.#console.report(`${oneLine(file)}: ${size} ${counted(failed, "error")}.${binary}`);
  }
}

function finish(entries: readonly Entry[], console: Console): void {
  const failures = entries.flatMap(({ file, outcome }) =>
    outcome && "error" in outcome ? { file, ...outcome.error } : [],
  );
  if (console.json) {
    const results = entries.map(({ file, job, outcome }) => ({
      definition: file,
      index: job && shownLocation(job.location),
      ...(outcome && "summary" in outcome ? outcome.summary : outcome),
    }));
    console.printJson(results);
    if (failures.length > 0) process.exitCode = 1;
  } else if (failures.length > 0) {
    const lines = failures.map(({ file, message }) => (message.includes(file) ? message : `${file}: ${message}`));
    if (entries.length > 1) lines.unshift(`${failures.length} of ${entries.length} indexes could not be built.`);
    throw new SwishError(failures[0].code, lines.join("\n"));
  }
}

/** Builds indexes side by side. One that fails does not stop the rest. */
export async function buildAll(
  paths: readonly string[],
  args: Arguments,
  wantsProgress: boolean,
  console: Console,
): Promise<void> {
  const entries = planAll(paths, args);
  const waiting = entries.filter((entry) => entry.job !== undefined);
  const jobs = args.integer("--jobs", 1);
  const width = Math.min(jobs ?? availableParallelism(), waiting.length);
  const threads = Math.max(1, Math.floor(jobsOf({ jobs }) / width));
  const reporter = new Reporter(console, verbosityOf(args, undefined) > 0, wantsProgress);
  await untilInterrupted(console, (signal) => {
    setMaxListeners(0, signal);
    const work = async (): Promise<void> => {
      for (let entry = waiting.shift(); entry?.job && !signal.aborted; entry = waiting.shift()) {
        entry.outcome = await reporter.follow(entry.job, threads, signal);
      }
    };
    return Promise.all(Array.from({ length: width }, work));
  });
  finish(entries, console);
}
