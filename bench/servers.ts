// What the benchmarks of indexes in servers have in common.
import { pathToFileURL } from "node:url";
import { buildIndex, type Index, type SearchOptions } from "../src/index.js";
import { packageFile } from "../src/model/package-file.js";
import { fail, median, printTable } from "./measure.js";

export const BILLION = 1e9;

const QUERIES: readonly (readonly [label: string, query: string, options?: SearchOptions])[] = [
  ["rare word", "checkpointer"],
  ["common word", "the"],
  ["and", "memory and table"],
  ["or", "memory or table"],
  ["rare phrase", '"page table"'],
  ["common phrase", '"of the"'],
  ["prefix", "t*"],
  ["sorted by title", "table", { sort: [{ property: "swishtitle" }] }],
];

export function testSupport<Module>(name: string): Promise<Module> {
  return import(pathToFileURL(packageFile(`test/support/${name}.js`)).href);
}

/** Milliseconds for the first ten hits and the total: the median of three or more, after one to warm up. */
async function timeSearch(
  index: Index,
  query: string,
  options?: SearchOptions,
): Promise<{ total: number; ms: number }> {
  const { total } = await index.search(query, options);
  const times: number[] = [];
  for (const end = performance.now() + 300; times.length < 3 || performance.now() < end; ) {
    const start = performance.now();
    await index.search(query, options);
    times.push(performance.now() - start);
  }
  return { total, ms: median(times) };
}

/** Adds one new document for each hundred. */
export async function timeUpdate(location: string, documents: number): Promise<number> {
  const added = Array.from({ length: Math.ceil(documents / 100) }, (_, number) => ({
    path: `added/${number}.txt`,
    body: `Note ${number} is about the memory of a table.`,
  }));
  return (await buildIndex(location, added, { mode: "update" })).seconds;
}

export async function printSearches(names: readonly string[], indexes: readonly Index[]): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const [label, query, options] of QUERIES) {
    const timings: { total: number; ms: number }[] = [];
    for (const index of indexes) timings.push(await timeSearch(index, query, options));
    if (timings.some(({ total }) => total !== timings[0].total)) fail(`The totals for ${query} differ.`);
    rows.push([label, timings[0].total, ...timings.map(({ ms }) => ms)]);
  }
  console.log();
  printTable(["query", "hits", ...names.map((name) => `${name} ms`)], rows);
}
