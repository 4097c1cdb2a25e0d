import type { Settings } from "../../config/settings.js";
import type { Arguments } from "./arguments.js";

export const DEFAULT_INDEX = "index.swish-e";

/** The indexes of `-f`, or else of IndexFile. */
export function indexLocations(args: Arguments, settings: Settings | undefined): readonly string[] {
  return args.has("-f") ? args.all("-f") : [settings?.indexFile ?? DEFAULT_INDEX];
}

/** A location fit to print: a URL loses its password. */
export function shownLocation(location: string): string {
  return location.replace(/^(\w+:\/\/[^:/@]*):[^/]*@/, "$1@");
}

/** `-v` alone means 1. */
export function verbosityOf(args: Arguments, settings: Settings | undefined): number {
  return args.integer("-v") ?? (args.has("-v") ? 1 : (settings?.verbosity ?? 1));
}
