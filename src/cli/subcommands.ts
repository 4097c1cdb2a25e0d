import type { Console } from "./console.js";

interface Subcommand {
  readonly name: string;
  /** Its arguments, as `--help` and the man page show them. */
  readonly usage: string;
  readonly help: string;
  /** It has only the general options, so `--help` after its name prints the general help. */
  readonly sharesHelp?: boolean;
  /** Takes the arguments after the name, and loads its own code. What it throws is printed as an error. */
  run(commandLine: string[], console: Console): Promise<void>;
}

export const SUBCOMMANDS: readonly Subcommand[] = [
  {
    name: "info",
    usage: "[-f INDEX...] [--json]",
    sharesHelp: true,
    help: "Print an index's counts, size, fields and properties",
    run: async (commandLine, console) => (await import("./upkeep-commands.js")).infoCommand(commandLine, console),
  },
  {
    name: "check",
    usage: "[-f INDEX...] [--json]",
    sharesHelp: true,
    help: "Verify every checksum; exit 1 on damage",
    run: async (commandLine, console) => (await import("./upkeep-commands.js")).checkCommand(commandLine, console),
  },
  {
    name: "compact",
    usage: "[-f INDEX...] [--json]",
    sharesHelp: true,
    help: "Rewrite an index without its removed documents",
    run: async (commandLine, console) => (await import("./upkeep-commands.js")).compactCommand(commandLine, console),
  },
  {
    name: "why",
    usage: "PATH [WORD...] [-f INDEX] [-c FILE]",
    help: "Say why a document is not in an index, or why a search does not find it",
    run: async (commandLine, console) => (await import("./why/why-command.js")).whyCommand(commandLine, console),
  },
  {
    name: "doctor",
    usage: "[--json]",
    help: "List the formats that --convert reads, and whether what they need is installed",
    run: async (commandLine, console) => (await import("./doctor-command.js")).doctorCommand(commandLine, console),
  },
  {
    name: "init",
    usage: "DIR|URL [-c FILE] [-f INDEX] [--force]",
    help: "Write a configuration that fits a folder or a site",
    run: async (commandLine, console) => (await import("./setup/init-command.js")).initCommand(commandLine, console),
  },
  {
    name: "reindex",
    usage: "[-f INDEX] [--dry-run]",
    help: "Print the command that built an index, and run it again",
    run: async (commandLine, console) =>
      (await import("./setup/reindex-command.js")).reindexCommand(commandLine, console),
  },
  {
    name: "build",
    usage: "DEFINITION... [--jobs N] [OPTION...]",
    help: "Build the indexes of XML definitions or configurations, side by side",
    run: async (commandLine, console) => (await import("./build/build-command.js")).buildCommand(commandLine, console),
  },
  {
    name: "export",
    usage: "-f INDEX --to DIR [--root PATH] [--base-url URL]",
    help: "Write an index as files that a static host can serve, which makes all of it public",
    run: async (commandLine, console) => (await import("./export-command.js")).exportCommand(commandLine, console),
  },
  {
    name: "serve",
    usage: "-f INDEX... [--port N] [--host HOST] [OPTION...]",
    help: "Serve a search page and a JSON API (serve --help lists its options)",
    run: async (commandLine, console) => (await import("./serve-command.js")).serveCommand(commandLine, console),
  },
  {
    name: "rpc",
    usage: "-f INDEX...",
    help: "Keep indexes open, and answer JSON-RPC on stdin and stdout",
    run: async (commandLine, console) => (await import("./rpc/rpc-command.js")).rpcCommand(commandLine, console),
  },
  {
    name: "publish",
    usage: "-f URL [--max-removals N|N%] [--force]",
    help: "Let searches see a rebuild that was loaded into OpenSearch in parts",
    run: async (commandLine, console) => (await import("./cluster-commands.js")).publishCommand(commandLine, console),
  },
  {
    name: "opensearch-local",
    usage: "[--home DIR] [--nodes N] [OPTION...]",
    help: "Run an OpenSearch cluster on this machine, to try it out",
    run: async (commandLine, console) =>
      (await import("./cluster-commands.js")).localClusterCommand(commandLine, console),
  },
  {
    name: "sphinx-config",
    usage: "-f URL [--node N] [--folder DIR] [--agent-ports PORT,...]",
    help: "Print the configuration of each node of a Sphinx cluster, or of node N",
    run: async (commandLine, console) =>
      (await import("./cluster-commands.js")).sphinxConfigCommand(commandLine, console),
  },
];
