import type { Settings } from "../../config/settings.js";
import type { Console } from "../console.js";
import type { Arguments } from "./arguments.js";

/** The settings of `-c`, if it was given. Only then is the configuration reader loaded. */
export async function configuredSettings(args: Arguments, console: Console): Promise<Settings | undefined> {
  if (!args.has("-c")) return undefined;
  const { loadSettings } = await import("../../config/load-settings.js");
  return loadSettings({ files: args.all("-c"), onWarning: (message) => console.warn(message) });
}
