import { configuredSearchCommand } from "../configured-search-command.js";
import { runIfMode } from "../run-command.js";
import { withFlagsFor } from "../v8-flags.js";

export function run(commandLine: readonly string[]): Promise<boolean> {
  return withFlagsFor("searching", () => runIfMode("search", configuredSearchCommand, commandLine));
}
