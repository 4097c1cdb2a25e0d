// Indexing one folder of HTML beside SQLite FTS5, Lucene, Pagefind and Xapian's omindex. Each is compared with a run of
// ours that does the same work: plain words, or stems and stored text.
// npm run bench:peers -- [PEER...] [--rounds N] [FOLDER]
import { rmSync } from "node:fs";
import { packageFile } from "../src/model/package-file.js";
import { copySite, corpusFiles } from "./corpus.js";
import { readOptions } from "./indexers.js";
import { LUCENE_CURE, luceneCommand } from "./java.js";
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
}

interface Peer extends Indexer {
  readonly ours: Indexer;
  readonly isPresent: boolean;
  readonly cure: string;
}

function ours(...flags: string[]): Indexer {
  return {
    label: ["swish-stream", ...flags].join(" "),
    command: (site, output) => [...SWISH_STREAM, "-i", site, "-f", output, "-v", "0", ...flags],
  };
}

const PLAIN = ours();
const PRESET = ours("--preset", "site");

const PEERS: Readonly<Record<string, Peer>> = {
  fts5: {
    label: "SQLite FTS5",
    command: (site, output) => ["python3", packageFile("bench/sqlite-fts5.py"), site, output],
    ours: PLAIN,
    isPresent: isInstalled("python3"),
    cure: "apt-get install python3",
  },
  lucene: {
    label: "Lucene",
    command: (site, output) => [...luceneCommand("LucenePages"), site, output],
    ours: PLAIN,
    isPresent: process.env.LUCENE_PREFIX !== undefined,
    cure: LUCENE_CURE,
  },
  pagefind: {
    label: "Pagefind",
    command: (site, output) => ["pagefind", "--site", site, "--output-path", output, "--quiet"],
    ours: PRESET,
    // `npm run` puts node_modules/.bin in PATH.
    isPresent: isInstalled("pagefind"),
    cure: "npm install --no-save pagefind",
  },
  omindex: {
    label: "Xapian omindex",
    command: (site, output) => ["omindex", "--db", output, "--url", "/", site],
    ours: PRESET,
    isPresent: isInstalled("omindex"),
    cure: "apt-get install xapian-omega",
  },
};

const options = readOptions(Object.keys(PEERS), Object.keys(PEERS), 1);
const files = corpusFiles(options.folder);
const site = copySite(files);
const peers = options.names.map((name) => PEERS[name]);
for (const { label, isPresent, cure } of peers) if (!isPresent) console.log(`Left out ${label}. ${cure}\n`);

const rows: (string | number)[][] = [];
for (const own of new Set(peers.map((peer) => peer.ours))) {
  const indexers = [own, ...peers.filter((peer) => peer.ours === own && peer.isPresent)];
  const outputs = indexers.map((_, place) => scratchPath(`output-${place}`));
  const jobs = indexers.map((indexer, place) => ({
    command: indexer.command(site, outputs[place]),
    prepare: () => rmSync(outputs[place], { recursive: true, force: true }),
  }));
  const results = await compare(jobs, options.rounds);
  for (const [place, { seconds, timesFirst, cpuSeconds, megabytes }] of results.entries()) {
    const cpu = [cpuSeconds, cpuSeconds / results[0].cpuSeconds];
    rows.push([indexers[place].label, seconds, timesFirst, ...cpu, megabytes, megabytesOnDisk(outputs[place])]);
  }
}
const corpus = `${files.length} pages, ${megabytesOnDisk(site).toFixed(0)} MB`;
console.log(`${describeMachine()}; ${corpus}; medians of ${options.rounds} alternating runs.\n`);
printTable(["indexer", "seconds", "times ours", "CPU seconds", "times ours", "memory MB", "index MB"], rows);
