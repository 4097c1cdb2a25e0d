import type { Schema } from "../../config/schema.js";
import { compareKeys, fieldOfKey } from "../format/term-key.js";
import { END, type Postings } from "../index-reader.js";
import { mergeCursors } from "../merge-cursors.js";
import type { KeyCursor } from "../read/key-cursor.js";
import type { Segment } from "../read/segment.js";
import type { DocumentRecord } from "../segment-contents.js";
import { SegmentEncoder } from "../write/segment-encoder.js";
import { type Gaps, planWordRemoval, type WordRemoval } from "./frequent-words.js";
import { total } from "./merge-policy.js";

const DOCUMENTS_PER_PAUSE = 256;
const TERMS_PER_PAUSE = 4096;

/** One segment under merge. */
class Input {
  readonly segment: Segment;
  readonly keys: KeyCursor;
  readonly removal: WordRemoval;
  /** The number of each live document in the new segment. */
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
  /** In the new segment. */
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

/** One term's occurrences from all inputs, laid out as in `InvertedTerms`. */
class Occurrences {
  values = new Uint32Array(1 << 16);
  length = 0;

  collect(streams: readonly Stream[]): void {
    this.length = 0;
    for (;;) {
      let first = streams[0];
      for (let index = 1; index < streams.length; index++) {
        if (streams[index].document < first.document) first = streams[index];
      }
      if (first.document === END) return;
      this.#append(first);
      moveOn(first);
    }
  }

  #append({ postings, gaps, document }: Stream): void {
    postings.readPositions();
    gaps?.closeUp(postings);
    const { frequency, positions, structures } = postings;
    let length = this.length;
    if (length + 2 * frequency > this.values.length) {
      const larger = new Uint32Array(2 * (length + 2 * frequency));
      larger.set(this.values);
      this.values = larger;
    }
    const values = this.values;
    for (let index = 0; index < frequency; index++) {
      values[length++] = (document << 8) | structures[index];
      values[length++] = positions[index];
    }
    this.length = length;
  }
}

/**
 * One segment with the live documents of several, whose paths must differ, and without the schema's frequent words.
 * `pause` is awaited now and then, to let a signal through.
 */
export async function mergeSegments(
  segments: readonly Segment[],
  schema: Schema,
  pause: () => Promise<void>,
): Promise<Uint8Array> {
  const inputs = segments.map((segment) => new Input(segment, schema.words.frequentWords ?? []));
  const encoder = new SegmentEncoder(schema, 2 * total(segments, ({ pages }) => pages.length));

  let documents = 0;
  const cursors = inputs.map((input) => new DocumentCursor(input));
  for (const [{ input, document }] of mergeCursors(cursors, (a, b) => (a.path < b.path ? -1 : 1))) {
    encoder.addDocument(input.record(document));
    input.renumbering[document] = documents;
    if (++documents % DOCUMENTS_PER_PAUSE === 0) await pause();
  }

  let terms = 0;
  const occurrences = new Occurrences();
  const byKey = ({ keys: a }: Input, { keys: b }: Input): number => compareKeys(a.key, a.keyLength, b.key, b.keyLength);
  for (const holders of mergeCursors(inputs, byKey)) {
    occurrences.collect(holders.map(openStream));
    const { key, keyLength } = holders[0].keys;
    if (occurrences.length > 0) encoder.terms.add(key, 0, keyLength, occurrences.values, 0, occurrences.length);
    if (++terms % TERMS_PER_PAUSE === 0) await pause();
  }
  return encoder.finish();
}
