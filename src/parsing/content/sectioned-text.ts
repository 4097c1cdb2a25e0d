import type { ContentSettings } from "../../config/schema.js";
import { TIDY_ALL } from "../../kernel/constants.js";
import type { Kernel } from "../../kernel/kernel.js";
import { SECTION_BREAK, type StoredSection } from "../../model/sections.js";
import type { OutlineEntry } from "./outline.js";

/** An entry of the outline, with the place of its heading in the kernel's capture. */
export interface CapturedEntry {
  readonly entry: OutlineEntry;
  readonly from: number;
  readonly to: number;
}

export interface Heading {
  readonly level: number;
  readonly text: string;
}

export interface SectionedText {
  /** Under StoreText. */
  readonly text?: Uint8Array;
  /** One for each break in the text. */
  readonly sections: readonly StoredSection[];
  readonly headings: readonly Heading[];
}

const LINE_FEED = 0x0a;
const SPACE = 0x20;

/** The captured text, with each heading on one line and, under StoreSections, a break before each section. */
export function sectionedText(
  kernel: Kernel,
  entries: readonly CapturedEntry[],
  { storeText, storeSections }: ContentSettings,
): SectionedText {
  if (entries.length === 0) {
    return {
      text: storeText ? new Uint8Array(kernel.captured(0, TIDY_ALL, Infinity)) : undefined,
      sections: [],
      headings: [],
    };
  }
  const breaks = storeText && storeSections;
  const captured = kernel.core.captureLength();
  const text = Buffer.allocUnsafeSlow(captured + 4 * entries.length + 1);
  const sections: StoredSection[] = [];
  const headings: Heading[] = [];
  let length = 0;
  let done = 0;
  /** Adds the capture up to `to` on a new line, and returns where that starts. */
  const addUpTo = (to: number): number => {
    const end = Math.min(Math.max(to, done), captured);
    const piece = kernel.captured(done, TIDY_ALL, Infinity, end);
    done = end;
    if (piece.length > 0 && length > 0) text[length++] = LINE_FEED;
    text.set(piece, length);
    length += piece.length;
    return length - piece.length;
  };
  for (const { entry, from, to } of entries) {
    addUpTo(from);
    const { level, section } = entry;
    if (breaks && section !== undefined) text[length++] = SECTION_BREAK.charCodeAt(0);
    const start = addUpTo(to);
    for (let at = start; at < length; at++) if (text[at] === LINE_FEED) text[at] = SPACE;
    if (length > start && !entry.leadsAway) headings.push({ level, text: text.toString("utf8", start, length) });
    if (!breaks || section === undefined) continue;
    sections.push(typeof section === "number" ? section : { anchor: section, hasHeading: length > start });
  }
  addUpTo(captured);
  return { text: storeText ? new Uint8Array(text.buffer, 0, length) : undefined, sections, headings };
}
