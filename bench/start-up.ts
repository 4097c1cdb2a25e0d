// What each trick for a quick start is worth: whole commands, with copies of the build that each lack one.
// npm run bench:start-up -- [--rounds N]
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../src/model/package-file.js";
import { corpusStream } from "./corpus.js";
import { indexingJob, ourJob, readOptions } from "./indexers.js";
import { compare, describeMachine, fail, measure, printTable, scratchPath } from "./measure.js";
import { firstPagesStream } from "./streams.js";

const COMMAND = "dist/bundle/swish-stream.cjs";

interface Variant {
  readonly name: string;
  readonly command?: string;
  /** A change to the text of the bundles. */
  readonly edit?: readonly [pattern: RegExp, replacement: string];
}

const VARIANTS: readonly Variant[] = [
  { name: "as it is built" },
  { name: "no bundles", command: "dist/src/cli/unbundled.js" },
  { name: "one bundle for all jobs", edit: [/if \(words\[0\]\?\.startsWith.*\{/, "if (false) {"] },
  { name: "no code cache", edit: [/const cachePath = .*/, 'const cachePath = "/dev/null/none";'] },
  { name: "no V8 flags", edit: [/\.startsWith\("20\."\)/, '.startsWith("none")'] },
];

function install({ command = COMMAND, edit }: Variant, place: number): string[] {
  const top = scratchPath(`copy-${place}`);
  cpSync(packageFile("dist"), join(top, "dist"), { recursive: true, filter: (path) => !path.endsWith(".cache") });
  cpSync(packageFile("package.json"), join(top, "package.json"));
  symlinkSync(packageFile("node_modules"), join(top, "node_modules"));
  if (edit) {
    const folder = join(top, "dist/bundle");
    const bundles = readdirSync(folder).flatMap((name) => (name.endsWith(".cjs") ? join(folder, name) : []));
    const edited = bundles.filter((path) => edit[0].test(readFileSync(path, "utf8")));
    if (edited.length === 0) fail(`No bundle has ${edit[0]} any more. Bring this benchmark up to date.`);
    for (const path of edited) writeFileSync(path, readFileSync(path, "utf8").replace(...edit));
  }
  return [process.execPath, join(top, command)];
}

const { rounds, folder } = readOptions([], [], 21);
const programs = VARIANTS.map(install);
const corpus = ourJob(await corpusStream(folder));
await measure(corpus);
const pages = await firstPagesStream(300);
const columns = [];
for (const jobs of [
  programs.map((program) => ({ command: [...program, "-f", corpus.index, "-m", "10", "-w", "t*"] })),
  programs.map((program) => indexingJob(program, scratchPath("pages.index"), pages, [])),
]) {
  // This round writes the code caches.
  await compare(jobs, 1);
  columns.push(await compare(jobs, rounds));
}
const [searches, builds] = columns;
console.log(`${describeMachine()}; medians of ${rounds} alternating runs.\n`);
printTable(
  ["command", "a search, ms", "times", "300 pages, ms", "times", "their CPU ms"],
  VARIANTS.map(({ name }, place) => [
    name,
    1000 * searches[place].seconds,
    searches[place].timesFirst,
    1000 * builds[place].seconds,
    builds[place].timesFirst,
    1000 * builds[place].cpuSeconds,
  ]),
);
