// Swish-e's manual promises POSIX extended expressions, but Debian builds it with PCRE. Configurations rely on
// either, so both are read, and where the two disagree PCRE decides.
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

const ANCHORS: Readonly<Record<string, string>> = {
  "\\<": "\\b(?=\\w)",
  "\\>": "\\b(?<=\\w)",
  "[[:<:]]": "\\b(?=\\w)",
  "[[:>:]]": "\\b(?<=\\w)",
  "\\A": "(?<![^])",
  "\\z": "(?![^])",
  "\\Z": "(?=\\n?(?![^]))",
  "\\b": "\\b",
  "\\B": "\\B",
};

const ESCAPE = String.raw`\\x[0-9a-fA-F]{2}|\\.`;
const BRACKET_ITEM = String.raw`\[:(\w+):\]|\[[.=](.)[.=]\]|${ESCAPE}`;
const BRACKET = String.raw`\[\[:[<>]:\]\]|\[\^?\]?(?:${BRACKET_ITEM}|[^\]\\]|\\(?=\]))*\]`;
const REPEAT = String.raw`(?:[*+?]|\{(?:\d+|\d*,\d*)\})\??`;
const GROUP_START = String.raw`\((?:\?(?::|<?[=!]))?`;
const QUOTATION = String.raw`\\Q.*?(?:\\E|$)`;
const TOKEN = [BRACKET, REPEAT, GROUP_START, QUOTATION, ESCAPE, "."].join("|");

function refuse(written: string, reason: string): never {
  throw new SwishError("bad-config", `the regular expression "${written}" is not valid: ${reason}`);
}

function escapeLiteral(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

/** An escape that JavaScript shares stays; any other stands for its character. */
function translateEscape(written: string): string {
  return /^\\(?:[wWsSdDtnrf1-9]|x..)$/.test(written) ? written : escapeLiteral(written.slice(1));
}

function translateBracket(bracket: string, written: string): string {
  const opening = bracket.startsWith("[^") ? "[^" : "[";
  const members = bracket.slice(opening.length, -1);
  if (members === "") refuse(written, "a [ is never closed");
  const special = new RegExp(`${BRACKET_ITEM}|[\\\\[\\]]`, "gsu");
  const translated = members.replace(special, (member, name?: string, collated?: string) => {
    if (name !== undefined) {
      return Object.hasOwn(NAMED_CLASSES, name) ? NAMED_CLASSES[name] : refuse(written, `there is no class ${member}`);
    }
    if (collated === "-" || member === "\\-") return "\\-";
    return collated === undefined && member.length > 1 ? translateEscape(member) : escapeLiteral(collated ?? member);
  });
  // After a class, as in [\w-.], a dash starts no range.
  return `${opening}${translated.replace(/(\\[wWsSdD]|\\p\{\w+\})-/g, "$1\\-")}]`;
}

function translateAtom(token: string, written: string): string {
  if (token === "[") refuse(written, "a [ is never closed");
  if (token === "\\") refuse(written, "it ends in a backslash");
  if (token.startsWith("[")) return translateBracket(token, written);
  if (token.startsWith("\\Q")) return escapeLiteral(token.slice(2).replace(/\\E$/, ""));
  if (token.startsWith("\\")) return translateEscape(token);
  return token === "." ? token : escapeLiteral(token);
}

function translate(written: string): string {
  let source = "";
  /** Where the last thing that can be repeated starts in `source`. */
  let atomStart: number | undefined;
  let isRepeated = false;
  const openGroups: number[] = [];
  for (const [token] of written.matchAll(new RegExp(TOKEN, "gsu"))) {
    if (/^(?:[*+?]|\{.)/.test(token)) {
      if (atomStart === undefined) refuse(written, `${token} has nothing to repeat (for any text, write .*)`);
      // A possessive repeat is read as a greedy one.
      if (isRepeated && token === "+") continue;
      if (isRepeated) source = `${source.slice(0, atomStart)}(?:${source.slice(atomStart)})`;
      source += token.replace("{,", "{0,");
      isRepeated = true;
      continue;
    }
    isRepeated = false;
    if (token === ")" && openGroups.length > 0) {
      atomStart = openGroups.pop();
      source += token;
    } else if (token in ANCHORS || "(|^$".includes(token[0])) {
      if (token.startsWith("(")) openGroups.push(source.length);
      atomStart = undefined;
      source += ANCHORS[token] ?? token;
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
  const ignoresCase = /^\^?\(\?i\)/.test(written);
  const source = translate(ignoresCase ? written.replace("(?i)", "") : written);
  const flags = [...new Set(options + (ignoresCase ? "i" : "") + (options.includes("m") ? "u" : "su"))].join("");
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
