// Search speed: the open library beside Swish-e's own search time and SQLite FTS5, and a cold command beside Node's start.
// npm run bench:search -- [open|cold] [--rounds N] [FOLDER]
import { execFileSync } from "node:child_process";
import { type Index, openIndex } from "../src/library/open-index.js";
import { packageFile } from "../src/model/package-file.js";
import { copySite, corpusFiles, corpusStream } from "./corpus.js";
import { ourJob, readOptions, swishEJob } from "./indexers.js";
import {
  compare,
  describeMachine,
  measure,
  median,
  printTable,
  requireProgram,
  SWISH_STREAM,
  scratchPath,
} from "./measure.js";
import { askPython, askSwishE } from "./peer-search.js";

const TARGETS = { swishE: 3, fts5: 1, coldStart: 1.5 };
/** How long each query is repeated in each round. */
const SECONDS = 0.2;
/** Swish-e's clock cannot tell a ratio below this. */
const MEASURABLE_MILLISECONDS = 2;
const COLD_RUNS_PER_ROUND = 10;
/** V8 needs some thousands of searches to compile the quickest ones fully. */
const WARM_UP_ROUNDS = 3;
const RARE_WORD = "hysteresis";
const COMMON_WORD = "the";

interface Query {
  readonly label: string;
  readonly text: string;
  /** In FTS5's language, where that differs. */
  readonly match?: string;
  readonly byTitle?: boolean;
}

interface Timing {
  readonly total: number;
  readonly milliseconds: number;
}

const QUERIES: readonly Query[] = [
  { label: "rare word", text: RARE_WORD },
  { label: "rarer word", text: "penguin" },
  { label: "common word", text: COMMON_WORD },
  { label: "and", text: "memory and page", match: "memory AND page" },
  { label: "or", text: "memory or page", match: "memory OR page" },
  { label: "rare phrase", text: '"page table"' },
  { label: "common phrase", text: '"of the"' },
  { label: "prefix", text: "t*" },
  { label: "sorted by title", text: "file", byTitle: true },
];

async function timeOurs(index: Index, { text, byTitle }: Query): Promise<Timing> {
  const options = byTitle ? { sort: [{ property: "swishtitle" }] } : {};
  const times: number[] = [];
  let total = 0;
  for (const end = performance.now() + 1000 * SECONDS; performance.now() < end; ) {
    const start = performance.now();
    ({ total } = await index.search(text, options));
    times.push(performance.now() - start);
  }
  return { total, milliseconds: median(times) };
}

function miss(message: string): void {
  console.log(`\nBelow the target: ${message}.`);
  process.exitCode = 1;
}

async function compareOpen(location: string, input: string): Promise<void> {
  requireProgram("swish-e");
  requireProgram("python3");
  const swishE = swishEJob(input);
  await measure(swishE);
  const database = scratchPath("fts5.db");
  execFileSync("python3", [
    packageFile("bench/sqlite-fts5.py"),
    copySite(corpusFiles(options.folder)),
    database,
    "optimize",
  ]);
  const request = { seconds: SECONDS, queries: QUERIES.map(({ text, match = text, byTitle }) => ({ match, byTitle })) };
  const index = await openIndex(location);
  for (let round = 0; round < WARM_UP_ROUNDS; round++) for (const query of QUERIES) await timeOurs(index, query);
  const samples = QUERIES.map((): Timing[][] => [[], [], []]);
  for (let round = 0; round < options.rounds; round++) {
    const fts5 = askPython<Timing[]>("sqlite-fts5-search.py", [database], request);
    for (const [place, query] of QUERIES.entries()) {
      const flags = ["-m", "10", ...(query.byTitle ? ["-s", "swishtitle"] : [])];
      const timings = [await timeOurs(index, query), askSwishE(swishE.index, query.text, flags), fts5[place]];
      for (const [engine, timing] of timings.entries()) samples[place][engine].push(timing);
    }
  }
  await index.close();

  const rows = QUERIES.map(({ label, text }, place) => {
    const [ours, swishE, fts5] = samples[place].map((timings) => median(timings.map((each) => each.milliseconds)));
    const totals = samples[place].map(([{ total }]) => total).join(" / ");
    const ratios = [swishE < MEASURABLE_MILLISECONDS ? Number.NaN : swishE / ours, fts5 / ours];
    return { label, ratios, cells: [`${label}: \`${text}\``, totals, ours, swishE, ratios[0], fts5, ratios[1]] };
  });
  console.log("The first ten hits with paths and titles, and the exact total. Ours and FTS5 are open and warm.\n");
  printTable(
    ["query", "hits: ours / Swish-e / FTS5", "ours ms", "Swish-e ms", "times ours", "FTS5 ms", "times ours"],
    rows.map(({ cells }) => cells),
  );
  for (const { label, ratios } of rows) {
    if (ratios[0] < TARGETS.swishE) miss(`${label}, ${TARGETS.swishE} times as fast as Swish-e`);
    if (ratios[1] < TARGETS.fts5) miss(`${label}, as fast as FTS5`);
  }
}

async function compareCold(location: string): Promise<void> {
  const words = [RARE_WORD, COMMON_WORD];
  const searches = words.map((word) => ({ command: [...SWISH_STREAM, "-f", location, "-m", "10", "-w", word] }));
  const jobs = [{ command: [process.execPath, "-e", "0"] }, ...searches];
  // The first search after a build leaves V8's code cache beside the bundle.
  await compare(jobs, 1);
  const results = await compare(jobs, COLD_RUNS_PER_ROUND * options.rounds);
  const labels = ["node -e 0", ...words.map((word) => `swish-stream -m 10 -w ${word}`)];
  console.log();
  printTable(
    ["whole process", "ms", "times Node's start"],
    results.map(({ seconds, timesFirst }, place) => [`\`${labels[place]}\``, 1000 * seconds, timesFirst]),
  );
  if (results.some(({ timesFirst }) => timesFirst > TARGETS.coldStart)) miss(`${TARGETS.coldStart} times Node's start`);
}

const options = readOptions(["open", "cold"], ["open", "cold"], 5);
const input = await corpusStream(options.folder);
const ours = ourJob(input);
await measure(ours);
console.log(`${describeMachine()}; medians of ${options.rounds} alternating rounds.\n`);
if (options.names.includes("open")) await compareOpen(ours.index, input);
if (options.names.includes("cold")) await compareCold(ours.index);
