import type { Settings } from "../../config/settings.js";
import type { Arguments } from "./arguments.js";

export const DEFAULT_INDEX = "index.swish-e";

/** The indexes of `-f`, or else of IndexFile. */
export function indexLocations(args: Arguments, settings: Settings | undefined): readonly string[] {
  return args.has("-f") ? args.all("-f") : [settings?.indexFile ?? DEFAULT_INDEX];
}

/** `-v` alone means 1. */
export function verbosityOf(args: Arguments, settings: Settings | undefined): number {
  return args.integer("-v") ?? (args.has("-v") ? 1 : (settings?.verbosity ?? 1));
}
