// Uses node:child_process directly: importing execa takes longer than indexing a small site.
import type { ChildProcess } from "node:child_process";
import { accessSync, closeSync, constants, mkdtempSync, openSync, readFileSync, rmSync, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import type { Readable } from "node:stream";
import { SwishError, systemCodeOf } from "../model/errors.js";
import { throwIfAborted, untilAborted } from "./abort.js";
import { readPipe } from "./read-descriptor.js";

const GRACE_MILLISECONDS = 1000;

/** Where packages of Swish-e keep spider.pl and DirTree.pl, which configurations name without a folder. */
const SWISH_E_FOLDERS = ["/usr/lib/swish-e", "/usr/local/lib/swish-e", "/usr/libexec/swish-e"];

/** The file to run for a `-S prog` input. A bare name is sought in PATH, Swish-e's folders, then the current one. */
export function findProducer(name: string): string {
  const local = isAbsolute(name) || name.startsWith("./") || name.startsWith("../") ? name : `./${name}`;
  const folders = name.includes("/") ? [] : [...(process.env.PATH ?? "").split(delimiter), ...SWISH_E_FOLDERS];
  const files = [...folders.filter(Boolean).map((folder) => join(folder, name)), local].filter(isFile);
  const program = files.find(isExecutable);
  if (program) return program;
  if (files.length > 0) {
    throw new SwishError(
      "source-failed",
      `The program '${files[0]}' is not executable. Run chmod +x on it; or, if it is a saved stream, use -i stdin < ${name}`,
    );
  }
  const place = folders.length > 0 ? ` in PATH or ${SWISH_E_FOLDERS[0]}` : "";
  const cure = /\s/.test(name) ? "Its arguments belong in SwishProgParameters." : "-S prog takes a program, or stdin.";
  throw new SwishError("source-failed", `Failed to find program '${name}'${place}. ${cure}`);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * The output of a program, which shares our stdin and stderr. Throws if the program fails, and ends it if the caller
 * stops early. A chunk is valid until the next one is asked for.
 */
export async function* runProducer(
  program: string,
  programArguments: readonly string[],
  temporaryFolder: string | undefined,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  throwIfAborted(signal);
  const { spawn } = process.getBuiltinModule("node:child_process");
  const pipe = openPipe(temporaryFolder);
  let child: ChildProcess;
  try {
    child = spawn(program, programArguments, { stdio: ["inherit", pipe?.writing ?? "pipe", "inherit"] });
  } catch (error) {
    if (pipe) closeSync(pipe.reading);
    throw error;
  } finally {
    if (pipe) closeSync(pipe.writing);
  }
  const outcome = failureOf(child);
  const stop = (): void => terminate(child);
  signal?.addEventListener("abort", stop);
  process.once("exit", stop);
  try {
    const output = pipe ? readPipe(pipe.reading, signal) : untilAborted(child.stdout as Readable, signal);
    let stoppedEarly = false;
    for await (const chunk of output) {
      stoppedEarly = true;
      try {
        yield chunk;
        stoppedEarly = false;
      } finally {
        // Before the pipe closes, or the program would add its own complaint about that.
        if (stoppedEarly) stop();
      }
    }
    const failure = await outcome;
    throwIfAborted(signal);
    if (failure) throw new Error(failure);
  } finally {
    signal?.removeEventListener("abort", stop);
    process.off("exit", stop);
    stop();
    await outcome;
  }
}

function failureOf(child: ChildProcess): Promise<string | undefined> {
  return new Promise((resolve) => {
    child.on("error", (error) => {
      const cure = systemCodeOf(error) === "ENOENT" ? " Check the interpreter on its #! line." : "";
      resolve(`it could not be started (${error.message}).${cure}`);
    });
    child.on("exit", (status, signal) => {
      if (signal) resolve(`it was killed by ${signal}.`);
      else resolve(status === 0 ? undefined : `it exited with status ${status}.`);
    });
  });
}

/**
 * A true pipe, where the system allows. Node's own "pipe" is a socket that cannot be read into our buffers, and
 * that a script cannot open as /dev/stdout.
 */
function openPipe(temporaryFolder: string | undefined): { reading: number; writing: number } | undefined {
  if (process.platform !== "linux") return undefined;
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(temporaryFolder ?? process.getBuiltinModule("node:os").tmpdir(), "swish-stream-"));
    const path = join(folder, "pipe");
    process.getBuiltinModule("node:child_process").execFileSync("mkfifo", ["--", path], { stdio: "ignore" });
    const reading = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return { reading, writing: openSync(path, constants.O_WRONLY) };
  } catch {
    return undefined;
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

/** The program stays in our process group, so that it keeps the terminal; its children are found one by one. */
function terminate(child: ChildProcess): void {
  if (child.pid === undefined || child.killed || child.exitCode !== null || child.signalCode !== null) return;
  const signalAll = (name: NodeJS.Signals): void => {
    const descendants = descendantsOf(child.pid as number);
    child.kill(name);
    for (const id of descendants) {
      try {
        process.kill(id, name);
      } catch {
        // It has ended by itself.
      }
    }
  };
  signalAll("SIGTERM");
  const timer = setTimeout(signalAll, GRACE_MILLISECONDS, "SIGKILL");
  child.once("exit", () => clearTimeout(timer));
}

function descendantsOf(id: number): number[] {
  try {
    const children = readFileSync(`/proc/${id}/task/${id}/children`, "latin1").match(/\d+/g) ?? [];
    return children.map(Number).flatMap((child) => [child, ...descendantsOf(child)]);
  } catch {
    return [];
  }
}
