// What passes between a thread that merges terms and one that helps it. See commit/merge-terms.ts.
import type { Extent } from "./format/layout.js";

/** What the impacts of blocks are worked out from. */
export interface Impacts {
  /** `lengthForImpacts` of each document's default field. */
  readonly lengths: Uint16Array;
  readonly padding: number;
}

export interface MergeInput<Content> {
  readonly pages: Content;
  readonly format: number;
  readonly leavesOffset: number;
  readonly terms: number;
  /** The new number of each document, or -1. */
  readonly numbers: Int32Array;
}

export interface Merge<Content> {
  readonly inputs: readonly MergeInput<Content>[];
  readonly impacts: Impacts;
  /** Otherwise the new numbers must keep the order of the inputs and of their documents. */
  readonly sorts: boolean;
}

/** A merge as plain data. Threads share their file descriptors. */
export type SharedMerge = Merge<{ readonly name: string; readonly descriptor: number; readonly extent: Extent }>;

/** The encoded terms, then three numbers for each: its length, its documents and its detail. */
export interface Stripe {
  readonly memory: ArrayBuffer;
  readonly termBytes: number;
  readonly entryBytes: number;
}

/** Gives a function that asks another thread's `StripeEncoder` for its next stripe, if a thread is free. */
export type MergeHelper = (merge: SharedMerge) => ((spare?: ArrayBuffer) => Promise<Stripe>) | undefined;
