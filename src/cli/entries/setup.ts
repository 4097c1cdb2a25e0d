// build, init and reindex, in a bundle that no other command reads.
import type { Console } from "../console.js";
import { withConsole } from "../run-command.js";

const COMMANDS: Readonly<Record<string, () => Promise<(commandLine: string[], console: Console) => Promise<void>>>> = {
  build: async () => (await import("../build/build-command.js")).buildCommand,
  init: async () => (await import("../setup/init-command.js")).initCommand,
  reindex: async () => (await import("../setup/reindex-command.js")).reindexCommand,
};

export async function run([name, ...commandLine]: readonly string[]): Promise<boolean> {
  await withConsole(async (console) => {
    console.json = commandLine.includes("--json");
    await (await COMMANDS[name]())(commandLine, console);
  });
  return true;
}
