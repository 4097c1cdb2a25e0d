import { checksumInKernel } from "../../search/file/kernel.js";
import { useChecksum } from "../../storage/platform.js";
import { configuredSearchCommand } from "../configured-search-command.js";
import { runIfMode } from "../run-command.js";

export function run(commandLine: readonly string[]): Promise<boolean> {
  useChecksum(checksumInKernel);
  return runIfMode("search", configuredSearchCommand, commandLine);
}
