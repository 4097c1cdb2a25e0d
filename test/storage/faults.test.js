// Every kind of commit, with a fault at each call that changes a file.
import assert from "node:assert/strict";
import { cpSync, existsSync, fstatSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { compactIndex, mergeIndexes, SwishError } from "../../dist/src/index.js";
import { HEADER_BYTES } from "../../dist/src/storage/format/layout.js";
import { scratch } from "../support/scratch.js";
import { intercept, systemError } from "./faults.js";
import { assertHolds, contentsOf, documentOf, expected, pagesOf, randomFrom, write } from "./model.js";

// Text that does not compress gives the index enough weight for a small update to be made in place.
const random = randomFrom(7);
const noise = (length) => Buffer.from(Array.from({ length }, () => 256 * random())).toString("base64");
const OLD = pagesOf(16, 7, 3).map((page) => ({ ...page, text: noise(3000) }));
const NEW = [documentOf(OLD[0].path, "changed", { modified: 2e9 }), documentOf("part1/new", "added")];
const BOTH = [...OLD, ...NEW];
const HALF = OLD.slice(8);
const LARGE = [documentOf("large", "word", { text: noise(1_200_000) })];
const byFolder = (path) => path.split("/")[0];
const pathsOf = (documents) => documents.map(({ path }) => path);

const SCENARIOS = {
  "a first build": { after: NEW, run: (index) => write(index, "rebuild", [NEW]) },
  "a rebuild": { before: OLD, after: NEW, run: (index) => write(index, "rebuild", [[NEW[0]], [NEW[1]]]) },
  "a rebuild that syncs early": { before: NEW, after: LARGE, run: (index) => write(index, "rebuild", [LARGE]) },
  "an update in place": { before: OLD, after: BOTH, inPlace: true, run: (index) => write(index, "update", [NEW]) },
  "an update that purges": {
    before: OLD,
    after: [...HALF, NEW[1]],
    run: (index) => write(index, "update", [[NEW[1]]], { remove: pathsOf(OLD.slice(0, 8)) }),
  },
  "a compaction": { before: OLD, after: OLD, run: (index) => compactIndex(index) },
  "a merge": { after: BOTH, run: (index) => mergeIndexes([join(inputs, "old"), join(inputs, "new")], index) },
  "a first build of slices": { slices: 2, after: NEW, run: (index) => write(index, "rebuild", [NEW], { slices: 2 }) },
  "an update of slices that drops one": {
    slices: byFolder,
    before: OLD,
    after: BOTH.filter(({ path }) => byFolder(path) !== "part2"),
    run: (index) =>
      write(index, "update", [NEW], {
        slices: byFolder,
        remove: pathsOf(OLD).filter((path) => byFolder(path) === "part2"),
      }),
  },
};

const inputs = scratch();
await write(join(inputs, "old"), "rebuild", [OLD]);
await write(join(inputs, "new"), "rebuild", [NEW]);

function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true, filter: (path) => !path.endsWith(".claim") });
  return copy;
}

function filesIn(folder) {
  return readdirSync(folder, { recursive: true }).sort();
}

/** Whether the index is the new one. It must be that or the old one. */
function isNew(index, { before, after }) {
  const isAbsent = !existsSync(index) || (statSync(index).isDirectory() && !existsSync(join(index, ".slices")));
  const contents = isAbsent ? undefined : contentsOf(index);
  if (isDeepStrictEqual(contents, expected(after))) return true;
  assert.deepEqual(contents, before && expected(before));
  return false;
}

/** With no repair in between, the next run works and leaves nothing behind. */
async function assertRecovers(folder, scenario) {
  const index = join(folder, "index");
  const held = (isNew(index, scenario) ? scenario.after : scenario.before) ?? [];
  const next = documentOf("part0/next", "next");
  await write(index, "update", [[next]], { slices: scenario.slices });
  assertHolds(index, [...held, next]);
  assert.deepEqual(
    filesIn(folder).filter((name) => !/^index(\/(\.slices|\d|part\d))?$/.test(name)),
    [],
  );
  if (scenario.slices === byFolder) assert.equal(existsSync(join(index, "part2")), held === scenario.before);
  rmSync(folder, { recursive: true });
}

async function intercepted(before, work) {
  const restore = intercept(before);
  try {
    await work();
    return undefined;
  } catch (error) {
    return error;
  } finally {
    restore();
  }
}

// All before the first test starts, whose faults would strike these too.
const starts = new Map();
for (const scenario of Object.values(SCENARIOS)) {
  const { before, slices } = scenario;
  starts.set(scenario, scratch());
  if (before) await write(join(starts.get(scenario), "index"), "rebuild", [before], { slices });
}

for (const [name, scenario] of Object.entries(SCENARIOS)) {
  const start = starts.get(scenario);

  test(`${name}: a failure of any one call leaves the old index or the new one`, async () => {
    for (let failing = 1, reached = true; reached; failing++) {
      const folder = copyOf(start);
      const index = join(folder, "index");
      let calls = 0;
      let failed;
      const fault = (call, _args, tear) => {
        if (++calls !== failing) return;
        failed = call;
        tear();
        throw systemError(failing % 2 ? "ENOSPC" : "EIO", call);
      };
      const error = await intercepted(fault, () => scenario.run(index));
      reached = failed !== undefined;
      if (error) {
        assert.ok(error instanceof SwishError && error.code === "io", error);
        assert.match(error.message, /^Could not write the index file ".*index.*": E\w+: injected fault\. \w/);
      } else {
        assert.ok(isNew(index, scenario));
        assert.ok(failed !== "fdatasync" && failed !== "renameSync", `a failed ${failed} went unnoticed`);
      }
      if (error && !error.message.includes("The index is whole")) {
        assert.deepEqual(filesIn(folder), filesIn(start));
        for (const file of filesIn(start).filter((file) => statSync(join(start, file)).isFile())) {
          assert.ok(readFileSync(join(folder, file)).equals(readFileSync(join(start, file))));
        }
      }
      // A claim that could not be removed lasts as long as this process, which goes on.
      await assertRecovers(failed === "unlinkSync" ? copyOf(folder) : folder, scenario);
      assert.ok(reached || failing > 6);
    }
  });

  test(`${name}: a crash in any call leaves the old index or the new one`, async () => {
    const folder = copyOf(start);
    const inode = statSync(join(folder, "index"), { throwIfNoEntry: false })?.ino;
    const wrecks = [];
    const keepWreck = (_call, _args, tear) => {
      tear();
      wrecks.push(copyOf(folder));
    };
    assert.equal(await intercepted(keepWreck, () => scenario.run(join(folder, "index"))), undefined);
    if (!scenario.slices) assert.equal(statSync(join(folder, "index")).ino === inode, scenario.inPlace === true);
    const states = wrecks.map((wreck) => isNew(join(wreck, "index"), scenario));
    assert.deepEqual(states, states.toSorted(), "once the new index shows, it stays");
    assert.deepEqual([states[0], states.at(-1)], [scenario.before === scenario.after, true]);
    for (const wreck of wrecks) await assertRecovers(wreck, scenario);
  });

  // A power cut loses what was not synced, in any order.
  test(`${name}: nothing points to bytes before they are synced, and all is synced at the end`, async () => {
    const index = join(copyOf(start), "index");
    const unsynced = new Set();
    const watch = (call, [subject, target, , , offset]) => {
      if (call === "fsyncSync") unsynced.delete(fstatSync(subject).ino);
      if (call === "renameSync") {
        assert.ok(!unsynced.has(statSync(subject).ino));
        unsynced.delete(statSync(target, { throwIfNoEntry: false })?.ino);
        unsynced.add(statSync(join(target, "..")).ino);
      }
      if (call === "unlinkSync" && existsSync(subject)) unsynced.delete(statSync(subject).ino);
      if (call !== "writeSync") return;
      const { ino } = fstatSync(subject);
      if (offset > 0 && offset < HEADER_BYTES) assert.ok(!unsynced.has(ino));
      unsynced.add(ino);
    };
    assert.equal(await intercepted(watch, () => scenario.run(index)), undefined);
    assert.deepEqual([...unsynced], []);
  });
}
