import { statSync } from "node:fs";
import { defaultSettings, withSummaries } from "../config/defaults.js";
import { DEFAULT_OCR_LANGUAGES, OCR_LANGUAGE_FORMS, parseOcrLanguages } from "../config/ocr.js";
import { parseRemovalLimit, REMOVAL_LIMIT_FORMS, type RemovalLimit } from "../config/removal-limit.js";
import type { Settings } from "../config/settings.js";
import type { Source } from "../indexing/run-indexing.js";
import type { RunOptions } from "../indexing/run-options.js";
import { bytesOf } from "../model/quantities.js";
import type { FileName } from "../sources/file-names.js";
import { withCure } from "./advice.js";
import { type Arguments, usageError } from "./arguments/arguments.js";
import { indexLocations, verbosityOf } from "./arguments/common-flags.js";
import { configuredSettings } from "./arguments/configured-settings.js";
import { type Console, systemReason } from "./console.js";
import { tracerFor } from "./formats/indexing-traces.js";
import { recordCommand } from "./record-command.js";
import { indexingTracesOf } from "./traces.js";

/** A run of indexing, ready to start but for its callbacks. */
export interface IndexingPlan {
  readonly location: string;
  /** As `Indexing Data Source:` names it. */
  readonly sourceName: string;
  readonly readsPipes: boolean;
  readonly source: Source;
  readonly options: RunOptions;
}

const ECONOMY_MEGABYTES = 16;
const SOURCE_NAMES = { fs: "File-System", prog: "External-Program", http: "HTTP-Crawler" };

function maxDocumentSizeOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const bytes = bytesOf(text, "m");
  if (!bytes) throw usageError(`'--max-document-size ${text}' is no size.  Give megabytes, or 500K, 64M or 2G.`);
  return bytes;
}

function ocrLanguagesOf(args: Arguments, { schema }: Settings): readonly string[] | undefined {
  const text = args.last("--ocr-languages");
  if (text === undefined) return schema.content.ocrLanguages ?? (args.has("--ocr") ? DEFAULT_OCR_LANGUAGES : undefined);
  const languages = parseOcrLanguages(text);
  if (!languages) throw usageError(`'--ocr-languages ${text}' names no languages.  Give ${OCR_LANGUAGE_FORMS}.`);
  return languages;
}

function overriddenByFlags(settings: Settings, args: Arguments): Settings {
  const { files, filters } = settings;
  const schema = args.has("--summarize") ? withSummaries(settings.schema) : settings.schema;
  const ocrLanguages = ocrLanguagesOf(args, settings);
  const storeText = schema.content.storeText || args.has("--store-text");
  return {
    ...settings,
    schema: { ...schema, content: { ...schema.content, storeText, ocrLanguages } },
    inputs: args.has("-i") || args.has("--files-from") ? args.all("-i") : settings.inputs,
    verbosity: verbosityOf(args, settings),
    parserWarnLevel: args.integer("-W") ?? settings.parserWarnLevel,
    maxDocumentSize: maxDocumentSizeOf(args.last("--max-document-size")) ?? settings.maxDocumentSize,
    files: { ...files, followLinks: files.followLinks || args.has("-l") },
    filters: {
      ...filters,
      convertDocuments: filters.convertDocuments || args.has("--convert") || ocrLanguages !== undefined,
      cacheFolder: args.last("--filter-cache") ?? filters.cacheFolder,
    },
  };
}

function removalLimitOf(text: string | undefined): RemovalLimit | undefined {
  if (text === undefined) return undefined;
  const limit = parseRemovalLimit(text);
  if (!limit) throw usageError(`'--max-removals ${text}' is no limit.  Give ${REMOVAL_LIMIT_FORMS}.`);
  return limit;
}

function runModeOf(args: Arguments, settings: Settings): RunOptions["mode"] {
  const rival = (["-u", "--sync"] as const).find((name) => args.has(name));
  if (args.has("-r") && rival) throw usageError(`'-r' cannot be used with '${rival}'.`);
  if (args.has("--force") && !args.has("--sync") && !args.has("--max-removals") && !settings.maxRemovals) {
    throw usageError("'--force' can only be used with '--sync' or '--max-removals'.");
  }
  if (args.has("--checksum") && args.has("-N"))
    throw usageError("'--checksum' trusts no time, so it cannot be used with '-N'.");
  if (args.has("--sync")) return "sync";
  if (args.has("-r")) return "remove";
  return args.has("-u") ? "update" : "rebuild";
}

function modificationTime(path: string | undefined): number | undefined {
  if (path === undefined) return undefined;
  try {
    return Math.floor(statSync(path).mtimeMs / 1000);
  } catch (error) {
    const cure = "-N takes a file, whose time counts. To make one: touch -d 2024-05-31 FILE";
    throw withCure(usageError(`Bad path '${path}' specified with -N: ${systemReason(error)}`), cure);
  }
}

async function sourceOf(kind: keyof typeof SOURCE_NAMES, settings: Settings, list?: string): Promise<Source> {
  if (kind === "prog") {
    const { progSource } = await import("../sources/prog.js");
    return (context) => progSource(settings.inputs, settings, context);
  }
  if (kind === "http") {
    const { httpSource } = await import("../sources/http/http-source.js");
    return (context) => httpSource(settings.inputs, settings, context);
  }
  const { fileSystemSource } = await import("../sources/file-system.js");
  if (list === undefined) return (context) => fileSystemSource(settings.inputs, settings, context);
  const { readFileList } = await import("../sources/file-names.js");
  const names = async function* (signal: AbortSignal | undefined): AsyncGenerator<FileName> {
    yield* settings.inputs;
    yield* readFileList(list, signal);
  };
  return (context) => fileSystemSource(names(context.signal), settings, context);
}

/** All of a plan but its source. */
export async function planRun(
  args: Arguments,
  fromFiles: boolean,
  console: Console,
): Promise<Pick<IndexingPlan, "location" | "options">> {
  const configured = await configuredSettings(args, console);
  const [location, ...others] = indexLocations(args, configured);
  const settings = overriddenByFlags({ ...(configured ?? defaultSettings), indexFile: location }, args);
  if (others.length > 0) throw usageError("'-f' takes one index when indexing.");
  const options: RunOptions = {
    settings,
    configured: args.has("-c"),
    recipe: recordCommand(args, settings.inputs),
    mode: runModeOf(args, settings),
    force: args.has("--force"),
    maxRemovals: removalLimitOf(args.last("--max-removals")),
    checksum: args.has("--checksum"),
    report: args.has("--json"),
    newerThan: modificationTime(args.last("-N")),
    slices: args.integer("--slices", 1),
    strict: args.has("--strict"),
    jobs: args.integer("--jobs", 1),
    memoryMegabytes: args.integer("--memory", 1) ?? (args.has("-e") ? ECONOMY_MEGABYTES : undefined),
    documentMegabytes: args.integer("--memory", 1),
    tracer: tracerFor(indexingTracesOf(args), { ...settings, fromFiles }, (line) => console.report(line)),
  };
  return { location, options };
}

/** Turns the flags, and the configuration that they name and override, into a run. */
export async function planIndexing(args: Arguments, console: Console): Promise<IndexingPlan> {
  const kind = args.choice("-S", ["fs", "prog", "http"]) ?? "fs";
  const list = args.last("--files-from");
  if (list !== undefined && kind !== "fs") throw usageError(`'--files-from' cannot be used with '-S ${kind}'.`);
  const { location, options } = await planRun(args, kind === "fs", console);
  const { settings } = options;
  if (settings.inputs.length === 0 && list === undefined) {
    const cure = "Name them with -i or IndexDir. For a pipe, give -S prog -i stdin.";
    throw withCure(usageError("Specify directories or files to index."), cure);
  }
  const source = await sourceOf(kind, settings, list);
  return { location, sourceName: SOURCE_NAMES[kind], readsPipes: kind === "prog", source, options };
}
