import { isUtf8 } from "node:buffer";
import { addAbortListener } from "node:events";
import { systemCodeOf } from "../model/errors.js";
import { FilterError, MissingProgramError, tooLarge } from "./failures.js";
import type { FilterJob } from "./filter-job.js";

interface ProgramOptions {
  /** With more output than this, the program is stopped and the start is kept. 0 keeps all. */
  readonly truncateSize?: number;
  /** Named if the program is missing. */
  readonly debianPackage?: string;
}

const STDERR_BYTES = 1000;
const GRACE_MILLISECONDS = 1000;

/** Runs a program, with no shell, and returns what it printed. Throws unless it succeeds. */
export async function runProgram(
  program: string,
  args: readonly string[],
  job: FilterJob,
  options: ProgramOptions,
): Promise<Buffer> {
  const [{ execa }, { onExit }] = await Promise.all([import("execa"), import("signal-exit")]);
  const { signal, maxBytes } = job;
  const truncateSize = options.truncateSize || Number.POSITIVE_INFINITY;
  job.throwIfStopped();
  // Before the program starts, since a signal that came in between would leave it running.
  let leader: number | undefined;
  const forgetExit = onExit(() => {
    signalGroup(leader, "SIGKILL");
    job.finish();
  });
  // A process group of its own lets us end the program's children with it.
  const child = execa(program, args, { stdin: "ignore", buffer: false, reject: false, detached: true });
  leader = child.pid;
  const chunks: Buffer[] = [];
  let size = 0;
  let stderr = Buffer.alloc(0);
  let killTimer: NodeJS.Timeout | undefined;

  function stop(): void {
    if (killTimer !== undefined) return;
    signalGroup(child.pid, "SIGTERM");
    killTimer = setTimeout(signalGroup, GRACE_MILLISECONDS, child.pid, "SIGKILL");
    // A descendant that left the group would hold these open for ever.
    child.stdout.destroy();
    child.stderr.destroy();
  }

  child.stdout.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    size += chunk.length;
    if (size > maxBytes || size > truncateSize) stop();
  });
  child.stderr.on("data", (chunk: Buffer) => {
    if (stderr.length <= STDERR_BYTES) stderr = Buffer.concat([stderr, chunk]);
  });
  const abortListener = addAbortListener(signal, stop);
  const result = await child;
  if (killTimer !== undefined) signalGroup(child.pid, "SIGKILL");
  clearTimeout(killTimer);
  abortListener[Symbol.dispose]();
  forgetExit();

  const fail = (what: string): FilterError => new FilterError(`${program} ${what}${quote(stderr)}`);
  if (child.pid === undefined) throw startFailure(program, result.cause, options.debianPackage);
  if (size > truncateSize && truncateSize <= maxBytes) return cutAt(Buffer.concat(chunks), truncateSize);
  if (size > maxBytes) throw tooLarge(`${program} printed`, maxBytes);
  if (signal.aborted) throw fail(job.whyStopped);
  if (result.signal !== undefined) throw fail(`was ended by ${result.signal}`);
  if (result.exitCode !== 0) throw fail(`exited with status ${result.exitCode}`);
  return Buffer.concat(chunks);
}

function signalGroup(leader: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (leader !== undefined) process.kill(-leader, signal);
  } catch {
    // The whole group has ended already.
  }
}

function startFailure(program: string, cause: unknown, debianPackage: string | undefined): Error {
  const code = systemCodeOf(cause);
  if (code === "EACCES") return new MissingProgramError(program, "is not executable; give it permission with chmod +x");
  if (code !== "ENOENT") return new FilterError(`${program} could not be started (${code})`, { cause });
  const cure = debianPackage ? `install the ${debianPackage} package` : "install it, or correct its name and FilterDir";
  return new MissingProgramError(program, `is not installed; ${cure}`);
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
