import assert from "node:assert/strict";
import { swishStream } from "../support/programs.js";

/** Runs the command in `cwd`, where it must succeed, and gives what it printed. */
export function succeed(cwd, args, options) {
  const { status, stdout, stderr } = swishStream(args, { cwd, ...options });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

/** Runs the command in `cwd`, where it must fail with no stack trace, and gives what it printed. */
export function fail(cwd, args, options) {
  const { status, stdout, stderr } = swishStream(args, { cwd, ...options });
  assert.equal(status, 1, stdout + stderr);
  assert.doesNotMatch(stdout + stderr, /^\s+at .*:\d+/m);
  return stdout;
}

/** The hits of a query by path, each in `format`. */
export function found(cwd, index, query, format = "%p") {
  const printed = succeed(cwd, ["-f", index, "-w", query, "-H0", "-s", "swishdocpath", "-x", `${format}\\n`]);
  return printed.split("\n").filter((line) => !["", ".", "err: no results"].includes(line));
}

export const EVERYTHING = "not nosuchword";
