import type { Schema } from "../../config/schema.js";
import type { FieldTotals } from "../index-reader.js";
import type { Segment } from "./segment.js";

export function addTotals(totals: Map<string, FieldTotals>, field: string, words: number, documents: number): void {
  const known = totals.get(field);
  const sum = { words: words + (known?.words ?? 0), documents: documents + (known?.documents ?? 0) };
  if (sum.documents === 0) totals.delete(field);
  else totals.set(field, sum);
}

/** Over the live documents. A field that none of them has is left out. */
export function liveFieldTotals(segments: readonly Segment[]): Map<string, FieldTotals> {
  const totals = new Map<string, FieldTotals>();
  for (const { directory, deletions } of segments) {
    for (const [field, { words, documents }] of directory.fields) addTotals(totals, field, words, documents);
    for (const [field, { words, documents }] of deletions?.fields ?? []) addTotals(totals, field, -words, -documents);
  }
  return totals;
}

export function countWords(totals: Iterable<readonly [string, FieldTotals]>): number {
  let sum = 0;
  for (const [, { words }] of totals) sum += words;
  return sum;
}

/** Paths and titles are always indexed, but count only where MetaNames lists them. */
export function countDeclaredWords({ fields }: Schema, totals: ReadonlyMap<string, FieldTotals>): number {
  return fields.reduce((sum, { name }) => sum + (totals.get(name)?.words ?? 0), 0);
}
