import { withPatientOptimiser } from "../patient-optimiser.js";
import { runIfMode } from "../run-command.js";
import { searchCommand } from "../search-command.js";

export function run(commandLine: readonly string[]): Promise<boolean> {
  return withPatientOptimiser("searching", () => runIfMode("search", searchCommand, commandLine));
}
