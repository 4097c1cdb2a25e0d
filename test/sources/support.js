import assert from "node:assert/strict";
import { swishStream } from "../support/programs.js";

/** The paths that `run` (our command, or Swish-e) finds in the default index of a folder, in the order of indexing. */
export function pathsIn(cwd, query = "not nosuchword", run = swishStream) {
  const { status, stdout } = run(["-H", "0", "-x", "%n\t%p\n", "-w", query], { cwd });
  assert.equal(status, 0, stdout);
  return [...stdout.matchAll(/^(\d+)\t(.*)$/gm)].sort((a, b) => a[1] - b[1]).map((hit) => hit[2]);
}
