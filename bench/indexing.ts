// Indexing beside Swish-e: the same stream through a pipe, whole process, medians of alternating runs.
// npm run bench -- [ROW...|all] [--rounds N] [FOLDER]
import { writeFileSync } from "node:fs";
import { corpusStream, manualFolder } from "./corpus.js";
import { ourJob, readOptions, swishEJob } from "./indexers.js";
import { compare, describeMachine, megabytesOnDisk, printTable, requireProgram, scratchPath } from "./measure.js";
import { firstPagesStream, notLatinStream, plainTextStream, tinyStream, xmlStream } from "./streams.js";

const TYPICAL_CONFIGURATION = `
MetaNames swishtitle swishdocpath author keywords description
PropertyNames author keywords description
StoreDescription HTML* <body> 500
IgnoreWords a an and are as at be by for from has in is it of on or that the this to was will with
FuzzyIndexingMode Stemming_en2
`;

/** What Swish-e can do of the preset's work. */
const STEMS_AND_DESCRIPTIONS = `
StoreDescription HTML* <body> 100000
FuzzyIndexingMode Stemming_en2
`;

interface Workload {
  stream(folder?: string): Promise<string>;
  readonly configuration?: string;
  /** For Swish-e alone. */
  readonly theirConfiguration?: string;
  /** Our flags for each row. The rows of one workload share Swish-e's runs, which take the time. */
  readonly rows: Readonly<Record<string, readonly string[]>>;
  /** A short run is noisy, and cheap to repeat. */
  readonly moreRounds?: number;
}

const WORKLOADS: readonly Workload[] = [
  { stream: corpusStream, rows: { default: [], "one-job": ["--jobs", "1"], economy: ["-e"] } },
  { stream: corpusStream, configuration: TYPICAL_CONFIGURATION, rows: { typical: [] } },
  { stream: corpusStream, theirConfiguration: STEMS_AND_DESCRIPTIONS, rows: { preset: ["--preset", "site"] } },
  { stream: plainTextStream, rows: { text: [] } },
  { stream: xmlStream, rows: { xml: [] } },
  { stream: (folder) => tinyStream(200_000, folder), rows: { tiny: [] } },
  { stream: () => notLatinStream(20), rows: { "not-latin": [] } },
  { stream: () => corpusStream(manualFolder("postgresql-doc-15")), rows: { "small-site": [] }, moreRounds: 4 },
  { stream: () => firstPagesStream(300), rows: { "300-pages": [] }, moreRounds: 10 },
];

async function measureWorkload(workload: Workload, names: string[]): Promise<(string | number)[][]> {
  const input = await workload.stream(options.folder);
  const configuration = workload.configuration ?? workload.theirConfiguration;
  const configured = configuration ? ["-c", scratchPath("swish.conf")] : [];
  if (configuration) writeFileSync(configured[1], configuration);
  const shared = workload.configuration ? configured : [];
  const theirJob = swishEJob(input, configured);
  const ourJobs = names.map((name) => ourJob(input, [...shared, ...workload.rows[name]], name));
  const [theirs, ...ours] = await compare([theirJob, ...ourJobs], options.rounds + (workload.moreRounds ?? 0));
  return names.map((name, row) => [
    workload.rows[name].length > 0 ? `${name} (\`${workload.rows[name].join(" ")}\`)` : name,
    megabytesOnDisk(input),
    theirs.seconds,
    ours[row].seconds,
    `**${(1 / ours[row].timesFirst).toFixed(2)}x**`,
    ours[row].cpuSeconds,
    theirs.megabytes,
    ours[row].megabytes,
    theirJob.megabytesWritten(),
    ourJobs[row].megabytesWritten(),
  ]);
}

const allRows = WORKLOADS.flatMap(({ rows }) => Object.keys(rows));
const options = readOptions(allRows, ["default", "one-job", "economy", "typical"], 3);
requireProgram("swish-e");
const table = [];
for (const workload of WORKLOADS) {
  const names = Object.keys(workload.rows).filter((name) => options.names.includes(name));
  if (names.length === 0) continue;
  console.error(`Measuring ${names.join(", ")}...`);
  table.push(...(await measureWorkload(workload, names)));
}
console.log(`${describeMachine()}; medians of at least ${options.rounds} alternating runs.\n`);
const times = ["swish-e s", "ours s", "faster by", "our CPU s"];
printTable(
  ["row", "input MB", ...times, "swish-e memory MB", "our memory MB", "swish-e index MB", "our index MB"],
  table,
);
