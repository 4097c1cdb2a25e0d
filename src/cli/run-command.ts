import type { Arguments } from "./arguments/arguments.js";
import type { Mode } from "./arguments/flags.js";
import { checkMisplacedFlags, modeOf } from "./arguments/mode.js";
import { parseArguments } from "./arguments/parse-arguments.js";
import { Console } from "./console.js";

export type Command = (args: Arguments, console: Console) => Promise<void>;

/** Runs `work`, and prints whatever it throws as an error. So too for what is thrown outside it. */
export async function withConsole(work: (console: Console) => Promise<void>): Promise<void> {
  const console = new Console();
  const fail = (error: unknown): never => {
    console.fail(error);
    process.exit();
  };
  process.on("uncaughtException", fail);
  try {
    await work(console);
    console.flush();
  } catch (error) {
    fail(error);
  }
}

export async function runCommand(command: Command, mode: Mode, args: Arguments, console: Console): Promise<void> {
  console.configure(args);
  // Stdout stays as Swish-e has it.
  for (const warning of checkMisplacedFlags(args, mode)) console.stderr.write(`Warning: ${warning}\n`);
  await command(args, console);
}

/** Runs `command` if the command line is well formed and asks for `mode`, and says whether it did. */
export async function runIfMode(mode: Mode, command: Command, commandLine: readonly string[]): Promise<boolean> {
  let args: Arguments;
  try {
    args = parseArguments(commandLine);
  } catch {
    return false;
  }
  if (modeOf(args) !== mode) return false;
  await withConsole((console) => runCommand(command, mode, args, console));
  return true;
}
