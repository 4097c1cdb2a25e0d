// The subcommands info, check and compact.
import { checkIndex, compactIndex, type IndexInfo, indexInfo } from "../library/upkeep.js";
import { SwishError } from "../model/errors.js";
import { shownLocation } from "../model/location.js";
import { byteSize, counted, grouped } from "../model/quantities.js";
import { indexLocations, verbosityOf } from "./arguments/common-flags.js";
import { configuredSettings } from "./arguments/configured-settings.js";
import { parseArguments } from "./arguments/parse-arguments.js";
import type { Console } from "./console.js";
import { DEFAULT_DATE_FORMAT, strftime } from "./formats/strftime.js";
import { oneLine } from "./formats/text.js";
import { runCommand } from "./run-command.js";
import { refuseIfReadOnly, untilInterrupted } from "./writing.js";

/** Does `work` on each index in turn. One that fails does not keep the others from their turn. */
async function forEachIndex<Result extends object>(
  commandLine: string[],
  console: Console,
  work: (location: string) => Promise<Result>,
  describe: (index: string, result: Result) => string,
): Promise<void> {
  const args = parseArguments(commandLine);
  const command = async (): Promise<void> => {
    const settings = await configuredSettings(args, console);
    const reports = !console.json && verbosityOf(args, undefined) > 0;
    const results: object[] = [];
    const failures: SwishError[] = [];
    for (const location of indexLocations(args, settings)) {
      const index = shownLocation(location);
      try {
        const result = await work(location);
        results.push({ index, ...result });
        if (reports) console.report(describe(oneLine(index), result));
      } catch (error) {
        if (!(error instanceof SwishError)) throw error;
        failures.push(error);
      }
    }
    if (failures.length > 0) throw new SwishError(failures[0].code, failures.map(({ message }) => message).join("\n"));
    if (console.json) console.printJson(results);
  };
  await runCommand(command, "maintain", args, console);
}

function infoText(index: string, info: IndexInfo): string {
  const { removedDocuments, bytes, unusedBytes, stopWords } = info;
  const rows = {
    Name: info.name,
    Description: info.description,
    Pointer: info.pointer,
    "Maintained by": info.admin,
    "Indexed on": strftime(DEFAULT_DATE_FORMAT, info.indexedAt),
    Documents: grouped(info.documents),
    Removed: removedDocuments > 0 && `${grouped(removedDocuments)}, which still take up room`,
    Words: `${grouped(info.occurrences)}, ${grouped(info.words)} distinct`,
    Size: bytes !== undefined && `${byteSize(bytes)}${unusedBytes ? `, ${byteSize(unusedBytes)} unused` : ""}`,
    Slices: info.slices && String(info.slices.length),
    Segments: info.segments?.toString(),
    Fields: info.fields.map(({ name }) => name).join(", "),
    Properties: info.properties.map(({ name, type }) => (type === "string" ? name : `${name} (${type})`)).join(", "),
    "Fuzzy mode": info.fuzzyMode,
    "Stop words": stopWords.length > 0 && grouped(stopWords.length),
    "Stored text": info.storesText ? "yes" : "no",
  };
  const lines = Object.entries(rows).flatMap(([label, value]) =>
    value ? `  ${`${label}:`.padEnd(15)}${oneLine(value)}` : [],
  );
  return [index, ...lines].join("\n");
}

export function infoCommand(commandLine: string[], console: Console): Promise<void> {
  return forEachIndex(commandLine, console, indexInfo, infoText);
}

export function checkCommand(commandLine: string[], console: Console): Promise<void> {
  return forEachIndex(
    commandLine,
    console,
    checkIndex,
    (index, { documents, bytes }) => `${index} is sound: ${counted(documents, "document")} in ${byteSize(bytes)}.`,
  );
}

export function compactCommand(commandLine: string[], console: Console): Promise<void> {
  refuseIfReadOnly();
  return forEachIndex(
    commandLine,
    console,
    (location) => untilInterrupted(console, (signal) => compactIndex(location, { signal })),
    (index, { documents, bytes, bytesBefore }) =>
      `${index} holds ${counted(documents, "document")} in ${byteSize(bytes)}, where it took ${byteSize(bytesBefore)}.`,
  );
}
