import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildIndex, openIndex } from "../../dist/src/index.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";

/** About 6 MB, which starts the workers. Every tenth path comes twice, far apart. */
function* documents() {
  for (let number = 0; number < 3000; number++) {
    const words = Array.from({ length: 40 }, (_, place) => `w${(number * place * 7919) % 1009}`).join(" ");
    const path = `p${number % 2700}`;
    const body = `<meta name="f${number % 7}" content="v${number}"><title>t${number % 5}</title>${words}`;
    yield { path, body: `${body}<!--${" ".repeat(1800)}-->` };
  }
}

async function answers(location) {
  const index = await openIndex(location);
  const results = [];
  for (const query of ["w0", "t3", "w12 or w700", '"w0 w856"', "w1*", "f3=v*", "f0=v0", "f5=v2700"]) {
    const { total, hits } = await index.search(query, { limit: 50 });
    results.push([query, total, hits.map(({ path, rank }) => `${path}:${rank}`)]);
  }
  await index.close();
  return results;
}

test("results, ties included, depend on neither the threads nor the memory", async () => {
  const folder = scratch();
  const outcomes = [];
  for (const options of [{ jobs: 1 }, { jobs: 1, memoryMegabytes: 1 }, { jobs: 2 }, { jobs: 3, memoryMegabytes: 1 }]) {
    const location = join(folder, "index");
    const { added, words } = await buildIndex(location, documents(), {
      ...options,
      directives: "UndefinedMetaTags auto",
    });
    outcomes.push({ added, words, answers: await answers(location) });
  }
  assert.equal(outcomes[0].added, 2700);
  assert.deepEqual(
    outcomes[0].answers.slice(-2).map(([, total]) => total),
    [0, 1],
  );
  for (const outcome of outcomes) assert.deepEqual(outcome, outcomes[0]);
});

test("a join that two threads share gives the terms that one thread gives", async () => {
  // Megabytes of terms, so several stripes. A replaced document leaves its own words without any.
  const many = Array.from({ length: 5000 }, (_, number) => {
    const words = Array.from({ length: 250 }, (_, place) => `w${(number * 31 + place * place * 7919) % 40_009}`);
    return { path: `p${number % 4500}`, body: `<h1>own${number} w7</h1>${words.join(" ")}` };
  });
  const outcomes = [];
  for (const jobs of [1, 2]) {
    const location = join(scratch(), "index");
    assert.ok((await buildIndex(location, many, { jobs, memoryMegabytes: 8 })).indexBytes > 3e6);
    const index = await openIndex(location);
    const words = await index.words("", { limit: 100_000 });
    const phrases = await Promise.all(
      many.slice(500, 600).map(({ body }) => index.search(`"${body.split(" ").slice(9, 12).join(" ")}"`)),
    );
    outcomes.push([words, phrases.map(({ hits }) => hits.map(({ path, rank }) => `${path}:${rank}`))]);
    await index.close();
  }
  assert.ok(outcomes[0][0].length > 40_000 && outcomes[0][1].every((hits) => hits.length > 0));
  assert.deepEqual(outcomes[1], outcomes[0]);
});

test("a worker's error stops the run, and leaves the old index", () => {
  const cwd = scratch({ conf: "MetaNames f0 f1 f2 f3 f4 f5 f6\nUndefinedMetaTags error\n" });
  const index = (input) => swishStream(["-S", "prog", "-i", "-", "-c", "conf", "--jobs", "2"], { cwd, input });
  index(progStream([{ path: "old", body: "old" }]));
  const before = readFileSync(join(cwd, "index.swish-e"));
  const { status, stdout, stderr } = index(
    progStream([...documents(), { path: "bad", body: "<meta name=x content=y>" }]),
  );
  assert.match(stdout, /^err: Found meta name 'x' in file 'bad'/m);
  assert.deepEqual([status, stderr, readdirSync(cwd).sort()], [1, "", ["conf", "index.swish-e"]]);
  assert.deepEqual(readFileSync(join(cwd, "index.swish-e")), before);
});

test("a worker's warnings and exclusions reach the summary", async () => {
  const warnings = [];
  const odd = [
    { path: "binary", body: Buffer.alloc(100, 1) },
    { path: "barred", body: "<meta name=robots content=noindex>" },
    { path: "broken", body: "<!-- open" },
    { path: "large", body: "word ".repeat(500_000) },
  ];
  const options = { jobs: 2, directives: "obeyRobotsNoIndex yes", onWarning: (message) => warnings.push(message) };
  const { added, skipped } = await buildIndex(join(scratch(), "index"), [...documents(), ...odd], options);
  assert.deepEqual([added, skipped.binary, skipped.barred], [2702, 1, 1]);
  assert.match(warnings.join("\n"), /^In 'broken', .* is never closed[^\n]*$/);
});

test("an abort while the workers are busy leaves nothing behind", async () => {
  const folder = scratch();
  const controller = new AbortController();
  function* interrupted() {
    yield* documents();
    controller.abort();
  }
  const building = buildIndex(join(folder, "index"), interrupted(), { jobs: 2, signal: controller.signal });
  await assert.rejects(building, { code: "aborted" });
  assert.deepEqual(readdirSync(folder), []);
});

test("too many automatic fields are refused", async () => {
  const body = Array.from({ length: 1001 }, (_, number) => `<f${number}/>`).join("");
  const options = { directives: "UndefinedMetaTags auto" };
  await assert.rejects(buildIndex(join(scratch(), "index"), [{ path: "a.xml", body }], options), /over 1000 different/);
});
