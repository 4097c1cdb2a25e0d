import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Worker, WorkerOptions } from "node:worker_threads";
import { shareCallerWithWorkers } from "./caller.js";

let root: string | undefined;

/** The absolute path of a file of this package, whether the caller runs as a module or inside a bundle. */
export function packageFile(path: string): string {
  if (root === undefined) {
    root = import.meta.dirname;
    while (!existsSync(join(root, "package.json")) && root !== dirname(root)) root = dirname(root);
  }
  return join(root, path);
}

export function readPackageFile(path: string): Buffer {
  return readFileSync(packageFile(path));
}

/** The files below a folder of this package, by their paths from there. */
export function listPackageFiles(folder: string): string[] {
  const top = packageFile(folder);
  return readdirSync(top, { recursive: true, encoding: "utf8" }).filter((path) => statSync(join(top, path)).isFile());
}

/** Starts one of the programs that scripts/bundling.js lists. */
export function startWorker(name: string, options: WorkerOptions): Worker {
  const threads = process.getBuiltinModule("node:worker_threads");
  shareCallerWithWorkers();
  // The caller's own flags, such as --input-type, may not suit a worker.
  return new threads.Worker(packageFile(`dist/bundle/${name}.cjs`), { ...options, execArgv: [] });
}
