import type { Kernel } from "../../kernel/kernel.js";

const FIELDS = 12;

/** One of the elements that the kernel lists. Places are byte offsets, and text is counted in bytes that are not blank. */
export class ListedElement {
  /** The number that the kernel was given for its start tag, or ELEMENT_COMMENT. */
  readonly kind: number;
  /** How many elements are open around it, listed or not. */
  readonly depth: number;
  readonly start: number;
  readonly contentStart: number;
  readonly contentEnd: number;
  readonly end: number;
  /** All the page's text up to here. */
  readonly textBefore: number;
  readonly text: number;
  readonly linkText: number;
  readonly links: number;
  /** The value of `id`, or of a link's `name`. Both are 0 without one. */
  readonly idStart: number;
  readonly idEnd: number;

  constructor(records: Int32Array, at: number) {
    this.kind = records[at];
    this.depth = records[at + 1];
    this.start = records[at + 2];
    this.contentStart = records[at + 3];
    this.contentEnd = records[at + 4];
    this.end = records[at + 5];
    this.textBefore = records[at + 6];
    this.text = records[at + 7];
    this.linkText = records[at + 8];
    this.links = records[at + 9];
    this.idStart = records[at + 10];
    this.idEnd = records[at + 11];
  }
}

/** The elements of the body at `base` in the kernel, in the order of their start tags. */
export function listElements({ core }: Kernel, base: number, length: number): ListedElement[] {
  const bytes = core.listElements(base, base + length);
  const records = new Int32Array(core.memory.buffer, core.listedElements() >>> 0, bytes >>> 2);
  const elements: ListedElement[] = [];
  for (let at = 0; at < records.length; at += FIELDS) elements.push(new ListedElement(records, at));
  return elements;
}
