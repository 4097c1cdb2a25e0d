import { loadSettings } from "../config/load-settings.js";
import type { IndexingProgress, RunOptions } from "../indexing/run-options.js";
import { SwishError } from "../model/errors.js";
import { directivesOfFields, type Fields } from "./fields.js";

export interface IndexingOptions<Declared extends Fields = Fields> {
  /** Declares the fields of records, as the directive `RecordField` does. An update remembers them. */
  readonly fields?: Declared;
  /** Configuration files, as for `-c`. An update with neither this nor `directives` uses the index's own rules. */
  readonly config?: string | readonly string[];
  /** Lines of configuration, read after the files: `"MetaNames author\nStoreText yes"`. */
  readonly directives?: string;
  /** Turns on all that searching a site or an archive needs, as the directive `Preset` does. */
  readonly preset?: "site";
  /** Makes the index a folder of index files: their number, or a function that names the slice of a stored path. */
  readonly slices?: number | ((path: string) => string);
  /** A document that fails, in a filter for instance, fails the whole run. */
  readonly strict?: boolean;
  /** Threads, of which the calling one is the first. Default: one for each core, up to 4. */
  readonly jobs?: number;
  /** The memory that all threads together may fill before they write it out. */
  readonly memoryMegabytes?: number;
  readonly signal?: AbortSignal;
  readonly onWarning?: (message: string) => void;
  /** Called about ten times a second. */
  readonly onProgress?: (progress: IndexingProgress) => void;
}

export function runOptionsOf(location: string, mode: RunOptions["mode"], options: IndexingOptions): RunOptions {
  const { config = [], directives, slices, strict, jobs, memoryMegabytes, signal, onWarning, onProgress } = options;
  if (typeof location !== "string" || location === "") throw new SwishError("usage", "An index needs a location");
  for (const [name, value] of Object.entries({ jobs, memoryMegabytes })) {
    if (value !== undefined && !(Number.isInteger(value) && value > 0)) {
      throw new SwishError("usage", `The option '${name}' must be a whole number above 0`);
    }
  }
  const files = [config].flat();
  const declarations = options.fields === undefined ? undefined : directivesOfFields(options.fields);
  const settings = loadSettings({ files, declarations, text: directives, preset: options.preset, onWarning });
  const configured = files.length > 0 || directives !== undefined;
  return { settings, configured, mode, slices, strict, jobs, memoryMegabytes, signal, onWarning, onProgress };
}
