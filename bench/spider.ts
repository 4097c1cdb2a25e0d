// The spider beside Swish-e's spider.pl, crawling the PostgreSQL manual from a loopback server with no delay.
// Usage: node dist/bench/spider.js [--rounds N]
import { once } from "node:events";
import { createReadStream, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename } from "node:path";
import minimist from "minimist";
import { readProgStream } from "../src/library/prog-stream.js";
import { packageFile } from "../src/model/package-file.js";
import { filesUnder, manualFolder } from "./corpus.js";
import { compare, describeMachine, fail, type Job, measure, printTable, scratchPath } from "./measure.js";

const SPIDER_PL = "/usr/lib/swish-e/spider.pl";
/** For the memory's sake, the manual is also crawled so many times over, as one larger site. */
const COPIES = [10, 30];

const { rounds = 5 } = minimist(process.argv.slice(2));
if (!existsSync(SPIDER_PL)) fail("This benchmark needs spider.pl: apt-get install swish-e libwww-perl");
const pages = new Map(
  filesUnder(manualFolder("postgresql-doc-15")).map((file) => [basename(file), readFileSync(file)]),
);

/** Serves the manual under /1/, /2/ and so on. Each copy ends differently, so that none is a duplicate. */
const server = createServer((request, response) => {
  const [, copy, name] = (request.url ?? "").split("/");
  const page = pages.get(name);
  if (!page) return void response.writeHead(404, { "content-length": 0 }).end();
  const body = Buffer.concat([page, Buffer.from(`<!-- ${copy} -->`)]);
  response.writeHead(200, { "content-type": "text/html; charset=utf-8", "content-length": body.length }).end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");
const startOf = (copy: number): string =>
  `http://127.0.0.1:${(server.address() as AddressInfo).port}/${copy}/index.html`;

interface Crawler extends Job {
  readonly name: string;
  readonly copies: number;
  readonly stream: string;
}

function crawler(name: string, copies: number, command: readonly string[]): Crawler {
  const stream = scratchPath(name);
  return { name, copies, stream, command: ["sh", "-c", 'exec "$@" > "$0"', stream, ...command] };
}

function ours(name: string, copies: number, ...options: string[]): Crawler {
  const starts = Array.from({ length: copies }, (_, index) => startOf(index + 1));
  const program = packageFile("dist/bundle/prog-bin/spider.cjs");
  return crawler(name, copies, [process.execPath, program, ...options, ...starts]);
}

/** With no delay and no filters. Its other settings stand, but for `keep_alive`, which is off unless asked for. */
function theirs(name: string, keepAlive: 0 | 1): Crawler {
  const file = scratchPath(`${name}.conf`);
  const site = `base_url => '${startOf(1)}', email => 'bench@example.org', delay_sec => 0, keep_alive => ${keepAlive}`;
  writeFileSync(file, `@servers = ({ ${site} }); 1;\n`);
  return crawler(name, 1, [SPIDER_PL, file]);
}

/** Ends the benchmark unless the last crawl sent every page, whole. */
async function countPages({ name, copies, stream }: Crawler): Promise<number> {
  const whole = new Set<string>();
  for await (const { path, body } of readProgStream(createReadStream(stream))) {
    if (body.length > (pages.get(basename(path))?.length ?? Infinity)) whole.add(path);
  }
  const expected = copies * pages.size;
  return whole.size === expected ? expected : fail(`${name} sent ${whole.size} pages of ${expected}.`);
}

const crawlers = [
  ours("swish-spider", 1),
  ours("swish-spider --concurrency 1", 1, "--concurrency", "1"),
  theirs("spider.pl", 0),
  theirs("spider.pl, keep_alive", 1),
];
const rows: (string | number)[][] = [];
for (const [index, { seconds, cpuSeconds, megabytes, timesFirst }] of (await compare(crawlers, rounds)).entries()) {
  rows.push([crawlers[index].name, await countPages(crawlers[index]), seconds, cpuSeconds, megabytes, timesFirst]);
}
for (const copies of COPIES) {
  const large = ours(`swish-spider, ${copies} copies`, copies);
  const { seconds, cpuSeconds, megabytes } = await measure(large);
  rows.push([large.name, await countPages(large), seconds, cpuSeconds, megabytes, Number.NaN]);
}
server.close();

console.log(`${describeMachine()}; medians of ${rounds} rounds, and one run of each larger site\n`);
printTable(["Crawler", "Pages", "Seconds", "CPU seconds", "Peak MB", "Time against swish-spider"], rows);
