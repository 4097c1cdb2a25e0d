import { posixPattern, splitDelimited } from "../posix-regex.js";
import type { Replacement } from "../schema.js";
import { parseChoice, refuse } from "./values.js";

const METHODS = {
  replace: ([from, to = ""]) => ({ pattern: posixPattern(from, "g"), replacement: to }),
  remove: ([from]) => ({ pattern: posixPattern(from, "g"), replacement: "" }),
  prepend: ([text]) => ({ pattern: posixPattern("^"), replacement: text }),
  append: ([text]) => ({ pattern: posixPattern("$"), replacement: text }),
  regex: ([written]) => {
    const { parts, options } = splitDelimited(written, 2);
    return { pattern: posixPattern(parts[0], options), replacement: parts[1] };
  },
} satisfies Record<string, (operands: readonly string[]) => Replacement>;

const METHOD_NAMES = Object.keys(METHODS) as (keyof typeof METHODS)[];

/** The steps of a ReplaceRules or ExtractPath line, which may hold several. */
export function parseReplacements(values: readonly string[]): Replacement[] {
  const steps: Replacement[] = [];
  const rest = [...values];
  do {
    const method = parseChoice(rest.shift() ?? "", METHOD_NAMES);
    const operands = rest.splice(0, method === "replace" ? 2 : 1);
    if (operands.length === 0) refuse(`${method} needs a value after it`);
    steps.push(METHODS[method](operands));
  } while (rest.length > 0 && !rest[0].startsWith("#"));
  return steps;
}
