import assert from "node:assert/strict";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { FLAGS } from "../../dist/src/cli/arguments/flags.js";
import { parseArguments } from "../../dist/src/cli/arguments/parse-arguments.js";
import { SUBCOMMANDS } from "../../dist/src/cli/subcommands.js";
import { cliPath, projectRoot, run, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { build, MARKET } from "./support.js";

function parsed(line) {
  const args = parseArguments(line.split(" "));
  return Object.fromEntries(args.names().map((name) => [name, args.all(name).join(",")]));
}

test("flags take their arguments as Swish-e's do", () => {
  assert.deepEqual(parsed("-fa b -w not -x %p -m10 -f c"), { "-f": "a,b,c", "-w": "not", "-x": "%p", "-m": "10" });
  assert.deepEqual(parsed("-L a -1 -2 -E -v -i - -D"), { "-L": "a,-1,-2", "-E": "", "-v": "", "-i": "-", "-D": "" });
  assert.deepEqual(parsed("--jobs=02 --files-from - --json"), { "--jobs": "02", "--files-from": "-", "--json": "" });
});

test("any command line is read whole, or refused as a usage error", () => {
  const word = fc.constantFrom(
    ...Object.keys(FLAGS),
    "a",
    "",
    "-",
    "--",
    "--constructor",
    "--no-json",
    "--json=1",
    "-a1",
  );
  fc.assert(
    fc.property(fc.array(fc.oneof(word, fc.constant("marker"))), (commandLine) => {
      let args;
      try {
        args = parseArguments(commandLine);
      } catch (error) {
        return error.code === "usage";
      }
      const markers = (words) => words.filter((each) => each === "marker").length;
      return markers(args.names().flatMap((name) => args.all(name))) === markers(commandLine);
    }),
    { seed: 247, numRuns: 3000 },
  );
});

for (const [line, message] of [
  ["-w a -i docs", "'-i' cannot be used when searching"],
  ["-i docs --facet a", "'--facet' cannot be used when indexing"],
  ["-i docs -f a b", "'-f' takes one index"],
  ["-i docs --force", "only be used with '--sync'"],
  ["-i docs -r -u", "'-r' cannot be used with '-u'"],
  ["-i docs --jobs 0", "'--jobs' requires a positive integer"],
  ["-i docs --jobs --sync", "'--jobs' requires a value"],
  ["-i docs --max-document-size big", "is no size"],
  ["-S prog --files-from list", "cannot be used with '-S prog'"],
  ["-M a b -f c", "'-f' cannot be used with -M"],
  ["-T index_all regex", "traces indexing"],
  ["check -u", "'-u' cannot be used with this command"],
  ["-w a --syntax=fancy", 'Unknown --syntax option "fancy"'],
]) {
  test(`${line} is refused`, () => {
    const { status, stdout, stderr } = swishStream(line.split(" "), { cwd: scratch() });
    assert.deepEqual([status, stderr], [1, ""]);
    assert.ok(stdout.startsWith("err: ") && stdout.includes(message), stdout);
  });
}

test("the help, the man page and the manual cover every flag and command", () => {
  const { bin, man, version } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
  const pages = [
    swishStream(["-w", "a", "--help"]).stdout,
    readFileSync(join(projectRoot, man[0]), "utf8").replace(/\\&|\\f[BR]|\\/g, ""),
    readFileSync(join(projectRoot, "docs/command-line.md"), "utf8"),
  ];
  for (const name of [...Object.keys(FLAGS), ...SUBCOMMANDS.map((each) => each.name)]) {
    for (const page of pages) assert.match(page, new RegExp(`(^ *|\`)${name}[ \`\n]`, "m"));
  }
  for (const name of Object.keys(bin)) for (const page of pages.slice(0, 2)) assert.ok(page.includes(name), name);
  assert.equal(swishStream(["-V"]).stdout, `swish-stream ${version} (compatible with SWISH-E 2.4.7)\n`);
});

test("a code cache that is stale, cut short or unwritable changes nothing", () => {
  const cwd = scratch();
  build(swishStream, cwd, "index.swish-e", MARKET);
  symlinkSync(join(projectRoot, "node_modules"), join(cwd, "node_modules"));
  for (const name of ["swish-stream.cjs", "search.cjs"]) copyFileSync(join(dirname(cliPath), name), join(cwd, name));
  mkdirSync(join(cwd, "dist"));
  for (const name of ["package.json", "dist/search.wasm"]) copyFileSync(join(projectRoot, name), join(cwd, name));
  const search = () => run(process.execPath, ["swish-stream.cjs", "-w", "absent"], { cwd }).stdout;
  const cache = join(cwd, `search.${process.version}.cache`);
  const expected = search();
  assert.ok(existsSync(cache));

  const whole = readFileSync(cache);
  writeFileSync(cache, whole.subarray(0, whole.length >> 1));
  assert.equal(search(), expected);

  const source = readFileSync(join(cwd, "search.cjs"), "utf8");
  writeFileSync(join(cwd, "search.cjs"), source.replace("no results", "NO RESULTS").replace(/.$/, "!"));
  assert.match(search(), /NO RESULTS/);

  rmSync(cache);
  mkdirSync(cache);
  assert.match(search(), /NO RESULTS/);
  assert.deepEqual(
    readdirSync(cwd).filter((name) => name.includes(".cache.")),
    [],
  );
});

test("a search loads one bundle, with no code to index, serve or reach a database", () => {
  const listLoaded = 'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")))';
  const cwd = scratch({ "list.cjs": listLoaded });
  build(swishStream, cwd, "index.swish-e", MARKET);
  const { stdout, stderr } = run(process.execPath, ["-r", "./list.cjs", cliPath, "-w", "banana"], { cwd });
  assert.match(stdout, /market\/d\.html/);
  assert.deepEqual(stderr.match(/[^/\n]+$/gm), ["list.cjs", "swish-stream.cjs"]);
  const { metafile } = buildSync({
    absWorkingDir: projectRoot,
    entryPoints: ["src/cli/entries/search.ts"],
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
    external: ["#backends"],
    metafile: true,
    write: false,
  });
  const modules = Object.keys(metafile.inputs);
  const allowed =
    /^src\/(cli|config|model|query|search|words|library\/(open|searchable)-index|locations\/open-reader|storage\/(?!write|commit))/;
  assert.deepEqual(
    modules.filter((path) => !allowed.test(path)),
    [],
  );
});
