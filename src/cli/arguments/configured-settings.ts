import type { Settings } from "../../config/settings.js";
import type { Console } from "../console.js";
import type { Arguments } from "./arguments.js";

/** The settings of `-c` and `--preset`, if either was given. Only then is the configuration reader loaded. */
export async function configuredSettings(
  args: Arguments,
  console: Console,
  files = args.all("-c"),
): Promise<Settings | undefined> {
  if (files.length === 0 && !args.has("--preset")) return undefined;
  const { loadSettings } = await import("../../config/load-settings.js");
  const preset = args.last("--preset");
  return loadSettings({ files, preset, onWarning: (message) => console.warn(message) });
}
