// Search with no server, beside Pagefind: the build, and a first search in Chromium with nothing cached.
// npm run bench:static -- [manual] [corpus] [--rounds N] [FOLDER]
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { type Browser, chromium } from "playwright-core";
import { copySite, corpusFiles, manualFolder } from "./corpus.js";
import { readOptions } from "./indexers.js";
import {
  compare,
  describeMachine,
  fail,
  isInstalled,
  median,
  megabytesOnDisk,
  printTable,
  requireProgram,
  SWISH_STREAM,
  scratchPath,
} from "./measure.js";

const QUERIES = ["vacuum", "create index", "timezone", "foreign key constraint", "memory", "how to restore a backup"];
const PASSES = 2;
/** A round trip of a good mobile connection. */
const DELAYS = [0, 40];
const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".json": "application/json",
};

/** Each runs in the page, from before its script loads until it has ten results with their snippets. */
const SEARCHES = {
  "swish-stream": `const index = await (await import("/swish-stream/search.js")).openIndex("/swish-stream/");
    return (await index.search(query, { snippets: true })).hits.length;`,
  Pagefind: `const { results } = await (await import("/Pagefind/pagefind.js")).search(query);
    return (await Promise.all(results.slice(0, 10).map((result) => result.data()))).length;`,
};

interface Traffic {
  requests: number;
  sent: number;
  uncompressed: number;
}

/** Like a usual static host, it compresses scripts and JSON, and sends other files as they are. */
async function startHost(folder: string, delay: number, traffic: Traffic): Promise<{ origin: string; stop(): void }> {
  const files = new Map<string, { stored: Buffer; sent: Buffer }>();
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url ?? "/", "http://127.0.0.1");
    if (pathname === "/") return void response.writeHead(200, { "Content-Type": "text/html" }).end('<html lang="en">');
    if (pathname === "/favicon.ico") return void response.writeHead(204).end();
    const type = TYPES[extname(pathname)];
    let file = files.get(pathname);
    if (file === undefined) {
      const stored = readFileSync(join(folder, pathname));
      file = { stored, sent: type ? gzipSync(stored) : stored };
      files.set(pathname, file);
    }
    traffic.requests++;
    traffic.sent += file.sent.length;
    traffic.uncompressed += file.stored.length;
    const headers = type ? { "Content-Type": type, "Content-Encoding": "gzip" } : {};
    const send = (): unknown => response.writeHead(200, headers).end(file.sent);
    if (delay === 0) send();
    else setTimeout(send, delay);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const stop = (): void => {
    server.closeAllConnections();
    server.close();
  };
  return { origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, stop };
}

async function firstSearch(browser: Browser, origin: string, code: string, query: string): Promise<number> {
  const page = await browser.newPage();
  await page.goto(origin);
  const [milliseconds, count] = await page.evaluate<[number, number]>(`(async (query) => {
    const start = performance.now();
    const count = await (async () => { ${code} })();
    return [performance.now() - start, count];
  })(${JSON.stringify(query)})`);
  await page.close();
  return count > 0 ? milliseconds : fail(`Nothing was found for "${query}".`);
}

interface Sample extends Traffic {
  readonly delay: number;
  readonly milliseconds: number;
}

/** For each engine. They take turns, so that a slow spell of the machine meets them all. */
async function sampleSearches(browser: Browser, folder: string, codes: readonly string[]): Promise<Sample[][]> {
  const traffic = { requests: 0, sent: 0, uncompressed: 0 };
  const samples = codes.map((): Sample[] => []);
  for (const delay of DELAYS) {
    const host = await startHost(folder, delay, traffic);
    // The host compresses each script once, untimed.
    for (const code of codes) await firstSearch(browser, host.origin, code, QUERIES[0]);
    for (const query of Array.from({ length: PASSES }, () => QUERIES).flat()) {
      for (const [engine, code] of codes.entries()) {
        Object.assign(traffic, { requests: 0, sent: 0, uncompressed: 0 });
        const milliseconds = await firstSearch(browser, host.origin, code, query);
        samples[engine].push({ ...traffic, delay, milliseconds });
      }
    }
    host.stop();
  }
  return samples;
}

function searchColumns(samples: readonly Sample[]): number[] {
  const middle = (key: keyof Sample, among = samples): number => median(among.map((sample) => sample[key]));
  const most = Math.max(...samples.map(({ uncompressed }) => uncompressed));
  const times = DELAYS.map((delay) =>
    middle(
      "milliseconds",
      samples.filter((sample) => sample.delay === delay),
    ),
  );
  return [Math.round(middle("requests")), middle("sent") / 1000, middle("uncompressed") / 1000, most / 1000, ...times];
}

const options = readOptions(["manual", "corpus"], ["manual", "corpus"], 1);
requireProgram("chromium");
if (!isInstalled("pagefind")) fail("This benchmark needs Pagefind: npm install --no-save pagefind");
const executablePath = spawnSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).stdout.trim();
const rows: (string | number)[][] = [];
for (const name of options.folder === undefined ? options.names : ["folder"]) {
  const files = corpusFiles(name === "manual" ? manualFolder("postgresql-doc-15") : options.folder);
  const site = copySite(files);
  const [output, index] = [scratchPath("output"), scratchPath("site.index")];
  const ours = '"$0" "$1" -v 0 --preset site -i "$2" -f "$3" && "$0" "$1" export -f "$3" --to "$4"';
  const commands = [
    ["sh", "-c", ours, ...SWISH_STREAM, site, index, join(output, "swish-stream")],
    ["pagefind", "--site", site, "--output-path", join(output, "Pagefind"), "--quiet"],
  ];
  const engines = Object.entries(SEARCHES);
  const clear = (engine: string) => (): void => {
    for (const path of [join(output, engine), index]) rmSync(path, { recursive: true, force: true });
  };
  const builds = await compare(
    commands.map((command, place) => ({ command, prepare: clear(engines[place][0]) })),
    options.rounds,
  );
  // It starts only now, since it would take the cores from the first build.
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-background-networking"] });
  const samples = await sampleSearches(browser, output, Object.values(SEARCHES));
  await browser.close();
  for (const [place, [engine]] of engines.entries()) {
    const { seconds, cpuSeconds } = builds[place];
    const size = megabytesOnDisk(join(output, engine));
    rows.push([files.length, engine, seconds, cpuSeconds, size, ...searchColumns(samples[place])]);
  }
  rmSync(site, { recursive: true });
}
console.log(
  `${describeMachine()}; medians over ${PASSES} passes of ${QUERIES.length} queries, each in a new browser context.\n`,
);
const building = ["pages", "engine", "build s", "build CPU s", "MB on the host"];
const fetching = ["requests", "KB sent", "KB before gzip", "the most KB before gzip"];
printTable([...building, ...fetching, ...DELAYS.map((delay) => `ms, round trip ${delay} ms`)], rows);
