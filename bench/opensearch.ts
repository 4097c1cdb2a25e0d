// Loads one corpus into a file and a private two-node OpenSearch cluster, beside the cluster's own bulk API, and
// searches both. The cluster has two shards and a replica of each.
import { createReadStream, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { type Index, openIndex } from "../src/index.js";
import { readProgStream } from "../src/library/prog-stream.js";
import { corpusFiles, corpusStream } from "./corpus.js";
import { readOptions } from "./indexers.js";
import { describeMachine, measure, median, printTable, SWISH_STREAM, scratchPath } from "./measure.js";
import { BILLION, printSearches, testSupport, timeUpdate } from "./servers.js";
import { paragraphsOf, plainTextStream, tinyStream } from "./streams.js";

const SMALL_DOCUMENTS = 100_000;
const RANKED_QUERIES = 60;
const PLAIN_BULK = fileURLToPath(new URL("plain-bulk.js", import.meta.url));

interface Cluster {
  readonly hosts: string;
  ask<Answer>(method: string, path: string): Promise<Answer>;
  stop(): Promise<unknown>;
}

interface Load {
  readonly name: string;
  readonly command: readonly string[];
  readonly input: string;
}

async function jsonLinesOf(stream: string): Promise<string> {
  const file = scratchPath(`${stream.replace(/\W/g, "")}.jsonl`);
  let lines = "";
  for await (const { path, body, modified } of readProgStream(createReadStream(stream))) {
    lines += `${JSON.stringify({ path, modified, body: String(body) })}\n`;
  }
  writeFileSync(file, lines);
  return file;
}

function ours(name: string, location: string, input: string): Load {
  return { name, input, command: [...SWISH_STREAM, "-S", "prog", "-i", "stdin", "-f", location, "-v", "0"] };
}

async function nodesCpuSeconds(): Promise<number> {
  type Statistics = { nodes: Record<string, { process: { cpu: { total_in_millis: number } } }> };
  const { nodes } = await cluster.ask<Statistics>("GET", "/_nodes/stats/process");
  return Object.values(nodes).reduce((sum, node) => sum + node.process.cpu.total_in_millis / 1000, 0);
}

/** Millions of bytes in the primary shards. */
async function megabytesOf(index: string): Promise<number> {
  await cluster.ask("POST", `/${index}/_flush`);
  type Statistics = { _all: { primaries: { store: { size_in_bytes: number } } } };
  return (await cluster.ask<Statistics>("GET", `/${index}/_stats/store`))._all.primaries.store.size_in_bytes / 1e6;
}

/** Seconds until the replicas can answer too. They have logged every document by the end of a load. */
async function secondsUntilCopied(): Promise<number> {
  type Documents = { docs?: { count: number } };
  for (const start = performance.now(); ; await sleep(20)) {
    const { _all } = await cluster.ask<{ _all: Record<string, Documents> }>("GET", "/bench-*,-*-lock/_stats/docs");
    if ((_all.total.docs?.count ?? 0) === 2 * (_all.primaries.docs?.count ?? 0))
      return (performance.now() - start) / 1000;
  }
}

function deleteIndexes(): Promise<unknown> {
  return cluster.ask("DELETE", "/bench-plain,bench-site.swish-data-*?ignore_unavailable=true");
}

/** The loads take turns, each into an empty cluster. The last one's index stays. */
async function compareLoads(loads: readonly Load[], rounds: number): Promise<number[]> {
  const samples = loads.map((): number[][] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [place, load] of loads.entries()) {
      await deleteIndexes();
      const before = await nodesCpuSeconds();
      const { seconds, cpuSeconds, megabytes } = await measure(load);
      samples[place].push([
        seconds,
        await secondsUntilCopied(),
        cpuSeconds,
        (await nodesCpuSeconds()) - before,
        megabytes,
      ]);
    }
  }
  const medians = samples.map((runs) => runs[0].map((_, column) => median(runs.map((run) => run[column]))));
  printTable(
    ["load", "seconds", "times the bulk API", "replicas, s later", "writer's CPU s", "nodes' CPU s", "writer's MB"],
    medians.map(([seconds, ...rest], place) => [loads[place].name, seconds, seconds / medians[1][0], ...rest]),
  );
  return medians.map(([seconds]) => seconds);
}

/** Queries are the first words of paragraphs from all over the corpus. */
async function printAgreement(file: Index, server: Index, folder: string | undefined): Promise<void> {
  const files = corpusFiles(folder);
  const openings = Array.from({ length: RANKED_QUERIES }, (_, turn) => {
    const paragraphs = paragraphsOf(readFileSync(files[Math.floor((turn * files.length) / RANKED_QUERIES)], "utf8"));
    const longest = paragraphs.reduce((one, other) => (other.length > one.length ? other : one), "");
    return longest.toLowerCase().match(/\b(?!near)[a-z]{5,}\b/g) ?? [];
  }).filter((words) => words.length >= 3);
  const kinds: Record<string, (words: string[]) => string> = {
    "one word": (words) => words[0],
    prefix: (words) => `${words[0].slice(0, 4)}*`,
    "two words, and": (words) => words.slice(0, 2).join(" and "),
    "three words, or": (words) => words.slice(0, 3).join(" or "),
  };
  const rows: (string | number)[][] = [];
  for (const [kind, queryOf] of Object.entries(kinds)) {
    let [firsts, shared, all] = [0, 0, 0];
    for (const words of openings) {
      const [wanted, found] = await Promise.all(
        [file, server].map(async (index) => (await index.search(queryOf(words))).hits.map(({ path }) => path)),
      );
      firsts += Number(wanted[0] === found[0]);
      shared += wanted.filter((path) => found.includes(path)).length;
      all += wanted.length;
    }
    rows.push([
      kind,
      openings.length,
      `${Math.round((100 * firsts) / openings.length)}%`,
      `${Math.round((100 * shared) / all)}%`,
    ]);
  }
  console.log();
  printTable(["ranking", "queries", "same first hit as the file", "of the file's first ten"], rows);
}

async function compareOn(title: string, stream: string, plainStream: string): Promise<void> {
  const [file, url] = [scratchPath("site.index"), `opensearch://${cluster.hosts}/bench-site`];
  const input = await jsonLinesOf(plainStream);
  const bulk = [process.execPath, PLAIN_BULK, cluster.hosts, "bench-plain"];
  const loads = [
    ours("file", file, stream),
    { name: "plain text to the bulk API", input, command: [...bulk, "DOCUMENT"] },
    { name: "the same, replicated by segment", input, command: [...bulk, "SEGMENT"] },
    ...(stream === plainStream ? [] : [ours("OpenSearch, from the plain text", url, plainStream)]),
    ours("OpenSearch", url, stream),
  ];
  // The nodes' compilers need a while, and whoever loaded first would pay for them.
  for (const load of loads.slice(1, 4)) await deleteIndexes().then(() => measure(load));
  console.log(`\n${title}:\n`);
  const seconds = (await compareLoads(loads, rounds))[loads.length - 1];
  const megabytes = await megabytesOf("bench-site");
  const indexes = await Promise.all([file, url].map((location) => openIndex(location)));
  const { documents } = indexes[0].headers[0];
  await printSearches(["file", "OpenSearch"], indexes);
  if (stream !== plainStream) await printAgreement(indexes[0], indexes[1], folder);
  await Promise.all(indexes.map((index) => index.close()));
  const perBillion = BILLION / documents;
  console.log();
  printTable(
    ["documents", "1% more s", "MB in one copy", "ms a document", "TB a billion", "days a billion"],
    [
      [
        documents,
        await timeUpdate(url, documents),
        megabytes,
        (1000 * seconds) / documents,
        (megabytes * perBillion) / 1e6,
        (seconds * perBillion) / 86_400,
      ],
    ],
  );
}

const { names, rounds, folder } = readOptions(["html", "small"], ["html"], 1);
const support = await testSupport<{ startOpenSearch(megabytes: number): Promise<Cluster> }>("opensearch");
const cluster = await support.startOpenSearch(2048);
console.log(`${describeMachine()}. Both nodes share it.`);
if (names.includes("html")) await compareOn("HTML", await corpusStream(folder), await plainTextStream(folder));
if (names.includes("small")) {
  const stream = await tinyStream(SMALL_DOCUMENTS, folder);
  await compareOn("Short records", stream, stream);
}
await cluster.ask("DELETE", "/bench-site.swish-*");
await cluster.stop();
