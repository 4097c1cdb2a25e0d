import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { SwishError } from "../../model/errors.js";
import { packageFile } from "../../model/package-file.js";
import type { NamedIndex } from "../index-names.js";
import type { RebuildOptions } from "../search-handler.js";
import type { Site } from "../site.js";

const KEPT_OUTPUT = 4000;
/** Milliseconds that a rebuild gets to clean up after SIGTERM. */
const STOPPING_TIME = 5000;

export interface Rebuild {
  readonly startedAt: Date;
  outcome: "running" | "succeeded" | "failed";
  /** The end of what the indexer printed. */
  output: string;
}

/** The served index that a configuration builds: the only one, or else the one that its IndexFile names. */
async function targetOf(config: string, indexes: readonly NamedIndex[]): Promise<NamedIndex> {
  const { loadSettings } = await import("../../config/load-settings.js");
  const { indexFile } = loadSettings({ files: [config] });
  if (indexes.length === 1) return indexes[0];
  const target = indexes.find(({ location }) => indexFile !== undefined && resolve(location) === resolve(indexFile));
  if (target !== undefined) return target;
  throw new SwishError("usage", `The IndexFile of ${config} must name one of the indexes that are served.`);
}

/** Runs the indexer in a process of its own, one run at a time. Requests have no say in its arguments. */
export class Rebuilder {
  readonly #arguments: readonly string[];
  readonly #indexName: string;
  #latest: Rebuild | undefined;
  #child: ChildProcess | undefined;

  private constructor(commandArguments: readonly string[], indexName: string) {
    this.#indexName = indexName;
    this.#arguments = commandArguments;
  }

  static async open({ config, source = "fs" }: RebuildOptions, indexes: readonly NamedIndex[]): Promise<Rebuilder> {
    if (!["fs", "prog", "http"].includes(source)) {
      throw new SwishError("usage", `The source of a rebuild is fs, prog or http, and not "${source}".`);
    }
    const { name, location } = await targetOf(config, indexes);
    return new Rebuilder(["-c", resolve(config), "-S", source, "-f", location], name);
  }

  get latest(): Readonly<Rebuild> | undefined {
    return this.#latest;
  }

  /** False if one is running already. */
  start({ pool, warn }: Site): boolean {
    if (this.#child !== undefined) return false;
    const rebuild: Rebuild = { startedAt: new Date(), outcome: "running", output: "" };
    const note = (text: string): void => {
      rebuild.output = (rebuild.output + text).slice(-KEPT_OUTPUT);
    };
    // An index that was built with these flags, and not the directives, would lose what they gave it.
    const { storesText, preset } = pool.indexes.find(({ name }) => name === this.#indexName)?.header ?? {};
    const flags = [
      ...this.#arguments,
      ...(storesText ? ["--store-text"] : []),
      ...(preset ? ["--preset", preset] : []),
    ];
    const child = spawn(process.execPath, [packageFile("dist/bundle/swish-stream.cjs"), ...flags], {
      stdio: ["ignore", "pipe", "pipe"],
    });
    child.on("error", (error) => note(error.message));
    child.on("close", (status) => {
      this.#child = undefined;
      rebuild.outcome = status === 0 ? "succeeded" : "failed";
      if (status !== 0 && !child.killed) warn(`The rebuild failed:\n${rebuild.output.trim()}`);
    });
    for (const output of [child.stdout, child.stderr]) output?.setEncoding("utf8").on("data", note);
    this.#latest = rebuild;
    this.#child = child;
    return true;
  }

  /** A run commits whole or not at all, so stopping it loses no index. */
  async stop(): Promise<void> {
    const child = this.#child;
    if (child === undefined) return;
    const timer = setTimeout(() => child.kill("SIGKILL"), STOPPING_TIME);
    if (child.kill()) await once(child, "exit");
    clearTimeout(timer);
    // A producer that outlives the indexer would hold these open.
    child.stdout?.destroy();
    child.stderr?.destroy();
  }
}
