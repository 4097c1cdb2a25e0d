import type { About, Schema } from "../config/schema.js";
import { uniteSchemas } from "../config/schema-union.js";
import { forCaller } from "../model/caller.js";
import { SwishError } from "../model/errors.js";
import { isServerLocation, shownLocation } from "../model/location.js";
import { containerOf } from "../model/members.js";
import { PendingDeletions } from "./commit/deletions.js";
import { outputExists, partsOf } from "./commit/destination.js";
import { findFrequentWords, withFrequentWords } from "./commit/frequent-words.js";
import { type Part, total } from "./commit/merge-policy.js";
import type { Place } from "./commit/path-table.js";
import { resolvePaths } from "./commit/resolve-paths.js";
import { rewriteSegments } from "./commit/rewrite-segments.js";
import type { CommitResult, IndexWriter, WriterOptions } from "./index-writer.js";
import { openDestination } from "./open-destination.js";
import { type FileSnapshot, openSnapshot, requireFile } from "./open-snapshot.js";
import { SMALL_CACHE_BYTES } from "./read/byte-source.js";
import { countDeclaredWords, liveFieldTotals } from "./read/field-totals.js";
import type { Segment } from "./read/segment.js";

/** One of two documents with the same path. */
export interface Version {
  readonly location: string;
  readonly modified: number | undefined;
}

interface MergeRun extends WriterOptions {
  /** What is not empty here replaces the first input's. */
  readonly about?: Partial<About>;
  readonly preferFirst?: boolean;
  /** Opens an output that is no file. */
  openWriter(location: string, mode: "update", options: WriterOptions): Promise<IndexWriter>;
  onInput?(location: string, documents: number): void;
  onReplaced?(path: string, dropped: Version, kept: Version): void;
  onWarning?(message: string): void;
}

interface Merged extends Pick<CommitResult, "documents" | "bytes"> {
  readonly replaced: number;
  readonly words: number;
}

interface Input {
  readonly location: string;
  readonly snapshot: FileSnapshot;
}

/** An input below this share of all the bytes is an increment. Its segments are merged as those of an update are. */
const INCREMENT_SHARE = 0.25;

function unitedSchema([first, ...others]: readonly Input[], about: MergeRun["about"]): Schema {
  let schema = first.snapshot.schema;
  for (const { location, snapshot } of others) {
    try {
      schema = uniteSchemas(schema, snapshot.schema);
    } catch (error) {
      if (!(error instanceof SwishError)) throw error;
      throw new SwishError(error.code, `Cannot merge '${first.location}' with '${location}'. ${error.message}`);
    }
  }
  const stated = Object.entries(about ?? {}).filter(([, value]) => value);
  return { ...schema, about: { ...schema.about, ...Object.fromEntries(stated) } };
}

interface InputSegment {
  /** The index that it is a part of. */
  readonly location: string;
  readonly segment: Segment;
}

/**
 * For a merge: an archive or a mailbox comes whole from the input that has its newest version, or else the members
 * that it has lost since would come back. A path that is a container in one input may be a plain document in another.
 */
function withoutStaleMembers(parts: readonly InputSegment[], preferFirst: boolean | undefined): Segment[] {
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

/** Of two equal paths the newer wins, and on a tie the earlier input's. A document without a time counts as oldest. */
function newestParts(inputs: readonly Input[], { onReplaced, preferFirst }: MergeRun): Part[] {
  const bytes = total(inputs, ({ snapshot }) => snapshot.bytes);
  const parts = inputs.flatMap(({ location, snapshot }) =>
    snapshot.files.flatMap(partsOf).map(({ segment, settled }) => ({
      location,
      segment,
      settled: settled && snapshot.files.length === 1 && snapshot.bytes >= INCREMENT_SHARE * bytes,
    })),
  );
  const versionAt = ({ segment, document }: Place): Version => ({
    location: parts[segment].location,
    modified: parts[segment].segment.version(document).modified,
  });
  const timeAt = (place: Place): number => versionAt(place).modified ?? -Infinity;
  const hasMembers = inputs.some(({ snapshot }) => snapshot.schema.build?.members);
  const segments = resolvePaths(
    hasMembers ? withoutStaleMembers(parts, preferFirst) : parts.map(({ segment }) => segment),
    {
      replaces: (later, earlier) => !preferFirst && timeAt(later) > timeAt(earlier),
      onReplaced: (loser, winner) =>
        onReplaced?.(parts[loser.segment].segment.path(loser.document), versionAt(loser), versionAt(winner)),
    },
  );
  return segments.map((segment, index) => ({ segment, settled: parts[index].settled }));
}

/** A word that IgnoreLimit took from one input cannot be put back, so it goes from them all. */
function withUnitedFrequentWords(
  schema: Schema,
  inputs: readonly Input[],
  parts: readonly Part[],
  run: MergeRun,
): Schema {
  const segments = parts.map(({ segment }) => segment);
  const words = new Set(findFrequentWords(segments, schema));
  const [largest, ...smaller] = inputs.toSorted((a, b) => b.snapshot.documentCount - a.snapshot.documentCount);
  for (const word of largest.snapshot.schema.words.frequentWords ?? []) words.add(word);
  for (const { location, snapshot } of smaller) {
    const further = snapshot.schema.words.frequentWords?.filter((word) => !words.has(word)) ?? [];
    if (further.length === 0) continue;
    run.onWarning?.(
      `IgnoreLimit removed these words from '${location}', so the merged index lacks them too: ${further.join(", ")}`,
    );
    for (const word of further) words.add(word);
  }
  return withFrequentWords(schema, words);
}

/** A merge copies documents as they are, so those of one input cannot gain what another's have. */
function warnOfUnequalInputs(schema: Schema, inputs: readonly Input[], { onWarning }: MergeRun): void {
  for (const { location, snapshot } of inputs.filter(({ snapshot }) => snapshot.documentCount > 0)) {
    const { storeText, summaryLength } = snapshot.schema.content;
    const warn = (what: string, loss: string, setting: string): void =>
      onWarning?.(
        `'${location}' was built without ${what}, so its documents have no ${loss}. Build it with ${setting}.`,
      );
    if (schema.content.storeText && !storeText) {
      warn("stored text", "snippets in the merged index", forCaller("--store-text", "StoreText yes"));
    }
    if (schema.content.summaryLength !== undefined && summaryLength === undefined) {
      warn("summaries", "summary in the merged index", forCaller("--summarize", "Summarize yes"));
    }
  }
}

type Plan = () => { parts: Part[]; schema: Schema };

/** Segments are copied as they are, with a note of what was replaced. */
async function writeToFile(output: string, plan: Plan, run: MergeRun): Promise<Omit<Merged, "replaced" | "words">> {
  const destination = await openDestination(output, "create", run);
  return destination.guard(() => {
    const { parts, schema } = plan();
    return destination.commit(parts, schema);
  });
}

/** A server takes segments with no deletions, so each is written afresh. */
async function writeToServer(output: string, plan: Plan, run: MergeRun): Promise<CommitResult> {
  const writer = await run.openWriter(output, "update", run);
  const pause = async (): Promise<void> => {
    await new Promise(setImmediate);
    if (run.signal?.aborted) throw new SwishError("aborted", "Stopped before the merged index was complete");
  };
  try {
    if (writer.previousSchema) throw outputExists(shownLocation(output));
    const { parts, schema } = plan();
    const segments = parts.map(({ segment }) => segment);
    for await (const segment of rewriteSegments(segments, schema, pause)) await writer.addSegment(segment, schema);
    await pause();
    return await writer.commit(schema);
  } finally {
    await writer.abort();
  }
}

/** Writes the documents of several indexes to a new one. */
export async function mergeInto(output: string, locations: readonly string[], run: MergeRun): Promise<Merged> {
  const inputs: Input[] = [];
  try {
    for (const location of locations) {
      requireFile(location, "merged into another");
      inputs.push({ location, snapshot: openSnapshot(location, (2 * SMALL_CACHE_BYTES) / locations.length) });
    }
    const schema = unitedSchema(inputs, run.about);
    let words = 0;
    // Put off until the output is known to be free.
    const plan: Plan = () => {
      for (const { location, snapshot } of inputs) run.onInput?.(location, snapshot.documentCount);
      warnOfUnequalInputs(schema, inputs, run);
      const parts = newestParts(inputs, run);
      words = countDeclaredWords(schema, liveFieldTotals(parts.map(({ segment }) => segment)));
      return { parts, schema: withUnitedFrequentWords(schema, inputs, parts, run) };
    };
    const { documents, bytes } = await (isServerLocation(output) ? writeToServer : writeToFile)(output, plan, run);
    return { documents, replaced: total(inputs, ({ snapshot }) => snapshot.documentCount) - documents, words, bytes };
  } finally {
    for (const { snapshot } of inputs) snapshot.close();
  }
}
