// The nightly job: merging and updating 1% of the corpus, a --sync that finds nothing, and a year of nights.
// npm run bench:nightly -- [merge|update|sync|year]... [--rounds N] [FOLDER]
import {
  closeSync,
  copyFileSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { buildIndex, type Document, type Index, openIndex } from "../src/index.js";
import { HEADER_BYTES } from "../src/storage/format/layout.js";
import { corpusFiles, corpusStream, fileDocument, writeStream } from "./corpus.js";
import { indexingJob, ourJob, readOptions } from "./indexers.js";
import {
  compare,
  describeMachine,
  type Job,
  measure,
  median,
  megabytesOnDisk,
  printTable,
  requireProgram,
  SWISH_STREAM,
  scratchPath,
} from "./measure.js";

type Row = (string | number)[];

const NIGHTS = 365;
const NIGHTS_PER_PROBE = 19;
const SEARCH_ROUNDS = 31;
const QUERIES = ["deadlock", "the", "page and table", "lock or mutex", '"page table"', '"of the"', "t*"];

/** A hundredth of the files, spread evenly, saved again. Over 100 nights each file changes once. */
function changedOn(night: number): Document[] {
  const modified = new Date(Date.UTC(2100, 0, night));
  return files.filter((_, index) => index % 100 === night % 100).map((file) => ({ ...fileDocument(file), modified }));
}

function ratioRow(name: string, [ours, other]: Awaited<ReturnType<typeof compare>>, target: string): Row {
  return [name, other.seconds, ours.seconds, `**${other.timesFirst.toFixed(1)}x** faster`, target, ours.megabytes];
}

async function measureMerge(): Promise<Row[]> {
  requireProgram("swish-e");
  const streams = {
    full: await corpusStream(folder),
    night: await writeStream(scratchPath("night.prog"), changedOn(1)),
  };
  const jobs: Job[] = [];
  for (const [name, program] of Object.entries({ ours: SWISH_STREAM, theirs: ["swish-e"] })) {
    const inputs = Object.entries(streams).map(([part, stream]) =>
      indexingJob(program, scratchPath(`${name}-${part}`), stream, []),
    );
    for (const input of inputs) await measure(input);
    const { index, prepare } = indexingJob(program, scratchPath(`${name}-merged`), undefined, []);
    jobs.push({ command: [...program, "-M", ...inputs.map((input) => input.index), index], prepare });
  }
  return [ratioRow("`-M` of 1%, beside `swish-e -M`", await compare(jobs, rounds), "10x")];
}

async function measureUpdate(): Promise<Row[]> {
  const rebuild = ourJob(await corpusStream(folder));
  await measure(rebuild);
  const update = ourJob(await writeStream(scratchPath("night.prog"), changedOn(1)), ["-u"], "updated");
  const base = scratchPath("base.index");
  copyFileSync(rebuild.index, base);
  const prepare = (): void => {
    copyFileSync(base, update.index);
    // Or the update's own sync would pay for the copy.
    syncFile(update.index);
  };
  const times = await compare([{ ...update, prepare }, rebuild], rounds);
  const [before, after] = [base, update.index].map((file) => readFileSync(file).subarray(HEADER_BYTES));
  const written = after.subarray(0, before.length).equals(before) ? after.length - before.length : after.length;
  notes.push(`The update wrote ${((100 * written) / before.length).toFixed(1)}% of the index's size.`);
  return [ratioRow("`-u` of 1%, beside a rebuild", times, "4x")];
}

function syncFile(path: string): void {
  const descriptor = openSync(path, "r+");
  fsyncSync(descriptor);
  closeSync(descriptor);
}

async function measureSync(): Promise<Row[]> {
  const tree = scratchPath("tree");
  for (const file of files) {
    mkdirSync(dirname(join(tree, file)), { recursive: true });
    copyFileSync(file, join(tree, file));
    utimesSync(join(tree, file), statSync(file).atime, statSync(file).mtime);
  }
  const command = [...SWISH_STREAM, "-i", tree, "-f", scratchPath("tree.index"), "-v", "0"];
  await measure({ command });
  const times = await compare([{ command: [...command, "--sync"] }, { command }], rounds);
  rmSync(tree, { recursive: true });
  return [ratioRow("`--sync` of an unchanged tree, beside a rebuild", times, "5x")];
}

/** For each query, how many times as long it takes on `aged`. */
async function searchRatios(aged: Index, fresh: Index): Promise<number[]> {
  const time = async (index: Index, query: string): Promise<number> => {
    const start = performance.now();
    await index.search(query, { limit: 10 });
    return performance.now() - start;
  };
  const ratios: number[] = [];
  for (const query of QUERIES) {
    const samples: number[] = [];
    for (let round = 0; round < SEARCH_ROUNDS; round++)
      samples.push((await time(aged, query)) / (await time(fresh, query)));
    ratios.push(median(samples));
  }
  return ratios;
}

async function measureYear(): Promise<Row[]> {
  const [fresh, aged] = [ourJob(await corpusStream(folder), [], "fresh"), ourJob(undefined, [], "aged")];
  await measure(fresh);
  copyFileSync(fresh.index, aged.index);
  const freshIndex = await openIndex(fresh.index);
  const sizes: number[] = [];
  const seconds: number[] = [];
  const probes: number[][] = [];
  for (let night = 1; night <= NIGHTS; night++) {
    seconds.push((await buildIndex(aged.index, changedOn(night), { mode: "update" })).seconds);
    sizes.push(megabytesOnDisk(aged.index) / fresh.megabytesWritten());
    if ((NIGHTS - night) % NIGHTS_PER_PROBE !== 0) continue;
    const agedIndex = await openIndex(aged.index);
    probes.push(await searchRatios(agedIndex, freshIndex));
    await agedIndex.close();
  }
  await freshIndex.close();
  const coldSearches = [fresh, aged].map(({ index }) => ({
    command: [...SWISH_STREAM, "-f", index, "-w", QUERIES[0], "-m", "10"],
  }));
  const [, cold] = await compare(coldSearches, SEARCH_ROUNDS);
  const row = (name: string, values: number[]): Row => [
    name,
    values[values.length - 1],
    median(values),
    Math.max(...values),
  ];
  return [
    row("size", sizes),
    ...QUERIES.map((query, place) =>
      row(
        `search for \`${query}\``,
        probes.map((ratios) => ratios[place]),
      ),
    ),
    ["cold search, whole process", cold.timesFirst, Number.NaN, Number.NaN],
    row("a night's update, in seconds", seconds),
  ];
}

const RATIOS = { merge: measureMerge, update: measureUpdate, sync: measureSync };
const ALL = [...Object.keys(RATIOS), "year"];
const { names, rounds, folder } = readOptions(ALL, ALL, 3);
const files = corpusFiles(folder);
const notes: string[] = [];
const table: Row[] = [];
for (const [name, measureRatio] of Object.entries(RATIOS)) {
  if (!names.includes(name)) continue;
  console.error(`Measuring ${name}...`);
  table.push(...(await measureRatio()));
}
console.log(`${describeMachine()}; medians of ${rounds} alternating runs.\n`);
if (table.length > 0) printTable(["job", "the other s", "ours s", "result", "target", "our memory MB"], table);
for (const note of notes) console.log(`\n${note}`);
if (names.includes("year")) {
  console.error("Measuring a year of nights...");
  const rows = await measureYear();
  console.log(`\n${NIGHTS} nights that each replace 1%, as times a fresh build (the target is 1.5 at most).\n`);
  printTable(["measure", "last night", "median night", "worst night"], rows);
}
