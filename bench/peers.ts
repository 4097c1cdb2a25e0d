// Indexing one folder of HTML beside Pagefind, Xapian's omindex and SQLite FTS5.
// npm run bench:peers -- [PEER...] [--rounds N] [FOLDER]
import { rmSync } from "node:fs";
import { packageFile } from "../src/model/package-file.js";
import { copySite, corpusFiles } from "./corpus.js";
import { readOptions } from "./indexers.js";
import {
  compare,
  describeMachine,
  isInstalled,
  megabytesOnDisk,
  printTable,
  SWISH_STREAM,
  scratchPath,
} from "./measure.js";

interface Indexer {
  readonly label: string;
  command(site: string, output: string): string[];
  readonly install?: string;
}

const OURS: Indexer = {
  label: "swish-stream",
  command: (site, output) => [...SWISH_STREAM, "-i", site, "-f", output, "-v", "0"],
};

const PEERS: Readonly<Record<string, Indexer>> = {
  pagefind: {
    label: "Pagefind (keeps the text)",
    command: (site, output) => ["pagefind", "--site", site, "--output-path", output, "--quiet"],
    // `npm run` puts node_modules/.bin in PATH.
    install: "npm install --no-save pagefind",
  },
  omindex: {
    label: "Xapian omindex (stems, keeps a sample)",
    command: (site, output) => ["omindex", "--db", output, "--url", "/", site],
    install: "apt-get install xapian-omega",
  },
  fts5: {
    label: "SQLite FTS5 (Python strips the tags)",
    command: (site, output) => ["python3", packageFile("bench/sqlite-fts5.py"), site, output],
    install: "apt-get install python3",
  },
};

const options = readOptions(Object.keys(PEERS), Object.keys(PEERS), 1);
const files = corpusFiles(options.folder);
const site = copySite(files);
const indexers = [OURS];
for (const name of options.names) {
  const [program] = PEERS[name].command("", "");
  if (isInstalled(program)) indexers.push(PEERS[name]);
  else console.log(`Left out ${name}, since ${program} is not installed: ${PEERS[name].install}\n`);
}
const outputs = indexers.map((_, index) => scratchPath(`output-${index}`));
const results = await compare(
  indexers.map((indexer, index) => ({
    command: indexer.command(site, outputs[index]),
    prepare: () => rmSync(outputs[index], { recursive: true, force: true }),
  })),
  options.rounds,
);
const corpus = `${files.length} pages, ${megabytesOnDisk(site).toFixed(0)} MB`;
console.log(`${describeMachine()}; ${corpus}; medians of ${options.rounds} alternating runs.\n`);
printTable(
  ["indexer", "seconds", "times ours", "CPU seconds", "memory MB", "index MB"],
  results.map(({ seconds, timesFirst, cpuSeconds, megabytes }, index) => [
    indexers[index].label,
    seconds,
    timesFirst,
    cpuSeconds,
    megabytes,
    megabytesOnDisk(outputs[index]),
  ]),
);
