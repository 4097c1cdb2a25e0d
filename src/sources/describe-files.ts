// DescribeFile: a file in each folder with lines of `name description`, which a line that starts with `|` continues.
import { statSync } from "node:fs";
import { readTextFile } from "../config/config-lines.js";
import { messageOf } from "../model/errors.js";
import type { SourceDocument } from "../model/source-document.js";

const MAX_BYTES = 16 * 1024 * 1024;

/** By file name as written, and in lower case too: these files come from systems that ignore case. */
function parseDescriptions(text: string): Map<string, string> {
  const entries: [name: string, parts: string[]][] = [];
  for (const line of text.replaceAll("\x1a", "").split(/[\r\n]+/)) {
    const [, bar, quoted, bare, rest] = /^\s*(?:(\|)|"([^"]+)"|(\S+))(.*)/s.exec(line) ?? [];
    if (bar) entries.at(-1)?.[1].push(rest);
    else if (rest !== undefined) entries.push([(quoted ?? bare).normalize(), [rest]]);
  }
  const exact = entries.map(([name, parts]) => [name, parts.join(" ").replace(/\s+/g, " ").trim()] as const);
  return new Map([...exact.map(([name, description]) => [name.toLowerCase(), description] as const), ...exact]);
}

/** Gives files their descriptions. A walk takes one folder at a time, so only the latest is remembered. */
export class DescribeFiles {
  readonly #name: string;
  readonly #charset: string;
  readonly #complain: (path: string, message: string) => void;
  #folder: string | undefined;
  #descriptions = new Map<string, string>();

  constructor(name: string, charset: string, complain: (path: string, message: string) => void) {
    this.#name = name;
    this.#charset = charset;
    this.#complain = complain;
  }

  /** Undefined for the file of descriptions itself, which is no document. */
  describe(document: SourceDocument): SourceDocument | undefined {
    if (document.file === undefined) return document;
    const folder = document.path.slice(0, document.path.lastIndexOf("/") + 1);
    const name = document.path.slice(folder.length).normalize();
    if (name === this.#name) return undefined;
    if (folder !== this.#folder) this.#descriptions = this.#read(folder + this.#name);
    this.#folder = folder;
    const description = this.#descriptions.get(name) ?? this.#descriptions.get(name.toLowerCase());
    return description ? { ...document, description } : document;
  }

  #read(path: string): Map<string, string> {
    let problem: string;
    try {
      const status = statSync(path, { throwIfNoEntry: false });
      if (!status?.isFile()) return new Map();
      if (status.size <= MAX_BYTES) return parseDescriptions(readTextFile(path, this.#charset));
      problem = "it is over the limit of 16 MB";
    } catch (error) {
      problem = messageOf(error);
    }
    this.#complain(path, `Cannot read the DescribeFile '${path}' (${problem}), so its folder has no descriptions.`);
    return new Map();
  }
}
