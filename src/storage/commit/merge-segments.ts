import type { Schema } from "../../config/schema.js";
import { compareKeys, fieldOfKey } from "../format/term-key.js";
import { END, type Postings } from "../index-reader.js";
import { mergeCursors } from "../merge-cursors.js";
import type { KeyCursor } from "../read/key-cursor.js";
import type { Segment } from "../read/segment.js";
import type { DocumentRecord } from "../segment-contents.js";
import { type Gaps, planWordRemoval, type WordRemoval } from "./frequent-words.js";
import { MergeOutput } from "./merge-output.js";
import { total } from "./merge-policy.js";

const DOCUMENTS_PER_PAUSE = 256;
const TERMS_PER_PAUSE = 4096;

/** One segment under merge. */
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

class DocumentCursor {
  readonly input: Input;
  document = -1;
  path = "";

  constructor(input: Input) {
    this.input = input;
  }

  advance(): boolean {
    const { segment } = this.input;
    while (++this.document < segment.documentCount) {
      if (!segment.isLive(this.document)) continue;
      this.path = segment.path(this.document);
      return true;
    }
    return false;
  }
}

interface Stream {
  readonly postings: Postings;
  readonly renumbering: Int32Array;
  readonly gaps: Gaps | undefined;
  /** Among those of all inputs. */
  document: number;
}

function openStream({ segment, keys, renumbering, removal }: Input): Stream {
  const gaps = removal.gapsByField.size === 0 ? undefined : removal.gapsByField.get(fieldOfKey(keys.key));
  return moveOn({ postings: segment.postingsAt(keys), renumbering, gaps, document: 0 });
}

function moveOn(stream: Stream): Stream {
  const document = stream.postings.advance();
  stream.document = document === END ? END : stream.renumbering[document];
  return stream;
}

/** Where each live document goes, by its place among them all. */
interface Routes {
  readonly outputs: MergeOutput[];
  readonly numbers: number[];
}

function copyTerm(holders: readonly Input[], { outputs, numbers }: Routes): void {
  const streams = holders.map(openStream);
  const touched: MergeOutput[] = [];
  for (;;) {
    let first = streams[0];
    for (let index = 1; index < streams.length; index++) {
      if (streams[index].document < first.document) first = streams[index];
    }
    if (first.document === END) break;
    const output = outputs[first.document];
    if (!output.isInTerm) touched.push(output);
    first.postings.readPositions();
    first.gaps?.closeUp(first.postings);
    output.append(first.postings, numbers[first.document]);
    moveOn(first);
  }
  for (const output of touched) output.endTerm(holders[0].keys);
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
  const inputBytes = total(segments, ({ pages }) => pages.length);
  const groups = new Map<string, MergeOutput>();
  const routes: Routes = { outputs: [], numbers: [] };

  const cursors = inputs.map((input) => new DocumentCursor(input));
  for (const [{ input, document, path }] of mergeCursors(cursors, (a, b) => (a.path < b.path ? -1 : 1))) {
    const group = groupOf(path);
    const output = groups.get(group) ?? new MergeOutput(schema, Math.ceil((2 * inputBytes) / (groups.size + 1)));
    groups.set(group, output);
    input.renumbering[document] = routes.outputs.length;
    routes.outputs.push(output);
    if (routes.numbers.push(output.addDocument(input.record(document))) % DOCUMENTS_PER_PAUSE === 0) await pause();
  }

  let terms = 0;
  const byKey = ({ keys: a }: Input, { keys: b }: Input): number => compareKeys(a.key, a.keyLength, b.key, b.keyLength);
  for (const holders of mergeCursors(inputs, byKey)) {
    copyTerm(holders, routes);
    if (++terms % TERMS_PER_PAUSE === 0) await pause();
  }
  return new Map(Array.from(groups, ([group, output]) => [group, output.finish()]));
}

/** `regroupSegments` into one segment. Some document must be live. */
export async function mergeSegments(
  segments: readonly Segment[],
  schema: Schema,
  pause: () => Promise<void>,
): Promise<Uint8Array> {
  const [merged] = (await regroupSegments(segments, schema, pause, () => "")).values();
  return merged;
}
