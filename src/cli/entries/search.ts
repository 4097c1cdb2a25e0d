import { checksumInKernel } from "../../search/file/kernel.js";
import { useChecksum } from "../../storage/platform.js";
import { runIfMode } from "../run-command.js";
import { searchCommand } from "../search-command.js";

export function run(commandLine: readonly string[]): Promise<boolean> {
  useChecksum(checksumInKernel);
  return runIfMode("search", searchCommand, commandLine);
}
