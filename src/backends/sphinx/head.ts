// The head: one row that says which rows are visible. Replacing it commits a run.
import { SwishError } from "../../model/errors.js";
import { shownLocation } from "../../model/location.js";
import type { FoundDocument, IndexState } from "../server.js";
import { readState } from "../stored-forms.js";
import { type Cluster, quote, type Row } from "./cluster.js";
import { labelToken, onAllNodes, type Side, sideTable, stateTable } from "./tables.js";

/** The rows of the state tables. The first node has the head and the lock, and every node has its own stamp. */
export const HEAD_ID = 1;
export const LOCK_ID = 2;
export const FIRST_STAMP_ID = 10;

export interface Head extends IndexState {
  /** Commits are counted from 1. */
  readonly generation: number;
  readonly side: Side;
  readonly nodeCount: number;
  readonly nextWordId: number;
  /** Some words share a position, as the two codes of DoubleMetaphone do. */
  readonly sharesPositions: boolean;
}

export function headIn(rows: readonly Row[], { location }: Cluster): Head | undefined {
  const row = rows.find(({ id }) => Number(id) === HEAD_ID);
  return row && (readState(row.note, location) as Head);
}

/** The rows of all nodes, as the engine's distributed index finds them. */
export function readStateRows({ first, index }: Cluster): Promise<Row[]> {
  return first.all(onAllNodes(stateTable(index)), "id, note", "id > 0");
}

/** The generations that a node has all the rows of: it has received `to`, and deleted what is older than `from`. */
export interface Stamp {
  readonly from: number;
  readonly to: number;
}

/** Compares each node's stamp with the head. A node that has lost data would otherwise omit documents silently. */
export function stampFault(rows: readonly Row[], head: Head, { location, nodes }: Cluster): SwishError | undefined {
  const index = `The index "${shownLocation(location)}"`;
  if (head.nodeCount !== nodes.length) {
    return new SwishError("usage", `${index} was built on ${head.nodeCount} nodes. Name them all, or rebuild it`);
  }
  const lacking = nodes.find((_, place) => {
    const row = rows.find(({ id }) => Number(id) === FIRST_STAMP_ID + place);
    const stamp: Stamp | undefined = row && JSON.parse(row.note);
    return stamp === undefined || head.generation < stamp.from || head.generation > stamp.to;
  });
  const cure = "Check the nodes' configuration and data, or rebuild it";
  return lacking && new SwishError("index-damaged", `${index} is out of step on ${lacking.address}. ${cure}`);
}

/** What a later run has added has a higher id, and what it has removed has a later `died`. */
export function visibleDocuments({ nextNumber, generation }: Head): string {
  return `id < ${nextNumber} AND died > ${generation}`;
}

export function visibleWords({ nextWordId, generation }: Head): string {
  return `id < ${nextWordId} AND died > ${generation}`;
}

export function matchAny(tokens: readonly string[]): string {
  return `MATCH(${quote(tokens.join(" | "))})`;
}

export function foundDocument({ id, details }: Row): FoundDocument {
  return { number: Number(id), details };
}

export async function findDocuments(cluster: Cluster, head: Head, labels: readonly string[]): Promise<FoundDocument[]> {
  const table = onAllNodes(sideTable(cluster.index, "documents", head.side));
  const condition = `${matchAny(labels.map(labelToken))} AND ${visibleDocuments(head)}`;
  return (await cluster.first.all(table, "id, details", condition)).map(foundDocument);
}
