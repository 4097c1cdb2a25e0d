import { type ParseArgsConfig, parseArgs } from "node:util";
import { messageOf } from "../../model/errors.js";
import { usageError } from "./arguments.js";

export const TEXT = { type: "string" } as const;
export const HELP_OPTION = { help: { type: "boolean", short: "h" } } as const;

type Options = NonNullable<ParseArgsConfig["options"]>;
type Parsed<Known extends Options> = ReturnType<
  typeof parseArgs<{ args: string[]; options: Known; allowPositionals: true; tokens: true }>
>;

/** Reads a subcommand's own options, for those that share none of Swish-e's flags. */
export function readArguments<Known extends Options>(command: string, args: string[], options: Known): Parsed<Known> {
  try {
    // Positionals are let through because the parser's own complaint would print one, password and all.
    return parseArgs({ args, options, allowPositionals: true, tokens: true });
  } catch (error) {
    throw usageError(`${messageOf(error).split(/\.\s/, 1)[0]}. Use swish-stream ${command} --help for the options.`);
  }
}
