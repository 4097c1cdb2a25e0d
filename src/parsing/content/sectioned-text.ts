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
  const bounds = new Uint32Array(3 * entries.length);
  for (let place = 0; place < entries.length; place++) {
    const { entry, from, to } = entries[place];
    bounds[3 * place] = from;
    bounds[3 * place + 1] = to;
    bounds[3 * place + 2] = breaks && entry.section !== undefined ? 1 : 0;
  }
  const text = kernel.outlined(bounds, SECTION_BREAK);
  const sections: StoredSection[] = [];
  const headings: Heading[] = [];
  for (let place = 0; place < entries.length; place++) {
    const { level, section, leadsAway } = entries[place].entry;
    const start = bounds[3 * place];
    const end = bounds[3 * place + 1];
    if (end > start && !leadsAway) headings.push({ level, text: text.toString(undefined, start, end) });
    if (!breaks || section === undefined) continue;
    sections.push(typeof section === "number" ? section : { anchor: section, hasHeading: end > start });
  }
  return { text: storeText ? new Uint8Array(text) : undefined, sections, headings };
}
