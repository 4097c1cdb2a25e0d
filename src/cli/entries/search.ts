import { runIfMode } from "../run-command.js";
import { searchCommand } from "../search-command.js";

export function run(commandLine: readonly string[]): Promise<boolean> {
  return runIfMode("search", searchCommand, commandLine);
}
