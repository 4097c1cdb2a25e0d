import { randomUUID } from "node:crypto";
import type { IndexSnapshot, SegmentReader } from "../storage/index-reader.js";
import { inBatches } from "./batches.js";
import { FieldTable } from "./field-table.js";
import { liveDocuments, newDocuments } from "./segment-documents.js";
import type { IndexState, NewDocument, ServerTransaction } from "./server.js";
import { keyRuleOf, keyRulesOf } from "./sort-keys.js";
import { FORMAT, readWordList } from "./stored-forms.js";
import { labelOf } from "./tokens.js";
import { changeWords, type FieldCounts, wordChanges } from "./vocabulary.js";

const PATHS_PER_BATCH = 500;
const WORDS_PER_BATCH = 4000;
const BYTES_PER_BATCH = 2 << 20;

/** What a run changes in an index. */
interface Change {
  /** The index as it was, unless the run starts it again from nothing. */
  readonly base: IndexState | undefined;
  readonly removedPaths: Iterable<string>;
  /** Its documents replace those with their paths, and its schema becomes the index's. */
  readonly staged: IndexSnapshot;
}

function* leavingPaths({ removedPaths, staged }: Change): Generator<string> {
  yield* removedPaths;
  for (const segment of staged.segments) for (const document of liveDocuments(segment)) yield segment.path(document);
}

function roughBytes({ fields, details, wordList, text }: NewDocument): number {
  const stored = details.length + wordList.length + (text?.length ?? 0);
  return fields.reduce((sum, { places }) => sum + 12 * places.length, 1000 + stored);
}

/** Makes the change in the server, short of the commit, and gives the state to commit. */
export async function upload(
  transaction: ServerTransaction,
  change: Change,
  checkStopped: () => void,
): Promise<IndexState> {
  const { base, staged } = change;
  const { schema } = staged;
  const keyRules = keyRulesOf(schema, base);
  const table = new FieldTable(base?.fields);
  await transaction.start(base === undefined);

  let documents = (base?.documents ?? 0) + staged.documentCount;
  const removedWords = new Map<string, FieldCounts>();
  for (const paths of inBatches(base ? leavingPaths(change) : [], PATHS_PER_BATCH)) {
    checkStopped();
    for (const wordList of await transaction.removeDocuments([...new Set(paths)].map(labelOf))) {
      documents--;
      subtract(wordList, table, removedWords);
    }
  }

  const firstNumber = base?.nextNumber ?? 1;
  const sorted = keyRules.slice(1).map((rule) => schema.properties.find((property) => keyRuleOf(property) === rule));
  const layout = { schema, sorted, numberOf: table.numberOf };
  function* allNew(segments: readonly SegmentReader[]): Generator<NewDocument> {
    let number = firstNumber;
    for (const segment of segments) {
      yield* newDocuments(segment, layout, number);
      number += segment.liveCount;
    }
  }
  for (const batch of inBatches(allNew(staged.segments), BYTES_PER_BATCH, roughBytes)) {
    checkStopped();
    await transaction.addDocuments(batch);
  }
  for (const [name, totals] of staged.fieldTotals) table.add(table.numberOf(name), totals.words, totals.documents);

  const wordCounts = { ...base?.wordCounts };
  for (const changes of inBatches(wordChanges(staged.segments, removedWords, table.numberOf), WORDS_PER_BATCH)) {
    checkStopped();
    await changeWords(transaction, changes, { fields: table.fields, wordCounts, isEmpty: base === undefined });
  }
  return {
    format: FORMAT,
    commit: randomUUID(),
    schema,
    indexedAt: Math.floor(Date.now() / 1000),
    documents,
    nextNumber: firstNumber + staged.documentCount,
    wordCounts,
    fields: table.fields,
    keyRules,
  };
}

function subtract(wordList: Buffer, table: FieldTable, removedWords: Map<string, FieldCounts>): void {
  for (const [field, length, words] of readWordList(wordList)) {
    table.count(field, length, -1);
    for (const word of words) {
      const counts = removedWords.get(word) ?? {};
      counts[field] = (counts[field] ?? 0) - 1;
      removedWords.set(word, counts);
    }
  }
}
