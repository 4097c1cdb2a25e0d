import { MODIFIED, PATH, SIZE } from "../../model/names.js";
import { decodeText } from "../../storage/platform.js";
import type { PlacedTable, Segment } from "../../storage/read/segment.js";
import type { PropertyValue } from "../../storage/segment-contents.js";
import type { Candidate } from "../reader.js";

/** A segment, and how many documents of its index come before it. */
export interface PlacedSegment {
  readonly segment: Segment;
  readonly base: number;
}

const NO_KEYS: Candidate["keys"] = [];
const OPENING_BYTES = 48 << 10;

/** Reads nothing until it is asked: most candidates never reach the page. */
export class SegmentDocument implements Candidate {
  readonly number: number;
  readonly score: number;
  readonly keys: Candidate["keys"];
  readonly table: PlacedTable;
  private readonly row: number;
  private knownPath: string | undefined;
  private size: PropertyValue | undefined;
  private modified: PropertyValue | undefined;

  constructor({ segment, base }: PlacedSegment, document: number, score = 0, keys = NO_KEYS) {
    this.number = base + document + 1;
    this.score = score;
    this.keys = keys;
    this.table = segment.tableOf(document);
    this.row = (document - this.table.start) | 0;
  }

  /** Reads what every hit shows. Each read waits for memory, and in short loops those waits overlap. */
  static async load(page: readonly Candidate[]): Promise<void> {
    const documents = page as readonly SegmentDocument[];
    for (const document of documents) document.size = document.table.documents.size(document.row);
    for (const document of documents) document.modified = document.table.documents.modified(document.row);
    for (const document of documents) document.knownPath ??= document.table.documents.paths.get(document.row);
  }

  get path(): string {
    this.knownPath ??= this.table.documents.paths.get(this.row);
    return this.knownPath;
  }

  property(name: string): PropertyValue | undefined {
    const known = name === PATH ? this.path : name === SIZE ? this.size : name === MODIFIED ? this.modified : undefined;
    return known ?? this.table.documents.property(this.row, name);
  }

  text(): string | undefined {
    const bytes = this.table.documents.text.get(this.row);
    return bytes && decodeText(bytes);
  }

  opening(): string | undefined {
    const bytes = this.table.documents.text.get(this.row);
    return bytes && bytes.length > 2 * OPENING_BYTES ? decodeText(bytes, 0, OPENING_BYTES) : undefined;
  }
}
