#!/usr/bin/env node
// The command. Start-up is most of a search, so the common jobs each have a bundle with nothing else in it.
import { commandLine } from "./arguments/command-line.js";
import { requireBundle, requireCachedBundle } from "./load-bundle.js";

function likelyJob(words: readonly string[]): string {
  const has = (flag: string): boolean => words.some((word) => word.startsWith(flag));
  if (words[0] === "rpc") return "rpc";
  if (has("-w")) return has("-c") ? "configured-search" : "search";
  return words.includes("-M") ? "merge" : "indexing";
}

async function main(words: readonly string[]): Promise<void> {
  if (words[0]?.startsWith("-") || words[0] === "rpc") {
    const likely = requireCachedBundle(likelyJob(words));
    if (await likely.run(words)) {
      if (!process.exitCode) likely.saveCache();
      // All output is written by now, and a producer may still hold stdin open.
      process.exit();
    }
  }
  await requireBundle("commands").run(words);
}

void main(commandLine());
