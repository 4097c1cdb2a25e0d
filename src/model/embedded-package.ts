// Takes the place of package-file.ts in dist/standalone.js, which applications bundle. There our files are in the code.
import type { Worker, WorkerOptions } from "node:worker_threads";
import { SwishError } from "./errors.js";

/** scripts/build-standalone.js supplies these: each file in base64, and the program that runs one of our workers. */
declare const EMBEDDED_FILES: Readonly<Record<string, string>>;
declare function workerProgram(name: string): string;

export function packageFile(path: string): string {
  const cure = "Leave swish-stream out of the bundle, as esbuild's --external:swish-stream does.";
  throw new SwishError("unsupported", `This needs the file ${path} of the installed package. ${cure}`);
}

export function readPackageFile(path: string): Buffer {
  return Buffer.from(EMBEDDED_FILES[path] ?? packageFile(path), "base64");
}

export function listPackageFiles(folder: string): string[] {
  const inside = Object.keys(EMBEDDED_FILES).filter((path) => path.startsWith(`${folder}/`));
  return inside.map((path) => path.slice(folder.length + 1));
}

export function startWorker(name: string, options: WorkerOptions): Worker {
  const threads = process.getBuiltinModule("node:worker_threads");
  return new threads.Worker(workerProgram(name), { ...options, execArgv: [], eval: true });
}
