import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { decodeName } from "../model/decode-name.js";
import { SwishError } from "../model/errors.js";
import type { Placed } from "./xml-tree.js";

/** The files that Git tracks below a folder of a working tree, or beside its `.git`. */
export function trackedFiles({ path, place }: Placed, withSubmodules: boolean): Placed[] {
  const folder = basename(path) === ".git" ? dirname(path) : path;
  // A repository's own configuration could name a file monitor, which Git would run.
  const args = ["-C", folder, "-c", "core.fsmonitor=false", "ls-files", "-z"];
  const git = spawnSync("git", withSubmodules ? [...args, "--recurse-submodules"] : args, { maxBuffer: Infinity });
  if (git.status !== 0) {
    const reason = git.error ? "install git, and put it in PATH" : git.stderr.toString().trim();
    throw new SwishError("source-failed", `${place}: cannot list the files that Git tracks in '${folder}': ${reason}`);
  }
  const names = git.stdout.toString("latin1").split("\0").filter(Boolean);
  // A file in conflict is listed once for each side, and a submodule is listed as a folder.
  return [...new Set(names)]
    .map((name) => ({ path: join(folder, decodeName(Buffer.from(name, "latin1"))), place }))
    .filter((file) => !statSync(file.path, { throwIfNoEntry: false })?.isDirectory());
}
