// Only a shard's primary indexes documents. Its replicas log them, and copy its segments a moment after each refresh.
// So a search may reach a copy that lags, and stamps are how it knows.
//
// Each shard has one stamp entry. Before a refresh, and after all its other writes, a run puts a new random stamp in
// them. Every search also asks for the terms of those entries: a copy that has the stamp has all that came before it.
import type { Json } from "./cluster.js";
import { MAX_SHARDS } from "./cluster-url.js";
import type { Head } from "./layout.js";

const FLOOR = "floor";
/** Beyond the stamps, an answer has the floors of entries that are replaced but not merged away yet. */
const MAX_TERMS = 4 * MAX_SHARDS;

export interface StampTerms {
  readonly stamps?: { readonly buckets: readonly { readonly key: string }[] };
}

function rotate(value: number, bits: number): number {
  return (value << bits) | (value >>> (32 - bits));
}

/** OpenSearch's own rule, MurmurHash3 of the UTF-16 form, for an id of even length. */
function shardOf(id: string, shards: number): number {
  let hash = 0;
  for (let at = 0; at < id.length; at += 2) {
    const block = id.charCodeAt(at) | (id.charCodeAt(at + 1) << 16);
    hash ^= Math.imul(rotate(Math.imul(block, 0xcc9e2d51), 15), 0x1b873593);
    hash = (Math.imul(rotate(hash, 13), 5) + 0xe6546b64) | 0;
  }
  hash ^= 2 * id.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (((hash ^ (hash >>> 16)) % shards) + shards) % shards;
}

/**
 * The id and the source of each shard's entry. The parts of a rebuild each have their own. An entry keeps the stamp of
 * the latest commit, for searches, and names its generation as the floor: what older ones had may be deleted from now on.
 */
export function stampEntries(
  stamp: string,
  committed: Pick<Head, "stamp" | "generation"> | undefined,
  shards: number,
  part = 0,
): [id: string, source: Json][] {
  const ids = new Map<number, string>();
  for (let turn = 0; ids.size < shards; turn++) {
    const id = `stamp.${String(part).padStart(4, "0")}.${String(turn).padStart(5, "0")}`;
    const shard = shardOf(id, shards);
    if (!ids.has(shard)) ids.set(shard, id);
  }
  return Array.from(ids, ([shard, id]) => {
    const kept = committed ? [`${committed.stamp} ${shard}`, `${FLOOR} ${committed.generation}`] : [];
    return [id, { stamp: [`${stamp} ${shard}`, ...kept] }];
  });
}

/** An aggregation that lists the terms whatever the query matches, at next to no cost. */
export function askingFor(stamp: string): Json {
  return {
    stamps: { terms: { field: "stamp", include: `(${stamp}|${FLOOR}) .*`, min_doc_count: 0, size: MAX_TERMS } },
  };
}

/** How many shards have the stamp, and the oldest generation that they all still have whole. */
export function readStamps({ stamps }: StampTerms = {}): { shards: number; floor: number } {
  const terms = stamps?.buckets.map(({ key }) => key.split(" ")) ?? [];
  const floors = terms.filter(([name]) => name === FLOOR).map(([, generation]) => Number(generation));
  return { shards: terms.length - floors.length, floor: Math.max(0, ...floors) };
}
