import { openIndex } from "../library/open-index.js";
import { type Arguments, usageError } from "./arguments/arguments.js";
import { indexLocations } from "./arguments/common-flags.js";
import { configuredSettings } from "./arguments/configured-settings.js";
import { FLAGS } from "./arguments/flags.js";
import type { Console } from "./console.js";
import { FORMAT_LINE } from "./formats/headers.js";
import { oneLine } from "./formats/text.js";

async function wordsOf(location: string, prefix: string): Promise<{ index: string; words: string[] }> {
  const index = await openIndex(location);
  try {
    return { index: index.headers[0].location, words: await index.words(prefix) };
  } finally {
    await index.close();
  }
}

/** `-k`. */
export async function keywordsCommand(args: Arguments, console: Console): Promise<void> {
  const letter = args.last("-k") ?? "";
  if ([...letter].length !== 1) throw usageError(FLAGS["-k"].missing);
  const locations = indexLocations(args, await configuredSettings(args, console));
  const lists = await Promise.all(locations.map((location) => wordsOf(location, letter === "*" ? "" : letter)));
  if (console.json) return console.printJson(lists);
  // Swish-e prints this line whatever -H says, and scripts skip it.
  console.stdout.write(FORMAT_LINE);
  for (const { index, words } of lists) console.stdout.write(`${oneLine([`${index}:`, ...words].join(" "))}\n`);
}
