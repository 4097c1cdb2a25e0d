// Damage that the checksums cannot see, as a faulty writer would leave it.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { buildIndex, compactIndex, indexInfo, openIndex, SwishError } from "../../dist/src/index.js";
import { PAGE_BYTES } from "../../dist/src/storage/format/constants.js";
import { scratch } from "../support/scratch.js";
import { pagesOf, randomFrom, withSnapshot } from "./model.js";

const SEARCHES = [
  ["w1 or w2", { snippets: true, facets: ["tag", "swishfolder"] }],
  ['"w1 w2" or (w3 near5 w1)', { sort: [{ property: "tag" }] }],
  ["w1* not tag=t1", { sort: [{ property: "price", descending: true }], context: ["body"] }],
  ["w11~", { ranges: [{ property: "price", from: 3 }] }],
  ["w99999", { suggest: true }],
];

/** An index with several segments, deletions, skip tables, stored text and typed properties. */
export async function buildSample(index) {
  const directives = "StoreText yes\nMetaNames tag\nPropertyNames tag\nPropertyNamesNumeric price";
  const documentsOf = (count, seed) =>
    pagesOf(count, seed, 12).map(({ path, text }, number) => ({
      path,
      type: "html",
      body: `<title>w${number}</title><meta name=tag content=t${number % 3}><meta name=price content=${number}>w1 ${text}${number % 50 ? "" : " long".repeat(900)}`,
    }));
  await buildIndex(index, documentsOf(300, 1), { directives, jobs: 1 });
  await buildIndex(index, documentsOf(5, 2), { mode: "update", jobs: 1 });
}

export async function answersOf(location) {
  const index = await openIndex(location);
  try {
    const answers = [];
    for (const [query, options] of SEARCHES) {
      const { total, hits, facets, suggestion } = await index.search(query, { limit: 5, ...options });
      answers.push({ total, hits, facets, suggestion });
    }
    return answers;
  } finally {
    await index.close();
  }
}

export function extentsOf(index) {
  return withSnapshot(index, ({ files: [{ current, commit }] }) => [
    current.commit,
    ...commit.segments.flatMap(({ pages, tables, deletions }) => [...tables, pages].concat(deletions?.pages ?? [])),
  ]);
}

function reseal(bytes, { offset, length, salt }) {
  for (let start = 0; start < length; start += PAGE_BYTES) {
    const end = offset + Math.min(start + PAGE_BYTES, length) - 4;
    bytes.writeUInt32LE(crc32(bytes.subarray(offset + start, end), (salt + start / PAGE_BYTES) >>> 0), end);
  }
}

/** Changes a few bytes, often in the JSON at an extent's end, and in ways that keep it JSON. */
function forge(sound, extents, random) {
  const bytes = Buffer.from(sound);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const extent = pick([...extents, extents[1], extents[2], extents[2]]);
  const reach = Math.min(pick([1500, 6000, Infinity]), extent.length);
  for (let changes = pick([1, 1, 3, 20]); changes > 0; changes--) {
    const at = extent.offset + extent.length - 1 - Math.floor(random() * reach);
    const digits = /\d{2,}/.exec(bytes.toString("latin1", at, at + 40));
    if (digits && random() < 0.7) {
      const text = pick(["9".repeat(9), "9e9", "9e99", "-1", "0.5", "0", "[]", '""', "null"]);
      if (text.length <= digits[0].length) bytes.write(text.padEnd(digits[0].length), at + digits.index);
    } else {
      const end = Math.min(at + pick([1, 1, 4]), extent.offset + extent.length);
      bytes.fill(pick([0, 0xff, 0x80, 0x7f, bytes[at] ^ 1, 256 * random()]), at, end);
    }
  }
  reseal(bytes, extent);
  return bytes;
}

/** Gives a function that uses the forgery of a seed in every way. It rejects with any error that is no SwishError. */
export async function forgeryTrial() {
  const index = join(scratch(), "index");
  await buildSample(index);
  const [sound, extents] = [readFileSync(index), extentsOf(index)];
  return async (seed) => {
    rmSync(index);
    writeFileSync(index, forge(sound, extents, randomFrom(Math.imul(seed, 0x9e3779b1))));
    for (const use of [answersOf, indexInfo, compactIndex]) {
      await use(index).catch((error) => {
        if (!(error instanceof SwishError)) throw error;
      });
    }
  };
}
