import { usageError } from "../arguments/arguments.js";
import type { Console } from "../console.js";
import { type Grammar, readSubcommandLine } from "../setup/subcommand-line.js";
import { refuseIfReadOnly } from "../writing.js";
import { buildAll } from "./build-all.js";

const GRAMMAR: Grammar = {
  name: "build",
  usage: "DEFINITION.xml|FOLDER|LIST|CONFIG... [OPTION...]",
  flags: {
    "--jobs": "How many indexes are built at once; spare threads are shared out (default: the cores)",
    "-c": "A configuration for every index; repeatable",
    "-f": "The index to write, in place of the one that a single definition names",
    "-S": "The source of plain configurations (default: by their IndexDir and SwishProgParameters)",
    "-l": "",
    "--strict": "",
    "--max-removals": "",
    "--force": "Lift that limit, or that of MaxRemovals",
    "--preset": "",
    "--store-text": "",
    "--summarize": "",
    "--convert": "",
    "--ocr": "",
    "--ocr-languages": "",
    "--slices": "",
    "--max-document-size": "",
    "--memory": "",
    "-e": "",
    "-W": "",
    "-v": "",
    "-E": "",
    "--json": "",
  },
  switches: { "--no-progress": "Show no bars, and so do not count the files first" },
};

/** CodeXCavator's switches, as ours. There is no window to close. */
function translated(word: string): string[] {
  const [, name = "", value = ""] = /^-(\w+)(?:=(.*))?$/.exec(word.toLowerCase()) ?? [];
  if (name === "maxworkers") return value === "cpu" ? [] : [`--jobs=${value}`];
  if (name === "nomultithreading") return ["--jobs=1"];
  if (name === "noprogress") return ["--no-progress"];
  if (name === "silent") return ["-v0"];
  return name === "autoclose" ? [] : [word];
}

export async function buildCommand(commandLine: string[], console: Console): Promise<void> {
  const line = readSubcommandLine(GRAMMAR, commandLine.flatMap(translated), console);
  if (line === undefined) return;
  refuseIfReadOnly();
  if (line.operands.length === 0) throw usageError("build needs a definition: swish-stream build index.xml");
  await buildAll(line.operands, line.args, !line.switches.has("--no-progress"), console);
}
