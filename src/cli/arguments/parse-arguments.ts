import type minimist from "minimist";
import { FIRST_STEPS, withCure } from "../advice.js";
import { Arguments, usageError } from "./arguments.js";
import { FLAG_ALIASES, FLAGS, type Flag, type FlagName } from "./flags.js";

const MOST_VALUES = { one: 1, optional: 1, triple: 3, list: Number.POSITIVE_INFINITY };

function isFlagName(text: string): text is FlagName {
  return Object.hasOwn(FLAGS, text);
}

function looksLikeFlag(argument: string): boolean {
  return argument.startsWith("-") && argument !== "-";
}

function strayArgument(argument: string): Error {
  return withCure(usageError(`Missing switch character at '${argument}'.  Use -h for options.`), FIRST_STEPS);
}

function knownFlag(written: string): FlagName {
  const name = FLAG_ALIASES[written] ?? written;
  if (!isFlagName(name)) throw usageError(`Unknown switch '${written}'.  Use -h for options.`);
  return name;
}

function missingValue(name: FlagName): Error {
  const flag: Flag = FLAGS[name];
  return usageError(flag.missing ?? `'${name}' requires a value: ${name} ${flag.label}`);
}

/** Takes a one-letter flag's values off the front of `queue`. The first may be joined to it: `-m10`. */
function takeValues(name: FlagName, joined: string, queue: string[]): string[] {
  const flag: Flag = FLAGS[name];
  const values = joined === "" ? [] : [joined];
  if (flag.takes === undefined) {
    if (joined !== "") throw strayArgument(joined);
    return values;
  }
  while (queue.length > 0 && values.length < MOST_VALUES[flag.takes]) {
    const mustBeText = flag.text && (values.length === 0 || flag.takes === "triple");
    if (mustBeText ? isFlagName(queue[0]) : looksLikeFlag(queue[0])) break;
    values.push(...queue.splice(0, 1));
  }
  const least = flag.label?.startsWith("[") ? 0 : flag.takes === "triple" ? 3 : 1;
  if (values.length < least) throw missingValue(name);
  return values;
}

/** Reads one long option, and its value if it has one, off the front of `queue`. */
function takeLongOption(argument: string, queue: string[]): [FlagName, string[]] {
  const written = argument.split("=", 1)[0];
  const name = knownFlag(written);
  const flag: Flag = FLAGS[name];
  if (flag.takes === undefined) {
    if (argument !== written) throw usageError(`'${written}' takes no value.`);
    return [name, []];
  }
  if (argument === written && looksLikeFlag(queue[0] ?? "")) throw missingValue(name);
  const key = name.slice(2);
  const words = argument === written ? [argument, ...queue.splice(0, 1)] : [argument];
  // Loaded here, so that a search with no long option does not pay for it.
  const parse: typeof minimist = process.getBuiltinModule("node:module").createRequire(import.meta.url)("minimist");
  const value: string = parse(words, { string: key, unknown: () => false })[key];
  if (!value) throw missingValue(name);
  return [name, [value]];
}

/** Reads a command line as Swish-e does: a flag such as `-f` takes every argument up to the next flag. */
export function parseArguments(commandLine: readonly string[]): Arguments {
  const parsed = new Arguments();
  const queue = [...commandLine];
  for (let argument = queue.shift(); argument !== undefined; argument = queue.shift()) {
    if (!looksLikeFlag(argument)) throw strayArgument(argument);
    if (argument.startsWith("--")) {
      parsed.add(...takeLongOption(argument, queue));
    } else {
      const name = knownFlag(argument.slice(0, 2));
      parsed.add(name, takeValues(name, argument.slice(2), queue));
    }
  }
  return parsed;
}
