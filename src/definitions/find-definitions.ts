// What the arguments of `build` stand for: XML definitions and configurations, alone, in folders or in lists.
import { readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { configLines, readTextFile, splitWords } from "../config/config-lines.js";
import { directiveTable } from "../config/directives/table.js";
import { messageOf, SwishError, systemCodeOf } from "../model/errors.js";

export type Found = { readonly file: string } & ({ readonly kind: "xml" | "config" } | { readonly error: SwishError });

const MAX_BYTES = 16 * 1024 * 1024;

function startsWithDirective(text: string): boolean {
  const [name, value] = splitWords(configLines(text)[0]?.text.toLowerCase() ?? "");
  const directives = Object.values(directiveTable()).flat();
  const spellings = directives.flatMap((directive) => [directive.name, ...directive.aliases]);
  return value !== undefined && spellings.some((spelling) => spelling.toLowerCase() === name);
}

/** Each with the start of a message about it. */
function entriesOfList(list: string, text: string): [path: string, place: string][] {
  return text.split(/\r\n?|\n/).flatMap((line, index): [string, string][] => {
    const path = line.trim().replaceAll("\\", "/");
    if (/^(?:[-'#]|$)/.test(path)) return [];
    return [[isAbsolute(path) ? path : join(dirname(list), path), `Line ${index + 1} of ${list}: `]];
  });
}

function lookInto(file: string, place: string, seen: Set<string>): Found[] {
  const identity = realpathSync(file);
  if (seen.has(identity)) return [];
  seen.add(identity);
  const status = statSync(file);
  if (status.isDirectory()) {
    const names = readdirSync(file).filter((name) => /^[^.].*\.xml$/is.test(name));
    if (names.length === 0) throw new Error("the folder holds no .xml file");
    return names.sort().flatMap((name) => find(join(file, name), place, seen));
  }
  if (!status.isFile() || status.size > MAX_BYTES) throw new Error("it is no ordinary file of at most 16 MB");
  const text = readTextFile(file, "windows-1252");
  if (/\.xml$/i.test(file) || text.trimStart().startsWith("<")) return [{ file, kind: "xml" }];
  if (/\.(?:conf|config|cfg)$/i.test(file) || startsWithDirective(text)) return [{ file, kind: "config" }];
  if (text.includes("\0")) throw new Error("it is not text");
  const entries = entriesOfList(file, text);
  if (entries.length === 0) throw new Error("it lists nothing");
  return entries.flatMap(([path, line]) => find(path, line, seen));
}

function find(file: string, place: string, seen: Set<string>): Found[] {
  try {
    return lookInto(file, place, seen);
  } catch (cause) {
    const problem = systemCodeOf(cause) === "ENOENT" ? "there is no such file" : messageOf(cause);
    const cure = "Name an XML definition, a folder or a list of them, or a configuration.";
    return [
      { file, error: new SwishError("bad-config", `${place}Cannot build '${file}': ${problem}. ${cure}`, { cause }) },
    ];
  }
}

/** In the order given. What is named twice is found once. */
export function findDefinitions(paths: readonly string[]): Found[] {
  const seen = new Set<string>();
  return paths.flatMap((path) => find(path, "", seen));
}
