// Asks the other search engines.
import { execFileSync, spawnSync } from "node:child_process";
import { packageFile } from "../src/model/package-file.js";

export interface SwishEAnswer {
  readonly paths: readonly string[];
  readonly total: number;
  /** By its own clock, which starts once the index is open, and shows whole milliseconds. */
  readonly milliseconds: number;
}

export function askSwishE(index: string, query: string, flags: readonly string[] = []): SwishEAnswer {
  const args = ["-f", index, "-x", "hit %p\n", ...flags, "-w", query];
  const { stdout } = spawnSync("swish-e", args, { encoding: "utf8", maxBuffer: 1 << 28 });
  return {
    paths: stdout.match(/(?<=^hit ).*/gm) ?? [],
    total: Number(/^# Number of hits: (\d+)/m.exec(stdout)?.[1] ?? 0),
    milliseconds: 1000 * Number(/^# Search time: ([\d.]+)/m.exec(stdout)?.[1]),
  };
}

/** Runs one of the Python scripts in bench/, which reads and prints JSON. */
export function askPython<Answer>(script: string, args: readonly string[], request: unknown): Answer {
  const input = JSON.stringify(request);
  return JSON.parse(execFileSync("python3", [packageFile(`bench/${script}`), ...args], { input, encoding: "utf8" }));
}
