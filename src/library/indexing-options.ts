import { type DirectiveObject, directiveText } from "../config/directive-object.js";
import { loadSettings } from "../config/load-settings.js";
import { parseRemovalLimit, REMOVAL_LIMIT_FORMS } from "../config/removal-limit.js";
import type { Settings } from "../config/settings.js";
import type { IndexingProgress, RunOptions } from "../indexing/run-options.js";
import { SwishError } from "../model/errors.js";
import { directivesOfFields, type Fields } from "./fields.js";

export interface IndexingOptions<Declared extends Fields = Fields> {
  /** Declares the fields of records, as the directive `RecordField` does. An update remembers them. */
  readonly fields?: Declared;
  /** Configuration files, as for `-c`. An update with neither this nor `directives` uses the index's own rules. */
  readonly config?: string | readonly string[];
  /** Read after the files: `"MetaNames author\nStoreText yes"`, or `{ MetaNames: ["author"], StoreText: true }`. */
  readonly directives?: string | DirectiveObject;
  /** Turns on all that searching a site or an archive needs, as the directive `Preset` does. */
  readonly preset?: "site";
  /** Makes the index a folder of index files: their number, or a function that names the slice of a stored path. */
  readonly slices?: number | ((path: string) => string);
  /** A document that fails, in a filter for instance, fails the whole run. */
  readonly strict?: boolean;
  /** Throws `too-many-removals`, and changes nothing, if more documents would go: `100`, or `"10%"` of the index. */
  readonly maxRemovals?: number | `${number}%`;
  /** Only its content tells whether a document has changed, and not its time. */
  readonly checksum?: boolean;
  /** Adds `report` to the summary, which names each document that failed, was skipped or was removed. */
  readonly report?: boolean;
  /** A folder that keeps the output of filters and converters for later runs, as the directive FilterCache does. */
  readonly filterCache?: string;
  /** Threads, of which the calling one is the first. Default: one for each core, up to 4. */
  readonly jobs?: number;
  /** The memory that all threads together may fill before they write it out. */
  readonly memoryMegabytes?: number;
  readonly signal?: AbortSignal;
  readonly onWarning?: (message: string) => void;
  /** Called about ten times a second. */
  readonly onProgress?: (progress: IndexingProgress) => void;
}

function withFilterCache(settings: Settings, cacheFolder: string | undefined): Settings {
  if (cacheFolder === undefined) return settings;
  if (typeof cacheFolder !== "string" || cacheFolder === "") {
    throw new SwishError("usage", "The option 'filterCache' must be the path of a folder");
  }
  return { ...settings, filters: { ...settings.filters, cacheFolder } };
}

export function runOptionsOf(location: string, mode: RunOptions["mode"], options: IndexingOptions): RunOptions {
  const { config = [], directives, slices, strict, jobs, memoryMegabytes, signal, onWarning, onProgress } = options;
  if (typeof location !== "string" || location === "") throw new SwishError("usage", "An index needs a location");
  for (const [name, value] of Object.entries({ jobs, memoryMegabytes })) {
    if (value !== undefined && !(Number.isInteger(value) && value > 0)) {
      throw new SwishError("usage", `The option '${name}' must be a whole number above 0`);
    }
  }
  const maxRemovals = parseRemovalLimit(String(options.maxRemovals));
  if (options.maxRemovals !== undefined && !maxRemovals) {
    throw new SwishError("usage", `The option 'maxRemovals' must be ${REMOVAL_LIMIT_FORMS}`);
  }
  const files = [config].flat();
  const declarations = options.fields === undefined ? undefined : directivesOfFields(options.fields);
  const settings = withFilterCache(
    loadSettings({ files, declarations, text: directiveText(directives), preset: options.preset, onWarning }),
    options.filterCache,
  );
  const configured = files.length > 0 || directives !== undefined;
  const { checksum, report } = options;
  return {
    settings,
    configured,
    mode,
    maxRemovals,
    checksum,
    report,
    slices,
    strict,
    jobs,
    memoryMegabytes,
    documentMegabytes: memoryMegabytes,
    signal,
    onWarning,
    onProgress,
  };
}
