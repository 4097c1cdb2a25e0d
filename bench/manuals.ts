// Finding a page by its name in two manuals, beside Pagefind and Meilisearch, and the preset's speed beside Swish-e.
// npm run bench:manuals -- DATA_FOLDER [--no-peers] [--rounds N]
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import {
  compare,
  describeMachine,
  fail,
  isInstalled,
  megabytesOnDisk,
  printTable,
  requireProgram,
  SWISH_STREAM,
  scratchPath,
} from "./measure.js";
import { type Engine, meilisearch, pagefind, type Site, swishStream, versionOf } from "./site-engines.js";

/** The queries are entries of each manual's own index, so those pages are left out. */
const MANUALS = [
  {
    name: "postgresql",
    debianPackage: "postgresql-doc-15",
    html: "/usr/share/doc/postgresql-doc-15/html",
    index: /^bookindex/,
  },
  { name: "python", debianPackage: "python3.11-doc", html: "/usr/share/doc/python3.11/html", index: /^genindex/ },
];

const PEERS = [
  { program: "pagefind", label: "Pagefind", engine: pagefind, install: "npm install --no-save pagefind" },
  {
    program: "meilisearch",
    label: "Meilisearch",
    engine: meilisearch,
    install: "micromamba install -c conda-forge meilisearch",
  },
];

function configuration(name: string, ...lines: string[]): string {
  writeFileSync(scratchPath(name), lines.join("\n"));
  return scratchPath(name);
}

function copyOf({ name, debianPackage, html, index }: (typeof MANUALS)[number]): Site {
  if (!existsSync(html)) fail(`This benchmark needs a manual: apt-get install ${debianPackage}`);
  const pages = readdirSync(html, { recursive: true, encoding: "utf8" }).filter(
    (page) => page.endsWith(".html") && !index.test(page),
  );
  for (const page of pages) cpSync(join(html, page), join(scratchPath(name), page));
  return { folder: scratchPath(name), pages };
}

/** A line is a query, a tab, and the acceptable pages with spaces between them. */
function readQueries(file: string): { query: string; pages: string[] }[] {
  const lines = readFileSync(file, "utf8").trim().split(/\r?\n/);
  return lines.map((line) => line.split("\t")).map(([query, pages]) => ({ query, pages: pages.split(" ") }));
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

const { values, positionals } = parseArgs({
  options: { "no-peers": { type: "boolean" }, rounds: { type: "string", default: "3" } },
  allowPositionals: true,
});
const data =
  positionals[0] ?? fail("Name the folder that holds site-postgresql/queries.tsv and site-python/queries.tsv.");
requireProgram("swish-e");
const preset = configuration("preset.conf", "Preset site");
const engines: [label: string, engine: Engine][] = [
  ["swish-stream, `Preset site`", swishStream(preset)],
  ["the same with `RankByName no`", swishStream(configuration("unnamed.conf", "Preset site", "RankByName no"))],
];
for (const { program, label, engine, install } of values["no-peers"] ? [] : PEERS) {
  if (isInstalled(program)) engines.push([`${label} ${versionOf(program)}`, engine]);
  else console.log(`Left out ${label}, since it is not installed: ${install}\n`);
}

const sites = MANUALS.map(copyOf);
const rankRows: (string | number)[][] = [];
for (const [number, [label, engine]] of engines.entries()) {
  const ranks: number[] = [];
  for (const [place, { name }] of MANUALS.entries()) {
    const judged = readQueries(join(data, `site-${name}`, "queries.tsv"));
    const answers = await engine(
      sites[place],
      judged.map(({ query }) => query),
      scratchPath(`${name}-${number}`),
    );
    const places = answers.map((found, line) => found.findIndex((page) => judged[line].pages.includes(page)) + 1);
    ranks.push(mean(places.map((first) => first && 1 / first)));
  }
  rankRows.push([label, ...ranks, mean(ranks)]);
}
printTable(["MRR@10", ...MANUALS.map(({ name }) => name), "mean"], rankRows);

const stemmed = configuration(
  "swish-e.conf",
  "DefaultContents HTML*",
  "FuzzyIndexingMode Stemming_en2",
  "StoreDescription HTML* <body> 10000000",
);
const folders = sites.map(({ folder }) => folder);
const speedRows: (string | number)[][] = [];
for (const [name, inputs] of [
  ...MANUALS.map(({ name }, place) => [name, [folders[place]]] as const),
  ["both", folders] as const,
]) {
  const flags = ["-v0", "-f", scratchPath("timed"), "-i", ...inputs];
  const jobs = [
    { command: [...SWISH_STREAM, "-c", preset, ...flags] },
    { command: ["swish-e", "-c", stemmed, ...flags.with(2, scratchPath("timed-swish-e"))] },
  ];
  const [ours, theirs] = await compare(jobs, Number(values.rounds));
  speedRows.push([
    name,
    megabytesOnDisk(...inputs),
    ours.seconds,
    theirs.seconds,
    theirs.timesFirst,
    ours.cpuSeconds,
    theirs.cpuSeconds,
  ]);
}
console.log(`\n${describeMachine()}; medians of ${values.rounds} alternating runs.\n`);
printTable(
  ["indexing", "MB", "preset, seconds", "Swish-e, seconds", "times faster", "preset, CPU", "Swish-e, CPU"],
  speedRows,
);
