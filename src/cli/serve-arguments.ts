import { readTextFile } from "../config/config-lines.js";
import { messageOf, SwishError } from "../model/errors.js";
import { defaultName } from "../server/index-names.js";
import type { RebuildOptions, SearchHandlerOptions } from "../server/search-handler.js";
import { usageError } from "./arguments/arguments.js";
import { DEFAULT_INDEX } from "./arguments/common-flags.js";
import { HELP_OPTION, readArguments, TEXT } from "./arguments/subcommand-options.js";
import { systemReason } from "./console.js";

export const TOKEN_VARIABLE = "SWISH_STREAM_ADMIN_TOKEN";

const FLAGS = {
  port: ["N", "The port (default: 8080; 0 takes a free one)"],
  host: ["HOST", "The address to listen on (default: 127.0.0.1)"],
  root: ["DIR", "Serve the indexed documents under DIR, so that their links work"],
  "allowed-host": ["NAME", "Refuse requests for any other host name; repeatable, and advised with --root"],
  "base-path": ["PATH", "Where visitors find the page behind a proxy, such as /search"],
  title: ["TEXT", "The page's heading"],
  header: ["FILE", "HTML for the top of the page"],
  footer: ["FILE", "HTML for the bottom of the page"],
  stylesheet: ["FILE", "CSS that follows the built-in stylesheet"],
  translations: ["FILE", "The page's own words in more languages, as JSON"],
  facet: ["PROPERTY", "Count and filter by this property; repeatable (default: swishfolder; none for none)"],
  syntax: ["swish|simple|advanced", "The query syntax (default: the index's)"],
  cors: ["ORIGIN", "Let pages of ORIGIN, or * for all, call the API; repeatable"],
  "admin-token": ["TOKEN", `Turn on the status page at /admin (or set ${TOKEN_VARIABLE})`],
  rebuild: ["CONFIG", "Let the status page rebuild the index from this configuration"],
  "rebuild-source": ["fs|prog|http", "The -S of that rebuild (default: fs)"],
  "time-limit": ["MS", "Milliseconds that one search may take (default: 2000)"],
  "stall-timeout": ["MS", "End a download that makes no progress for so long (default: 30000)"],
  threads: ["N", "How many threads search (default: one for each core, from 2 to 4)"],
} as const;

type FlagName = keyof typeof FLAGS;
type Values = Partial<Record<FlagName, string[]>> & { readonly help?: boolean };

interface ServeArguments {
  readonly port: number;
  readonly host: string;
  readonly options: SearchHandlerOptions;
}

export function serveHelp(): string {
  const rows = [
    ["-f [NAME=]INDEX...", `The indexes, and the names that visitors see (default: ${DEFAULT_INDEX})`],
    ...Object.entries(FLAGS).map(([name, [label, help]]) => [`--${name} ${label}`, help]),
  ];
  const lines = rows.map(([term, help]) => `  ${term.padEnd(31)}${help}\n`);
  return `Usage: swish-stream serve -f INDEX... [OPTION...]\n\n${lines.join("")}`;
}

/** As with Swish-e's `-f`, every argument that belongs to no option is one more index. */
function split(commandLine: string[]): { values: Values; locations: string[] } {
  const text = { ...TEXT, multiple: true } as const;
  const { values, tokens } = readArguments("serve", commandLine, {
    ...Object.fromEntries(Object.keys(FLAGS).map((name) => [name, text])),
    index: { ...text, short: "f" },
    ...HELP_OPTION,
  });
  const locations = tokens.flatMap((token) =>
    token.kind === "positional" || (token.kind === "option" && token.name === "index") ? (token.value ?? []) : [],
  );
  return { values, locations };
}

export function namedIndexes(written: readonly string[]): Record<string, string> {
  const indexes = new Map<string, string>();
  for (const argument of written.length > 0 ? written : [DEFAULT_INDEX]) {
    const [, given, location = argument] = /^([\p{L}\p{N}_-]+)=(.+)$/su.exec(argument) ?? [];
    const name = given ?? defaultName(location, [...indexes.keys()]);
    if (indexes.has(name)) throw usageError(`Two indexes are named "${name}".`);
    indexes.set(name, location);
  }
  return Object.fromEntries(indexes);
}

function translationsIn(json: string | undefined): SearchHandlerOptions["translations"] {
  try {
    return json === undefined ? undefined : JSON.parse(json);
  } catch (error) {
    throw usageError(`The file of --translations is not JSON: ${messageOf(error)}`);
  }
}

/** Undefined if the command line asks for help. The handler checks the choices that it takes. */
export function readServeArguments(commandLine: string[]): ServeArguments | undefined {
  const { values, locations } = split(commandLine);
  if (values.help) return undefined;
  const last = (name: FlagName): string | undefined => values[name]?.at(-1);
  const integer = (name: FlagName): number | undefined => {
    const text = last(name);
    if (text !== undefined && !/^\d+$/.test(text)) throw usageError(`--${name} takes a whole number, not "${text}".`);
    return text === undefined ? undefined : Number(text);
  };
  const content = (name: FlagName): string | undefined => {
    const file = last(name);
    try {
      return file === undefined ? undefined : readTextFile(file, "windows-1252").replace(/^\ufeff/, "");
    } catch (error) {
      throw new SwishError("io", `Cannot read the ${name} '${file}': ${systemReason(error)}`);
    }
  };

  const port = integer("port") ?? 8080;
  if (port > 65_535) throw usageError("--port takes a number up to 65535.");
  const config = last("rebuild");
  const source = last("rebuild-source") as RebuildOptions["source"];
  if (source !== undefined && config === undefined) throw usageError("--rebuild-source goes with --rebuild CONFIG.");
  const options: SearchHandlerOptions = {
    indexes: namedIndexes(locations),
    root: last("root"),
    allowedHosts: values["allowed-host"],
    translations: translationsIn(content("translations")),
    basePath: last("base-path"),
    title: last("title"),
    header: content("header"),
    footer: content("footer"),
    stylesheet: content("stylesheet"),
    facets: values.facet?.filter((name) => name !== "none"),
    syntax: last("syntax") as SearchHandlerOptions["syntax"],
    cors: values.cors,
    adminToken: last("admin-token") ?? (process.env[TOKEN_VARIABLE] || undefined),
    rebuild: config === undefined ? undefined : { config, source },
    timeLimit: integer("time-limit"),
    stallTimeout: integer("stall-timeout"),
    threads: integer("threads"),
  };
  // To Node an empty host means every address, which an unset shell variable should not bring about.
  return { port, host: last("host") || "127.0.0.1", options };
}
