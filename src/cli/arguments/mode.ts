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

/** Swish-e passes over these where they do not belong, and none of them asks for a different job. */
const HARMLESS = "-S -l -e -W -m -b -s -L -t -P -p -d -x -H -a -R".split(" ");

function modesOf(name: FlagName): readonly Mode[] | undefined {
  const flag: Flag = FLAGS[name];
  return flag.modes;
}

/** What the flags ask for; unset for the help and the version. */
export function modeOf(args: Arguments): Exclude<Mode, "maintain"> | undefined {
  if (args.has("-h") || args.has("-V")) return undefined;
  if (args.has("-M")) return "merge";
  if (args.has("-w") || args.has("--contains") || args.has("--browse")) return "search";
  if (args.has("-k")) return "keywords";
  if (args.has("-D") || args.all("-T").some((trace) => /^(index_|list_|help$)/i.test(trace))) return "dump";
  return args.has("-c") || args.names().some((name) => modesOf(name)?.includes("index")) ? "index" : "search";
}

/** Refuses a flag that does not belong, and returns a warning for each one that Swish-e's scripts may pass anyway. */
export function checkMisplacedFlags(args: Arguments, mode: Mode): string[] {
  const misplaced = args
    .names()
    .filter(
      (name) =>
        modesOf(name)?.includes(mode) === false ||
        (name === "-f" && mode === "merge") ||
        (name === "--json" && mode === "dump"),
    );
  const refused = misplaced.find((name) => mode === "maintain" || !HARMLESS.includes(name));
  if (refused) throw usageError(`'${refused}' cannot be used ${ACTIVITIES[mode]}.  Use -h for options.`);
  return misplaced.map((name) => `'${name}' has no effect ${ACTIVITIES[mode]}.`);
}
