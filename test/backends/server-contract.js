// What any index in a server must do beyond the contract.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildIndex, openIndex, updateIndex } from "../../dist/src/index.js";
import { eventually, serve } from "../server/serving.js";
import { cliPath, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { build, found, streamOf, using } from "./contract.js";
import { DIRECTIVES, page, SITE } from "./documents.js";

const PASSWORD = "hunter2";
const OLD = SITE.slice(0, 4);
const NEW = [page("new.html", "New", "water")];
const PROG = ["-S", "prog", "-i", "stdin"];

/** Starts the command, and waits until it holds the lock. Its input stays open. */
async function startRun(location) {
  const temporary = scratch();
  const child = spawn(process.execPath, [cliPath, ...PROG, "-f", location], {
    env: { ...process.env, TMPDIR: temporary },
  });
  let stdout = "";
  child.stdout.on("data", (bytes) => (stdout += bytes));
  const ended = once(child, "close").then(([status]) => ({ status, stdout }));
  child.stdin.write(streamOf(NEW));
  await eventually(() => stdout.includes('Indexing "stdin"'));
  return { child, temporary, ended };
}

/** `location(password)` names an index. `server()` gives one that the index needs, with `stop` and `start`. */
export function serverContract(location, server, conditions) {
  const it = (name, work) => test(name, conditions, work);

  it("a server that stops mid-run is an error that loses nothing, and no output has the password", async (t) => {
    const secret = location(PASSWORD);
    const folder = scratch({ "docs/a.txt": "water", "site.conf": `IndexFile ${secret}\nIndexDir docs\n` });
    const outputs = [];
    const command = (status, ...args) => {
      const result = swishStream(args, { cwd: folder });
      assert.equal(result.status, status, result.stdout);
      outputs.push(result.stdout, result.stderr);
      return result.stdout;
    };
    command(0, "-c", "site.conf", "-v", "3");
    assert.match(
      command(0, "-f", secret, "-w", "water", "-H", "9", "-x", "<swishdbfile>\\n"),
      /^# Index File: \w+:\/\/swish@/m,
    );
    command(0, "-f", secret, "-w", "water", "--json");
    command(0, "reindex", "-f", secret);
    const site = await serve([
      "-f",
      secret,
      "--threads",
      "1",
      "--time-limit",
      "60000",
      "--admin-token",
      "0123456789abcdef",
    ]);
    t.after(() => site.stop());
    const visit = async (path) => {
      const { status, body } = await site.request(path, { headers: { Authorization: "Bearer 0123456789abcdef" } });
      outputs.push(body);
      return status;
    };
    for (const path of ["/?q=water", "/api/search?q=water", "/api/indexes", "/admin"])
      assert.equal(await visit(path), 200, path);

    const run = await startRun(secret);
    await server().stop();
    run.child.stdin.end();
    const { status, stdout } = await run.ended;
    assert.equal(status, 1);
    assert.match(stdout, /^err: The .* of the index .* failed: /m);
    assert.deepEqual(readdirSync(run.temporary), []);
    assert.equal(JSON.parse(command(1, "-f", secret, "-w", "water", "--json")).error.code, "server-failed");
    assert.ok((await visit("/?q=water")) >= 500);
    await visit("/admin");

    await server().start();
    assert.deepEqual(await found(secret, "water"), ["docs/a.txt"]);
    assert.equal(await visit("/?q=water"), 200);
    await build(secret, NEW);
    assert.deepEqual(await found(secret, "water"), ["new.html"]);
    assert.doesNotMatch([...outputs, stdout, site.output()].join("\n"), new RegExp(PASSWORD));
  });

  it("a killed run leaves the old index, and no lock", async () => {
    await build(location(), OLD);
    const { child, ended } = await startRun(location());
    await assert.rejects(updateIndex(location()), {
      code: "index-locked",
      message: new RegExp(`process ${child.pid} on `),
    });
    child.kill("SIGKILL");
    await ended;
    await eventually(() =>
      build(location(), NEW, { mode: "update" }).catch(({ code }) => assert.equal(code, "index-locked")),
    );
    assert.equal((await found(location(), "water")).length, OLD.length + 1);
  });

  it("a search sees one commit, whatever is written meanwhile", async () => {
    const edition = (name) => Array.from({ length: 20 }, (_, number) => page(`${number}.html`, name, `water ${name}`));
    await build(location(), edition("first"));
    await using(location(), async (index) => {
      let writing = true;
      const reading = (async () => {
        while (writing) {
          const { hits } = await index.search("water", { limit: 100 });
          assert.deepEqual([hits.length, new Set(hits.map(({ title }) => title)).size], [20, 1]);
        }
      })();
      const writes = (async () => {
        for (const [turn, mode] of ["update", "rebuild", "update", "rebuild"].entries()) {
          await build(location(), edition("x".repeat(turn + 1)), { mode });
        }
      })();
      await Promise.all([reading, writes.finally(() => (writing = false))]);
      assert.equal((await index.search("xxxx")).total, 20);
      await buildIndex(location(), NEW, { directives: "MinWordLimit 3" });
      await assert.rejects(index.search("water"), { code: "index-changed" });
    });
  });

  it("refuses by name what only a file can do, and loses nothing", async () => {
    await build(location(), OLD);
    const refusals = [
      [
        { mode: "update", directives: `${DIRECTIVES}PropertyNamesSortKeyLength 3 author` },
        NEW,
        /cannot change how the property "author" sorts/,
      ],
      [{ slices: 2 }, NEW, /cannot have slices/],
      [
        { directives: "BumpPositionCounterCharacters |" },
        [{ path: "huge.txt", body: "a|".repeat(4_200_000) }],
        /'huge.txt' is too long/,
      ],
    ];
    for (const [options, documents, message] of refusals)
      await assert.rejects(build(location(), documents, options), { message });
    const merged = swishStream(["-M", location(PASSWORD), join(scratch(), "out.index")]).stdout;
    assert.match(merged, /is in a server\. Only an index file can be merged/);
    assert.doesNotMatch(merged, new RegExp(PASSWORD));
    assert.equal((await found(location(), "water")).length, OLD.length);
  });

  it("an index that is left open does not keep a program from ending", async () => {
    const library = new URL("../../dist/src/index.js", import.meta.url);
    const script = `const { openIndex } = await import("${library}"); await (await openIndex(process.argv[1])).search("tea")`;
    const child = spawn(process.execPath, ["--input-type=module", "-e", script, location()], { timeout: 60_000 });
    assert.deepEqual(await once(child, "exit"), [0, null]);
    const index = await openIndex(location());
    await index.close();
    await assert.rejects(index.search("tea"), { code: "closed" });
  });
}

/** For a server that computes the file's BM25, with its boosts and constants. */
export function rankingContract(location, conditions) {
  test("ranks as the file does, where words do not stand close", conditions, async () => {
    const file = join(scratch(), "site.index");
    for (const each of [file, location()]) await build(each, SITE, { directives: `${DIRECTIVES}RankQuestions yes` });
    const searches = [
      ["tea"],
      ["leaves or teapot"],
      ['"green tea"'],
      ["w*"],
      ["leaves"],
      ["the sand", { syntax: "simple" }],
      ["tea tea", { syntax: "simple" }],
      ["author=ann or coffee"],
      ["water not milk"],
      ["tea", { context: ["title"] }],
      ["water", { rankScheme: "frequency" }],
    ];
    const ranksIn = (each) =>
      using(each, (index) =>
        Promise.all(
          searches.map(async ([query, options]) =>
            (await index.search(query, { ...options, rawRanks: true })).hits.map(({ path, rank }) => [path, rank]),
          ),
        ),
      );
    assert.deepEqual(await ranksIn(location()), await ranksIn(file));
  });
}
