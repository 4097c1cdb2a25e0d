import { statSync } from "node:fs";
import { join } from "node:path";
import { loadSettings } from "../../config/load-settings.js";
import type { Settings } from "../../config/settings.js";
import { readDefinition } from "../../definitions/read-definition.js";
import { SwishError } from "../../model/errors.js";
import { isServerLocation } from "../../model/location.js";
import type { Arguments } from "../arguments/arguments.js";
import { DEFAULT_INDEX } from "../arguments/common-flags.js";
import { flagListOf } from "../setup/subcommand-line.js";
import type { Job } from "./job.js";

/** CodeXCavator's indexes are folders. One that is there already gets our file inside it. */
function locationOf(target: string, sliced: boolean): string {
  if (sliced || isServerLocation(target)) return target;
  const isFolder = target.endsWith("/") || statSync(target, { throwIfNoEntry: false })?.isDirectory();
  return isFolder ? join(target, DEFAULT_INDEX) : target;
}

/** A configuration does not say what `-S` it is meant for. */
function sourceKindOf({ inputs, programArguments }: Settings): string {
  if (inputs.every((input) => /^https?:\/\//i.test(input))) return "http";
  return programArguments.length > 0 ? "prog" : "fs";
}

export function planJob(file: string, kind: "xml" | "config", args: Arguments): Job {
  const shared = flagListOf(args).filter(([name]) => name !== "-S" && name !== "-f");
  if (kind === "xml") {
    const definition = readDefinition(file);
    const location = args.last("-f") ?? locationOf(definition.target, args.has("--slices"));
    return { file, definition, location, flags: [...shared, ["-f", [location]]] };
  }
  const settings = loadSettings({ files: [...args.all("-c"), file] });
  if (settings.inputs.length === 0)
    throw new SwishError("bad-config", `${file} names nothing to index. Add an IndexDir line.`);
  const source = args.choice("-S", ["fs", "prog", "http"]) ?? sourceKindOf(settings);
  if (source !== "http" && settings.inputs.some((input) => input === "stdin" || input === "-")) {
    throw new SwishError("bad-config", `${file} reads stdin, which build does not share out. Run it with -S prog -c.`);
  }
  const location = args.last("-f") ?? settings.indexFile ?? DEFAULT_INDEX;
  return { file, location, flags: [...shared, ["-c", [file]], ["-S", [source]], ["-f", [location]]] };
}
