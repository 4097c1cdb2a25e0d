#!/usr/bin/env node
// The command. Start-up is most of a search, so the two common jobs each have a bundle with nothing else in it.
import { requireBundle, requireCachedBundle } from "./load-bundle.js";

async function main(commandLine: readonly string[]): Promise<void> {
  if (commandLine[0]?.startsWith("-")) {
    const likely = requireCachedBundle(commandLine.some((word) => word.startsWith("-w")) ? "search" : "indexing");
    if (await likely.run(commandLine)) {
      if (!process.exitCode) likely.saveCache();
      // All output is written by now, and a producer may still hold stdin open.
      process.exit();
    }
  }
  await requireBundle("commands").run(commandLine);
}

void main(process.argv.slice(2));
