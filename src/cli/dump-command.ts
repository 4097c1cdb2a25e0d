import { FUZZY_MODES } from "../config/fuzzy-modes.js";
import { type Index, openIndex } from "../library/open-index.js";
import { openSnapshot, requireFile } from "../storage/open-snapshot.js";
import type { Arguments } from "./arguments/arguments.js";
import { indexLocations } from "./arguments/common-flags.js";
import { configuredSettings } from "./arguments/configured-settings.js";
import type { Console } from "./console.js";
import { indexHeaderLines } from "./formats/headers.js";
import { IndexDump } from "./formats/index-dump.js";
import { oneLine } from "./formats/text.js";
import { type Dump, dumpsOf, traceHelp } from "./traces.js";

const ALL: readonly Dump[] = ["index_header", "index_metanames", "index_words_full", "index_files"];

function* dumpOf(index: Index, location: string, dumps: ReadonlySet<Dump>): Generator<string> {
  const [header] = index.headers;
  if (dumps.has("index_header")) yield indexHeaderLines(header, true);
  if (dumps.has("index_stopwords")) yield* header.stopWords.map((word) => `${oneLine(word)}\n`);
  if ([...dumps].every((dump) => dump === "index_header" || dump === "index_stopwords")) return;

  requireFile(location, "dumped beyond its header and stop words");
  const snapshot = openSnapshot(location);
  try {
    const dump = new IndexDump(snapshot, oneLine(location));
    if (dumps.has("index_metanames")) yield dump.names();
    if (dumps.has("index_words_only")) yield* dump.wordsAlone();
    if (dumps.has("index_words_meta")) yield* dump.wordsWithFields();
    if (dumps.has("index_words")) yield* dump.wordsByNumber();
    if (dumps.has("index_words_full")) yield* dump.wordsByPath();
    if (dumps.has("index_files")) yield* dump.documents();
    if (dumps.has("index_word_count")) yield* dump.wordCounts();
  } finally {
    snapshot.close();
  }
}

/** `-D`, and the choices of `-T` that index nothing. */
export async function dumpCommand(args: Arguments, console: Console): Promise<void> {
  const { stdout } = console;
  const chosen = dumpsOf(args);
  if (chosen.delete("help")) stdout.write(traceHelp());
  if (chosen.delete("list_fuzzy_modes")) {
    stdout.write(`Options available for FuzzyIndexingMode:\n${FUZZY_MODES.map((mode) => `    ${mode}\n`).join("")}`);
  }
  const dumps = chosen.has("index_all") || args.has("-D") ? new Set([...chosen, ...ALL]) : chosen;
  if (dumps.size === 0) return;

  const named = args.all("-D");
  const others = named.length > 0 ? args.all("-f") : indexLocations(args, await configuredSettings(args, console));
  for (const location of [...named, ...others]) {
    const index = await openIndex(location);
    try {
      for (const text of dumpOf(index, location, dumps)) {
        if (stdout.closed) return;
        stdout.write(text);
      }
      stdout.write("\n");
    } finally {
      await index.close();
    }
  }
}
