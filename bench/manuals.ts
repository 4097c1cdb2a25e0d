// Finding a page by its name in two manuals, beside Pagefind and Meilisearch.
// npm run bench:manuals -- DATA_FOLDER [--no-peers]
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { manualFolder } from "./corpus.js";
import { fail, isInstalled, printTable, scratchPath } from "./measure.js";
import { type Engine, meilisearch, pagefind, type Site, swishStream, versionOf } from "./site-engines.js";

/** The queries are entries of each manual's own index, so those pages are left out. */
const MANUALS = [
  {
    name: "postgresql",
    debianPackage: "postgresql-doc-15",
    index: /^bookindex/,
  },
  { name: "python", debianPackage: "python3.11-doc", index: /^genindex/ },
] as const;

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

function copyOf({ name, debianPackage, index }: (typeof MANUALS)[number]): Site {
  const html = manualFolder(debianPackage);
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
  options: { "no-peers": { type: "boolean" } },
  allowPositionals: true,
});
const data =
  positionals[0] ?? fail("Name the folder that holds site-postgresql/queries.tsv and site-python/queries.tsv.");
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
