// How an index is laid out in OpenSearch. NAME is an alias of one OpenSearch index, which holds these entries:
//
//   documents      `number`, `details`, `text` (source.ts), and the fields that the functions below name
//   word blocks    `block`, `spellings`, `entries`: the table of words (word-blocks.ts)
//   tally blocks   `block`, `first`, `entries`: changes to that table, until a commit has made them
//   stamps         `stamp`: tells a search whether a copy of a shard lags (stamps.ts)
//   records        `record`: the head of the latest commit, and what each part of a rebuild has loaded
//
// Each commit has a generation. An entry that a run adds is `born` in the next one, and one that it removes has `died`
// in it. Searches keep to the head's generation, so writing the head is what commits an update.
import type { PropertyDefinition, Schema } from "../../config/schema.js";
import { DEFAULT_FIELD, MODIFIED, PATH, SIZE, TITLE } from "../../model/names.js";
import { Structure } from "../../model/structure.js";
import { structureExtras } from "../occurrence-weights.js";
import type { IndexState } from "../server.js";
import { keyRuleOf, PATH_RULE } from "../sort-keys.js";
import { labelOf as hashOfPath, wordToken } from "../tokens.js";
import type { Json } from "./cluster.js";

/** Stands at a position that has no word. */
export const GAP = "-";
/** Comes before each of several tokens that share a position. */
export const SHARED = "|";
/** The most that OpenSearch's tokenizer takes for one position. */
export const MAX_POSITION_LENGTH = 1 << 20;

/** A word in one of these parts of a document is indexed once more at its position, after the part's mark. */
export const MARKS: ReadonlyMap<number, string> = new Map([
  [Structure.title, "!"],
  [Structure.head, "#"],
  [Structure.comment, "$"],
  [Structure.heading, "%"],
  [Structure.emphasis, "&"],
  [Structure.meta, "'"],
]);

/** The flags that get a mark. Most words are in the body or a meta name, so those two would double an index. */
export function markedStructures(schema: Schema): number {
  const flags = [...MARKS.keys()].reduce((all, flag) => all | flag);
  return structureExtras(schema).has(Structure.meta) ? flags : flags & ~Structure.meta;
}

export const HEAD_ID = "swish-stream.head";
export const PATH_FIELD = "path";

export interface Head extends IndexState {
  readonly generation: number;
  /** A copy of a shard that has this stamp has all of the commit. */
  readonly stamp: string;
}

/** Every document repeats these names, and every copy of a shard reads, logs and compresses them. No token is one. */
const SHORT_NAMES: ReadonlyMap<string, string> = new Map([
  [DEFAULT_FIELD, "_"],
  [PATH, "_p"],
  [TITLE, "_t"],
  [SIZE, "_s"],
  [MODIFIED, "_m"],
]);
/** The start of a field's name tells its mapping. */
const PREFIXES = { words: "w_", length: "l_", keyword: "k_", double: "d_" } as const;

function fieldName(kind: keyof typeof PREFIXES, name: string): string {
  return PREFIXES[kind] + (SHORT_NAMES.get(name) ?? wordToken(name));
}

export function wordsField(field: string): string {
  return fieldName("words", field);
}

export function lengthField(field: string): string {
  return fieldName("length", field);
}

export const WORDS_AND_LENGTHS = [`${PREFIXES.words}*`, `${PREFIXES.length}*`];

interface KeyField {
  readonly name: string;
  readonly type: "keyword" | "double";
}

/** Where a property's sort key is kept. Without a property, it is that of the path. */
export function keyField(property?: PropertyDefinition): KeyField {
  const rule = property ? keyRuleOf(property) : PATH_RULE;
  if (property === undefined || (property.type === "string" && rule === PATH_RULE)) {
    return { name: PATH_FIELD, type: "keyword" };
  }
  const type = property.type === "string" ? "keyword" : "double";
  return { name: fieldName(type, rule), type };
}

/** Where the items of a list are kept apart, for ranges. */
export function itemsField({ name }: PropertyDefinition): string {
  return `${PREFIXES.keyword}items_${wordToken(name)}`;
}

const PLAIN_PATH = /^[!-~]{1,200}$/;

/** What a document is looked up by. Most paths serve as they are, which is cheaper for both sides than a hash. */
export function labelOf(path: string): string {
  return PLAIN_PATH.test(path) ? `+${path}` : `#${hashOfPath(path)}`;
}

/** The first document with a path has the path's label as its id. Any other has this id, and `label` as a field. */
export function laterId(label: string, number: number): string {
  return `${number}${label}`;
}

export function withLabels(labels: readonly string[]): Json {
  return { bool: { should: [{ ids: { values: labels } }, { terms: { label: labels } }] } };
}

export function having(field: string): Json {
  return { exists: { field } };
}

export const IS_DOCUMENT = having("number");

/** The entries that match every filter, among those that a generation has. */
export function visibleIn(generation: number, ...filter: Json[]): { bool: Json } {
  return {
    bool: { filter, must_not: [{ range: { born: { gt: generation } } }, { range: { died: { lte: generation } } }] },
  };
}

export function loadingAlias(index: string): string {
  return `${index}.load`;
}

const WORDS = { type: "text", analyzer: "positions", similarity: "frequency", norms: false };
const KEPT = { type: "object", enabled: false };

function column(type: string): Json {
  return { type, index: false };
}

/** The fields that a schema is known to need. Others are added as they come, which stops the load for a moment. */
export function fieldMappings(fields: Iterable<string>, { properties }: Schema): Json {
  return Object.fromEntries([
    ...[...fields].flatMap((name) => [
      [wordsField(name), WORDS],
      [lengthField(name), column("integer")],
    ]),
    ...properties.map(keyField).map(({ name, type }) => [name, column(type)]),
  ]);
}

export function mappings(declared: Json): Json {
  const templates = { words: WORDS, length: column("integer"), keyword: column("keyword"), double: column("double") };
  return {
    date_detection: false,
    dynamic_templates: Object.entries(PREFIXES).map(([kind, prefix]) => ({
      [kind]: { match: `${prefix}*`, mapping: templates[kind as keyof typeof PREFIXES] },
    })),
    properties: {
      ...declared,
      ...Object.fromEntries(["details", "text", "entries", "record"].map((name) => [name, KEPT])),
      ...Object.fromEntries(["born", "died", "part"].map((name) => [name, { type: "integer" }])),
      [PATH_FIELD]: column("keyword"),
      number: column("long"),
      label: { type: "keyword" },
      stamp: column("keyword"),
      block: column("keyword"),
      first: column("keyword"),
      spellings: { type: "text", analyzer: "whitespace", index_options: "docs", norms: false },
    },
  };
}

export const SETTINGS: Json = {
  // Every run refreshes before it commits.
  refresh_interval: -1,
  // Indexing each document again on its replica would nearly double the cluster's work.
  "replication.type": "SEGMENT",
  // A replica that takes over must first index what it has only logged, and writes wait for that.
  "translog.flush_threshold_size": "256mb",
  // Or else each of an update's refreshes waits for a merge.
  "merge_on_flush.enabled": false,
  // Or else the size that a run reports may be ten seconds old.
  "store.stats_refresh_interval": "0s",
  max_terms_count: 1 << 24,
  "mapping.total_fields.limit": 10_000,
  // A word scores its frequency. Queries make BM25 of that with the whole index's statistics, not a shard's.
  similarity: { frequency: { type: "scripted", script: { source: "return query.boost * doc.freq;" } } },
  analysis: {
    tokenizer: { positions: { type: "whitespace", max_token_length: MAX_POSITION_LENGTH } },
    filter: {
      gaps: { type: "stop", stopwords: [GAP] },
      shared: { type: "pattern_capture", preserve_original: false, patterns: [`\\G[${SHARED}]([^${SHARED}]+)`] },
      // That filter copies every token that it sees, which would be a fifth of a load's work.
      if_shared: {
        type: "condition",
        filter: ["shared"],
        script: { source: `token.term.charAt(0) == (char) '${SHARED}'` },
      },
    },
    analyzer: { positions: { tokenizer: "positions", filter: ["if_shared", "gaps"] } },
  },
};
