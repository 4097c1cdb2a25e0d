import type { Segment } from "../read/segment.js";
import { PendingDeletions } from "./deletions.js";
import { PathTable, type Place, partitionsOf } from "./path-table.js";

/** Each removal has a sequence number, and removes only documents with a lower one. */
interface Removals {
  readonly byPath: ReadonlyMap<string, number>;
  readonly everyPath: number | undefined;
  sequenceOf(place: Place): number;
}

/** Decides which documents survive a commit. */
interface Precedence {
  /** Whether `later` (in a later segment) replaces `earlier`, which has the same path. */
  replaces(later: Place, earlier: Place): boolean;
  onReplaced(loser: Place, winner: Place): void;
  readonly removals?: Removals;
}

/** The same segments, in which each path is live once at most, and the removed ones not at all. */
export function resolvePaths(segments: readonly Segment[], { replaces, onReplaced, removals }: Precedence): Segment[] {
  const pending = segments.map((segment) => new PendingDeletions(segment));
  const removeIfBefore = (place: Place | undefined, sequence: number): void => {
    if (place && removals && removals.sequenceOf(place) < sequence) pending[place.segment].add(place.document);
  };
  const contest = (earlier: Place, later: Place): Place => {
    const [winner, loser] = replaces(later, earlier) ? [later, earlier] : [earlier, later];
    pending[loser.segment].add(loser.document);
    onReplaced(loser, winner);
    return winner;
  };
  for (const partition of segments.length > 1 || removals?.byPath.size ? partitionsOf(segments) : []) {
    const table = new PathTable(segments, contest, partition);
    for (const [path, sequence] of removals?.byPath ?? []) removeIfBefore(table.find(path), sequence);
  }
  for (let segment = 0; removals?.everyPath !== undefined && segment < segments.length; segment++) {
    for (let document = 0; document < segments[segment].documentCount; document++) {
      if (segments[segment].isLive(document)) removeIfBefore({ segment, document }, removals.everyPath);
    }
  }
  return pending.map((deletions) => deletions.apply());
}
