import type { Schema } from "../../config/schema.js";
import { messageOf, SwishError, systemCodeOf } from "../../model/errors.js";
import type { IndexFile } from "../read/index-file.js";
import type { Segment } from "../read/segment.js";
import type { Part } from "./merge-policy.js";

/** What a transaction does with the index that is there: `create` refuses one, and `compact` demands one. */
export type Intent = "rebuild" | "update" | "create" | "compact";

export interface Previous {
  readonly schema: Schema;
  readonly parts: readonly Part[];
}

export interface Committed {
  readonly documents: number;
  readonly bytes: number;
}

/** A locked index file, or folder of slices, that changes whole or not at all. */
export interface Destination {
  /** The index under change. */
  readonly previous: Previous | undefined;
  /** Runs a step. If it fails, the transaction is over. */
  guard<Result>(step: () => Result | Promise<Result>): Promise<Result>;
  addSegment(sealed: Uint8Array): Segment;
  /** Makes these parts the whole index, merging as the policy asks, and ends. Their live paths must differ. */
  commit(parts: readonly Part[], schema: Schema): Promise<Committed>;
  /** Takes back what was not committed, and frees the lock. Safe at any time, and more than once. */
  end(): Promise<void>;
}

export function partsOf({ segments, commit }: IndexFile): Part[] {
  return segments.map((segment, index) => ({ segment, settled: commit.segments[index].settled }));
}

export function outputExists(location: string): SwishError {
  return new SwishError("index-exists", `Merge output file '${location}' already exists.  Won't overwrite.`);
}

const OUTCOMES = {
  "not-begun": "Check that its folder exists and can be written to",
  unchanged: "Nothing was changed",
  switched: "The index is whole; run again",
};

/** A failed system call becomes an error for the user. Anything else passes. */
export function writeFailure(location: string, error: unknown, outcome: keyof typeof OUTCOMES): unknown {
  if (error instanceof SwishError || !(error instanceof Error && "syscall" in error && systemCodeOf(error)))
    return error;
  // The path in the system's message would be that of a temporary file.
  const reason = messageOf(error).replace(/, \w+( '.*)?$/s, "");
  const message = `Could not write the index file "${location}": ${reason}. ${OUTCOMES[outcome]}`;
  return new SwishError("io", message, { cause: error });
}
