import { type Arguments, usageError } from "./arguments.js";
import { FLAGS, type Flag, type FlagName, type Mode } from "./flags.js";

const ACTIVITIES: Record<Mode, string> = {
  index: "when indexing",
  search: "when searching",
  keywords: "with -k",
  merge: "with -M",
  dump: "when dumping an index",
  maintain: "with this command",
};

function modesOf(name: FlagName): readonly Mode[] | undefined {
  const flag: Flag = FLAGS[name];
  return flag.modes;
}

/** What the flags ask for; unset for the help and the version. */
export function modeOf(args: Arguments): Exclude<Mode, "maintain"> | undefined {
  if (args.has("-h") || args.has("-V")) return undefined;
  if (args.has("-M")) return "merge";
  if (args.has("-w")) return "search";
  if (args.has("-k")) return "keywords";
  if (args.has("-D") || args.all("-T").some((trace) => /^(index_|list_|help$)/i.test(trace))) return "dump";
  return args.has("-c") || args.names().some((name) => modesOf(name)?.includes("index")) ? "index" : "search";
}

export function refuseMisplacedFlags(args: Arguments, mode: Mode): void {
  for (const name of args.names()) {
    const misplaced = modesOf(name)?.includes(mode) === false;
    if (misplaced || (name === "-f" && mode === "merge") || (name === "--json" && mode === "dump")) {
      throw usageError(`'${name}' cannot be used ${ACTIVITIES[mode]}.  Use -h for options.`);
    }
  }
}
