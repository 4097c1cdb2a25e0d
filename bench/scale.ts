// Ten times the input: how indexing time, memory and a cold search for a rare word grow.
// npm run bench:scale -- [html|tiny] [--rounds N] [FOLDER]
import type { Document } from "../src/library/document.js";
import { corpusFiles, fileDocument, writeStream } from "./corpus.js";
import { ourJob, readOptions } from "./indexers.js";
import { compare, describeMachine, megabytesOnDisk, printTable, SWISH_STREAM, scratchPath } from "./measure.js";
import { tinyStream } from "./streams.js";

const SEARCH_ROUNDS = 21;
/** One document of each stream has it. */
const RARE_WORD = "record17";

interface Workload {
  readonly labels: readonly [string, string];
  stream(times: number): Promise<string>;
}

const WORKLOADS: Readonly<Record<string, Workload>> = {
  html: {
    labels: ["the corpus", "the corpus ten times"],
    stream: (times) => writeStream(scratchPath(`html-${times}.prog`), repeatedCorpus(times)),
  },
  tiny: {
    labels: ["100,000 small documents", "1,000,000 small documents"],
    stream: (times) => tinyStream(times * 100_000, options.folder),
  },
};

/** The copies share their words, so the dictionary stays as it is; the small documents do make it grow. */
function* repeatedCorpus(copies: number): Generator<Document> {
  const files = corpusFiles(options.folder);
  for (let copy = 0; copy < copies; copy++) {
    for (const file of files) yield { ...fileDocument(file), path: `/${copy}${file}` };
  }
  yield { path: "rare.txt", body: RARE_WORD, type: "text" };
}

async function measureWorkload(name: string): Promise<(string | number)[][]> {
  const { labels, stream } = WORKLOADS[name];
  const inputs = [await stream(1), await stream(10)];
  const jobs = inputs.map((input, size) => ourJob(input, [], `${name}-${size}`));
  const builds = await compare(jobs, options.rounds);
  const searches = await compare(
    jobs.map(({ index }) => ({ command: [...SWISH_STREAM, "-f", index, "-w", RARE_WORD, "-m", "10"] })),
    SEARCH_ROUNDS,
  );
  return labels.map((label, size) => [
    label,
    megabytesOnDisk(inputs[size]),
    builds[size].seconds,
    builds[size].timesFirst,
    builds[size].megabytes,
    jobs[size].megabytesWritten(),
    searches[size].seconds * 1000,
    searches[size].timesFirst,
  ]);
}

const options = readOptions(Object.keys(WORKLOADS), Object.keys(WORKLOADS), 1);
const table = [];
for (const name of options.names) {
  console.error(`Measuring ${name}...`);
  table.push(...(await measureWorkload(name)));
}
console.log(`${describeMachine()}; medians of ${options.rounds} builds and ${SEARCH_ROUNDS} searches.\n`);
printTable(["input", "MB", "indexing s", "growth", "memory MB", "index MB", "cold search ms", "growth"], table);
