// The command as plain modules, for debugging: node --enable-source-maps dist/src/cli/unbundled.js
import { commandLine } from "./arguments/command-line.js";
import { run } from "./entries/commands.js";

await run(commandLine());
