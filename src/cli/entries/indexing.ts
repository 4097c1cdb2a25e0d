import { indexingCommand } from "../indexing-command.js";
import { runIfMode } from "../run-command.js";

export function run(commandLine: readonly string[]): Promise<boolean> {
  return runIfMode("index", indexingCommand, commandLine);
}
