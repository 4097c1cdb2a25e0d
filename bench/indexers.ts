// The two indexers as jobs, and the options that the indexing benchmarks share.
import { existsSync, rmSync } from "node:fs";
import minimist from "minimist";
import { fail, type Job, megabytesOnDisk, SWISH_STREAM, scratchPath } from "./measure.js";

export interface IndexingJob extends Job {
  readonly index: string;
  /** The size of what the last run wrote. */
  megabytesWritten(): number;
}

export function ourJob(input: string | undefined, flags: readonly string[] = [], name = "ours"): IndexingJob {
  return indexingJob(SWISH_STREAM, scratchPath(`${name}.index`), input, flags);
}

export function swishEJob(input: string, flags: readonly string[] = []): IndexingJob {
  return indexingJob(["swish-e"], scratchPath("swish-e.index"), input, flags);
}

export function indexingJob(
  program: readonly string[],
  index: string,
  input: string | undefined,
  flags: readonly string[],
): IndexingJob {
  const files = [index, `${index}.prop`];
  return {
    index,
    input,
    command: [...program, "-S", "prog", "-i", "stdin", "-f", index, "-v", "0", ...flags],
    prepare() {
      for (const file of files) rmSync(file, { force: true });
    },
    megabytesWritten: () => megabytesOnDisk(...files.filter(existsSync)),
  };
}

export interface BenchOptions {
  readonly names: readonly string[];
  readonly rounds: number;
  readonly folder?: string;
}

/** Reads `[NAME...|all] [--rounds N] [FOLDER]`. */
export function readOptions(known: readonly string[], usual: readonly string[], usualRounds: number): BenchOptions {
  const usage = `Arguments: [${[...known, "all"].join(" | ")}]... [--rounds N] [FOLDER of HTML]`;
  const { _: words, rounds = usualRounds, ...unknown } = minimist(process.argv.slice(2), { string: ["_"] });
  const names = words.includes("all") ? known : words.filter((word) => known.includes(word));
  const folders = words.filter((word) => word !== "all" && !known.includes(word));
  const wrong = Object.keys(unknown).length > 0 || folders.length > 1 || !folders.every(existsSync);
  if (wrong || !Number.isInteger(rounds) || rounds < 1) fail(usage);
  return { names: names.length > 0 ? names : usual, rounds, folder: folders[0] };
}
