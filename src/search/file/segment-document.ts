import { PATH } from "../../model/names.js";
import type { SegmentReader } from "../../storage/index-reader.js";
import type { PropertyValue } from "../../storage/segment-contents.js";
import type { Candidate } from "../reader.js";

/** A segment, and how many documents of its index come before it. */
export interface PlacedSegment {
  readonly segment: SegmentReader;
  readonly base: number;
}

const NO_KEYS: Candidate["keys"] = [];
const OPENING_BYTES = 48 << 10;

/** Reads nothing until it is asked: most candidates never reach the page. */
export class SegmentDocument implements Candidate {
  readonly number: number;
  readonly score: number;
  readonly keys: Candidate["keys"];
  private readonly segment: SegmentReader;
  private readonly document: number;
  private knownPath: string | undefined;

  constructor({ segment, base }: PlacedSegment, document: number, score = 0, keys = NO_KEYS) {
    this.number = base + document + 1;
    this.score = score;
    this.keys = keys;
    this.segment = segment;
    this.document = document;
  }

  get path(): string {
    this.knownPath ??= this.segment.path(this.document);
    return this.knownPath;
  }

  property(name: string): PropertyValue | undefined {
    return name === PATH ? this.path : this.segment.property(this.document, name);
  }

  text(): string | undefined {
    return this.textBytes()?.toString();
  }

  opening(): string | undefined {
    const bytes = this.textBytes();
    return bytes && bytes.length > 2 * OPENING_BYTES ? bytes.toString("utf8", 0, OPENING_BYTES) : undefined;
  }

  private textBytes(): Buffer | undefined {
    const bytes = this.segment.text(this.document);
    return bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }
}
