import { configuredSearchCommand } from "../configured-search-command.js";
import { withPatientOptimiser } from "../patient-optimiser.js";
import { runIfMode } from "../run-command.js";

export function run(commandLine: readonly string[]): Promise<boolean> {
  return withPatientOptimiser("searching", () => runIfMode("search", configuredSearchCommand, commandLine));
}
