import { isUtf8 } from "node:buffer";
import { addAbortListener } from "node:events";
import { onExit } from "signal-exit";
import type { FilterSettings } from "../config/settings.js";
import { systemCodeOf } from "../model/errors.js";
import { FilterError, MissingProgramError, tooLarge } from "./failures.js";
import type { FilterJob } from "./filter-job.js";
import { type Command, LauncherPool, type ProgramResult } from "./launcher.js";

interface ProgramOptions {
  /** With more output than this, the program is stopped and the start is kept. 0 keeps all. */
  readonly truncateSize?: number;
  /** Named if the program is missing. */
  readonly debianPackage?: string;
}

const STDERR_BYTES = 1000;
const GRACE_MILLISECONDS = 1000;

/** A launcher keeps the folder and the environment that it began with, so each run of indexing has its own. */
const pools = new WeakMap<FilterSettings, LauncherPool>();

/** Runs a program, with no shell, and returns what it printed. Throws unless it succeeds. */
export async function runProgram(
  program: string,
  args: readonly string[],
  job: FilterJob,
  options: ProgramOptions,
): Promise<Buffer> {
  const { signal, maxBytes } = job;
  const truncateSize = options.truncateSize || Number.POSITIVE_INFINITY;
  job.throwIfStopped();
  if ([program, ...args].some((word) => word.includes("\0"))) {
    throw new FilterError(`${program} cannot be given an argument with a NUL character in it`);
  }
  const command = { program, args, signal, outputLimit: Math.min(maxBytes, truncateSize) };
  const { output, stderr, exitCode, endedBy, startError } = await execute(command, job);

  const fail = (what: string): FilterError => new FilterError(`${program} ${what}${quote(stderr)}`);
  if (startError !== undefined) throw startFailure(program, startError, options.debianPackage);
  if (output.length > truncateSize && truncateSize <= maxBytes) return cutAt(output, truncateSize);
  if (output.length > maxBytes) throw tooLarge(`${program} printed`, maxBytes);
  if (signal.aborted) throw fail(job.whyStopped);
  if (endedBy !== undefined) throw fail(`was ended by ${endedBy}`);
  if (exitCode !== 0) throw fail(`exited with status ${exitCode}`);
  // A script whose converter failed often exits with 0 all the same, as does a pipeline.
  if (isBlank(output) && !isBlank(stderr)) throw fail("printed no text");
  return output;
}

async function execute(command: Command, job: FilterJob): Promise<ProgramResult> {
  const { filters } = job.settings;
  const pool = pools.get(filters) ?? new LauncherPool();
  pools.set(filters, pool);
  const forgetExit = onExit(() => job.finish());
  try {
    return (await pool.run(command)) ?? (await runDirectly(command));
  } finally {
    forgetExit();
  }
}

/** Does what a launcher does, more slowly, on a system without Perl. */
async function runDirectly({ program, args, outputLimit, signal }: Command): Promise<ProgramResult> {
  const { execa } = await import("execa");
  // Before the program starts, since a signal that came in between would leave it running.
  let leader: number | undefined;
  const forgetExit = onExit(() => signalGroup(leader, "SIGKILL"));
  // A process group of its own lets us end the program's children with it.
  const child = execa(program, args, { stdin: "ignore", buffer: false, reject: false, detached: true });
  leader = child.pid;
  const chunks: Buffer[] = [];
  let size = 0;
  let stderr = Buffer.alloc(0);
  let killTimer: NodeJS.Timeout | undefined;

  function stop(): void {
    if (killTimer !== undefined) return;
    signalGroup(leader, "SIGTERM");
    killTimer = setTimeout(signalGroup, GRACE_MILLISECONDS, leader, "SIGKILL");
    // A descendant that left the group would hold these open for ever.
    child.stdout.destroy();
    child.stderr.destroy();
  }

  child.stdout.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    size += chunk.length;
    if (size > outputLimit) stop();
  });
  child.stderr.on("data", (chunk: Buffer) => {
    if (stderr.length <= STDERR_BYTES) stderr = Buffer.concat([stderr, chunk]);
  });
  const abortListener = addAbortListener(signal, stop);
  const result = await child;
  if (killTimer !== undefined) signalGroup(leader, "SIGKILL");
  clearTimeout(killTimer);
  abortListener[Symbol.dispose]();
  forgetExit();
  const startError = leader === undefined ? (systemCodeOf(result.cause) ?? "unknown error") : undefined;
  return { output: Buffer.concat(chunks), stderr, exitCode: result.exitCode, endedBy: result.signal, startError };
}

function signalGroup(leader: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (leader !== undefined) process.kill(-leader, signal);
  } catch {
    // The whole group has ended already.
  }
}

function startFailure(program: string, code: string, debianPackage: string | undefined): Error {
  if (code === "EACCES") return new MissingProgramError(program, "is not executable; give it permission with chmod +x");
  if (code !== "ENOENT") return new FilterError(`${program} could not be started (${code})`);
  const cure = debianPackage ? `install the ${debianPackage} package` : "install it, or correct its name and FilterDir";
  return new MissingProgramError(program, `is not installed; ${cure}`);
}

/** A form feed is not blank: it is how pdftotext prints a scanned page, which it has read well. */
function isBlank(bytes: Buffer): boolean {
  return bytes.every((byte) => byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09);
}

/** Half a character at the end would make UTF-8 output look like another encoding. */
function cutAt(output: Buffer, size: number): Buffer {
  let end = size;
  while (end > 0 && end > size - 3 && (output[end] & 0xc0) === 0x80) end--;
  return output.subarray(0, isUtf8(output.subarray(0, end)) ? end : size);
}

/** The start of a program's stderr, on one line and without control characters. */
function quote(stderr: Buffer): string {
  const lines = stderr.toString("utf8", 0, STDERR_BYTES).split("\n");
  const distinct = new Set(lines.map((line) => line.replace(/\p{Cc}+/gu, " ").trim()).filter(Boolean));
  if (distinct.size === 0) return "";
  return ` and said: ${[...distinct].join(" | ")}${stderr.length > STDERR_BYTES ? "..." : ""}`;
}
