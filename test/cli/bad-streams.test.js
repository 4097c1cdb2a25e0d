// What a broken producer costs: the run, and nothing else.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { cliPath, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import { build, MARKET, shell } from "./support.js";

const STDIN = ["-S", "prog", "-i", "stdin"];
/** Enough to start the workers, and under `--memory 1` to have segments written before the fault comes. */
const GOOD = progStream(
  Array.from({ length: 60 }, (_, number) => ({
    path: `good/${number}.txt`,
    body: Array.from({ length: 200 }, (_, word) => `w${number}x${word}`).join(" ".repeat(600)),
  })),
);

const FAULTS = {
  "no length": ["Path-Name: bad\n\nbody", 0, /'bad' has no Content-Length/],
  "a length that is no number": ["Path-Name: bad\nContent-Length: ten\n\n", 0, /'bad'.*not a number/],
  "a short body": ["Path-Name: bad\nContent-Length: 9\n\nbody", 38, /'bad' is short/],
  "a length in characters": [
    "Path-Name: bad\nContent-Length: 4\n\néééé\nPath-Name: next\n",
    38,
    /'bad' does not end.*counted in characters/,
  ],
  "an endless header": [`Path-Name: bad\nX: ${"x".repeat(70_000)}`, 0, /'bad' are over the limit of 65536/],
};

function oldIndex() {
  const cwd = scratch();
  build(swishStream, cwd, "index.swish-e", MARKET);
  const state = () => [readdirSync(cwd), readFileSync(join(cwd, "index.swish-e"))];
  return { options: { cwd, env: { ...process.env, TMPDIR: cwd } }, state, before: state() };
}

for (const jobs of ["1", "2"]) {
  const flags = [...STDIN, "--jobs", jobs, "--memory", "1"];

  describe(`with --jobs ${jobs}`, () => {
    const { options, state, before } = oldIndex();

    for (const [number, [name, [fault, offset, message]]] of Object.entries(FAULTS).entries()) {
      const mode = number % 2 === 0 ? [] : ["-u"];
      test(`${name} fails ${mode.length > 0 ? "an update" : "a rebuild"}, and leaves the old index alone`, () => {
        const input = Buffer.concat([GOOD, Buffer.from(fault)]);
        const { status, stdout, stderr } = swishStream([...flags, ...mode, "-v0"], { ...options, input });
        assert.match(stdout, new RegExp(`^err: stdin, byte ${GOOD.length + offset}: .*\\n\\.\\n$`));
        assert.match(stdout, message);
        assert.deepEqual([status, stderr, ...state()], [1, "", ...before]);
      });
    }

    test("Ctrl-C in mid-stream leaves the old index alone", { timeout: 120_000 }, async () => {
      const indexer = spawn(process.execPath, [cliPath, ...flags], {
        ...options,
        stdio: ["pipe", "ignore", "inherit"],
      });
      await new Promise((resolve) => indexer.stdin.write(GOOD, resolve));
      indexer.kill("SIGINT");
      assert.deepEqual(await once(indexer, "exit"), [null, "SIGINT"]);
      assert.deepEqual(state(), before);
    });

    test("a document over the limit is skipped, and a reader that leaves early is no error", () => {
      const cwd = scratch({
        stream: Buffer.concat([progStream([{ path: "huge", body: "a ".repeat(1_000_000) }]), GOOD]),
      });
      const command = `swish ${flags.join(" ")} --max-document-size 1 -v2 -E log <stream | head -n 1`;
      const { stdout, stderr } = shell(`set -o pipefail; ${command}; echo $?`, { cwd });
      assert.deepEqual([stdout, stderr], ['Indexing Data Source: "External-Program"\n0\n', ""]);
      assert.match(readFileSync(join(cwd, "log"), "utf8"), /^Warning: .*'huge'.*MaxDocumentSize/m);
      assert.equal(JSON.parse(swishStream(["-w", "not a", "--json", "-m1"], { cwd }).stdout).total, 60);
    });
  });
}

test("an empty stream is an error", () => {
  const { options, state, before } = oldIndex();
  const { status, stdout } = swishStream(STDIN, { ...options, input: "\n" });
  assert.match(stdout, /^err: .*the stream is empty \(byte 0\)/m);
  assert.deepEqual([status, ...state()], [1, ...before]);
});
