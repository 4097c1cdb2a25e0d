import type { Settings } from "../../config/settings.js";
import type { Console } from "../console.js";
import type { Arguments } from "./arguments.js";

/** The settings of `-c` and `--preset`, if either was given. Only then is the configuration reader loaded. */
export async function configuredSettings(args: Arguments, console: Console): Promise<Settings | undefined> {
  if (!args.has("-c") && !args.has("--preset")) return undefined;
  const { loadSettings } = await import("../../config/load-settings.js");
  const preset = args.last("--preset");
  return loadSettings({ files: args.all("-c"), preset, onWarning: (message) => console.warn(message) });
}
