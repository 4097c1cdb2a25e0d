import assert from "node:assert/strict";
import { appendFileSync, chmodSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { buildIndex } from "../../dist/src/index.js";
import { hits } from "../support/producers.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { filter, stageFor, streamed } from "./stage.js";

/** A filter for .x files that counts its runs. `runs()` gives the number since the last call. */
function counted(script, options = "%p", files = {}) {
  const folder = scratch({ ...files, runs: "" });
  const [program, log, cache] = ["filter", "runs", "cache"].map((name) => join(folder, name));
  writeFileSync(program, `#!/bin/sh\nprintf . >> ${log}\n${script}\n`);
  chmodSync(program, 0o755);
  const rule = `FileFilter .x ${program} "${options}"\n`;
  function runs() {
    const count = readFileSync(log).length;
    writeFileSync(log, "");
    return count;
  }
  return { folder, program, cache, rule, runs, configuration: `${rule}FilterCache ${cache}\n` };
}

function onDisk(file) {
  return streamed(file, readFileSync(file), { file });
}

test("a rebuild or a renamed file costs no conversion, and a changed file does", () => {
  const { folder, rule, runs } = counted('tr a-z n-za-m < "$1"', "%p", { "docs/a.x": "gvqr", "docs/b.x": "jnir" });
  writeFileSync(join(folder, "conf"), rule);
  function rebuild() {
    const args = ["-c", "conf", "-i", "docs", "-f", "index", "--filter-cache", "cache"];
    assert.equal(swishStream(args, { cwd: folder }).status, 0);
    return runs();
  }
  assert.equal(rebuild(), 2);
  renameSync(join(folder, "docs/a.x"), join(folder, "docs/c.x"));
  assert.equal(rebuild(), 0);
  assert.deepEqual(hits(folder, "tide"), ["docs/c.x"]);
  writeFileSync(join(folder, "docs/b.x"), "fnvy");
  assert.equal(rebuild(), 1);
  assert.deepEqual(hits(folder, "sail"), ["docs/b.x"]);
});

test("the library takes the folder as an option, and warns once of one that it cannot use", async () => {
  const { folder, rule, cache, runs } = counted('cat "$1"');
  const documents = ["a", "b"].map((name) => ({ path: `${name}.x`, body: `text ${name}` }));
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const build = (filterCache) =>
    buildIndex(join(folder, "index"), documents, { directives: rule, filterCache, onWarning });
  await build(cache);
  await build(cache);
  assert.deepEqual([runs(), warnings], [2, []]);
  await build(join(folder, "runs", "cache"));
  assert.equal(runs(), 2);
  assert.match(warnings.join("\n"), /^The filter cache \S+ cannot be used \(.*\), so every document is converted\.$/);
  await assert.rejects(build(true), { code: "usage", message: /'filterCache'/ });
});

test("a change of the program, its script, its arguments or the limits converts again", async () => {
  const script = join(scratch({ script: "one" }), "script");
  const { configuration, program, runs } = counted('cat "$1"', `%p ${script}`);
  const runsFor = (text) => filter(text, streamed("a.x", "body")).then(runs);
  assert.deepEqual([await runsFor(configuration), await runsFor(configuration)], [1, 0]);
  for (const file of [program, script]) {
    appendFileSync(file, "# changed\n");
    assert.equal(await runsFor(configuration), 1);
  }
  assert.equal(await runsFor(configuration.replace("%p", "%p -v")), 1);
  assert.equal((await filter(`${configuration}TruncateDocSize 2`, streamed("a.x", "body"))).text, "bo");
});

test("output that depends on a name is not given to a copy under another name", async () => {
  for (const [script, options] of [
    ['echo "$1" | tr a-z A-Z', "%F"],
    ['echo "from $1"', "%p"],
    ['echo "<title>$(basename "$1" .x)</title>"', "%p"],
  ]) {
    const { folder, configuration, runs } = counted(script, options, { "one.x": "same", "two.x": "same" });
    for (const name of ["one", "two", "one", "two"]) {
      assert.match((await filter(configuration, onDisk(join(folder, `${name}.x`)))).text, new RegExp(name, "i"));
    }
    assert.equal(runs(), 2);
  }
});

test("failures, empty output and the output for a file that changed meanwhile are not kept", async () => {
  for (const script of ["echo half; exit 1", "echo trouble >&2", "true", 'echo new > "$1"; cat "$1"']) {
    const { folder, configuration, cache } = counted(script, "%p", { "a.x": "old" });
    await filter(configuration, onDisk(join(folder, "a.x")));
    assert.deepEqual(readdirSync(cache), [], script);
  }
});

test("an entry that is cut short or damaged is made again", async () => {
  const { configuration, cache, runs } = counted('cat "$1"');
  await filter(configuration, streamed("a.x", "body"));
  const entry = join(cache, readdirSync(cache)[0]);
  const whole = readFileSync(entry);
  assert.equal(statSync(entry).mode & 0o077, 0);
  for (const damaged of [whole.subarray(0, 0), whole.subarray(0, -1), Buffer.alloc(whole.length)]) {
    writeFileSync(entry, damaged);
    assert.equal((await filter(configuration, streamed("a.x", "body"))).text, "body");
    assert.deepEqual(readFileSync(entry), whole);
  }
  assert.equal(runs(), 4);
});

test("the cache keeps to its size, evicts what was used longest ago, and leaves other files alone", async () => {
  const { configuration, cache, runs } = counted('cat "$1"', "%p", { "cache/notes.txt": "mine" });
  async function night(bodies, size = "12K") {
    const stage = stageFor(`${configuration}FilterCacheSize ${size}`);
    for (const body of bodies) await stage.start(streamed("a.x", body));
    await stage.close();
    return [runs(), readdirSync(cache).length - 1];
  }
  assert.deepEqual(await night("abcde"), [5, 3]);
  assert.deepEqual(await night("abcde"), [2, 3]);
  assert.deepEqual(await night("af"), [1, 3]);
  assert.deepEqual(await night("af"), [0, 3]);
  assert.equal((await night("f", "4K"))[1], 1);
  assert.equal(readFileSync(join(cache, "notes.txt"), "utf8"), "mine");
});

test("after a filter that printed only to stderr, the old text stays and the next sync tries again", () => {
  const script = 'if [ -e broken ]; then echo no licence >&2; else cat "$1"; fi';
  const { folder, configuration } = counted(script, "%p", { "docs/a.x": "old" });
  writeFileSync(join(folder, "conf"), configuration);
  const sync = () => swishStream(["-c", "conf", "-i", "docs", "-f", "index", "--sync"], { cwd: folder });
  sync();
  writeFileSync(join(folder, "docs/a.x"), "fresh");
  writeFileSync(join(folder, "broken"), "");
  const { stdout, stderr } = sync();
  assert.match(stdout + stderr, /docs\/a\.x: \S+ printed no text and said: no licence/);
  assert.deepEqual(hits(folder, "old"), ["docs/a.x"]);
  renameSync(join(folder, "broken"), join(folder, "mended"));
  sync();
  assert.deepEqual(hits(folder, "fresh"), ["docs/a.x"]);
});
