import { resolve } from "node:path";
import type { RecordedCommand, Unrecorded } from "../../config/recipe.js";
import { openReader } from "../../locations/open-reader.js";
import { SwishError } from "../../model/errors.js";
import { isServerLocation, shownLocation } from "../../model/location.js";
import { usageError } from "../arguments/arguments.js";
import { indexLocations } from "../arguments/common-flags.js";
import { FLAGS, type Flag, type FlagName } from "../arguments/flags.js";
import { buildAll } from "../build/build-all.js";
import { type Console, systemReason } from "../console.js";
import { indexingCommand } from "../indexing-command.js";
import { RECORDED_FLAGS } from "../record-command.js";
import { refuseIfReadOnly } from "../writing.js";
import {
  argumentsOf,
  type FlagList,
  flagListOf,
  type Grammar,
  readSubcommandLine,
  shellLine,
} from "./subcommand-line.js";

const GRAMMAR: Grammar = {
  name: "reindex",
  usage: "[OPTION...]",
  flags: { "-f": "The index to build again (default: index.swish-e)", "-v": "", "-E": "", "--json": "" },
  switches: { "--dry-run": "Print the command, and do not run it" },
};

const REFUSALS: Readonly<Record<Unrecorded | "none", string>> = {
  pipe:
    "its run read from stdin or a pipe, which cannot be read again. Run that pipeline yourself. " +
    "A producer that is named, as in -S prog -i PROGRAM, can be repeated.",
  secret:
    "a URL on its command line had a login or a query, which may be secret, so the command was not stored. " +
    "Run it yourself, or put the URL in the IndexDir of a configuration.",
  "no-folder": "its run had no working folder. Run the command yourself.",
  none: "it was made by the library, or by merging the indexes of different commands. Make it that way again.",
};

async function recordedCommandOf(location: string): Promise<RecordedCommand> {
  const reader = await openReader(location);
  const { recipe = "none" } = reader.schema;
  await reader.close();
  if (typeof recipe === "object") return recipe;
  throw new SwishError("unsupported", `Cannot reindex '${shownLocation(location)}': ${REFUSALS[recipe]}`);
}

/** An index may come from anyone, so it gets no flag that a run would not have recorded. */
function checkedFlags({ flags }: RecordedCommand): FlagList {
  return flags.flatMap(([written, values]): FlagList => {
    // A folder remembers its own number of slices, and `-M` may have given the index another shape.
    if (written === "--slices") return [];
    const name = RECORDED_FLAGS.find((known) => known === written);
    if (name) return [[name, values]];
    throw new SwishError("unsupported", `The index's command has '${written}', which this version cannot repeat.`);
  });
}

function wordsOf([name, values]: readonly [FlagName, readonly string[]]): string[] {
  const flag: Flag = FLAGS[name];
  if (flag.takes === "list" && !values.some((value) => value.startsWith("-"))) return [name, ...values];
  if (values.length === 0) return [name];
  const joiner = name.startsWith("--") ? "=" : "";
  return values.flatMap((value) => (value.startsWith("-") ? [name + joiner + value] : [name, value]));
}

function commandText({ folder, definition }: RecordedCommand, flags: FlagList, location: string): string {
  const start = definition === undefined ? [] : ["build", definition];
  const words = ["swish-stream", ...start, ...flags.flatMap(wordsOf), "-f", shownLocation(location)];
  return `${shellLine(["cd", folder])} && ${shellLine(words)}`;
}

export async function reindexCommand(commandLine: string[], console: Console): Promise<void> {
  const line = readSubcommandLine(GRAMMAR, commandLine, console);
  if (line === undefined) return;
  refuseIfReadOnly();
  const [given, ...others] = indexLocations(line.args, undefined);
  if (others.length > 0 || line.operands.length > 0) throw usageError("reindex takes one index: reindex -f INDEX");
  const recorded = await recordedCommandOf(given);
  const { folder, definition } = recorded;
  const flags = checkedFlags(recorded);
  const location = isServerLocation(given) ? given : resolve(given);
  const command = commandText(recorded, flags, location);
  console.report(command);
  if (recorded.amended && !flags.some(([name]) => name === "-u")) {
    console.warn("Later runs with -u or -r are not repeated: the index will hold what this command finds.");
  }
  if (line.switches.has("--dry-run")) return console.json ? console.printJson({ command }) : undefined;

  try {
    process.chdir(folder);
  } catch (error) {
    throw new SwishError("io", `Cannot enter '${folder}', where the index was built: ${systemReason(error)}.`);
  }
  const args = argumentsOf([...flags, ...flagListOf(line.args).filter(([name]) => name !== "-f"), ["-f", [location]]]);
  await (definition === undefined ? indexingCommand(args, console) : buildAll([definition], args, true, console));
}
