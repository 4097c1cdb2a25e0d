// Swish-e joins SwishProgParameters with spaces and hands them to a shell. We run no shell, so this does the part of a
// shell's work that makes arguments: splitting, quotes, backslashes, variables, `~` and wildcards.
import { existsSync, readdirSync } from "node:fs";
import { SwishError } from "../model/errors.js";

const WORD = /(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|\S)+/gs;
const PIECE = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)|\$(?:\{(\w+)\}|([A-Za-z_]\w*))|./gs;
const INSIDE_DOUBLE_QUOTES = /\\([$`"\\])|\$(?:\{(\w+)\}|([A-Za-z_]\w*))/g;
const SHELL_OPERATOR = /^(?:[|;&]|\d?[<>])|;$/;

/** The arguments of a producer, from the words of SwishProgParameters. */
export function expandArguments(parameters: readonly string[]): string[] {
  return (parameters.join(" ").match(WORD) ?? []).flatMap((word) => {
    const active = word.replace(/'[^']*'|\\./gs, "_");
    if (SHELL_OPERATOR.test(active) || /`|\$\(/.test(active)) {
      throw new SwishError(
        "bad-config",
        `SwishProgParameters: '${word}' needs a shell, and producers run without one. ` +
          `Put the command in a script, or write "'${word}'" to pass it as it is.`,
      );
    }
    return expandWord(word.replace(/^~(?=\/|$)/, () => '"$HOME"'));
  });
}

/** In the patterns made here, a backslash marks a character that was quoted, and so is no wildcard. */
function expandWord(word: string): string[] {
  const patterns = [""];
  for (const [piece, single, double, escaped, braced, bare] of word.matchAll(PIECE)) {
    const quoted = single ?? escaped ?? double?.replace(INSIDE_DOUBLE_QUOTES, substitute);
    const variable = braced ?? bare;
    const text = variable === undefined ? piece : (process.env[variable] ?? "");
    const [first, ...more] =
      quoted === undefined ? text.replaceAll("\\", "\\\\").split(/\s+/) : [quoted.replace(/[\\*?[\]]/g, "\\$&")];
    patterns[patterns.length - 1] += first;
    patterns.push(...more);
  }
  return patterns
    .filter((pattern) => pattern !== "" || /['"]/.test(word))
    .flatMap((pattern) => {
      const files = hasWildcard(pattern) ? matchFiles(pattern) : [];
      return files.length > 0 ? files : [unquote(pattern)];
    });
}

function substitute(_match: string, escaped?: string, braced?: string, bare?: string): string {
  return escaped ?? process.env[braced ?? bare ?? ""] ?? "";
}

function hasWildcard(pattern: string): boolean {
  return /[*?[]/.test(pattern.replace(/\\./gs, ""));
}

function unquote(pattern: string): string {
  return pattern.replace(/\\(.)/gs, "$1");
}

function matchFiles(pattern: string): string[] {
  let paths = [""];
  for (const [index, part] of pattern.split("/").entries()) {
    paths = paths.flatMap((path) => {
      const folder = index === 0 ? "" : `${path}/`;
      return (hasWildcard(part) ? matchNames(folder || ".", part) : [unquote(part)]).map((name) => folder + name);
    });
  }
  return paths.filter((path) => existsSync(path));
}

function matchNames(folder: string, pattern: string): string[] {
  const source = pattern.replace(/\[!?[^\]]+\]|\\?./gs, (piece) => {
    if (piece === "*") return ".*";
    if (piece === "?") return ".";
    if (piece.length > 2) return piece.replace(/^\[!/, "[^");
    return piece.slice(-1).replace(/[^\w]/, "\\$&");
  });
  try {
    const expression = new RegExp(`^${pattern.startsWith(".") ? "" : "(?!\\.)"}${source}$`, "s");
    return readdirSync(folder)
      .filter((name) => expression.test(name))
      .sort();
  } catch {
    // As in a shell, a pattern that is malformed or leads nowhere stands for itself.
    return [];
  }
}
