// Documents as plain values: how to make them, put them into an index, and read all of an index back as them.
import assert from "node:assert/strict";
import fc from "fast-check";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { openWriter } from "../../dist/src/locations/open-writer.js";
import { encodeSegment } from "../../dist/src/storage/encode-segment.js";
import { END } from "../../dist/src/storage/index-reader.js";
import { openSnapshot } from "../../dist/src/storage/open-snapshot.js";

export const BODY = 0x09;
export const { schema: SCHEMA } = loadSettings({
  text: "MetaNames author tag\nPropertyNames author\nPropertyNamesNumeric price\nPropertyNamesDate born\nStoreText yes",
});
const COUNTS = { inTitle: 0x02, inComment: 0x10, inHeading: 0x20, inEmphasis: 0x40, inMeta: 0x80 };

/** `words` holds `[field, word, position, structure]`, and positions ascend. */
export function documentOf(path, text, more = {}) {
  const words = text.split(" ").map((word, index) => ["swishdefault", word, index + 1, BODY]);
  return { path, size: text.length, modified: 1e9, properties: {}, words, ...more };
}

/** Random numbers from 0 to 1, the same for the same seed. */
export function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** A page of about `length` words, a few of them common and most of them rare. */
export function pageOf(path, random, length = 40) {
  const text = Array.from({ length }, () => `w${Math.floor(3000 ** random())}`).join(" ");
  return documentOf(path, text, { properties: { swishtitle: text.slice(0, 20), price: length }, text });
}

export function pagesOf(count, seed, length) {
  const random = randomFrom(seed);
  return Array.from({ length: count }, (_, number) => pageOf(`part${number % 3}/${number}`, random, length));
}

const anyString = fc.oneof(fc.string(), fc.string({ unit: "binary" }), fc.constantFrom("\ud800", "é".repeat(3000)));
const anyNumber = fc.oneof(
  fc.nat(300),
  fc.integer(),
  fc.maxSafeInteger(),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
);
const anyWord = fc.oneof(
  fc.constantFrom("a", "ab", "abc", "b", "é", "中文", "😀", "\uffee", `${"long".repeat(20)}a`, `${"long".repeat(20)}b`),
  fc.string({ unit: "grapheme", minLength: 1, maxLength: 6 }),
);
const anyOccurrence = fc.tuple(
  fc.constantFrom("swishdefault", "swishdefault", "author", "tag"),
  anyWord,
  fc.oneof(fc.nat(2), fc.nat(1 << 20)),
  fc.oneof(
    fc.constantFrom(BODY, 0x01),
    fc.nat(127).map((bits) => 2 * bits + 1),
  ),
);

export function anyDocument(path = anyString.filter((text) => text !== "")) {
  const fields = {
    path,
    size: fc.oneof(fc.nat(1000), fc.maxSafeNat()),
    modified: fc.oneof(fc.integer({ min: 0, max: 3 }), fc.integer()),
    fingerprint: fc.maxSafeNat(),
    properties: fc.record(
      { swishtitle: anyString, author: anyString, price: anyNumber, born: fc.integer() },
      { requiredKeys: [], noNullPrototype: true },
    ),
    text: fc.oneof(fc.string({ unit: "grapheme" }), fc.constant("some text ".repeat(2000))),
    words: fc.array(anyOccurrence, { maxLength: 20 }).map((occurrences) => {
      let position = 0;
      return occurrences.map(([field, word, gap, structure]) => {
        position += gap;
        return [field, word, position, structure];
      });
    }),
  };
  return fc.record(fields, { requiredKeys: ["path", "size", "properties", "words"], noNullPrototype: true });
}

function fieldLengthsOf(words) {
  const lengths = new Map();
  for (const [field] of words) lengths.set(field, 1 + (lengths.get(field) ?? 0));
  return lengths;
}

function invert(documents) {
  const lists = new Map();
  for (const [number, { words }] of documents.entries()) {
    for (const [field, word, position, structure] of words) {
      const key = field === "swishdefault" ? word : `\x01${field}\0${word}`;
      if (!lists.has(key)) lists.set(key, []);
      lists.get(key).push((number << 8) | structure, position);
    }
  }
  const terms = Array.from(lists, ([key, list]) => [Buffer.from(key), list]).sort(([a], [b]) => Buffer.compare(a, b));
  const [keyOffsets, occurrenceOffsets] = [[0], [0]];
  for (const [key, list] of terms) {
    keyOffsets.push(keyOffsets.at(-1) + key.length);
    occurrenceOffsets.push(occurrenceOffsets.at(-1) + list.length / 2);
  }
  return {
    count: terms.length,
    keys: Buffer.concat(terms.map(([key]) => key)),
    keyOffsets: Uint32Array.from(keyOffsets),
    occurrenceOffsets: Uint32Array.from(occurrenceOffsets),
    occurrences: Uint32Array.from(terms.flatMap(([, list]) => list)),
  };
}

/** The paths must differ. Sequences count from `firstSequence`, in the order given. */
export function segmentOf(documents, firstSequence = 0, schema = SCHEMA) {
  const sorted = documents
    .map((document, index) => ({ ...document, sequence: firstSequence + index }))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
  const records = sorted.map(({ words, properties, text, ...rest }) => ({
    ...rest,
    properties: new Map(Object.entries(properties)),
    text: text === undefined ? undefined : Buffer.from(text),
    fieldLengths: fieldLengthsOf(words),
  }));
  return encodeSegment({ documents: records, terms: invert(sorted) }, schema);
}

/** One run: a segment for each list of documents, and then the removals. */
export async function write(location, mode, segments, { remove = [], schema = SCHEMA, ...options } = {}) {
  const writer = await openWriter(location, mode, options);
  let sequence = 0;
  for (const documents of segments) {
    await writer.addSegment(segmentOf(documents, sequence, schema));
    sequence += documents.length;
  }
  for (const path of remove) writer.remove(path, sequence);
  return writer.commit(schema);
}

function canonical({ path, size, modified, fingerprint, properties, text, words }) {
  return { path, size, modified, fingerprint, properties, text, words: words.map((word) => word.join(" ")).sort() };
}

/** What `contentsOf` gives for an index of these documents. Of two equal paths the later stands. */
export function expected(documents) {
  return new Map(Array.from(documents, (document) => [document.path, canonical(document)]));
}

function readWords(segment) {
  const words = Array.from({ length: segment.documentCount }, () => []);
  for (const field of segment.fields()) {
    for (const terms = segment.terms(field); terms.advance(); ) {
      for (const postings = terms.postings(); postings.advance() !== END; ) {
        postings.readPositions();
        const structures = Array.from(postings.structures.subarray(0, postings.frequency));
        for (const [index, structure] of structures.entries()) {
          words[postings.document].push([field, terms.word(), postings.positions[index], structure]);
        }
        for (const [count, flag] of Object.entries(COUNTS)) {
          assert.equal(postings[count], structures.filter((structure) => structure & flag).length);
        }
      }
    }
  }
  return words;
}

/** Reads everything, and asserts on the way that the counts agree with it. */
export function contentsOfSnapshot(snapshot) {
  const contents = new Map();
  const totals = new Map();
  for (const segment of snapshot.segments) {
    for (const [number, words] of readWords(segment).entries()) {
      if (!segment.isLive(number)) {
        assert.equal(words.length, 0);
        continue;
      }
      const { properties, text, fieldLengths, ...record } = segment.record(number);
      assert.ok(!contents.has(record.path), `${record.path} is live twice`);
      assert.equal(segment.findPath(record.path), number);
      assert.deepEqual(fieldLengths, fieldLengthsOf(words));
      for (const [field, length] of fieldLengths) {
        const sum = totals.get(field) ?? { words: 0, documents: 0 };
        totals.set(field, { words: sum.words + length, documents: sum.documents + 1 });
      }
      const stored = { properties: Object.fromEntries(properties), text: text && Buffer.from(text).toString() };
      contents.set(record.path, canonical({ ...record, ...stored, words }));
    }
  }
  assert.equal(snapshot.documentCount, contents.size);
  assert.deepEqual(snapshot.fieldTotals, totals);
  return contents;
}

export function withSnapshot(location, read) {
  const snapshot = openSnapshot(location);
  try {
    return read(snapshot);
  } finally {
    snapshot.close();
  }
}

export function contentsOf(location) {
  return withSnapshot(location, contentsOfSnapshot);
}

export function assertHolds(location, documents) {
  assert.deepEqual(contentsOf(location), expected(documents));
}
