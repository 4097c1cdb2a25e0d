// The last check before a commit: a source that is half down looks like one that has lost half of its documents.
import { allowsRemovals } from "../config/removal-limit.js";
import { forCaller } from "../model/caller.js";
import { SwishError } from "../model/errors.js";
import { counted, grouped } from "../model/quantities.js";
import type { RunOptions } from "./run-options.js";
import { EXPLANATIONS, type RemovalReason } from "./run-report.js";

export type Removals = readonly (readonly [path: string, reason: RemovalReason])[];

function limitName(): string {
  return forCaller("--max-removals", "the option 'maxRemovals'");
}

function refusal(subject: string, removals: Removals, held: number, limit = ""): SwishError {
  return new SwishError(
    "too-many-removals",
    `${subject} would remove ${removals.length} of the index's ${held} documents, such as '${removals[0][0]}'. ${limit}` +
      `Nothing was changed. Check the source; if they are really gone, add ${forCaller("--force", "the option 'force'")}.`,
  );
}

/** Throws if the run would remove more than it may of the `held` documents. */
export function checkRemovals(removals: Removals, held: number, options: RunOptions): void {
  const { mode, force, settings } = options;
  if (force) return;
  // One configuration serves the nightly job and `-r` by hand, which means what it says.
  const limit = options.maxRemovals ?? (mode === "rebuild" || mode === "sync" ? settings.maxRemovals : undefined);
  const subject = mode === "sync" ? forCaller("--sync", "The sync") : "This run";
  if (limit) {
    const { amount, isPercent } = limit;
    if (allowsRemovals(limit, removals.length, held)) return;
    throw refusal(subject, removals, held, `The limit (${limitName()}) is ${amount}${isPercent ? "%" : ""}. `);
  }
  const gone = removals.filter(([, reason]) => reason === "gone");
  if (mode === "sync" && 2 * gone.length > held) throw refusal(subject, gone, held);
}

/** For documents that the source still has, and that no other warning has named. */
export function skippedRemovalWarnings(removals: Removals): string[] {
  return (["binary", "barred"] as const).flatMap((kind) => {
    const lost = removals.filter(([, reason]) => reason === kind);
    if (lost.length === 0) return [];
    const subject = `The index loses ${counted(lost.length, "document")} that the source still has`;
    return `${subject}, such as '${lost[0][0]}'. ${EXPLANATIONS[kind]}`;
  });
}

export function shrinkageWarning(removals: Removals, held: number, holds: number): string | undefined {
  if (2 * removals.length <= held) return undefined;
  return (
    `The index held ${counted(held, "document")} and now holds ${grouped(holds)}: the rebuild dropped ` +
    `${grouped(removals.length)}, such as '${removals[0][0]}'. Check the source. To refuse such a run, set ${limitName()}.`
  );
}
