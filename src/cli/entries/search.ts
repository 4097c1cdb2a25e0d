import { WHILE_SEARCHING, withPatientOptimiser } from "../patient-optimiser.js";
import { runIfMode } from "../run-command.js";
import { searchCommand } from "../search-command.js";

export function run(commandLine: readonly string[]): Promise<boolean> {
  return withPatientOptimiser(WHILE_SEARCHING, () => runIfMode("search", searchCommand, commandLine));
}
