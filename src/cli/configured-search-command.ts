import type { Arguments } from "./arguments/arguments.js";
import { configuredSettings } from "./arguments/configured-settings.js";
import type { Console } from "./console.js";
import { searchCommand } from "./search-command.js";

/** `-w`, with or without `-c`. It stands apart so that the bundle for a plain search holds no configuration reader. */
export async function configuredSearchCommand(args: Arguments, console: Console): Promise<void> {
  await searchCommand(args, console, await configuredSettings(args, console));
}
