import { accessSync, constants } from "node:fs";
import type { Arguments } from "./arguments/arguments.js";
import { configuredSettings } from "./arguments/configured-settings.js";
import { type Console, systemReason } from "./console.js";
import { searchCommand } from "./search-command.js";

/** Swish-e reads no configuration for a search, so scripts pass one that the web server's user cannot read. */
function isReadable(file: string, console: Console): boolean {
  try {
    accessSync(file, constants.R_OK);
    return true;
  } catch (error) {
    console.alarm(`Searching without the configuration file '${file}': ${systemReason(error)}`);
    return false;
  }
}

/** `-w`, with or without `-c`. It stands apart so that the bundle for a plain search holds no configuration reader. */
export async function configuredSearchCommand(args: Arguments, console: Console): Promise<void> {
  const files = args.all("-c").filter((file) => isReadable(file, console));
  await searchCommand(args, console, await configuredSettings(args, console, files));
}
