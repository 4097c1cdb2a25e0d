import { FIRST_STEPS, withCure } from "../advice.js";
import { usageError } from "../arguments/arguments.js";
import type { Mode } from "../arguments/flags.js";
import { modeOf } from "../arguments/mode.js";
import { parseArguments } from "../arguments/parse-arguments.js";
import type { Console } from "../console.js";
import { helpText, versionText } from "../help.js";
import { type Command, runCommand, withConsole } from "../run-command.js";
import { SUBCOMMANDS } from "../subcommands.js";

const COMMANDS: Record<Exclude<Mode, "maintain">, () => Promise<Command>> = {
  search: async () => (await import("../configured-search-command.js")).configuredSearchCommand,
  index: async () => (await import("../indexing-command.js")).indexingCommand,
  merge: async () => (await import("../merge-command.js")).mergeCommand,
  dump: async () => (await import("../dump-command.js")).dumpCommand,
  keywords: async () => (await import("../keywords-command.js")).keywordsCommand,
};

async function dispatch(commandLine: readonly string[], console: Console): Promise<void> {
  if (commandLine.length === 0) throw withCure(usageError("Missing parameter.  Use -h for options."), FIRST_STEPS);
  // Known this early, it covers the errors in the other arguments too.
  console.json = commandLine.includes("--json");
  const subcommand = SUBCOMMANDS.find(({ name }) => name === commandLine[0]);
  if (subcommand && !subcommand.sharesHelp) return subcommand.run(commandLine.slice(1), console);

  const args = parseArguments(commandLine.slice(subcommand ? 1 : 0));
  const mode = modeOf(args);
  if (mode === undefined) console.stdout.write(args.has("-h") ? helpText() : versionText());
  else if (subcommand) await subcommand.run(commandLine.slice(1), console);
  else await runCommand(await COMMANDS[mode](), mode, args, console);
}

export async function run(commandLine: readonly string[]): Promise<boolean> {
  await withConsole((console) => dispatch(commandLine, console));
  return true;
}
