// The command lines of build, init and reindex: operands and a few switches of their own, among the usual flags.
import { Arguments, usageError } from "../arguments/arguments.js";
import { FLAGS, type Flag, type FlagName } from "../arguments/flags.js";
import { parseArguments } from "../arguments/parse-arguments.js";
import type { Console } from "../console.js";
import { oneLine } from "../formats/text.js";

export interface Grammar {
  readonly name: string;
  /** What follows the name in its help. */
  readonly usage: string;
  /** The usual flags that it takes, each with a help text if the usual one does not fit. */
  readonly flags: Partial<Record<FlagName, string>>;
  /** Its own, which take no value, with their help. */
  readonly switches: Readonly<Record<string, string>>;
}

interface SubcommandLine {
  readonly args: Arguments;
  readonly switches: ReadonlySet<string>;
  readonly operands: readonly string[];
}

function flagNamed(name: string): Flag | undefined {
  return (FLAGS as Record<string, Flag | undefined>)[name];
}

function helpOf({ name, usage, flags, switches }: Grammar): string {
  const rows = Object.entries(flags).map(([flag, help]) => {
    const usual = flagNamed(flag);
    return [`${flag} ${usual?.label?.replace("...", "") ?? ""}`, help || usual?.help || ""];
  });
  const lines = [...rows, ...Object.entries(switches)].map(([term, help]) => `  ${term.padEnd(28)}${help}\n`);
  return `Usage: swish-stream ${name} ${usage}\n\n${lines.join("")}`;
}

/** Here no flag takes more than one value, so operands may stand anywhere. Undefined once it has printed the help. */
export function readSubcommandLine(
  grammar: Grammar,
  commandLine: readonly string[],
  console: Console,
): SubcommandLine | undefined {
  const flags: string[] = [];
  const operands: string[] = [];
  const switches = new Set<string>();
  for (const [index, word] of commandLine.entries()) {
    const previous = commandLine[index - 1];
    const isValue = previous === "-v" ? /^\d+$/.test(word) : flagNamed(previous)?.takes !== undefined;
    if (Object.hasOwn(grammar.switches, word)) switches.add(word);
    else (isValue || word.startsWith("-") ? flags : operands).push(word);
  }
  const args = parseArguments(flags);
  if (args.has("-h")) return void console.stdout.write(helpOf(grammar));
  console.configure(args);
  const stray = args.names().find((name) => !Object.hasOwn(grammar.flags, name));
  if (stray) throw usageError(`'${stray}' cannot be used with ${grammar.name}.  Use ${grammar.name} -h for options.`);
  return { args, switches, operands };
}

export type FlagList = readonly (readonly [name: FlagName, values: readonly string[]])[];

export function flagListOf(args: Arguments): FlagList {
  return args.names().map((name) => [name, args.all(name)]);
}

export function argumentsOf(flags: FlagList): Arguments {
  const args = new Arguments();
  for (const [name, values] of flags) args.add(name, values);
  return args;
}

/** Words as a shell must be given them. They are only ever shown. */
export function shellLine(words: readonly string[]): string {
  const quoted = words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`));
  return oneLine(quoted.join(" "));
}
