// A small OpenSearch cluster on this machine's loopback, for trying it out and for tests.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { delimiter, dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, SwishError } from "../../model/errors.js";

const HOST = "127.0.0.1";
/** All that swish-stream needs. Each further module slows a node's start. */
const MODULES = ["analysis-common", "lang-painless", "transport-netty4"];
const START_MILLISECONDS = 600_000;
const LOG_TAIL_BYTES = 1500;
const LOGGING = `appender.console.type = Console
appender.console.name = console
appender.console.layout.type = PatternLayout
appender.console.layout.pattern = [%d{ISO8601}][%-5p][%c{1}] %m%n
rootLogger.level = info
rootLogger.appenderRef.console.ref = console
`;

interface LocalClusterOptions {
  /** Holds the nodes' settings, data and logs. */
  readonly folder: string;
  /** The HTTP port of each node, or 0 for any free one. */
  readonly ports: readonly number[];
  /** OpenSearch's own folder, or a conda prefix that holds it. By default `opensearch` is looked for on the PATH. */
  readonly home?: string;
  /** Each node's heap. */
  readonly megabytes: number;
  readonly signal?: AbortSignal;
}

function findHome(given: string | undefined): string {
  const folders = given === undefined ? (process.env.PATH ?? "").split(delimiter) : [join(given, "bin")];
  const program = folders.map((folder) => join(folder, "opensearch")).find((path) => fs.existsSync(path));
  if (program !== undefined) return dirname(dirname(fs.realpathSync(program)));
  const cure = "Install it with 'micromamba create -p DIR -c conda-forge opensearch', and add --home DIR";
  throw new SwishError("usage", `There is no OpenSearch ${given ? `in '${given}'` : "on the PATH"}. ${cure}`);
}

/** OpenSearch refuses to run as root. */
function account(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" })));
  return { uid, gid };
}

/** Makes sure that the ports are free, and chooses one for each 0. */
async function reserve(ports: readonly number[]): Promise<number[]> {
  const servers = ports.map((port) => createServer().listen(port, HOST));
  try {
    await Promise.all(servers.map((server) => once(server, "listening")));
    return servers.map((server) => (server.address() as AddressInfo).port);
  } catch (cause) {
    throw new SwishError("usage", `Cannot start a node: ${messageOf(cause)}. Choose another --port`, { cause });
  } finally {
    await Promise.all(servers.map((server) => new Promise((closed) => server.close(closed))));
  }
}

class LocalNode {
  readonly address: string;
  readonly #folder: string;
  readonly #environment: NodeJS.ProcessEnv;
  readonly #kill = (): void => void this.#child?.kill("SIGKILL");
  #child: ChildProcess | undefined;

  /** Gives the node a home of its own, so that nothing is written into the installed one. */
  constructor(home: string, folder: string, settings: Record<string, unknown>, megabytes: number) {
    this.address = `${HOST}:${settings["http.port"]}`;
    this.#folder = folder;
    const owner = account();
    const own = ["", "config", "data", "logs", "modules", "plugins", "tmp"].map((name) => join(folder, name));
    for (const path of own) fs.mkdirSync(path, { recursive: true });
    for (const path of own) if (owner) fs.chownSync(path, owner.uid, owner.gid);
    for (const name of ["agent", "bin", "jdk", "lib", ...MODULES.map((module) => `modules/${module}`)]) {
      fs.rmSync(join(folder, name), { force: true });
      if (fs.existsSync(join(home, name))) fs.symlinkSync(join(home, name), join(folder, name));
    }
    const usual = fs.readFileSync(join(home, "config/jvm.options"), "utf8").split("\n");
    const kept = usual.filter((line) => !/-Xm[sx]|G1|HeapDump|-Xlog/.test(line));
    const small = [`-Xms${megabytes}m`, `-Xmx${megabytes}m`, "-XX:+UseSerialGC"];
    fs.writeFileSync(join(folder, "config/jvm.options"), [...kept, ...small, ""].join("\n"));
    fs.writeFileSync(join(folder, "config/log4j2.properties"), LOGGING);
    const lines = Object.entries(settings).map(([name, value]) => `${name}: ${JSON.stringify(value)}\n`);
    fs.writeFileSync(join(folder, "config/opensearch.yml"), lines.join(""));
    const condaJava = resolve(home, "../../lib/jvm");
    this.#environment = {
      ...(fs.existsSync(join(condaJava, "bin/java")) && { OPENSEARCH_JAVA_HOME: condaJava }),
      ...process.env,
      OPENSEARCH_HOME: folder,
      OPENSEARCH_PATH_CONF: join(folder, "config"),
      OPENSEARCH_TMPDIR: join(folder, "tmp"),
    };
  }

  get pid(): number | undefined {
    return this.#child?.pid;
  }

  get #log(): string {
    return join(this.#folder, "logs/node.log");
  }

  launch(): void {
    const log = fs.openSync(this.#log, "w");
    const child = spawn("bash", [join(this.#folder, "bin/opensearch")], {
      cwd: "/",
      env: this.#environment,
      stdio: ["ignore", log, log],
      ...account(),
    });
    fs.closeSync(log);
    this.#child = child;
    process.prependListener("exit", this.#kill);
    const forget = (): void => {
      process.off("exit", this.#kill);
      this.#child = undefined;
    };
    child.on("exit", forget).on("error", forget);
  }

  /** Waits until the node is in a cluster of so many nodes, in which every shard can be searched. */
  async joined(nodes: number, signal?: AbortSignal): Promise<void> {
    const health = `http://${this.address}/_cluster/health?wait_for_nodes=${nodes}&wait_for_status=yellow&timeout=1s`;
    for (const end = Date.now() + START_MILLISECONDS; this.#child && Date.now() < end; await sleep(500)) {
      if (signal?.aborted) throw new SwishError("aborted", "Stopped before the cluster was up");
      const response = await fetch(health, { signal }).catch(() => undefined);
      await response?.arrayBuffer();
      if (response?.ok) return;
    }
    const hint = account() ? " It runs as the user nobody, who must be able to reach its folders." : "";
    const tail = fs.readFileSync(this.#log, "utf8").slice(-LOG_TAIL_BYTES);
    throw new SwishError("server-failed", `The node ${this.address} did not start.${hint} ${this.#log} ends:\n${tail}`);
  }

  async stop(signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
    if (this.#child?.kill(signal)) await once(this.#child, "exit");
  }
}

/** Starts the nodes, with the data that the folder holds from an earlier start, and waits until they form a cluster. */
export async function startLocalCluster(options: LocalClusterOptions): Promise<LocalNode[]> {
  const { ports, megabytes, signal } = options;
  const home = findHome(options.home);
  fs.mkdirSync(options.folder, { recursive: true });
  // The nodes' own folders are in it, and under root they belong to another user.
  if (account()) fs.chmodSync(options.folder, fs.statSync(options.folder).mode | 0o001);
  const reserved = await reserve([...ports, ...ports.map(() => 0)]);
  const transportPorts = reserved.slice(ports.length);
  const names = ports.map((_, place) => `node${place + 1}`);
  // A majority of two is both, so a second manager would only make the cluster depend on both nodes.
  const managers = names.length > 2 ? names : names.slice(0, 1);
  const nodes = names.map((name, place) => {
    const settings = {
      "cluster.name": "swish-stream-local",
      "node.name": name,
      "node.roles": managers.includes(name) ? ["cluster_manager", "data"] : ["data"],
      "network.host": HOST,
      "http.port": reserved[place],
      "transport.port": transportPorts[place],
      "discovery.seed_hosts": transportPorts.map((port) => `${HOST}:${port}`),
      "cluster.initial_cluster_manager_nodes": managers,
      "cluster.routing.allocation.disk.threshold_enabled": false,
      // A serial collector lets garbage fill the heap, which this breaker would take for memory in use.
      "indices.breaker.total.use_real_memory": false,
    };
    return new LocalNode(home, resolve(options.folder, name), settings, megabytes);
  });
  try {
    for (const node of nodes) node.launch();
    await Promise.all(nodes.map((node) => node.joined(nodes.length, signal)));
    return nodes;
  } catch (error) {
    await Promise.all(nodes.map((node) => node.stop("SIGKILL")));
    throw error;
  }
}
