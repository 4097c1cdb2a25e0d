import { runIfMode } from "../run-command.js";
import { searchCommand } from "../search-command.js";
import { withFlagsFor } from "../v8-flags.js";

export function run(commandLine: readonly string[]): Promise<boolean> {
  return withFlagsFor("searching", () => runIfMode("search", searchCommand, commandLine));
}
