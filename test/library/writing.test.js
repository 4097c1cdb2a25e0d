import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { test } from "node:test";
import { buildIndex, readProgStream, updateIndex } from "../../dist/src/index.js";
import { built, found, open } from "../search/support.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";

const fruit = (path, body = "fruit", day = 1) => ({ path, body: `all ${body}`, modified: new Date(2024, 0, day) });
const pathsIn = async (location, query = "all") => found(await open(location), query);
const countsOf = ({ added, updated, unchanged, removed }) => [added, updated, unchanged, removed];

test("buildIndex takes async iterables, bytes and prog streams", async () => {
  const location = join(scratch(), "index");
  async function* documents() {
    yield { path: "latin", body: Buffer.from("all café", "latin1"), charset: "iso-8859-1" };
    yield { path: "text", body: "all <café>", type: "text" };
  }
  assert.equal((await buildIndex(location, documents())).documents, 2);
  assert.deepEqual(await pathsIn(location, "café"), ["latin", "text"]);
  await buildIndex(location, readProgStream(Readable.from([progStream([fruit("streamed")])])));
  assert.deepEqual(await pathsIn(location), ["streamed"]);
});

test("configuration files come first, and directives after them", async () => {
  const config = join(scratch({ "swish.conf": "IndexName File\nIndexAdmin File" }), "swish.conf");
  const [{ name, admin }] = (await open(await built([fruit("a")], "IndexName Lines", { config }))).headers;
  assert.deepEqual([name, admin], ["Lines", "File"]);
});

test("a build that fails or is aborted leaves the old index, and nothing else", async () => {
  const location = await built([fruit("old")]);
  const controller = new AbortController();
  async function* andThen(step) {
    yield fruit("new");
    await step();
  }
  const stall = () => new Promise(() => controller.abort());
  const broken = Readable.from([progStream([fruit("new")]).subarray(0, -1)]);
  for (const [documents, options, error] of [
    [andThen(() => Promise.reject(new Error("the database is down"))), {}, /the database is down/],
    [andThen(stall), { signal: controller.signal }, { code: "aborted" }],
    [readProgStream(broken), {}, { code: "bad-stream" }],
    [[fruit("new"), { path: "bad", body: 7 }], {}, { code: "bad-document", message: /'bad'/ }],
    [[], {}, { code: "no-documents" }],
    [[fruit("new")], { directives: "MetaName author" }, { code: "bad-config" }],
    [[fruit("new")], { mode: "append" }, { code: "usage" }],
    [fruit("new"), {}, { code: "usage" }],
  ]) {
    await assert.rejects(buildIndex(location, documents, options), error);
    assert.deepEqual(await pathsIn(location), ["old"]);
    assert.equal(readdirSync(dirname(location)).length, 1);
  }
});

test("the modes update and sync, and newerThan", async () => {
  const location = await built([fruit("a"), fruit("b"), fruit("c")]);
  const build = async (documents, options) => countsOf(await buildIndex(location, documents, options));
  assert.deepEqual(await build([fruit("a"), fruit("b", "ripe", 2), fruit("d")], { mode: "update" }), [1, 1, 1, 0]);
  await assert.rejects(build([fruit("a")], { mode: "sync" }), { code: "too-many-removals" });
  assert.deepEqual(await build([fruit("a")], { mode: "sync", force: true }), [0, 0, 1, 3]);
  await build([fruit("early"), fruit("late", "ripe", 9)], { newerThan: new Date(2024, 0, 5) });
  assert.deepEqual(await pathsIn(location), ["late"]);
});

test("an update shows only at commit, with the index's own rules and its calls in order", async () => {
  const documents = [fruit("a"), fruit("b"), fruit("c", "rotten"), fruit("d")];
  const location = await built(documents, "FuzzyIndexingMode Stemming_en2");
  const update = await updateIndex(location);
  await update.update(fruit("a"));
  await update.update(fruit("b", "pears", 2));
  await update.add(fruit("e", "pears"));
  await update.add(fruit("f"));
  await update.remove("f");
  await update.remove("d");
  await update.add(fruit("d", "pears"));
  assert.equal(await update.removeMatching("rotten"), 1);
  await assert.rejects(updateIndex(location), { code: "index-locked" });
  assert.deepEqual(await pathsIn(location), ["a", "b", "c", "d"]);
  assert.equal((await update.commit()).documents, 4);
  assert.deepEqual(await pathsIn(location), ["a", "b", "d", "e"]);
  assert.deepEqual(await pathsIn(location, "pear"), ["b", "d", "e"]);
  await assert.rejects(update.add(fruit("late")), { code: "closed" });
});

test("clear keeps the configuration, and what is added after it", async () => {
  const location = await built([fruit("a"), fruit("b")], "IndexName Orchard");
  const update = await updateIndex(location);
  await update.add(fruit("c"));
  await update.clear();
  await update.update(fruit("a"));
  await update.commit();
  const index = await open(location);
  assert.deepEqual([await found(index, "all"), index.headers[0].name], [["a"], "Orchard"]);
});

test("abort, a signal and a failed call each take back the update and free the lock", async () => {
  const location = await built([fruit("a")]);
  for (const [end, code] of [
    [(update) => update.abort(), "closed"],
    [(_, controller) => controller.abort(), "aborted"],
    [(update) => assert.rejects(update.removeMatching("(all"), { code: "bad-query" }), "closed"],
  ]) {
    const controller = new AbortController();
    const update = await updateIndex(location, { signal: controller.signal });
    await update.remove("a");
    await end(update, controller);
    await assert.rejects(update.commit(), { code });
    await update.abort();
    assert.deepEqual(await pathsIn(location), ["a"]);
  }
});

test("an update creates a missing index, and refuses other word rules", async () => {
  const location = join(scratch(), "index");
  const update = await updateIndex(location);
  await update.add(fruit("a"));
  await update.commit();
  assert.deepEqual(await pathsIn(location), ["a"]);
  await assert.rejects(updateIndex(location, { directives: "MinWordLimit 3" }), { code: "rules-differ" });
});
