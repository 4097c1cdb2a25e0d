// Real processes: kills, a full disk, locks, readers beside a writer, and permissions.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  chownSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { hostname } from "node:os";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { checkIndex, compactIndex } from "../../dist/src/index.js";
import { openWriter } from "../../dist/src/locations/open-writer.js";
import { cliPath, run } from "../support/programs.js";
import { progStream } from "../support/streams.js";
import { assertHolds, contentsOf, documentOf, pagesOf, SCHEMA, withSnapshot, write } from "./model.js";
import { dated, Site, STDIN } from "./site.js";

const OLD = pagesOf(300, 1).map(({ path, text }) => dated(path, `old ${text}`, 1));
const NEW = OLD.slice(0, 3).map(({ path }) => dated(path, "new", 2));
const ONE = [documentOf("a", "one")];

async function counts(site) {
  await checkIndex(site.path("index.swish-e"));
  return `${(await site.search("old")).total} old, ${(await site.search("new")).total} new`;
}

for (const [flags, after] of [
  [["-u"], "297 old, 3 new"],
  [[], "0 old, 3 new"],
]) {
  test(`kill -9 at each write, sync and rename of ${flags[0] ?? "a rebuild"} leaves the old index or the new, and no work by hand`, async () => {
    const site = new Site();
    site.succeed("-v0", OLD);
    const old = readFileSync(site.path("index.swish-e"));
    const seen = new Set();
    // Each run meets the lock and the leavings of the one before.
    for (let call = 1, status = null; status === null; call++) {
      const args = ["--import", import.meta.resolve("./faults.js"), cliPath, ...STDIN, "-v0", "--jobs=1", ...flags];
      const options = { cwd: site.cwd, input: progStream(NEW), env: { ...process.env, KILL_AT_CALL: call } };
      ({ status } = run(process.execPath, args, options));
      assert.ok(status === null || status === 0);
      const state = await counts(site);
      if (status === null) seen.add(state);
      if (state === after) site.save("index.swish-e", old);
      else assert.equal(status, null);
    }
    assert.deepEqual([...seen], ["300 old, 0 new", after]);
    assert.deepEqual(readdirSync(site.cwd), ["index.swish-e"]);
  });
}

test("when the system refuses more bytes, the index and its time stay as they were", () => {
  const site = new Site();
  site.succeed("-v0", OLD.slice(0, 100));
  site.succeed("-f night", OLD.slice(100));
  const index = site.path("index.swish-e");
  utimesSync(index, 1e9, 1e9);
  const before = readFileSync(index);
  const blocks = Math.ceil(before.length / 512) + 1;
  const limited = (args, options) =>
    run("sh", ["-c", `ulimit -f ${blocks}; exec "$@"`, "sh", process.execPath, cliPath, ...args], options);
  for (const [command, documents] of [["-u", OLD], ["-v0", OLD], ["-M index.swish-e night merged"]]) {
    const { status, stdout } = site.run(command, documents, limited);
    assert.match(
      stdout,
      /^err: Could not write the index file "[\w.-]+": EFBIG: file too large\. Nothing was changed\n\.\n$/m,
    );
    assert.deepEqual([status, readFileSync(index), statSync(index).mtimeMs], [1, before, 1e12]);
    assert.deepEqual(readdirSync(site.cwd).sort(), ["index.swish-e", "night"]);
  }
});

test("a second writer is told who holds the lock, readers go on, and the lock dies with its holder", async (t) => {
  const site = new Site();
  site.succeed("-v0", OLD);
  symlinkSync("index.swish-e", site.path("link"));
  const holder = spawn(process.execPath, [cliPath, ...STDIN, "-u"], { cwd: site.cwd });
  t.after(() => holder.kill("SIGKILL"));
  const exit = once(holder, "exit");
  for await (const chunk of holder.stdout) if (String(chunk).includes('Indexing "stdin"')) break;
  const message = new RegExp(`locked by process ${holder.pid} on ${hostname()}`);
  site.refuse("-u", NEW, message);
  await assert.rejects(compactIndex(site.path("link")), { code: "index-locked", message });
  assert.equal(await counts(site), "300 old, 0 new");
  holder.kill("SIGKILL");
  await exit;
  site.succeed("-u", NEW);
  assert.equal(await counts(site), "297 old, 3 new");
});

test("of writers that start at once, never two get the lock", async () => {
  const index = new Site().path("index");
  const attempts = await Promise.allSettled([1, 2, 3, 4].map(() => openWriter(index, "update")));
  assert.deepEqual(attempts.map(({ reason }) => reason?.code).sort(), [...Array(3).fill("index-locked"), undefined]);
  await attempts.find(({ value }) => value).value.abort();
});

test("a lock from another host counts until it falls silent; one whose process number was reused does not", async () => {
  const site = new Site();
  const claim = ".index.lock/77-1-1-x@elsewhere.claim";
  site.save(claim, "");
  await assert.rejects(openWriter(site.path("index"), "update"), { message: /process 77 on elsewhere.*clears itself/ });
  site.save(claim, "", Date.now() / 1000 - 130);
  const writer = await openWriter(site.path("index"), "update");
  const [own] = readdirSync(site.path(".index.lock")).filter((name) => name.endsWith(".claim"));
  if (process.platform !== "linux") return writer.abort();
  renameSync(site.path(`.index.lock/${own}`), site.path(`.index.lock/${own.replace(/-\d+/, "-1")}`));
  await write(site.path("index"), "update", [ONE]);
  await assert.rejects(writer.commit(SCHEMA), { code: "index-locked", message: /taken away/ });
  assertHolds(site.path("index"), ONE);
});

test("an update does not undo an index that was moved into place meanwhile", async () => {
  const site = new Site();
  await write(site.path("index"), "rebuild", [pagesOf(3, 1)]);
  await write(site.path("fresh"), "rebuild", [ONE]);
  const writer = await openWriter(site.path("index"), "update");
  renameSync(site.path("fresh"), site.path("index"));
  await assert.rejects(writer.commit(SCHEMA), { message: /moved or replaced/ });
  assertHolds(site.path("index"), ONE);
});

for (const slices of [undefined, 4]) {
  test(`a reader beside a busy writer of ${slices ? "slices" : "a file"} sees whole commits only`, async () => {
    const index = new Site().path("index");
    const script = `
      import { documentOf, pagesOf, write } from ${JSON.stringify(import.meta.resolve("./model.js"))};
      for (let round = 0; round < 20; round++) {
        const stamped = [..."abcdefgh"].map((path) => documentOf(path, "x", { size: round }));
        await write(process.argv[1], "update", round ? [stamped] : [stamped, pagesOf(50, 1)], { slices: ${slices} });
        if (round === 0) console.log("begun");
      }`;
    const writer = spawn(process.execPath, ["--input-type=module", "-e", script, index], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    await once(writer.stdout, "data");
    const roundsIn = () =>
      withSnapshot(index, ({ segments }) => [
        ...new Set(
          [..."abcdefgh"].map((path) => {
            const segment = segments.find((candidate) => candidate.findPath(path) !== undefined);
            return segment.property(segment.findPath(path), "swishdocsize");
          }),
        ),
      ]);
    for (; writer.exitCode === null; await setTimeout(1)) assert.equal(roundsIn().length, 1);
    assert.deepEqual([writer.exitCode, roundsIn(), contentsOf(index).size], [0, [19], 58]);
  });
}

test("a rebuilt or compacted index keeps its mode and owner, and a link stays a link", async () => {
  const site = new Site();
  const [index, link] = [site.path("index"), site.path("link")];
  symlinkSync("index", link);
  await write(link, "rebuild", [ONE]);
  chmodSync(index, 0o604);
  if (process.getuid() === 0) chownSync(index, 1234, 5678);
  const rights = () => ["mode", "uid", "gid"].map((fact) => statSync(index)[fact]);
  const before = rights();
  await write(link, "rebuild", [ONE]);
  await compactIndex(link);
  assert.deepEqual([rights(), lstatSync(link).isSymbolicLink()], [before, true]);
});

test("a place where no index can be written gets a message that says what to check", async () => {
  const site = new Site({ "folder/file": "" });
  await assert.rejects(openWriter(site.path("missing/index"), "rebuild"), {
    code: "io",
    message: /Check that its folder exists/,
  });
  await assert.rejects(openWriter(site.path("folder"), "rebuild"), { code: "io", message: /is not a file/ });
  await assert.rejects(compactIndex(site.path("index")), { code: "index-missing" });
  assert.deepEqual(readdirSync(site.cwd), ["folder"]);
});

test("a rebuild replaces what is left of any index, and never a file of text", async () => {
  const site = new Site();
  site.succeed("-f whole", NEW);
  const whole = readFileSync(site.path("whole"));
  const remains = [whole.subarray(0, 5), whole.subarray(9), Buffer.alloc(99), "", "\n", "# SWISH format 1.1\n"];
  for (const content of remains) {
    site.save("index.swish-e", content);
    site.succeed("-v0", NEW);
    assert.equal(await counts(site), "0 old, 3 new");
  }
  for (const text of ["IndexDir docs\n", "<title>Café</title>".repeat(500)]) {
    site.save("mine", text);
    site.refuse("-f mine", NEW, /^err: File "mine" holds text and no index, so it is not replaced\. Name another/);
    assert.equal(readFileSync(site.path("mine"), "utf8"), text);
  }
});
