import { containerOf } from "../../model/members.js";
import type { Segment } from "../read/segment.js";
import { PendingDeletions } from "./deletions.js";

interface InputSegment {
  /** The index that it is a part of. */
  readonly location: string;
  readonly segment: Segment;
}

/**
 * For a merge: an archive or a mailbox comes whole from the input that has its newest version, or else the members
 * that it has lost since would come back. A path that is a container in one input may be a plain document in another.
 */
export function withoutStaleMembers(parts: readonly InputSegment[], preferFirst: boolean | undefined): Segment[] {
  function* documentsOf(
    segment: Segment,
  ): Generator<{ document: number; file: string; isMember: boolean; time: number }> {
    for (let document = 0; document < segment.documentCount; document++) {
      if (!segment.isLive(document)) continue;
      const path = segment.path(document);
      const { fingerprint, modified = -Infinity } = segment.version(document);
      const container = containerOf(path, fingerprint);
      yield { document, file: container ?? path, isMember: container !== undefined, time: modified };
    }
  }

  const newest = new Map<string, { readonly location: string; readonly time: number } | undefined>();
  for (const { segment } of parts) {
    for (const { file, isMember } of documentsOf(segment)) if (isMember) newest.set(file, undefined);
  }
  for (const { location, segment } of parts) {
    for (const { file, time } of documentsOf(segment)) {
      const rival = newest.get(file);
      if (newest.has(file) && (!rival || (!preferFirst && time > rival.time))) newest.set(file, { location, time });
    }
  }
  return parts.map(({ location, segment }) => {
    const deletions = new PendingDeletions(segment);
    for (const { document, file } of documentsOf(segment)) {
      if ((newest.get(file)?.location ?? location) !== location) deletions.add(document);
    }
    return deletions.apply();
  });
}
