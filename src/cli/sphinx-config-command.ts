import { usageError } from "./arguments/arguments.js";
import { HELP_OPTION, readArguments, TEXT } from "./arguments/subcommand-options.js";
import type { Console } from "./console.js";

const HELP = `Usage: swish-stream sphinx-config -f sphinx://HOST:PORT,HOST:PORT/NAME [OPTION...]

  --node N                Print only the configuration of the URL's Nth node
  --folder DIR            Where a node keeps its files (default: /var/lib/sphinxsearch/data)
  --agent-ports PORT,...  The port on which each node hears the others (default: its port plus 6)
`;

const OPTIONS = {
  index: { ...TEXT, short: "f" },
  node: TEXT,
  folder: TEXT,
  "agent-ports": TEXT,
  ...HELP_OPTION,
} as const;

export async function sphinxConfigCommand(commandLine: string[], console: Console): Promise<void> {
  const { values, positionals } = readArguments("sphinx-config", commandLine, OPTIONS);
  if (values.help) return console.stdout.write(HELP);
  if (values.index === undefined || positionals.length > 0) {
    throw usageError("Name one cluster: swish-stream sphinx-config -f sphinx://HOST:PORT,HOST:PORT/NAME");
  }
  const { nodeConfigurations } = await import("#backends");
  const configurations = nodeConfigurations(values.index, {
    node: values.node === undefined ? undefined : Number(values.node),
    folder: values.folder,
    agentPorts: values["agent-ports"]?.split(",").map(Number),
  });
  console.stdout.write(configurations.join("\n"));
}
