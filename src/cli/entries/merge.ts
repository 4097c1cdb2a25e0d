import { mergeCommand } from "../merge-command.js";
import { runIfMode } from "../run-command.js";

export function run(commandLine: readonly string[]): Promise<boolean> {
  return runIfMode("merge", mergeCommand, commandLine);
}
