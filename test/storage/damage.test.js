import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { checkIndex, compactIndex, mergeIndexes, openIndex } from "../../dist/src/index.js";
import { PAGE_BYTES } from "../../dist/src/storage/format/constants.js";
import { HEADER_BYTES, SLOT_OFFSETS } from "../../dist/src/storage/format/layout.js";
import { openSegment } from "../../dist/src/storage/read/segment.js";
import { wordGroups } from "../../dist/src/storage/vocabulary.js";
import { ByteWriter } from "../../dist/src/storage/write/byte-writer.js";
import { SegmentEncoder } from "../../dist/src/storage/write/segment-encoder.js";
import { fuzzing } from "../support/fuzz.js";
import { needs, swishE } from "../support/programs.js";
import { answersOf, buildSample, extentsOf, forgeryTrial } from "./forgery.js";
import { randomFrom, SCHEMA } from "./model.js";
import { Site } from "./site.js";

const site = new Site();
const index = site.path("index");
await buildSample(index);
const [SOUND, ANSWERS, EXTENTS] = [readFileSync(index), await answersOf(index), extentsOf(index)];

function changed(change) {
  const bytes = Buffer.from(SOUND);
  change(bytes);
  return bytes;
}

async function assertNoWrongHits() {
  const answers = await answersOf(index).catch((error) =>
    assert.match(error.code, /^index-(damaged|foreign|too-new)$/),
  );
  if (answers) assert.deepEqual(answers, ANSWERS);
}

test("each kind of unusable file gets its own message and code", async () => {
  const files = {
    empty: ["", "index-damaged", /is empty\. Rebuild/],
    stub: [SOUND.subarray(0, 5), "index-damaged", /is truncated\. Rebuild/],
    cut: [SOUND.subarray(0, -1), "index-damaged", /is truncated\. Rebuild/],
    foreign: ["<html>", "index-foreign", /is not a swish-stream index/],
    newer: [
      changed((bytes) => bytes.writeUInt32LE(3, 8)),
      "index-too-new",
      /format version 3, .* reads up to 2\. Upgrade/,
    ],
    ancient: ["# SWISH format 1.2\n", "index-from-swish-e", /written by Swish-e\. Rebuild/],
    missing: [undefined, "index-missing", /Could not open the index file '.*missing': No such file/],
    folder: [undefined, "index-foreign", /is not a file/],
  };
  mkdirSync(site.path("folder"));
  for (const [name, [content, code, message]] of Object.entries(files)) {
    if (content !== undefined) site.save(name, content);
    for (const use of [openIndex, checkIndex, (path) => mergeIndexes([index, path], site.path("out"))]) {
      await assert.rejects(use(site.path(name)), { code, message });
    }
  }
  site.refuse("-f newer -w word", undefined, /^err: Index file "newer" has format version 3.*\n\.\n$/);
  site.refuse("-f foreign -u", [{ path: "a", body: "word" }], /not a swish-stream index/);
  assert.equal(readFileSync(site.path("foreign"), "utf8"), "<html>");
});

test("an index of the real Swish-e gets the advice to rebuild, which works", needs("swish-e"), async () => {
  const documents = [{ path: "a", body: "word" }];
  site.succeed("-f theirs", documents, swishE);
  site.refuse("-f theirs -w word", undefined, /"theirs" was written by Swish-e\. Rebuild it/);
  site.succeed("-f theirs", documents);
  assert.deepEqual(await site.found("word", "theirs"), ["a"]);
});

test("a flipped bit in any page or in the header fails the check, and never changes a hit", async () => {
  const random = randomFrom(1);
  const places = [0, 8, 100, ...SLOT_OFFSETS, HEADER_BYTES - 1];
  for (const { offset, length } of EXTENTS) {
    places.push(offset + length - 1);
    for (let start = 0; start < length; start += PAGE_BYTES) {
      places.push(offset + start + Math.floor(random() * Math.min(PAGE_BYTES, length - start)));
    }
  }
  assert.equal(EXTENTS.length, 6);
  for (const place of places) {
    writeFileSync(
      index,
      changed((bytes) => bytes.writeUInt8(bytes[place] ^ (1 << (8 * random())), place)),
    );
    await assertNoWrongHits();
    await assert.rejects(checkIndex(index), { code: /^index-/ });
    if (place < HEADER_BYTES || place > EXTENTS[2].offset + EXTENTS[2].length) continue;
    await assert.rejects(mergeIndexes([index], site.path("out")), { code: "index-damaged" });
  }
});

test("so do zeroed, swapped and cut pages, and those of an index built alike", async () => {
  await buildSample(site.path("twin"));
  const twin = readFileSync(site.path("twin"));
  for (let at = HEADER_BYTES; at + 2 * PAGE_BYTES < SOUND.length; at += 3 * PAGE_BYTES) {
    const end = at + PAGE_BYTES;
    for (const bytes of [
      changed((bytes) => bytes.fill(0, at, end)),
      changed((bytes) => bytes.copyWithin(at, end, end + PAGE_BYTES)),
      changed((bytes) => twin.copy(bytes, at, at, end)),
      SOUND.subarray(0, at),
    ]) {
      writeFileSync(index, bytes);
      await assertNoWrongHits();
      await assert.rejects(checkIndex(index), { code: "index-damaged" });
    }
  }
});

test("one lost slot brings no old commit back, and compaction mends it; a torn tail is no damage", async () => {
  for (const offset of SLOT_OFFSETS) {
    writeFileSync(
      index,
      changed((bytes) => bytes.fill(0, offset, offset + 512)),
    );
    assert.deepEqual(await answersOf(index), ANSWERS);
    await assert.rejects(checkIndex(index), { message: /compactIndex mends it/ });
    await compactIndex(index);
    await checkIndex(index);
  }
  writeFileSync(index, Buffer.concat([SOUND, SOUND.subarray(2000, 9000)]));
  assert.deepEqual([await answersOf(index), (await checkIndex(index)).bytes], [ANSWERS, SOUND.length]);
});

test("check goes on after a damaged index, and exits 1", () => {
  site.save(
    "bad",
    changed((bytes) => bytes.fill(1, 5000, 5010)),
  );
  site.save("good", SOUND);
  const { status, stdout } = site.run("check -f bad good");
  assert.equal(status, 1);
  assert.match(stdout, /^good is sound: 300 documents.*\nerr: Index file "bad" is damaged: the page at byte 1536 /);
  assert.equal(JSON.parse(site.run("check -f bad --json").stdout).error.code, "index-damaged");
});

test("a dictionary whose words are out of order, or no UTF-8, is refused and not walked for ever", () => {
  for (const keys of [
    [0x62, 0x61],
    [0x61, 0xff],
  ]) {
    const encoder = new SegmentEncoder(SCHEMA, new ByteWriter());
    const fieldLengths = new Map([["swishdefault", 2]]);
    encoder.addDocument({ path: "a", sequence: 0, size: 0, properties: new Map(), fieldLengths });
    const offsets = Uint32Array.of(0, 1, 2);
    const occurrences = Uint32Array.of(1, 1, 1, 2);
    encoder.addTerms({
      count: 2,
      keys: Buffer.from(keys),
      keyOffsets: offsets,
      occurrenceOffsets: offsets,
      occurrences,
    });
    const groups = wordGroups([openSegment(encoder.finish())]);
    assert.throws(() => Array.from(groups, ([{ terms }]) => terms.word()), {
      code: "index-damaged",
      message: /malformed/,
    });
  }
});

test("nonsense that passes the checksums causes no hang, and no error but a SwishError", async () => {
  await fc.assert(fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), await forgeryTrial()), fuzzing(50));
});
