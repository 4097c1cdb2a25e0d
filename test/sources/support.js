import assert from "node:assert/strict";
import { swishStream } from "../support/programs.js";

/** The paths that `run` (our command, or Swish-e) finds in the default index of a folder, in order. */
export function pathsIn(cwd, query = "not nosuchword", run = swishStream) {
  const { status, stdout } = run(["-H", "0", "-x", "%p\n", "-s", "swishdocpath", "-w", query], { cwd });
  assert.equal(status, 0, stdout);
  return stdout.split("\n").slice(0, -1);
}
