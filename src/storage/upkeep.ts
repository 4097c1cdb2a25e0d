import { forCaller } from "../model/caller.js";
import { SwishError } from "../model/errors.js";
import type { Committed, Previous } from "./commit/destination.js";
import { bytesOf, total } from "./commit/merge-policy.js";
import { HEADER_BYTES } from "./format/layout.js";
import { encodeHeader, encodeSlot } from "./format/slot.js";
import { openDestination } from "./open-destination.js";
import { type FileSnapshot, openSnapshot, requireFile } from "./open-snapshot.js";
import type { IndexFile } from "./read/index-file.js";

/** Rewrites an index with no deleted documents, in as few segments as bounded memory allows. */
export async function compactFiles(
  location: string,
  signal?: AbortSignal,
): Promise<Committed & { bytesBefore: number }> {
  requireFile(location, "compacted");
  const before = openSnapshot(location);
  before.close();
  const destination = await openDestination(location, "compact", { signal });
  const committed = await destination.guard(() => {
    const { parts, schema } = destination.previous as Previous;
    return destination.commit(parts, schema);
  });
  return { ...committed, bytesBefore: before.bytes };
}

/** A search needs one sound slot and none of the padding, so only a check finds damage to the rest. */
function checkHeader({ header, version, slots, source }: IndexFile): void {
  const sound = slots.filter((slot) => slot !== undefined);
  if (sound.length === slots.length && Buffer.compare(header, encodeHeader(sound.map(encodeSlot), version)) === 0)
    return;
  const cure = `No document is lost, and ${forCaller("'swish-stream compact'", "compactIndex")} mends it`;
  throw new SwishError(
    "index-damaged",
    `Index file "${source.name}" is damaged in a spare part of its header. ${cure}`,
  );
}

/** Throws `index-damaged` unless every page that the latest commit uses passes its checksum. */
export async function checkFiles(location: string, signal?: AbortSignal): Promise<Committed> {
  requireFile(location, "checked");
  const snapshot = openSnapshot(location);
  try {
    for (const { extents, deletions } of snapshot.segments) {
      await new Promise(setImmediate);
      if (signal?.aborted) throw new SwishError("aborted", `Stopped before "${location}" was checked`);
      for (const pages of extents) pages.verify();
      deletions?.pages?.verify();
    }
    for (const file of snapshot.files) checkHeader(file);
    return { documents: snapshot.documentCount, bytes: snapshot.bytes };
  } finally {
    snapshot.close();
  }
}

/** The bytes of earlier commits, which nothing refers to any more. */
export function unusedBytes({ files }: FileSnapshot): number {
  return total(files, ({ current, segments }) => {
    const used = total(segments, (segment) => bytesOf(segment) + (segment.deletions?.pages?.extent.length ?? 0));
    return current.commit.offset - HEADER_BYTES - used;
  });
}
