// A search through our SWISH::API beside one through the original module, each on an open index of its own.
// npm run bench:swish-api -- [--rounds N] [FOLDER]
import { execFileSync } from "node:child_process";
import { packageFile } from "../src/model/package-file.js";
import { corpusStream } from "./corpus.js";
import { ourJob, readOptions, swishEJob } from "./indexers.js";
import { compare, describeMachine, measure, median, printTable, requireProgram } from "./measure.js";

/** Our time may be this many times the original's. */
const TARGET = 2;
/** How long each query is repeated in each round. */
const SECONDS = 0.2;
/** V8 needs some thousands of searches to compile the quickest ones fully. */
const WARM_UP_ROUNDS = 3;
const COLD_RUNS = 10;

const QUERIES = [
  { label: "rare word", text: "hysteresis" },
  { label: "middling word", text: "memory" },
  { label: "common word", text: "the" },
  { label: "and", text: "memory and page" },
  { label: "or", text: "memory or page" },
  { label: "phrase", text: '"page table"' },
  { label: "prefix", text: "mem*" },
  { label: "sorted by title", text: "file", sort: "swishtitle" },
];

/** For each query, its total and its milliseconds. */
function timeQueries(perl: readonly string[], index: string): number[][] {
  const queries = QUERIES.flatMap(({ text, sort = "" }) => [text, sort]);
  const args = [...perl, packageFile("bench/swish-api.pl"), index, `${SECONDS}`, `${WARM_UP_ROUNDS}`, ...queries];
  const lines = execFileSync("perl", args, { encoding: "utf8" }).trim().split("\n");
  return lines.map((line) => line.split(" ").map(Number));
}

requireProgram("swish-e");
const options = readOptions([], [], 3);
const input = await corpusStream(options.folder);
const engines = [
  { job: swishEJob(input), perl: [] },
  { job: ourJob(input), perl: [`-I${packageFile("perl")}`] },
];
for (const { job } of engines) await measure(job);

const rounds = Array.from({ length: options.rounds }, () =>
  engines.map(({ job, perl }) => timeQueries(perl, job.index)),
);
const rows = QUERIES.map(({ label, text }, query) => {
  const [theirs, ours] = engines.map((_, engine) => median(rounds.map((round) => round[engine][query][1])));
  const totals = rounds[0].map((timings) => timings[query][0]).join(" / ");
  return { label, ratio: ours / theirs, cells: [`${label}: \`${text}\``, totals, theirs, ours, ours / theirs] };
});
const oneSearch = 'SWISH::API->new(shift)->Query("memory")->NextResult->Property("swishtitle")';
const cold = await compare(
  engines.map(({ job, perl }) => ({ command: ["perl", ...perl, "-MSWISH::API", "-e", oneSearch, job.index] })),
  COLD_RUNS,
);

console.log(`${describeMachine()}; medians of ${options.rounds} alternating rounds.\n`);
printTable(
  ["query", "hits: Swish-e / ours", "Swish-e ms", "ours ms", "times Swish-e"],
  [
    ...rows.map(({ cells }) => cells),
    ["a whole script with one search", "", ...cold.map(({ seconds }) => 1000 * seconds), cold[1].timesFirst],
  ],
);
for (const { label } of rows.filter(({ ratio }) => ratio > TARGET)) {
  console.log(`\nBelow the target: ${label}, within ${TARGET} times Swish-e's time.`);
  process.exitCode = 1;
}
