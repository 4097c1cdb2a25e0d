// What all commands that write an index have in common.
import { writeFileSync } from "node:fs";
import { isServerLocation } from "../model/location.js";
import { counted } from "../model/quantities.js";
import { openSnapshot } from "../storage/open-snapshot.js";
import { countDistinctWords } from "../storage/vocabulary.js";
import { usageError } from "./arguments/arguments.js";
import { swishEName } from "./arguments/command-line.js";
import { type Console, systemReason } from "./console.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A link named `swish-search` is what a CGI script is given, so that no argument can make it write an index. */
export function refuseIfReadOnly(): void {
  if (swishEName() === "swish-search") throw usageError("Sorry, this program is in readonly mode");
}

/** Scripts written for Swish-e move INDEX.prop along with the index, and stop if it is not there. */
export function writePropertyPlaceholder(location: string, console: Console): void {
  if (swishEName() !== "swish-e" || isServerLocation(location)) return;
  const path = `${location.replace(/\/+$/, "")}.prop`;
  try {
    writeFileSync(path, "A placeholder for scripts written for Swish-e. swish-stream keeps everything in the index.\n");
  } catch (error) {
    console.warn(`Could not write the placeholder '${path}': ${systemReason(error)}`);
  }
}

/** Scripts written for Swish-e look for these two lines. Counting the words reads them all, so others are spared it. */
export async function reportSwishECounts(location: string, console: Console): Promise<void> {
  if (swishEName() !== "swish-e") return;
  // `openIndex` would bring all of searching into the bundles that write.
  const index = isServerLocation(location)
    ? await (await import("#backends")).openServerReader(location)
    : openSnapshot(location);
  try {
    const words = "header" in index ? index.header.words : countDistinctWords(index);
    console.report(`${counted(words, "unique word")} indexed.\n${index.schema.properties.length} properties sorted.`);
  } finally {
    await index.close();
  }
}

/**
 * Runs `work`, which cleans up when its signal is aborted by Ctrl-C or `kill`. The process then dies of that same
 * signal, which is how a shell knows to stop the script around it. A second signal does not wait.
 */
export async function untilInterrupted<Result>(
  console: Console,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  let received: NodeJS.Signals | undefined;
  const stopListening = (): void => {
    for (const name of STOP_SIGNALS) process.off(name, interrupt);
  };
  const interrupt = (name: NodeJS.Signals): void => {
    if (received) die(name);
    received = name;
    controller.abort();
  };
  const die = (name: NodeJS.Signals): void => {
    stopListening();
    console.flush();
    process.kill(process.pid, name);
  };
  for (const name of STOP_SIGNALS) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    stopListening();
    if (received) {
      die(received);
      // While a filter runs, execa's exit handler catches the signal first, and raises it again a moment later.
      await new Promise((resolve) => setTimeout(resolve, 5000));
    }
  }
}
