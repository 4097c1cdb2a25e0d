import { readFileSync } from "node:fs";
import { packageFile } from "../model/package-file.js";
import { swishEName } from "./arguments/command-line.js";
import { FLAGS, type Flag, type Mode } from "./arguments/flags.js";
import { SWISH_E_VERSION } from "./formats/headers.js";
import { SUBCOMMANDS } from "./subcommands.js";

/** A heading and its rows, each a term and what it means. */
type Section = readonly [string, readonly (readonly [string, string])[]];

const TERM_WIDTH = 28;

export const SYNOPSES = [
  "[-c FILE...] [-S fs|prog|http] [-i INPUT...] [-f INDEX] [OPTION...]",
  "-w QUERY [-f INDEX...] [OPTION...]",
  "-M INDEX... OUTPUT",
  ...SUBCOMMANDS.map(({ name, usage }) => `${name} ${usage}`),
];

function flagRows(modes: readonly (Mode | undefined)[]): [string, string][] {
  return Object.entries<Flag>(FLAGS)
    .filter(([, flag]) => modes.includes(flag.modes?.[0]))
    .map(([name, { label, help }]) => [label ? `${name} ${label}` : name, help]);
}

export const SECTIONS: readonly Section[] = [
  ["General options", flagRows([undefined])],
  ["Indexing", flagRows(["index"])],
  ["Searching", flagRows(["search"])],
  ["Merging and inspecting", flagRows(["merge", "keywords", "dump"])],
  ["Commands", SUBCOMMANDS.map(({ name, help }) => [name, help])],
];

export const EXAMPLES: Section[1] = [
  ["swish-stream -i docs -f site.index", "Index a folder"],
  ["producer | swish-stream -S prog -i stdin -f site.index", "Index what a program prints"],
  ["swish-stream -i docs -f site.index --sync --max-removals 25%", "Bring an index up to date"],
  [`swish-stream -f site.index -w '"page table" not arm' -m 10`, "Search"],
];

export const COMPANIONS = [
  "Producers for -S prog: swish-spider, swish-dirtree, swish-jsonl and swish-sql.",
  "Programs for FileFilter: swish-pdf2html, swish-office2html, swish-epub2html, swish-mail2html,",
  "swish-archive2html, swish-text2html, swish-ocr2html and swish-gunzip.",
  "Each of these has its own --help, as do why, doctor, init, reindex, build, export, serve, rpc,",
  "publish, opensearch-local and sphinx-config.",
];

export function packageVersion(): string {
  return JSON.parse(readFileSync(packageFile("package.json"), "utf8")).version;
}

/** Scripts look for Swish-e's name and version here. */
export function versionText(): string {
  if (swishEName() !== undefined) return `SWISH-E ${SWISH_E_VERSION}\n`;
  return `swish-stream ${packageVersion()} (compatible with SWISH-E ${SWISH_E_VERSION})\n`;
}

export function helpText(): string {
  const lines = ["Usage:", ...SYNOPSES.map((synopsis) => `  swish-stream ${synopsis}`)];
  for (const [heading, rows] of SECTIONS) {
    lines.push("", `${heading}:`, ...rows.map(([term, help]) => `  ${term.padEnd(TERM_WIDTH)}${help}`));
  }
  lines.push("", "Examples:", ...EXAMPLES.map(([example]) => `  ${example}`));
  lines.push("", ...COMPANIONS, "", `The manual is in ${packageFile("docs")}`, "");
  return lines.join("\n");
}
