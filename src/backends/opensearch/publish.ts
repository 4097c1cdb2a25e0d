// A rebuild that several runs load side by side. Each leaves a record when it is done, and publishing commits them all.
import type { Schema } from "../../config/schema.js";
import { uniteSchemas } from "../../config/schema-union.js";
import { SwishError } from "../../model/errors.js";
import { counted, grouped } from "../../model/quantities.js";
import { badUrl } from "../failures.js";
import { FieldTable } from "../field-table.js";
import type { IndexState } from "../server.js";
import { keyRulesOf } from "../sort-keys.js";
import { newIndex, readCatalog, readLatestHead, readLatestRecord, writeRecord } from "./catalog.js";
import { type Part, parseClusterUrl } from "./cluster-url.js";
import { Commit, type Load, type Moment } from "./commit.js";
import { DataIndex } from "./data-index.js";
import { WriteSession } from "./session.js";
import { Tally } from "./tally.js";

interface PartRecord extends Pick<IndexState, "schema" | "documents" | "nextNumber" | "fields"> {
  readonly removals: readonly (readonly [label: string, Moment])[];
  readonly clearedAt?: Moment;
}

interface Published {
  readonly parts: number;
  readonly documents: number;
  /** Documents that a later one with the same path replaced. */
  readonly superseded: number;
}

function recordId(part: number): string {
  return `part.${part}`;
}

/** Takes back what an earlier run of this part has loaded. */
export async function beginPart(session: WriteSession, index: DataIndex, part: Part): Promise<void> {
  const { cluster } = session;
  const { live, marks } = await readCatalog(cluster);
  const rebuild = `The rebuild "${cluster.url.rebuild}"`;
  if (live === index.name)
    throw new SwishError("index-exists", `${rebuild} has been published. Give the next another name`);
  const parts = marks.get(index.name)?.parts;
  if (parts !== part.of) throw new SwishError("usage", `${rebuild} was begun with ${parts} parts, not ${part.of}`);
  await cluster.send({ method: "DELETE", path: `/${index.name}/_doc/${recordId(part.number)}`, allow: [404] });
  await session.writerFor(index).refresh();
  await session.sweep(index, { term: { part: part.number } });
}

export async function finishPart(session: WriteSession, load: Load, part: Part): Promise<void> {
  const { index, schema, tally, nextNumber, removals, clearedAt } = load;
  const { documents, table } = tally;
  const record: PartRecord = {
    schema,
    documents,
    nextNumber,
    fields: table.fields,
    removals: [...removals],
    clearedAt,
  };
  await session.confirmLock();
  await writeRecord(session.cluster, index.name, recordId(part.number), record, {});
}

async function readParts({ cluster }: WriteSession, index: string, parts: number): Promise<PartRecord[]> {
  const records: PartRecord[] = [];
  const missing: number[] = [];
  for (let part = 1; part <= parts; part++) {
    const stored = await readLatestRecord(cluster, index, recordId(part));
    if (stored) records.push(JSON.parse(stored.value));
    else missing.push(part);
  }
  if (missing.length === 0) return records;
  const lack = `${missing.length === 1 ? "part" : "parts"} ${missing.join(", ")} of ${parts}`;
  throw new SwishError("index-missing", `The rebuild "${cluster.url.rebuild}" lacks ${lack}. Nothing was published`);
}

function unitedSchema(records: readonly PartRecord[]): Schema {
  const schema = records.map((record) => record.schema).reduce(uniteSchemas);
  // Throws if a part has sorted a property in another way.
  for (const record of records) keyRulesOf(schema, { schema: record.schema, keyRules: [] });
  // No single part's command can build the whole index again, so `reindex` gets none.
  return { ...schema, recipe: undefined };
}

function unite(index: DataIndex, records: readonly PartRecord[]): Load {
  const tally = new Tally(new FieldTable());
  tally.hasSpilled = true;
  for (const record of records) {
    tally.documents += record.documents;
    for (const { name, words, documents } of record.fields)
      tally.table.add(tally.table.numberOf(name), words, documents);
  }
  return {
    index,
    base: undefined,
    schema: unitedSchema(records),
    tally,
    hasRivals: true,
    nextNumber: Math.max(...records.map(({ nextNumber }) => nextNumber)),
    removals: new Map(records.flatMap(({ removals }) => removals)),
    clearedAt: records.findLast(({ clearedAt }) => clearedAt)?.clearedAt,
  };
}

/** Commits all parts of a rebuild. `refusesLoss` decides whether the index may shrink by `lost` of `held` documents. */
export async function publishRebuild(
  location: string,
  refusesLoss: (lost: number, held: number) => boolean,
): Promise<Published> {
  const { rebuild, part } = parseClusterUrl(location);
  if (rebuild === undefined || part !== undefined)
    throw badUrl(location, "to publish it, give rebuild=NAME and no part=");
  const session = await WriteSession.open(location, undefined);
  const { cluster } = session;
  let isPublished = false;
  try {
    const index = new DataIndex(cluster, newIndex(cluster));
    const { live, marks } = await readCatalog(cluster);
    const parts = marks.get(index.name)?.parts;
    if (parts === undefined)
      throw new SwishError("index-missing", `No part of the rebuild "${rebuild}" has been loaded`);
    if (live === index.name)
      throw new SwishError("index-exists", `The rebuild "${rebuild}" has been published already`);
    const load = unite(index, await readParts(session, index.name, parts));
    await session.undo(index, 0);
    const commit = new Commit(session, session.writerFor(index), load);
    const head = await commit.prepare();
    const held = (await readLatestHead(cluster))?.value.documents ?? 0;
    if (held > head.documents && refusesLoss(held - head.documents, held)) {
      const sizes = `has ${counted(head.documents, "document")}, and the index holds ${grouped(held)}`;
      const cure = "Nothing was changed. Check the source; if they are really gone, add --force.";
      throw new SwishError("too-many-removals", `The rebuild "${rebuild}" ${sizes}. ${cure}`);
    }
    await commit.show(head);
    isPublished = true;
    return { parts, documents: head.documents, superseded: commit.superseded };
  } finally {
    await session.end(
      isPublished ? () => session.deleteUnusedIndexes("delete").then(() => session.tidyLiveIndex()) : undefined,
    );
  }
}
