import assert from "node:assert/strict";
import { readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { checkIndex, compactIndex, indexInfo, mergeIndexes } from "../../dist/src/index.js";
import { openWriter } from "../../dist/src/locations/open-writer.js";
import { openSnapshot } from "../../dist/src/storage/open-snapshot.js";
import { fuzzing } from "../support/fuzz.js";
import { scratch } from "../support/scratch.js";
import {
  anyDocument,
  assertHolds,
  contentsOfSnapshot,
  expected,
  pageOf,
  pagesOf,
  randomFrom,
  SCHEMA,
  segmentOf,
  withSnapshot,
  write,
} from "./model.js";

const anyPath = fc.nat(24).map((number) => `part${number % 3}/${number}`);
const anyBatch = fc.uniqueArray(anyDocument(anyPath), { selector: ({ path }) => path, minLength: 1, maxLength: 6 });
const anyChange = fc.oneof(
  { weight: 8, arbitrary: fc.record({ add: anyBatch }) },
  { weight: 6, arbitrary: fc.record({ remove: anyPath }) },
  { weight: 1, arbitrary: fc.constant({ clear: true }) },
);
const anyRun = { changes: fc.array(anyChange, { maxLength: 5 }), backwards: fc.boolean() };
const anyStep = fc.oneof(
  { weight: 8, arbitrary: fc.record({ kind: fc.constant("update"), ...anyRun }) },
  fc.record({ kind: fc.constant("rebuild"), ...anyRun }),
  fc.record({ kind: fc.constant("abort"), ...anyRun }),
  { weight: 2, arbitrary: fc.record({ kind: fc.constant("merge"), batch: anyBatch, first: fc.boolean() }) },
  fc.constant({ kind: "compact" }),
  fc.constant({ kind: "reopen" }),
);

/** An index, and a Map that does the same. */
class Pair {
  folder = scratch();
  index = join(this.folder, "index");
  model = new Map();

  constructor(slices) {
    this.options = { slices };
  }

  /** Workers finish in any order, so the changes may arrive backwards. Their sequences decide. */
  async run(mode, { changes, backwards }) {
    const writer = await openWriter(this.index, mode, this.options);
    const model = new Map(mode === "update" ? this.model : []);
    assert.deepEqual([...writer.paths()].sort(), [...model.keys()].sort());
    for (const { path, size, modified, fingerprint } of model.values()) {
      assert.deepEqual(writer.find(path), { size, modified, fingerprint });
    }
    assert.equal(writer.find("absent"), undefined);
    const calls = changes.map(({ add, remove }, place) => {
      if (add) for (const document of add) model.set(document.path, document);
      else if (remove) model.delete(remove);
      else model.clear();
      const sequence = 10 * place;
      if (add) return () => writer.addSegment(segmentOf(add, sequence));
      return () => (remove ? writer.remove(remove, sequence) : writer.clear(sequence));
    });
    for (const call of backwards ? calls.reverse() : calls) await call();
    return { writer, model };
  }

  async update(step, mode = "update") {
    const { writer, model } = await this.run(mode, step);
    assert.equal((await writer.commit(SCHEMA)).documents, model.size);
    this.model = model;
  }

  rebuild(step) {
    return this.update(step, "rebuild");
  }

  async abort(step) {
    await (await this.run("update", step)).writer.abort();
  }

  async merge({ batch, first }) {
    const [other, output] = ["other", "output"].map((name) => join(this.folder, name));
    await write(other, "rebuild", [batch]);
    const inputs = first ? [other, this.index] : [this.index, other];
    const offered = first ? [...batch, ...this.model.values()] : [...this.model.values(), ...batch];
    this.model = new Map();
    for (const document of offered) {
      const rival = this.model.get(document.path);
      if (!rival || (document.modified ?? -Infinity) > (rival.modified ?? -Infinity))
        this.model.set(document.path, document);
    }
    const { documents, replaced } = await mergeIndexes(inputs, output, this.options);
    assert.deepEqual([documents, replaced], [this.model.size, offered.length - this.model.size]);
    for (const input of inputs) rmSync(input, { recursive: true });
    renameSync(output, this.index);
  }

  async compact() {
    await compactIndex(this.index);
    const { removedDocuments, unusedBytes, segments, slices = ["file"] } = await indexInfo(this.index);
    assert.deepEqual([removedDocuments, unusedBytes], [0, 0]);
    assert.ok(segments <= slices.length);
  }

  /** The reader before must still see what it opened, whatever has happened since. */
  reopen() {
    if (this.reader) assert.deepEqual(contentsOfSnapshot(this.reader.snapshot), this.reader.contents);
    this.reader?.snapshot.close();
    this.reader = { snapshot: openSnapshot(this.index), contents: expected(this.model.values()) };
  }
}

const LAYOUTS = [
  ["a file", undefined, 20],
  ["slices by hash", 3, 4],
  ["slices by a function", (path) => path.split("/")[0], 4],
];
for (const [layout, slices, numRuns] of LAYOUTS) {
  test(`${layout}: any history of updates, merges, compactions and reopenings equals a Map`, async () => {
    const agrees = async (ballast, steps) => {
      const pair = new Pair(slices);
      // With no such ballast, nearly every change would rewrite the whole file.
      await pair.update({ changes: ballast ? [{ add: pagesOf(ballast, 1, 20) }] : [] });
      for (const step of [{ kind: "reopen" }, ...steps, { kind: "reopen" }]) {
        await pair[step.kind](step);
        assertHolds(pair.index, pair.model.values());
        assert.deepEqual(readdirSync(pair.folder), ["index"]);
      }
      pair.reader.snapshot.close();
      await checkIndex(pair.index);
    };
    const anySteps = fc.array(anyStep, { minLength: 4, maxLength: 12 });
    await fc.assert(fc.asyncProperty(fc.constantFrom(0, 60), anySteps, agrees), fuzzing(numRuns));
  });
}

for (const way of ["updates", "merges"]) {
  test(`a year of nightly ${way} stays within 1.5 times the size of a fresh build, in few segments`, async () => {
    const folder = scratch();
    const [index, night, merged] = ["index", "night", "merged"].map((name) => join(folder, name));
    const random = randomFrom(6);
    const pages = pagesOf(200, 6, 100);
    const { bytes: freshBytes } = await write(index, "rebuild", [pages]);
    for (let day = 1; day <= 365; day++) {
      const numbers = new Set(Array.from({ length: 2 }, () => Math.floor(random() * pages.length)));
      const changed = Array.from(numbers, (number) => {
        pages[number] = { ...pageOf(pages[number].path, random, 100), modified: 1e9 + day };
        return pages[number];
      });
      if (way === "updates") await write(index, "update", [changed]);
      else {
        await write(night, "rebuild", [changed]);
        await mergeIndexes([index, night], merged);
        renameSync(merged, index);
      }
      assert.ok(statSync(index).size <= 1.5 * freshBytes, `too large on day ${day}`);
      assert.ok(withSnapshot(index, ({ segments }) => segments.length) <= 5, `too many segments on day ${day}`);
    }
    assertHolds(index, pages);
  });
}
