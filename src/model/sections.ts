// How an index keeps a document's sections: breaks in its stored text, and their anchors in a property.

/** A property that no schema lists, so that no hit shows it. */
export const SECTIONS = "swishsections";

/** Stands in the stored text before each section. A section's heading is its first line. */
export const SECTION_BREAK = "\f";

/**
 * A new section, whose anchor may be empty; or the number of an earlier one that resumes. Section 0 is the page's top.
 */
export type StoredSection = { readonly anchor: string; readonly hasHeading: boolean } | number;

export function encodeSections(sections: readonly StoredSection[]): string {
  const lineOf = (section: StoredSection): string =>
    typeof section === "number"
      ? String(section)
      : (section.hasHeading ? "#" : "=") + section.anchor.replace(/\n/g, "");
  return sections.map(lineOf).join("\n");
}

export function decodeSection(line: string): StoredSection {
  return line[0] === "#" || line[0] === "=" ? { anchor: line.slice(1), hasHeading: line[0] === "#" } : Number(line);
}
