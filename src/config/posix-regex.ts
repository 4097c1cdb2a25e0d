import { messageOf, SwishError } from "../model/errors.js";
import type { Pattern } from "./schema.js";

const NAMED_CLASSES: Readonly<Record<string, string>> = {
  alpha: "\\p{L}\\p{M}",
  digit: "0-9",
  alnum: "\\p{L}\\p{M}0-9",
  upper: "\\p{Lu}",
  lower: "\\p{Ll}",
  space: "\\s",
  blank: " \\t",
  punct: "\\p{P}\\p{S}",
  print: "\\P{Cc}",
  graph: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}",
  cntrl: "\\p{Cc}",
  xdigit: "0-9A-Fa-f",
};

/** GNU's anchors. */
const ANCHORS: Readonly<Record<string, string>> = {
  "<": "\\b(?=\\w)",
  ">": "\\b(?<=\\w)",
  "`": "(?<![^])",
  "'": "(?![^])",
  b: "\\b",
  B: "\\B",
};

const BRACKET = String.raw`\[\^?\]?(?:\[:\w+:\]|\[[.=].[.=]\]|[^\]])*\]`;
const INTERVAL = String.raw`\{(?:\d+|\d*,\d*)\}`;

function refuse(written: string, reason: string): never {
  throw new SwishError("bad-config", `the regular expression "${written}" is not valid: ${reason}`);
}

function escapeLiteral(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

/** Inside POSIX brackets a backslash is itself, and so is a `]` that comes first. */
function translateBracket(bracket: string, written: string): string {
  const opening = bracket.startsWith("[^") ? "[^" : "[";
  const members = bracket.slice(opening.length, -1);
  if (members === "") refuse(written, "a [ is never closed");
  const translated = members.replace(
    /\[:(\w+):\]|\[[.=](.)[.=]\]|[\\[\]]/gsu,
    (member, name?: string, one?: string) => {
      if (name === undefined) return one === "-" ? "\\-" : escapeLiteral(one ?? member);
      return Object.hasOwn(NAMED_CLASSES, name) ? NAMED_CLASSES[name] : refuse(written, `there is no class ${member}`);
    },
  );
  return `${opening}${translated}]`;
}

function translateAtom(token: string, written: string): string {
  if (token === "[") refuse(written, "a [ is never closed");
  if (token === "\\") refuse(written, "it ends in a backslash");
  if (token.startsWith("[")) return translateBracket(token, written);
  if (token === ".") return token;
  if (!token.startsWith("\\")) return escapeLiteral(token);
  return /^\\[wWsSdD1-9]$/.test(token) ? token : escapeLiteral(token.slice(1));
}

function translate(written: string): string {
  let source = "";
  /** Where the last thing that can be repeated starts in `source`. */
  let atomStart: number | undefined;
  let isRepeated = false;
  const openGroups: number[] = [];
  for (const [token] of written.matchAll(new RegExp(`${BRACKET}|${INTERVAL}|\\\\.|.`, "gsu"))) {
    if (/^(?:[*+?]|\{.+)$/.test(token)) {
      if (atomStart === undefined) refuse(written, `${token} has nothing to repeat (for any text, write .*)`);
      // POSIX has no lazy repeats: a*? is (a*)?.
      if (isRepeated) source = `${source.slice(0, atomStart)}(?:${source.slice(atomStart)})`;
      source += token.replace("{,", "{0,");
      isRepeated = true;
      continue;
    }
    isRepeated = false;
    const anchor = token.startsWith("\\") ? ANCHORS[token[1]] : undefined;
    if (token === ")" && openGroups.length > 0) {
      atomStart = openGroups.pop();
      source += token;
    } else if (anchor !== undefined || "(|^$".includes(token)) {
      if (token === "(") openGroups.push(source.length);
      atomStart = undefined;
      source += anchor ?? token;
    } else {
      atomStart = source.length;
      source += translateAtom(token, written);
    }
  }
  if (openGroups.length > 0) refuse(written, "a ( is never closed");
  return source;
}

/** A POSIX extended regular expression. `options` holds any of `i`, `g` and `m`. */
export function posixPattern(written: string, options = "", negated = false): Pattern {
  const source = translate(written);
  const flags = [...new Set(options + (options.includes("m") ? "u" : "su"))].join("");
  try {
    new RegExp(source, flags);
  } catch (error) {
    refuse(written, (messageOf(error).split(": ").pop() ?? "").toLowerCase());
  }
  return { source, flags, negated, written };
}

/** The parts of `/pattern/options` or `/pattern/replacement/options`, whose first character is the delimiter. */
export function splitDelimited(written: string, partCount: 1 | 2): { parts: string[]; options: string } {
  const [delimiter = "/"] = written;
  const parts = written.split(delimiter).slice(1);
  const options = parts.pop() ?? "";
  if (parts.length !== partCount) {
    const form = ["", "pattern", ...(partCount === 2 ? ["replacement"] : []), ""].join("!");
    refuse(written, `write it as ${form}, with any delimiter that it does not contain`);
  }
  if (/[^igm]/.test(options)) refuse(written, `its options "${options}" may only be i, g and m`);
  return { parts, options };
}
