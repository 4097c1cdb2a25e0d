// Rewrites segments in memory, occurrence by occurrence. That is slow, but it can split a segment and drop words.
import type { Schema } from "../../config/schema.js";
import { compareKeys, fieldOfKey } from "../format/term-key.js";
import { END } from "../index-reader.js";
import { mergeCursors } from "../merge-cursors.js";
import type { KeyCursor } from "../read/key-cursor.js";
import { countLive, type Segment } from "../read/segment.js";
import type { DocumentRecord } from "../segment-contents.js";
import { planWordRemoval, type WordRemoval } from "./frequent-words.js";
import { inPathOrder } from "./join-segments.js";
import { bytesOf, packForMemory, shareOfMemory, total } from "./merge-policy.js";
import { RewriteOutput } from "./rewrite-output.js";

const DOCUMENTS_PER_PAUSE = 256;
const TERMS_PER_PAUSE = 4096;

/** One segment under rewrite. */
class Input {
  readonly segment: Segment;
  readonly keys: KeyCursor;
  readonly removal: WordRemoval;
  /** The place of each live document among those of all inputs. */
  readonly renumbering: Int32Array;

  constructor(segment: Segment, removedWords: readonly string[]) {
    this.segment = segment;
    this.keys = segment.keys();
    this.removal = planWordRemoval(segment, removedWords);
    this.renumbering = new Int32Array(segment.documentCount);
  }

  /** To the next term that stays. */
  advance(): boolean {
    while (this.keys.advance()) if (!this.removal.terms.has(this.keys.offset)) return true;
    return false;
  }

  record(document: number): DocumentRecord {
    const record = this.segment.record(document);
    const { gapsByField } = this.removal;
    if (gapsByField.size === 0) return record;
    const fieldLengths = new Map<string, number>();
    for (const [field, length] of record.fieldLengths) {
      fieldLengths.set(field, length - (gapsByField.get(field)?.count(document) ?? 0));
    }
    return { ...record, fieldLengths };
  }
}

/** Where each live document goes, by its place among them all. */
interface Routes {
  readonly outputs: RewriteOutput[];
  readonly numbers: number[];
}

function copyTerm(sources: readonly Input[], { outputs, numbers }: Routes): void {
  const touched: RewriteOutput[] = [];
  for (const { segment, keys, renumbering, removal } of sources) {
    const gaps = removal.gapsByField.size === 0 ? undefined : removal.gapsByField.get(fieldOfKey(keys.key));
    for (const postings = segment.postingsAt(keys); postings.advance() !== END; ) {
      const place = renumbering[postings.document];
      if (!outputs[place].isInTerm) touched.push(outputs[place]);
      postings.readPositions();
      gaps?.closeUp(postings);
      outputs[place].append(postings, numbers[place]);
    }
  }
  for (const output of touched) output.endTerm(sources[0].keys);
}

/**
 * A segment for each group of the live documents of several, whose paths must differ. The schema's frequent words
 * are left out. `pause` is awaited now and then, to let a signal through.
 */
export async function regroupSegments(
  segments: readonly Segment[],
  schema: Schema,
  pause: () => Promise<void>,
  groupOf: (path: string) => string,
): Promise<Map<string, Uint8Array>> {
  const inputs = segments.map((segment) => new Input(segment, schema.words.frequentWords ?? []));
  const inputBytes = total(segments, bytesOf);
  const groups = new Map<string, RewriteOutput>();
  const routes: Routes = { outputs: [], numbers: [] };

  const tables = segments.flatMap((segment) => segment.tables.map((table) => ({ segment, table })));
  for (const { segment, document, path } of inPathOrder(tables)) {
    const input = inputs[segments.indexOf(segment)];
    const group = groupOf(path);
    const output = groups.get(group) ?? new RewriteOutput(schema, Math.ceil((2 * inputBytes) / (groups.size + 1)));
    groups.set(group, output);
    input.renumbering[document] = routes.outputs.length;
    routes.outputs.push(output);
    if (routes.numbers.push(output.addDocument(input.record(document))) % DOCUMENTS_PER_PAUSE === 0) await pause();
  }

  let terms = 0;
  const byKey = ({ keys: a }: Input, { keys: b }: Input): number => compareKeys(a.key, a.keyLength, b.key, b.keyLength);
  for (const sources of mergeCursors(inputs, byKey)) {
    copyTerm(sources, routes);
    if (++terms % TERMS_PER_PAUSE === 0) await pause();
  }
  return new Map(Array.from(groups, ([group, output]) => [group, output.finish()]));
}

/** The live documents of some segments, in others that are each small enough to handle in memory. */
export async function* rewriteSegments(
  segments: readonly Segment[],
  schema: Schema,
  pause: () => Promise<void>,
): AsyncGenerator<Uint8Array> {
  for (const group of packForMemory(segments.filter(({ liveCount }) => liveCount > 0))) {
    const documentsInEach = countLive(group) / Math.ceil(total(group, shareOfMemory));
    let done = 0;
    yield* (await regroupSegments(group, schema, pause, () => `${Math.floor(done++ / documentsInEach)}`)).values();
  }
}
