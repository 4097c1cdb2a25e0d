import type { Pattern, Replacement } from "./schema.js";

/** Receives the lines of `-T regex`. */
type Trace = (line: string) => void;

const expressions = new WeakMap<Pattern, RegExp>();

function compile(pattern: Pattern): RegExp {
  let expression = expressions.get(pattern);
  if (expression === undefined) {
    expression = new RegExp(pattern.source, pattern.flags.replace("g", ""));
    expressions.set(pattern, expression);
  }
  return expression;
}

/** Whether any pattern matches; a negated one counts when it does not. */
export function matchesAny(patterns: readonly Pattern[], text: string, trace?: Trace): boolean {
  return patterns.some((pattern) => {
    const matched = compile(pattern).test(text) !== pattern.negated;
    trace?.(`match ${text} ${pattern.negated ? "!~" : "=~"} m[${pattern.written}] : ${matched ? "matched" : "nope"}`);
    return matched;
  });
}

function expand(replacement: string, match: RegExpExecArray): string {
  return replacement.replace(/\\(.)|\$([0-9`'])/gs, (_, escaped: string | undefined, name: string) => {
    if (escaped !== undefined) return escaped;
    if (name === "`") return match.input.slice(0, match.index);
    if (name === "'") return match.input.slice(match.index + match[0].length);
    return match[Number(name)] ?? "";
  });
}

/** The text after one step, or nothing if its pattern does not match. */
function substitute({ pattern, replacement }: Replacement, text: string): string | undefined {
  let match = compile(pattern).exec(text);
  if (match === null) return undefined;
  let done = "";
  let rest = text;
  // As in Swish-e, each round sees the rest as a text of its own, so `^` matches again.
  do {
    done += rest.slice(0, match.index) + expand(replacement, match);
    rest = rest.slice(match.index + match[0].length);
    match = pattern.flags.includes("g") && match[0] !== "" ? compile(pattern).exec(rest) : null;
  } while (match !== null && match[0] !== "");
  return done + rest;
}

/** Runs the steps in turn, each on the result of the one before. `matched` tells whether any of them applied. */
export function applyReplacements(
  steps: readonly Replacement[],
  text: string,
  trace?: Trace,
): { text: string; matched: boolean } {
  let current = text;
  let matched = false;
  if (steps.length > 0) trace?.(`Original String: '${text}'`);
  for (const step of steps) {
    const result = substitute(step, current);
    const outcome = result === undefined ? "No Match" : "Matched";
    trace?.(`replace ${current} =~ m[${step.pattern.written}][${step.replacement}]: ${outcome}`);
    matched ||= result !== undefined;
    current = result ?? current;
  }
  if (steps.length > 0) trace?.(`  Result String: '${current}'`);
  return { text: current, matched };
}
