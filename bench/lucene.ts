// Warm searches and index size beside Lucene, on documents made of dictionary entries. See docs/benchmarks.md.
import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { openIndex } from "../src/index.js";
import { packageFile } from "../src/model/package-file.js";
import { describeMachine, fail, measure, megabytesOnDisk, printTable, SWISH_STREAM, scratchPath } from "./measure.js";

const USAGE = `npm run bench:lucene -- [--documents 500000] [--keep FOLDER] [--rounds 3] [--seconds 2] PREFIX QUERIES
PREFIX (or LUCENE_PREFIX) holds a JDK and lucene-core-*.jar, as a conda environment with opensearch does.
QUERIES (or LUCENE_QUERIES) is a file whose lines are and, or or phrase, a tab, and words.`;

const DICTIONARY = "/usr/share/dictd/gcide";
const GROWTH = 10;
const MIN_PASSES = 5;

interface Job {
  readonly kind: string;
  readonly exactTotal: boolean;
}

/** Microseconds for a query. `wall` is the mean of each query's best time, and `cpu` that of the best pass. */
interface Timing extends Job {
  readonly wall: number;
  readonly cpu: number;
  readonly totals: readonly number[];
}

const JOBS: readonly Job[] = [
  { kind: "and", exactTotal: true },
  { kind: "or", exactTotal: true },
  { kind: "phrase", exactTotal: true },
  { kind: "or", exactTotal: false },
];

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    documents: { type: "string", default: "500000" },
    keep: { type: "string" },
    rounds: { type: "string", default: "3" },
    seconds: { type: "string", default: "2" },
  },
});
const [prefix = process.env.LUCENE_PREFIX ?? fail(USAGE), queryFile = process.env.LUCENE_QUERIES ?? fail(USAGE)] =
  positionals;
const [documents, rounds, seconds] = [options.documents, options.rounds, options.seconds].map(Number);
if (!(documents >= GROWTH && rounds >= 1 && seconds >= 0)) fail(USAGE);
if (!existsSync(`${DICTIONARY}.index`)) fail("This benchmark needs a dictionary: apt-get install dict-gcide");
const folder = options.keep ?? scratchPath("lucene");
mkdirSync(folder, { recursive: true });

const installed = readdirSync(prefix, { recursive: true, encoding: "utf8" }).map((name) => join(prefix, name));
const jar = installed.find((path) => /lucene-core-[\d.]+\.jar$/.test(path)) ?? fail(USAGE);
const java = installed.find((path) => path.endsWith("/bin/java")) ?? fail(USAGE);
const JAVA_FLAGS = ["--add-modules=jdk.incubator.vector", "--enable-native-access=ALL-UNNAMED", "-XX:+UseParallelGC"];
const PEER = [...JAVA_FLAGS, "-cp", jar, packageFile("bench/LucenePeer.java")];

/** Each entry in lower-case letters. The dictionary's index gives offsets and lengths in base 64. */
function readEntries(): string[] {
  const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const numberOf = (text: string): number => [...text].reduce((sum, digit) => 64 * sum + digits.indexOf(digit), 0);
  const text = gunzipSync(readFileSync(`${DICTIONARY}.dict.dz`)).toString("latin1");
  const lines = readFileSync(`${DICTIONARY}.index`, "latin1").trimEnd().split("\n");
  return Array.from(new Set(lines.map((line) => line.slice(line.indexOf("\t") + 1))), (place) => {
    const [start, length] = place.split("\t").map(numberOf);
    const entry = text.slice(start, start + length).toLowerCase();
    return entry.replace(/[^a-z]+/g, " ").trim();
  });
}

/** The same documents as a prog stream for us, and as lines for Lucene. */
function writeDocuments(count: number, stream: string, lines: string): void {
  const entries = readEntries();
  let seed = 1;
  const anyEntry = (): string => {
    seed = (seed * 48271) % 0x7fffffff;
    return entries[seed % entries.length];
  };
  for (let first = 0; first < count; first += 10_000) {
    const batch = Array.from({ length: Math.min(10_000, count - first) }, (_, place) => ({
      path: `doc/${first + place}`,
      text: `${anyEntry()} ${anyEntry()}`,
    }));
    const headers = "Last-Mtime: 1000000000\nDocument-Type: TXT*";
    const framed = batch.map(
      ({ path, text }) => `Path-Name: ${path}\nContent-Length: ${text.length}\n${headers}\n\n${text}`,
    );
    appendFileSync(stream, framed.join(""));
    appendFileSync(lines, batch.map(({ path, text }) => `${path}\t${text}\n`).join(""));
  }
}

/** Plain builds, with no merge asked for. What the folder has from an earlier run is used again. */
async function build(count: number): Promise<{ ours: string; theirs: string }> {
  const [stream, lines, ours, theirs] = ["prog", "tsv", "index", "lucene"].map((end) =>
    join(folder, `${count}.${end}`),
  );
  const unfinished = join(folder, "unfinished");
  if (!existsSync(lines)) {
    for (const path of [stream, unfinished]) rmSync(path, { force: true, recursive: true });
    writeDocuments(count, stream, unfinished);
    renameSync(unfinished, lines);
  }
  if (!existsSync(theirs)) {
    await measure({ command: [java, ...PEER, "index", lines, unfinished] });
    renameSync(unfinished, theirs);
  }
  if (!existsSync(ours))
    await measure({ command: [...SWISH_STREAM, "-S", "prog", "-i", "stdin", "-f", ours], input: stream });
  return { ours, theirs };
}

/** For each job, the quicker of Lucene's ways to do it. */
function timeLucene(location: string): Timing[] {
  const output = execFileSync(java, [...PEER, "search", location, queryFile, `${seconds}`], { stdio: "pipe" });
  const timings = `${output}`
    .trim()
    .split("\n")
    .map((line): Timing => JSON.parse(line));
  timings.sort((one, other) => one.wall - other.wall);
  return JOBS.flatMap(
    (job) => timings.find(({ kind, exactTotal }) => kind === job.kind && exactTotal === job.exactTotal) ?? [],
  );
}

function queriesOf(kind: string): string[] {
  const lines = readFileSync(queryFile, "utf8").split(/\r?\n/);
  return lines
    .filter((line) => line.startsWith(`${kind}\t`))
    .map((line) => {
      const text = line.slice(kind.length + 1);
      return kind === "phrase"
        ? `"${text}"`
        : text.replace(/\b(and|or|not|near)\b/g, '"$1"').replaceAll(" ", ` ${kind} `);
    });
}

function cpuMicroseconds(): number {
  const { user, system } = process.cpuUsage();
  return user + system;
}

async function timeOurs(location: string): Promise<Timing[]> {
  const index = await openIndex(location);
  const timings: Timing[] = [];
  for (const { kind, exactTotal } of JOBS) {
    const queries = queriesOf(kind);
    const best = queries.map(() => Infinity);
    const totals: number[] = [];
    const end = cpuMicroseconds() + 1e6 * seconds;
    let cpu = Infinity;
    for (let pass = 0; pass < MIN_PASSES || cpuMicroseconds() < end; pass++) {
      const cpuStart = cpuMicroseconds();
      for (const [place, query] of queries.entries()) {
        const start = performance.now();
        totals[place] = (await index.search(query, { properties: [], exactTotal })).total;
        best[place] = Math.min(best[place], 1000 * (performance.now() - start));
      }
      cpu = Math.min(cpu, (cpuMicroseconds() - cpuStart) / queries.length);
    }
    timings.push({ kind, exactTotal, wall: best.reduce((sum, time) => sum + time, 0) / queries.length, cpu, totals });
  }
  await index.close();
  return timings;
}

function quickerOf(ones: readonly Timing[], others: readonly Timing[]): Timing[] {
  return ones.map((one, place) => (one.wall <= others[place].wall ? one : others[place]));
}

async function compareAt(count: number): Promise<{ ours: Timing[]; theirs: Timing[]; sizes: number[] }> {
  const built = await build(count);
  // A shared host changes its speed from one minute to the next, so the engines take turns and each keeps its best.
  let [ours, theirs] = [await timeOurs(built.ours), timeLucene(built.theirs)];
  for (let round = 1; round < rounds; round++) {
    ours = quickerOf(ours, await timeOurs(built.ours));
    theirs = quickerOf(theirs, timeLucene(built.theirs));
  }
  for (const [place, { kind, exactTotal, totals }] of ours.entries()) {
    if (exactTotal && !isDeepStrictEqual(totals, theirs[place].totals))
      fail(`The totals of '${kind}' differ from Lucene's`);
  }
  return { ours, theirs, sizes: [megabytesOnDisk(built.ours), megabytesOnDisk(built.theirs)] };
}

const small = await compareAt(Math.round(documents / GROWTH));
const { ours, theirs, sizes } = await compareAt(documents);
console.log(`${describeMachine()}; ${jar.split("/").at(-1)}; ${documents.toLocaleString("en-US")} documents\n`);
printTable(
  ["query", "ours µs", "CPU µs", "Lucene µs", "CPU µs", "times ours", "our growth from a tenth", "Lucene's growth"],
  ours.map(({ kind, exactTotal, wall, cpu }, place) => [
    exactTotal ? kind : `${kind}, no total`,
    wall,
    cpu,
    theirs[place].wall,
    theirs[place].cpu,
    theirs[place].wall / wall,
    wall / small.ours[place].wall,
    theirs[place].wall / small.theirs[place].wall,
  ]),
);
console.log();
printTable(["our index MB", "Lucene's MB", "times ours"], [[sizes[0], sizes[1], sizes[1] / sizes[0]]]);
