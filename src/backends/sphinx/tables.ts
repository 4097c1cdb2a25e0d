// The real-time indexes of each node, here called tables. Each has a distributed twin that spans all nodes.

/** A rebuild fills the side that is not in use. */
export type Side = "a" | "b";
export type SideTable = "documents" | "stored" | "words";

export const SIDES: readonly Side[] = ["a", "b"];
export const SIDE_TABLES: readonly SideTable[] = ["documents", "stored", "words"];

/** A row's `died` is the generation of the commit that removed it, or this. */
export const ALIVE = 2 ** 31 - 1;

/** In the words table a token follows this, which keeps it from being too short or an operator. */
export const WORD_MARK = "w_";
/** Every document has this among its `labels`, since a query cannot be all negation. */
export const EVERY_DOCUMENT = "all";

export function labelToken(label: string): string {
  return `path_${label}`;
}

export function stateTable(index: string): string {
  return `${index}_state`;
}

export function sideTable(index: string, table: SideTable, side: Side): string {
  return `${index}_${table}_${side}`;
}

export function onAllNodes(table: string): string {
  return `${table}_all`;
}
