import type { ConfigLine } from "../config-lines.js";
import type { Settings } from "../settings.js";

export type Writable<Value> = { -readonly [Key in keyof Value]: Writable<Value[Key]> };

/** Settings while a configuration is being read. */
export type Draft = Writable<Settings>;

/** What a directive can use beside its values. */
export interface Reading {
  readonly draft: Draft;
  /** FilterDir, which holds for the filters after it. */
  filterFolder?: string;
  include(path: string): void;
  readWordList(path: string): string[];
  /** The lines of a file that say something. `kind` names the file in messages. */
  readLines(path: string, kind: string): ConfigLine[];
  warn(message: string): void;
}

/** One row of the table that both reads configurations and gives the reference its text. */
export interface Directive {
  readonly name: string;
  /** Other spellings that manuals and examples have used. */
  readonly aliases: readonly string[];
  /** Its values, as the reference and error messages show them. */
  readonly syntax: string;
  readonly count: readonly [fewest: number, most: number];
  /** Leaves `\n` and `\t` as they are inside quotes, for a later reader. */
  readonly keepsEscapes?: boolean;
  /** The rest of the line is one value, unless it starts with a quote. */
  readonly takesRestOfLine?: boolean;
  /** Markdown. */
  readonly summary: string;
  /** Throws `bad-config`; the caller adds the file, the line and the name. */
  apply(values: readonly string[], reading: Reading): void;
}

/** The part of a row that `values.ts` makes for the common kinds of value. */
export type ValueReader = Pick<Directive, "syntax" | "count" | "keepsEscapes" | "takesRestOfLine" | "apply">;

export function directive(name: string, summary: string, reader: ValueReader, ...aliases: string[]): Directive {
  return { name, aliases, summary, ...reader };
}
