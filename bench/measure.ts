// Times whole processes, and prints the results.
import { spawn, spawnSync } from "node:child_process";
import { closeSync, existsSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { packageFile } from "../src/model/package-file.js";

/** Our command, to spread at the start of a `command`. */
export const SWISH_STREAM = [process.execPath, packageFile("dist/bundle/swish-stream.cjs")] as const;

export interface Job {
  /** The program and its arguments. */
  readonly command: readonly string[];
  /** A file that `cat` pipes into the program. */
  readonly input?: string;
  readonly cwd?: string;
  /** Runs before each measurement, untimed. */
  readonly prepare?: () => void;
}

export interface Measurement {
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** Peak resident memory, in millions of bytes. */
  readonly megabytes: number;
}

export interface Comparison extends Measurement {
  /** The median, over the rounds, of this job's time divided by the first job's. */
  readonly timesFirst: number;
}

// Where this is set, Node spends half of its start on reading certificates, which would bend every ratio.
delete process.env.NODE_EXTRA_CA_CERTS;

const GNU_TIME = "/usr/bin/time";
let scratch: string | undefined;

/** A path in a folder that goes when the benchmark ends. */
export function scratchPath(name: string): string {
  if (scratch === undefined) {
    const folder = mkdtempSync(join(tmpdir(), "swish-stream-bench-"));
    process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
    process.on("SIGINT", () => process.exit(130));
    scratch = folder;
  }
  return join(scratch, name);
}

/** Runs a job once, and throws if it fails. Memory and CPU time are NaN without GNU time. */
export async function measure({ command, input, cwd, prepare }: Job): Promise<Measurement> {
  prepare?.();
  const usageFile = scratchPath("usage");
  const logFile = scratchPath("log");
  const hasGnuTime = process.platform === "linux" && existsSync(GNU_TIME);
  const timed = hasGnuTime ? [GNU_TIME, "-f", "%M %U %S", "-o", usageFile, ...command] : command;
  const [program, ...args] = input === undefined ? timed : ["sh", "-c", 'cat "$0" | "$@"', input, ...timed];
  const log = openSync(logFile, "w");
  const start = performance.now();
  const status = await new Promise((resolve, reject) => {
    spawn(program, args, { cwd, stdio: ["ignore", log, log] })
      .on("error", reject)
      .on("exit", resolve);
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(log);
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${readFileSync(logFile, "utf8").slice(-2000)}`);
  const [kibibytes, user, system] = hasGnuTime ? readFileSync(usageFile, "utf8").split(" ").map(Number) : [];
  return { seconds, cpuSeconds: user + system, megabytes: (kibibytes * 1024) / 1e6 };
}

/** Runs the jobs in turn, `rounds` times, so that a busy moment costs them all alike. Gives each job's medians. */
export async function compare(jobs: readonly Job[], rounds: number): Promise<Comparison[]> {
  const samples = jobs.map((): Measurement[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, job] of jobs.entries()) samples[index].push(await measure(job));
  }
  return samples.map((runs) => ({
    seconds: median(runs.map((run) => run.seconds)),
    cpuSeconds: median(runs.map((run) => run.cpuSeconds)),
    megabytes: median(runs.map((run) => run.megabytes)),
    timesFirst: median(runs.map((run, round) => run.seconds / samples[0][round].seconds)),
  }));
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The size of files and folders together, in millions of bytes. */
export function megabytesOnDisk(...paths: string[]): number {
  return paths.reduce((sum, path) => {
    const status = statSync(path);
    if (!status.isDirectory()) return sum + status.size / 1e6;
    return readdirSync(path).reduce((inner, name) => inner + megabytesOnDisk(join(path, name)), sum);
  }, 0);
}

export function isInstalled(program: string): boolean {
  return spawnSync("sh", ["-c", 'command -v "$0"', program]).status === 0;
}

/** Ends the benchmark, with the cure, unless a program from Debian is there. */
export function requireProgram(program: string, debianPackage = program): void {
  if (!isInstalled(program)) fail(`This benchmark needs ${program}: apt-get install ${debianPackage}`);
}

export function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

/** One line on the hardware, to print above a table. */
export function describeMachine(): string {
  return `${availableParallelism()} cores of ${cpus()[0]?.model ?? process.arch}, Node ${process.versions.node}`;
}

/** Prints Markdown. A number shows three digits or so; NaN shows as a dash. */
export function printTable(headings: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const lines = [headings, headings.map(() => "---"), ...rows];
  for (const cells of lines) console.log(`| ${cells.map(formatCell).join(" | ")} |`);
}

function formatCell(cell: string | number): string {
  if (typeof cell === "string") return cell;
  if (Number.isNaN(cell)) return "-";
  return Number.isInteger(cell) || cell >= 100 ? Math.round(cell).toLocaleString("en-US") : cell.toPrecision(3);
}
