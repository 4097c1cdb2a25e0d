import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, realpathSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { wildcardTest } from "../../dist/src/definitions/wildcards.js";
import { cliPath, needs, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { EVERYTHING, fail, found, succeed } from "./support.js";

const PROJECT = {
  "C#/App.sln": "Project solution",
  "C#/Main.CS": "class Main { List<Widget> all; AbstractSingletonProxyFactoryBeanConfigurationException e; }",
  "C#/Main.Designer.cs": "partial class Main",
  "C#/app.xml": "<settings><timeout>5</timeout></settings>",
  "C#/lib/Widget.cs": "class Widget",
  "C#/obj/Made.cs": "class Made",
  "C#/logo.png": "\x89PNG\0\0\0\0",
};

function definition(index, sources) {
  return `<Index Path="${index}">\n<FileSources>\n${sources}\n</FileSources>\n</Index>`;
}

function wildcards(mode, ...patterns) {
  const items = patterns.map((pattern) => `<Pattern>${pattern}</Pattern>`).join("");
  return `<Filter Type="WildCardFileFilter" Mode="${mode}"><Configuration><!-- c --><Patterns>${items}</Patterns></Configuration></Filter>`;
}

function project(files) {
  return realpathSync(scratch({ ...PROJECT, ...files }));
}

/** The stored paths, which must be absolute, from below the project. */
function held(folder, index, query = EVERYTHING) {
  return found(folder, index, query).map((path) => path.replace(`${folder}/C#/`, "./"));
}

test("a Directory with Include and Exclude is indexed as text, under absolute paths", () => {
  const sources = '<Directory Path="%SRC%\\C#" Recursive="True" Include="*.cs|*.xml" Exclude="*.designer.*|obj\\*"/>';
  const xml = `<?xml version="1.0" encoding="utf-16"?>\r\n${definition("$SRC/out/TestIndex", sources)}`;
  const folder = project({ "index.xml": Buffer.from(`\ufeff${xml}`, "utf16le") });
  const env = { ...process.env, SRC: "." };
  const printed = succeed(folder, ["build", "index.xml", "-autoclose", "-maxworkers=CPU"], { env });
  assert.match(printed, /^index\.xml: .*out\/TestIndex holds 3 documents in [\d.]+ KB\. 0 errors\.\n$/);
  assert.deepEqual(held(folder, "out/TestIndex"), ["./Main.CS", "./app.xml", "./lib/Widget.cs"]);
  assert.deepEqual(held(folder, "out/TestIndex", "timeout"), ["./app.xml"]);
  const query = "widget AbstractSingletonProxyFactoryBeanConfigurationException";
  assert.deepEqual(held(folder, "out/TestIndex", query), ["./Main.CS"]);

  writeFileSync(join(folder, "C#/New.cs"), "class Fresh");
  const again = succeed(scratch(), ["reindex", "-f", join(folder, "out/TestIndex")], { env });
  assert.match(again, /^cd \S+ && swish-stream build index\.xml -f /);
  assert.deepEqual(held(folder, "out/TestIndex", "fresh"), ["./New.cs"]);
});

test("files, catalogues, fixed sources and filter chains, from a folder, a list and a configuration", () => {
  const fixed = "<Files><File>C#/App.sln</File><File>C#/app.xml</File><File>C#/gone.sln</File></Files>";
  const folder = project({
    "defs/flat.xml": definition("flat", '<Directory Path="C#"><Filter Type="WildCardFileFilter"/></Directory>'),
    "defs/chain.XML": definition(
      "existing",
      `<Catalogue Type="DirectoryFileEnumerator" Path="C#" Recursive="true"><Configuration/>
       ${wildcards("Inclusive", "*.cs", "*.s?n")}${wildcards("Exclusive", "Ma*")}</Catalogue>`,
    ),
    "defs/notes.txt": "No definition",
    "lists/all.lst": "' A comment\r\n\r\n- another\r\n..\\more\\fixed.xml\r\n../defs\r\n../site\r\nall.lst",
    "more/fixed.xml": definition(
      "fixed/",
      `<File Path="C#/lib/Widget.cs"/>
       <Source Type="FixedFileEnumerator"><Configuration>${fixed}</Configuration>${wildcards("true", "*.sln")}</Source>`,
    ),
    site: "# Plain\nIndexDir C#/lib\nIndexFile plain\n",
  });
  mkdirSync(join(folder, "existing"));
  const printed = succeed(folder, ["build", "--jobs", "3", "defs", "lists/all.lst"]);
  assert.equal(printed.match(/ holds /g).length, 4);
  assert.match(printed, /Line 4 of more\/fixed\.xml: Invalid path '.*gone\.sln'/);
  assert.match(printed, /fixed\.xml: .* holds 2 documents in .* 1 error\./);
  assert.deepEqual(held(folder, "flat"), ["./App.sln", "./Main.CS", "./Main.Designer.cs", "./app.xml"]);
  assert.deepEqual(held(folder, "existing/index.swish-e"), ["./App.sln", "./lib/Widget.cs"]);
  assert.deepEqual(held(folder, "fixed/index.swish-e"), ["./App.sln", "./lib/Widget.cs"]);
  assert.deepEqual(held(folder, "plain"), ["C#/lib/Widget.cs"]);
});

test("modules serve as a source, a catalogue and a filter; -c reaches a definition", () => {
  const folder = project({
    "defs/tickets.mjs": `export default async function* ({ configuration }) {
      setInterval(() => {}, 1000);
      console.log("chatter");
      yield { path: "ticket/1", body: configuration.children[0].text + " " + configuration.attributes.Queue };
      yield { path: "ticket/2", body: "running private" };
    }`,
    "defs/solution.cjs": `module.exports = ({ path, recursive }) => recursive ? [path, "C#/lib/Widget.cs"] : [];`,
    "defs/even.mjs": "export default async (path, { configuration }) => path.endsWith(configuration.text);",
    "defs/index.xml": definition(
      "x",
      `<Source Type="./tickets.mjs"><Configuration Queue="bugs"><Say>running &amp; caf&#233;</Say></Configuration>
         <Filter Type="even.mjs" Mode="Exclusive"><Configuration>2</Configuration></Filter></Source>
       <Catalogue Type="defs/solution.cjs" Path="C#/App.sln" Recursive="true"/>`,
    ),
    "stem.conf": "FuzzyIndexingMode Stemming_en2",
  });
  const [result] = JSON.parse(succeed(folder, ["build", "-c", "stem.conf", "defs/index.xml", "--json"]));
  assert.deepEqual([result.definition, result.index, result.documents], ["defs/index.xml", join(folder, "x"), 3]);
  assert.deepEqual(held(folder, "x"), ["./App.sln", "./lib/Widget.cs", "ticket/1"]);
  assert.deepEqual(held(folder, "x", "runs café bugs"), ["ticket/1"]);
});

test("one failure does not stop the rest, and leaves its old index as it was", () => {
  const folder = project({
    "a.xml": definition("a", '<Source Type="exits.mjs"/>'),
    "b.xml": definition("b", '<Directory Path="C#"/>\n<Directory Path="C#/lib"/>'),
    "c.xml": definition("c", '<Directory Path="C#"><Filter Type="throws.mjs"/></Directory>'),
    "d.xml": definition("d", '<File Path="C#/App.sln"/>'),
    "e.xml": definition("./d", '<File Path="C#/app.xml"/>'),
    "exits.mjs": "export default () => process.exit(0);",
    "throws.mjs": 'export default () => { throw new Error("no licence"); };',
  });
  assert.equal(succeed(folder, ["build", "b.xml", "-silent"]), "");
  renameSync(join(folder, "C#/lib"), join(folder, "unmounted"));
  const printed = fail(folder, ["build", ".", "absent.xml", "-nomultithreading"]);
  assert.match(printed, /err: 5 of 6 indexes could not be built/);
  assert.match(printed, /a\.xml: The process that built it ended early/);
  assert.match(printed, /Line 4 of b\.xml: there is no folder/);
  assert.match(printed, /Line 3 of c\.xml: the module '.*throws\.mjs' failed: no licence/);
  assert.match(printed, /d\.xml builds '.*' already\. Give e\.xml an index of its own/);
  assert.deepEqual(held(folder, "d"), ["./App.sln"]);
  assert.deepEqual(held(folder, "b", "class widget not main"), ["./lib/Widget.cs"]);
});

test("a bad definition gets its file, its line and the cure", () => {
  const cases = [
    ['<Directory Path="C#" Recursiv="true"/>', /^Line 3 .*no attribute Recursiv\. Did you mean Recursive\?/],
    ['\r\n\r\n<Directory Path="C#" Recursive="deep"/>', /^Line 5 .*Write true or false/],
    ['<!-- <a>\n --><Directroy Path="C#"/>', /^Line 4 .*Did you mean Directory\?/],
    ["<Directory/>", /^Line 3 .*needs a Path/],
    ['<Directory Path="C#">', /^Line 4 .*not well formed/],
    ['<File Path="%SWISH_UNSET%/a"/>', /^Line 3 .*SWISH_UNSET is not set\. Set it/],
    ['<File Path="D:\\Temp\\a.cs"/>', /^Line 3 .*Windows drive/],
    ['<Source Type="SvnEnumerator"/>', /^Line 3 .*Write FixedFileEnumerator, or the path of a module/],
    ['<Source Type="absent.mjs"/>', /^Line 3 .*there is no module/],
    [`<Directory Path="C#">\n${wildcards("Sometimes")}</Directory>`, /^Line 4 .*Write Inclusive or Exclusive/],
    ['<Catalogue Path="C#/app.xml"/>', /^Line 3 .*is no folder/],
    ["", /^Line 1 .*nothing to index/],
  ].map(([sources, message], number) => [definition(`x${number}`, sources), message]);
  cases.push(['<!DOCTYPE Index [\n<!ENTITY a SYSTEM "C#/App.sln">]><Index Path="&a;"/>', /^Line 2 .*entities/]);
  cases.push(["<urlset/>", /^Line 1 .*Start with <Index/], ["", /^Line 1 /]);
  const files = Object.fromEntries(cases.map(([xml], number) => [`bad${number}.xml`, xml]));
  const results = JSON.parse(fail(project(files), ["build", ...Object.keys(files), "--json"]));
  for (const [number, [, message]] of cases.entries()) {
    assert.equal(results[number].error.code, "bad-config");
    assert.match(results[number].error.message, message);
    assert.ok(results[number].error.message.includes(` of bad${number}.xml: `));
  }
});

test("indexes are built side by side, and a signal stops them all with nothing left behind", async () => {
  const folder = project({
    "waits.mjs":
      'export default async function* () { yield "C#/App.sln"; console.error("up"); await new Promise(() => setInterval(() => {}, 99)); }',
    "a.xml": definition("out/a", '<Source Type="waits.mjs"/>'),
    "b.xml": definition("out/b", '<Source Type="waits.mjs"/>'),
  });
  const child = spawn(process.execPath, [cliPath, "build", "a.xml", "b.xml", "--jobs=2"], { cwd: folder });
  let said = "";
  while (said !== "up\nup\n") said += (await once(child.stderr, "data"))[0];
  child.kill("SIGTERM");
  assert.deepEqual(await once(child, "close"), [null, "SIGTERM"]);
  assert.deepEqual(readdirSync(join(folder, "out")), []);
});

test("a terminal gets a bar for each index", needs("script", "bsdutils"), () => {
  const sources = '<Directory Path="C#" Include="*.cs"/>';
  const folder = project({ "a.xml": definition("a", sources), "b.xml": definition("b", sources) });
  const env = { ...process.env, NODE: process.execPath, CLI: cliPath };
  const { stdout } = run("script", ["-qec", '"$NODE" "$CLI" build . --jobs 2', "/dev/null"], { cwd: folder, env });
  assert.match(stdout, /\[#{10}-{10}\] a\.xml: 50% of 2/);
  assert.match(stdout, /\[#{10}-{10}\] b\.xml: 50% of 2/);
  assert.ok(existsSync(join(folder, "a")) && existsSync(join(folder, "b")));
});

test("wildcards match as the regular expressions that they stand for", () => {
  const text = (characters) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 7 });
  const agrees = (pattern, name) => {
    const expression = new RegExp(`^${pattern.replaceAll("*", ".*").replaceAll("?", ".")}$`, "iu");
    return wildcardTest([pattern])(`/ab/${name}`) === expression.test(name);
  };
  fc.assert(fc.property(text("aB*?"), text("Ab😀"), agrees), { seed: 8, numRuns: 2000 });
});
