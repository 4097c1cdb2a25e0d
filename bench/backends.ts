// Loads one corpus into a file, a private PostgreSQL and a private two-node Sphinx cluster, and searches each.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type Index, openIndex } from "../src/index.js";
import { corpusStream } from "./corpus.js";
import { readOptions } from "./indexers.js";
import {
  describeMachine,
  measure,
  median,
  megabytesOnDisk,
  printTable,
  requireProgram,
  SWISH_STREAM,
  scratchPath,
} from "./measure.js";
import { BILLION, printSearches, testSupport, timeUpdate } from "./servers.js";
import { tinyStream } from "./streams.js";

const SMALL_DOCUMENTS = 100_000;
/** What a Sphinx node keeps in memory: attributes and their strings. */
const RESIDENT_FILES = /^site_(documents|words)_.*\.sp[as]$/;

interface Place {
  readonly name: string;
  readonly location: string;
  /** Millions of bytes on disk, and in a server's memory where that grows with the index. */
  size(index: Index): Promise<{ disk: number; memory: number }>;
}

interface SphinxNode {
  readonly folder: string;
  sql(text: string): Promise<unknown>;
}

async function sizeInHeader({ headers }: Index): ReturnType<Place["size"]> {
  return { disk: (headers[0].bytes ?? Number.NaN) / 1e6, memory: Number.NaN };
}

async function sizeOnNodes(nodes: readonly SphinxNode[]): ReturnType<Place["size"]> {
  const files: { name: string; path: string }[] = [];
  for (const { folder, sql } of nodes) {
    for (const table of ["documents", "stored", "words"]) {
      for (const side of ["a", "b"]) await sql(`FLUSH RAMCHUNK site_${table}_${side}`);
    }
    files.push(...readdirSync(folder).map((name) => ({ name, path: join(folder, name) })));
  }
  const sizeOf = (names: RegExp): number =>
    megabytesOnDisk(...files.filter(({ name }) => names.test(name)).map(({ path }) => path));
  return { disk: sizeOf(/\.sp\w$/), memory: sizeOf(RESIDENT_FILES) };
}

async function compareOn(title: string, stream: string, places: readonly Place[], rounds: number): Promise<void> {
  const loads = places.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [place, { location }] of places.entries()) {
      const command = [...SWISH_STREAM, "-S", "prog", "-i", "stdin", "-f", location, "-v", "0"];
      loads[place].push((await measure({ command, input: stream })).seconds);
    }
  }
  const indexes = await Promise.all(places.map(({ location }) => openIndex(location)));
  const { documents } = indexes[0].headers[0];
  const sizes = await Promise.all(places.map((place, at) => place.size(indexes[at])));
  console.log(
    `\n${title}: ${documents.toLocaleString("en-US")} documents. Terabytes a billion are also kB a document.`,
  );
  await printSearches(
    places.map(({ name }) => name),
    indexes,
  );
  await Promise.all(indexes.map((index) => index.close()));

  const rows: (string | number)[][] = [];
  for (const [at, place] of places.entries()) {
    const seconds = median(loads[at]);
    const { disk, memory } = sizes[at];
    const perBillion = (value: number, unit: number): number => (value * BILLION) / documents / unit;
    const update = await timeUpdate(place.location, documents);
    const billion = [perBillion(disk, 1e6), perBillion(memory, 1e6), perBillion(seconds, 86_400)];
    rows.push([
      place.name,
      seconds,
      seconds / median(loads[0]),
      update,
      disk,
      (1000 * seconds) / documents,
      ...billion,
    ]);
  }
  console.log();
  const billion = ["TB on disk a billion", "TB in memory a billion", "days a billion"];
  printTable(["index", "load s", "times the file", "1% more s", "MB", "ms a document", ...billion], rows);
}

const { names, rounds, folder } = readOptions(["html", "small"], ["html", "small"], 1);
requireProgram("searchd", "sphinxsearch");
type Server = { url: string; stop(): Promise<unknown> };
const { startPostgres } = await testSupport<{ startPostgres(): Promise<Server> }>("postgres");
const { startSphinx } = await testSupport<{ startSphinx(): Promise<Server & { nodes: SphinxNode[] }> }>("sphinx");
const [postgres, sphinx] = [await startPostgres(), await startSphinx()];
const places: Place[] = [
  { name: "file", location: scratchPath("site.index"), size: sizeInHeader },
  { name: "PostgreSQL", location: postgres.url, size: sizeInHeader },
  { name: "Sphinx, 2 nodes", location: sphinx.url, size: () => sizeOnNodes(sphinx.nodes) },
];
console.log(`${describeMachine()}. The servers share it, and PostgreSQL runs with fsync off.`);
if (names.includes("html")) await compareOn("HTML", await corpusStream(folder), places, rounds);
if (names.includes("small"))
  await compareOn("Short records", await tinyStream(SMALL_DOCUMENTS, folder), places, rounds);
await Promise.all([postgres.stop(), sphinx.stop()]);
