// `swish-stream serve` under load while its index is updated, beside swish.cgi run once for each request.
// Usage: node dist/bench/server.js [FOLDER] [--seconds N]
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import minimist from "minimist";
import { openIndex } from "../src/index.js";
import { corpusFiles, corpusStream, fileDocument, writeStream } from "./corpus.js";
import { describeMachine, fail, measure, printTable, requireProgram, SWISH_STREAM, scratchPath } from "./measure.js";

const SWISH_CGI = "/usr/lib/swish-e/swish.cgi";
const CONNECTIONS = 32;
/** A server runs for days, and its code is compiled in its first few thousand requests. */
const WARM_UP_SECONDS = 10;
const COMMON_QUERIES = [
  ...["memory", "kernel", "function", "vacuum", "rebase", "asyncio", "interrupt", "transaction", "unicode", "the"],
  ...["page table", "merge conflict", "primary key", "thread lock", "device driver", "string format"],
  ...["socket or pipe", "index not btree", '"virtual memory"', '"working tree"', "config*", "sched*"],
];
const TITLE_QUERIES = 500;

interface Load {
  readonly perSecond: number;
  /** Milliseconds. */
  readonly median: number;
  readonly percentile99: number;
  readonly errors: number;
  /** For each request. Unlike the rate, it says something on a busy machine. */
  readonly cpu: number;
}

const runProgram = promisify(execFile);
const { _: folders, seconds = 10 } = minimist(process.argv.slice(2), { string: ["_"] });
const folder: string | undefined = folders[0];

/** Requested in turn: a common query, then words from a title, so that the hits come from all over the index. */
function chooseQueries(files: readonly string[]): string[] {
  const step = Math.ceil(files.length / TITLE_QUERIES);
  return files
    .filter((_, position) => position % step === 0)
    .flatMap((file, position) => {
      const title = /<title>([^<&]*)/i.exec(readFileSync(file, "latin1"))?.[1] ?? "";
      const words = title.match(/\b[a-z]{5,}\b/gi)?.slice(0, 2);
      return [COMMON_QUERIES[position % COMMON_QUERIES.length], words?.join(" ") ?? []].flat();
    })
    .map(encodeURIComponent);
}

const queries = chooseQueries(corpusFiles(folder));

/** The CPU time so far of a process, or of its children that have ended. NaN where there is no /proc. */
function cpuMilliseconds(pid: number | undefined, whose: "own" | "children"): number {
  const file = `/proc/${pid}/stat`;
  if (!existsSync(file)) return Number.NaN;
  const ticks = readFileSync(file, "utf8")
    .split(") ")[1]
    .split(" ")
    .slice(whose === "own" ? 11 : 13);
  return (Number(ticks[0]) + Number(ticks[1])) * 10;
}

async function loadWithWrk(server: ChildProcess, address: string, duration: number): Promise<Load> {
  const script = scratchPath("queries.lua");
  writeFileSync(
    script,
    `local queries, turn = { ${queries.map((query) => `"${query}"`).join(", ")} }, 0
function request()
  turn = turn % #queries + 1
  return wrk.format(nil, wrk.path .. "?q=" .. queries[turn])
end
function done(summary, latency)
  local e = summary.errors
  print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3, latency:percentile(99) / 1e3,
    e.connect + e.read + e.write + e.status + e.timeout)
end`,
  );
  const flags = ["-t1", `-c${CONNECTIONS}`, `-d${duration}s`, "--timeout", "10s", "-s", script];
  const cpuBefore = cpuMilliseconds(server.pid, "own");
  const { stdout } = await runProgram("wrk", [...flags, address]);
  const [perSecond, median, percentile99, errors] = stdout.trim().split(/\s+/).slice(-4).map(Number);
  const cpu = (cpuMilliseconds(server.pid, "own") - cpuBefore) / (perSecond * duration);
  return { perSecond, median, percentile99, errors, cpu };
}

/** With no web server in front and no snippets to mark, which is the script at its fastest. */
async function loadSwishCgi(index: string): Promise<Load> {
  writeFileSync(
    scratchPath(".swishcgi.conf"),
    `{ swish_binary => "swish-e", swish_index => "${index}", page_size => 10 }`,
  );
  const times: number[] = [];
  let errors = 0;
  let turn = 0;
  const cpuBefore = cpuMilliseconds(process.pid, "children");
  const start = performance.now();
  const visitor = async (): Promise<void> => {
    while (performance.now() - start < seconds * 1000) {
      const QUERY_STRING = `query=${queries[turn++ % queries.length]}`;
      const env = { ...process.env, GATEWAY_INTERFACE: "CGI/1.1", REQUEST_METHOD: "GET", QUERY_STRING };
      const asked = performance.now();
      const page = await runProgram("perl", ["-I.", SWISH_CGI], { cwd: scratchPath("."), env }).catch(() => undefined);
      times.push(performance.now() - asked);
      if (!page || !/Results for|no results/.test(page.stdout)) errors++;
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, visitor));
  times.sort((a, b) => a - b);
  const percentile = (share: number): number => times[Math.floor((times.length - 1) * share)];
  const perSecond = (times.length / (performance.now() - start)) * 1000;
  const cpu = (cpuMilliseconds(process.pid, "children") - cpuBefore) / times.length;
  return { perSecond, median: percentile(0.5), percentile99: percentile(0.99), errors, cpu };
}

async function startServer(index: string): Promise<{ server: ChildProcess; address: string }> {
  const [node, command] = SWISH_STREAM;
  const server = spawn(node, [command, "serve", "-f", index, "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  process.on("exit", () => server.kill());
  const [line] = await once(createInterface(server.stdout), "line");
  return { server, address: /http:\S+/.exec(line)?.[0] ?? fail(line) };
}

/** Replaces 20 documents, rests a second, and so on until `load` is over. Gives the number of updates. */
async function updateDuring(load: Promise<unknown>, index: string): Promise<number> {
  const files = corpusFiles(folder).slice(0, 20);
  const input = scratchPath("update.prog");
  let isOver = false;
  let updates = 0;
  load.finally(() => {
    isOver = true;
  });
  while (!isOver) {
    const modified = new Date(Date.now() + updates * 1000);
    await writeStream(
      input,
      files.map((file) => ({ ...fileDocument(file), modified })),
    );
    await measure({ command: [...SWISH_STREAM, "-u", "-S", "prog", "-i", "stdin", "-f", index], input });
    updates++;
    await sleep(1000);
  }
  return updates;
}

requireProgram("wrk");
requireProgram("swish-e");
if (!existsSync(SWISH_CGI)) fail(`This benchmark needs ${SWISH_CGI}: apt-get install swish-e libcgi-pm-perl`);

const input = await corpusStream(folder);
const [ours, theirs] = [scratchPath("ours.index"), scratchPath("theirs.index")];
await measure({ command: [...SWISH_STREAM, "-S", "prog", "-i", "stdin", "-f", ours, "--store-text"], input });
await measure({ command: ["swish-e", "-S", "prog", "-i", "stdin", "-f", theirs], input });

const peer = await loadSwishCgi(theirs);
const row = (
  name: string,
  { perSecond, median, percentile99, errors, cpu }: Load,
  updates: number,
): (string | number)[] => [
  ...[name, perSecond, perSecond / peer.perSecond],
  ...[median, percentile99, cpu, errors, updates],
];
const rows = [row("swish.cgi, no snippets", peer, 0)];
let errors = peer.errors;

const { server, address } = await startServer(ours);
await loadWithWrk(server, address, WARM_UP_SECONDS);
for (const [name, path] of [
  ["the page, with snippets and facets", ""],
  ["the API, with snippets", "api/search"],
]) {
  const running = loadWithWrk(server, address + path, seconds);
  const [load, updates] = await Promise.all([running, updateDuring(running, ours)]);
  rows.push(row(name, load, updates));
  errors += load.errors;
}
const { indexes } = (await (await fetch(`${address}api/indexes`)).json()) as { indexes: { indexedAt: string }[] };
const { headers } = await openIndex(ours);
if (indexes[0].indexedAt !== headers[0].indexedAt.toISOString()) fail("The server did not follow the updates.");
server.kill();

console.log(
  `${describeMachine()}; ${CONNECTIONS} connections for ${seconds} s after ${WARM_UP_SECONDS} s of warm-up, from the same machine\n`,
);
printTable(
  ["", "requests a second", "times swish.cgi", "median ms", "99th percentile ms", "CPU ms each", "errors", "updates"],
  rows,
);
if (errors > 0) fail("Some requests failed.");
