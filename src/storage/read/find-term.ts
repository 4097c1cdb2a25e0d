import { NIBBLE_LIMIT, PAGE_CONTENT } from "../format/constants.js";
import type { DictionaryLayout } from "../format/layout.js";
import { ByteReader } from "./byte-reader.js";
import type { TermEntry } from "./key-cursor.js";
import type { Pages } from "./pages.js";

/**
 * Finds `key` in one node; or, unless `exact`, the first entry after it. Keys are prefix-compressed, and most entries
 * are passed over by the length of their shared prefix alone, without rebuilding the key.
 */
function findInNode(pages: Pages, start: number, size: number, key: Uint8Array, exact: boolean): TermEntry | undefined {
  const bytes = pages.around(start, size);
  const node = new ByteReader(bytes);
  node.at = start % PAGE_CONTENT;
  const nodeEnd = node.at + size;
  // The bytes that `key` shares with the key before, which is less than it.
  let matched = 0;
  for (let offset = node.varint(); node.at < nodeEnd; ) {
    const lengths = bytes[node.at++];
    const shared = lengths >>> 4 === NIBBLE_LIMIT ? NIBBLE_LIMIT + node.varint() : lengths >>> 4;
    const added = (lengths & 0xf) === NIBBLE_LIMIT ? NIBBLE_LIMIT + node.varint() : lengths & 0xf;
    const end = node.at + added;
    let order = matched - shared;
    if (order === 0) {
      let at = node.at;
      for (; at < end && matched < key.length && bytes[at] === key[matched]; at++) matched++;
      order = (at < end ? bytes[at] : -1) - (matched < key.length ? key[matched] : -1);
    }
    node.at = end;
    const length = node.varint();
    if (order > 0 && exact) return undefined;
    if (order >= 0) return { offset, length, documents: node.varint(), detail: node.varint() };
    // Above the leaves, the last two varints are 0.
    if (exact) node.skipVarints(2);
    else node.at += 2;
    offset += length;
  }
  return undefined;
}

/** One look-up, from the root of a dictionary down. `KeyCursor` is for walking it. */
export function findTerm(
  pages: Pages,
  { levelOffsets, rootLength }: DictionaryLayout,
  key: Uint8Array,
): TermEntry | undefined {
  let entry: TermEntry | undefined = { offset: 0, length: rootLength, documents: 0, detail: 0 };
  for (let level = levelOffsets.length - 1; entry !== undefined && level >= 0; level--) {
    entry = findInNode(pages, levelOffsets[level] + entry.offset, entry.length, key, level === 0);
  }
  return entry;
}
