import { SwishError } from "../../model/errors.js";
import { isPort } from "../addresses.js";
import { TOKEN_CHARACTERS } from "../tokens.js";
import { type ClusterUrl, parseClusterUrl } from "./cluster-url.js";
import { onAllNodes, SIDE_TABLES, SIDES, type SideTable, sideTable, stateTable } from "./tables.js";

/** As Sphinx's customary 9312 stands to 9306. */
const AGENT_PORT_DISTANCE = 6;
const DEFAULT_FOLDER = "/var/lib/sphinxsearch/data";

interface NodeOptions {
  /** The node's place in the URL, from 1. Unset: every node. */
  readonly node?: number;
  /** Where the node keeps its files. */
  readonly folder?: string;
  /** The ports on which the nodes talk to each other, one for each. */
  readonly agentPorts?: readonly number[];
}

/** A one-letter word is not indexed but takes up a position, and so makes a gap. */
const WORD_RULES = [
  `charset_table = ${TOKEN_CHARACTERS}`,
  "min_word_len = 2",
  "overshort_step = 1",
  "min_prefix_len = 1",
];

const SETTINGS: Readonly<Record<SideTable | "state", readonly string[]>> = {
  state: ["rt_field = unused", "rt_attr_string = note", "rt_attr_uint = renewed"],
  documents: [
    ...["body", "twins", "title", "heading", "labels"].map((field) => `rt_field = ${field}`),
    "rt_attr_uint = died",
    "rt_attr_uint = extent",
    "rt_attr_string = details",
    "rt_attr_json = sorting",
    "index_field_lengths = 1",
    "rt_mem_limit = 256M",
    ...WORD_RULES,
  ],
  stored: ["rt_field = unused", "rt_attr_string = word_list", "rt_attr_string = stored_text", "ondisk_attrs = 1"],
  words: [
    "rt_field = spelling",
    ...["died", "size", "letters"].map((name) => `rt_attr_uint = ${name}`),
    "rt_attr_string = token",
    "rt_attr_string = entry",
    ...WORD_RULES,
  ],
};

function section(heading: string, lines: readonly string[]): string {
  return `${heading}\n{\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}

/** The whole `sphinx.conf` of each node of the cluster that `location` names. */
export function nodeConfigurations(location: string, options: NodeOptions): string[] {
  const url = parseClusterUrl(location);
  const numbers = options.node === undefined ? url.nodes.map((_, place) => place + 1) : [options.node];
  return numbers.map((node) => configurationOf(url, node, options));
}

function configurationOf(
  { nodes, index }: ClusterUrl,
  node: number,
  { folder = DEFAULT_FOLDER, ...options }: NodeOptions,
): string {
  const { agentPorts = nodes.map(({ port }) => port + AGENT_PORT_DISTANCE) } = options;
  const self = nodes[node - 1];
  if (self === undefined) throw new SwishError("usage", `--node takes a number from 1 to ${nodes.length}`);
  if (agentPorts.length !== nodes.length || !agentPorts.every(isPort)) {
    throw new SwishError("usage", `--agent-ports takes ${nodes.length} ports with commas between, one for each node`);
  }
  const listeners = nodes.flatMap(({ host, port }, place) => [`${host}:${port}`, `${host}:${agentPorts[place]}`]);
  const clash = listeners.find((listener, place) => listeners.indexOf(listener) !== place);
  if (clash) throw new SwishError("usage", `${clash} would be used twice. Choose others with --agent-ports`);
  if (!/^\/[^\p{Cc}#\\]*$/u.test(folder)) {
    throw new SwishError("usage", "--folder takes an absolute path without # or \\");
  }

  const pair = (name: string, settings: readonly string[]): string[] => [
    section(`index ${name}`, ["type = rt", `path = ${folder}/${name}`, ...settings]),
    section(`index ${onAllNodes(name)}`, [
      "type = distributed",
      ...nodes.map((other, place) =>
        other === self ? `local = ${name}` : `agent = ${other.host}:${agentPorts[place]}:${name}`,
      ),
      "agent_connect_timeout = 5000",
      "agent_query_timeout = 600000",
    ]),
  ];
  return [
    `# Node ${node} of ${nodes.length} of the swish-stream index "${index}". Sphinx asks for no password: keep its ports private.\n`,
    ...pair(stateTable(index), SETTINGS.state),
    ...SIDES.flatMap((side) => SIDE_TABLES.flatMap((table) => pair(sideTable(index, table, side), SETTINGS[table]))),
    section("searchd", [
      `listen = ${self.host}:${self.port}:mysql41`,
      `listen = ${self.host}:${agentPorts[node - 1]}`,
      `pid_file = ${folder}/searchd.pid`,
      `log = ${folder}/searchd.log`,
      `binlog_path = ${folder}`,
      // Under 1, which should be the safest, Sphinx 2.2.11 writes nothing to the log, and a crash loses all.
      "binlog_flush = 2",
      "binlog_max_log_size = 256M",
      "rt_flush_period = 3600",
      "collation_server = binary",
      "max_packet_size = 128M",
      "thread_stack = 8M",
    ]),
  ].join("\n");
}
