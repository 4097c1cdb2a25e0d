/** What a command line asks for. */
export type Mode = "index" | "search" | "keywords" | "merge" | "dump" | "maintain";

export interface Flag {
  /** How many of the arguments that follow belong to the flag. Unset: none. */
  readonly takes?: "one" | "optional" | "list" | "triple";
  /** How the help writes those arguments. */
  readonly label?: string;
  /** The first mode is the one under which the help lists the flag. Unset: it goes with every mode. */
  readonly modes?: readonly Mode[];
  readonly help: string;
  /** Swish-e's complaint when the arguments are missing. */
  readonly missing?: string;
  /** Its argument is free text, which may start with a dash. */
  readonly text?: boolean;
}

const INDEX = ["index"] as const;
const SEARCH = ["search"] as const;

function number(name: string, label: string, modes: readonly Mode[] | undefined, help: string): Flag {
  return { takes: "one", label, modes, help, missing: ` '${name}' requires a positive integer.` };
}

/** Every flag. The parser, `--help` and the man page all read this table. */
export const FLAGS = {
  "-i": {
    takes: "list",
    label: "INPUT...",
    modes: INDEX,
    help: "Files and folders, programs (or stdin), or URLs to index",
    missing: " '-i' requires a list of things to index.",
  },
  "-S": {
    takes: "one",
    label: "fs|prog|http",
    modes: INDEX,
    help: "What the inputs are (default: fs)",
    missing: " '-S' requires a valid data source.",
  },
  "--files-from": { takes: "one", label: "FILE", modes: INDEX, help: "Index the paths listed in FILE (- for stdin)" },
  "-l": { modes: INDEX, help: "Follow symbolic links" },
  "-N": {
    takes: "one",
    label: "FILE",
    modes: INDEX,
    help: "Pass over documents older than FILE",
    missing: "-N requires a path to a local file",
  },
  "-u": { modes: INDEX, help: "Add to the index, replacing documents by path" },
  "-r": { modes: INDEX, help: "Remove the inputs' documents from the index" },
  "--sync": { modes: INDEX, help: "Update, and remove the documents that the inputs no longer have" },
  "--checksum": { modes: INDEX, help: "Tell a changed document by its content alone, not by its time" },
  "--max-removals": {
    takes: "one",
    label: "N|N%",
    modes: INDEX,
    help: "Refuse a run that would remove more documents",
  },
  "--force": { modes: INDEX, help: "Lift that limit (for --sync, half by default), and trust an empty input" },
  "--slices": { takes: "one", label: "N", modes: ["index", "merge"], help: "Make the index a folder of N index files" },
  "--strict": { modes: INDEX, help: "Fail the run if any document fails" },
  "--preset": {
    takes: "one",
    label: "site",
    modes: INDEX,
    help: "Turn on all that searching a site or an archive needs",
  },
  "--store-text": { modes: INDEX, help: "Keep each document's text, for snippets" },
  "--summarize": { modes: INDEX, help: "Give each document a description, and a text file a title" },
  "--convert": { modes: INDEX, help: "Read PDF, office files, mail, archives and more (see doctor)" },
  "--ocr": { modes: INDEX, help: "The same, and read scans with tesseract" },
  "--ocr-languages": {
    takes: "one",
    label: "LIST",
    modes: INDEX,
    help: "The same, in these languages: deu+fra (default: eng)",
  },
  "--filter-cache": {
    takes: "one",
    label: "DIR",
    modes: INDEX,
    help: "Keep the output of filters there, for later runs",
  },
  "--jobs": { takes: "one", label: "N", modes: INDEX, help: "Threads that index (default: by the number of cores)" },
  "--memory": { takes: "one", label: "MB", modes: INDEX, help: "Memory for words not yet written out" },
  "-e": { modes: ["index", "merge"], help: "Use little memory" },
  "--max-document-size": {
    takes: "one",
    label: "SIZE",
    modes: INDEX,
    help: "Skip larger documents: megabytes, or 500K, 2G (default: 256)",
  },
  "-W": number("-W", "0..3", INDEX, "How much the parsers warn; 0 for not at all"),

  "-w": {
    takes: "list",
    label: "QUERY...",
    modes: SEARCH,
    text: true,
    help: 'Words, "phrases", prefix*, typo~, field=(...), and, or, not, nearN',
    missing: " '-w' requires list of search words.",
  },
  "--syntax": {
    takes: "one",
    label: "NAME",
    modes: SEARCH,
    help: 'swish, simple (word +must -not "a phrase") or advanced (a & !b | c)',
  },
  "--contains": {
    takes: "one",
    label: "PROPERTY=TEXT",
    modes: SEARCH,
    help: "Keep documents whose property holds the text; needs no -w",
  },
  "--path-prefix": {
    takes: "one",
    label: "TEXT",
    modes: SEARCH,
    help: "Keep documents whose path starts with the text",
  },
  "--browse": { modes: SEARCH, help: "Without -w, list every document" },
  "--explain": { modes: SEARCH, help: "Say why each hit has its score" },
  "--no-exact-total": { modes: SEARCH, help: "Skip what cannot reach the page; the total is a lower bound" },
  "-m": {
    takes: "optional",
    label: "[N|all]",
    modes: SEARCH,
    help: "The most results to print (default: all; alone: 50)",
  },
  "-b": number("-b", "N", SEARCH, "The first result to print (default: 1)"),
  "-s": {
    takes: "list",
    label: "PROPERTY [asc|desc]...",
    modes: SEARCH,
    help: "Sort by properties, not by rank",
    missing: " '-s' requires list of sort properties.",
  },
  "-L": {
    takes: "triple",
    label: "PROPERTY LOW HIGH",
    modes: SEARCH,
    text: true,
    help: "Keep a range of values; LOW may be <= or >=",
    missing: "-L requires three parameters <propname> <lorange> <highrange>",
  },
  "-t": {
    takes: "one",
    label: "HBthec",
    modes: SEARCH,
    help: "Match in Head, Body, title, headings, emphasis or comments",
    missing: "Specify tag fields (HBtheca).",
  },
  "-P": {
    takes: "one",
    label: "CHARACTER",
    modes: SEARCH,
    text: true,
    help: 'What marks a phrase (default: ")',
    missing: "'-P' requires a phrase delimiter.",
  },
  "-p": {
    takes: "list",
    label: "PROPERTY...",
    modes: SEARCH,
    help: "Print these properties too",
    missing: " '-p' requires list of properties.",
  },
  "-d": {
    takes: "one",
    label: "TEXT",
    modes: SEARCH,
    text: true,
    help: "What separates the parts of a result",
    missing: "'-d' requires an output delimiter.",
  },
  "-x": {
    takes: "one",
    label: "FORMAT",
    modes: SEARCH,
    text: true,
    help: "How to print each result: '%p <swishsnippet>\\n'",
    missing: "'-x' requires an output format string.",
  },
  "--facet": { takes: "one", label: "PROPERTY", modes: SEARCH, help: "Count a property's values over all matches" },
  "-H": number("-H", "0..9", ["search", "keywords"], "How many header lines to print (default: 1)"),
  "-a": { modes: SEARCH, help: "Print raw ranks, not scaled to 1000" },
  "-R": number("-R", "0..2", SEARCH, "Swish-e's ranking scheme; all three are BM25 here"),

  "-M": {
    takes: "list",
    label: "INDEX... OUTPUT",
    modes: ["merge"],
    help: "Merge indexes into a new one",
    missing: " '-M' requires an output file name.",
  },
  "--prefer-first": { modes: ["merge"], help: "Of two equal paths keep the earlier input's, not the newer" },
  "-k": {
    takes: "one",
    label: "LETTER|*",
    modes: ["keywords"],
    help: "List the index words that start with a letter",
    missing: " '-k' requires a character (or '*').",
  },
  "-T": {
    takes: "list",
    label: "TRACE...",
    modes: ["dump", "index"],
    help: "Dump an index, or trace indexing; -T help lists the choices",
    missing: " '-T' requires a list of traces.  Use '-T help' for help.",
  },
  "-D": { takes: "list", label: "[INDEX...]", modes: ["dump"], help: "Dump all of an index, as -T index_all does" },

  "-f": {
    takes: "list",
    label: "INDEX...",
    help: "The index to write, or those to read (default: index.swish-e)",
    missing: " '-f' requires list of index files.",
  },
  "-c": {
    takes: "list",
    label: "FILE...",
    help: "Configuration files; flags override them",
    missing: " '-c' requires one or more configuration files.",
  },
  "--json": { help: "Print results, summaries and errors as JSON" },
  "--output-encoding": {
    takes: "one",
    label: "NAME",
    help: "utf8 (the default), or latin1 for 8-bit queries and output",
  },
  "-v": { takes: "optional", label: "[0..3]", help: "How much a run that writes an index reports (default: 1)" },
  "-E": { takes: "optional", label: "[FILE]", help: "Append errors and warnings to FILE, or send them to stderr" },
  "-h": { help: "Print the help (also --help, -? and -z)" },
  "-V": { help: "Print the version (also --version)" },
} satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

export const FLAG_ALIASES: Readonly<Record<string, FlagName>> = {
  "-?": "-h",
  "-z": "-h",
  "--help": "-h",
  "--version": "-V",
};
