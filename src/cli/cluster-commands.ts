import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { allowsRemovals, parseRemovalLimit, REMOVAL_LIMIT_FORMS } from "../config/removal-limit.js";
import { shownLocation } from "../model/location.js";
import { counted } from "../model/quantities.js";
import { usageError } from "./arguments/arguments.js";
import { HELP_OPTION, readArguments, TEXT } from "./arguments/subcommand-options.js";
import type { Console } from "./console.js";
import { refuseIfReadOnly } from "./writing.js";

const PUBLISH_HELP = `Usage: swish-stream publish -f 'opensearch://HOST:PORT,HOST:PORT/NAME?rebuild=REBUILD' [OPTION...]

  --max-removals N|N%  Refuse a rebuild with so many fewer documents than the index has now (default: 50%)
  --force              Lift that limit
`;

const LOCAL_HELP = `Usage: swish-stream opensearch-local [OPTION...]

Runs an OpenSearch cluster on 127.0.0.1, with no logins, until it is interrupted.

  --home DIR    OpenSearch's folder, or a conda prefix that holds it (default: opensearch on the PATH)
  --folder DIR  Where the nodes keep their data and logs (default: a temporary folder, deleted at the end)
  --nodes N     The number of nodes (default: 2)
  --port N      The first node's port; the others follow it. 0 takes any free ones (default: 9200)
  --heap MB     Each node's memory (default: 1024)
`;

export async function publishCommand(commandLine: string[], console: Console): Promise<void> {
  const options = {
    index: { ...TEXT, short: "f" },
    "max-removals": TEXT,
    force: { type: "boolean" },
    ...HELP_OPTION,
  } as const;
  const { values, positionals } = readArguments("publish", commandLine, options);
  if (values.help) return console.stdout.write(PUBLISH_HELP);
  if (values.index === undefined || positionals.length > 0) {
    throw usageError("Name one rebuild: swish-stream publish -f 'opensearch://HOST:PORT/NAME?rebuild=REBUILD'");
  }
  const limit = parseRemovalLimit(values["max-removals"] ?? "50%");
  if (limit === undefined) throw usageError(`--max-removals takes ${REMOVAL_LIMIT_FORMS}`);
  refuseIfReadOnly();
  const { publishRebuild } = await import("#backends");
  const refusesLoss = (lost: number, held: number): boolean => !values.force && !allowsRemovals(limit, lost, held);
  const { parts, documents, superseded } = await publishRebuild(values.index, refusesLoss);
  if (superseded > 0) console.warn(`${counted(superseded, "document")} had the path of a later one, which stands.`);
  const holding = `holds ${counted(documents, "document")} from ${counted(parts, "part")}`;
  console.report(`Published. ${shownLocation(values.index).replace(/\?.*/s, "")} ${holding}.`);
}

function wholeNumber(flag: string, written: string, least: number, most: number): number {
  if (/^\d+$/.test(written) && Number(written) >= least && Number(written) <= most) return Number(written);
  throw usageError(`--${flag} takes a number from ${least} to ${most}`);
}

export async function localClusterCommand(commandLine: string[], console: Console): Promise<void> {
  const options = { home: TEXT, folder: TEXT, nodes: TEXT, port: TEXT, heap: TEXT, ...HELP_OPTION };
  const { values, positionals } = readArguments("opensearch-local", commandLine, options);
  if (values.help) return console.stdout.write(LOCAL_HELP);
  if (positionals.length > 0) throw usageError("opensearch-local takes only options. Add --help to list them.");
  const count = wholeNumber("nodes", values.nodes ?? "2", 1, 9);
  const port = wholeNumber("port", values.port ?? "9200", 0, 65_536 - count);
  const megabytes = wholeNumber("heap", values.heap ?? "1024", 256, 31_000);
  const { startLocalCluster } = await import("#backends");

  const stopper = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => stopper.abort());
  const stopped = once(stopper.signal, "abort");
  const folder = values.folder ?? mkdtempSync(join(tmpdir(), "swish-stream-opensearch-"));
  try {
    console.report(`Starting ${counted(count, "node")} in ${folder}. That takes about a minute.`);
    const ports = Array.from({ length: count }, (_, place) => port && port + place);
    const nodes = await startLocalCluster({ folder, ports, megabytes, home: values.home, signal: stopper.signal });
    for (const { address, pid } of nodes) console.report(`Node ${address} is process ${pid}.`);
    console.report(
      `Ready. Index and search with -f 'opensearch://${nodes.map(({ address }) => address).join(",")}/NAME'`,
    );
    await stopped;
    await Promise.all(nodes.map((node) => node.stop()));
  } finally {
    if (values.folder === undefined) rmSync(folder, { recursive: true, force: true });
  }
}

const SPHINX_HELP = `Usage: swish-stream sphinx-config -f sphinx://HOST:PORT,HOST:PORT/NAME [OPTION...]

  --node N                Print only the configuration of the URL's Nth node
  --folder DIR            Where a node keeps its files (default: /var/lib/sphinxsearch/data)
  --agent-ports PORT,...  The port on which each node hears the others (default: its port plus 6)
`;

const SPHINX_OPTIONS = {
  index: { ...TEXT, short: "f" },
  node: TEXT,
  folder: TEXT,
  "agent-ports": TEXT,
  ...HELP_OPTION,
} as const;

export async function sphinxConfigCommand(commandLine: string[], console: Console): Promise<void> {
  const { values, positionals } = readArguments("sphinx-config", commandLine, SPHINX_OPTIONS);
  if (values.help) return console.stdout.write(SPHINX_HELP);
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
