import type { ListedElement } from "./element-list.js";
import type { PageElements } from "./page-elements.js";

/** A heading, a term of a definition list, or a place where a section starts without either. */
export interface OutlineEntry {
  /** The bytes of the heading. They are equal where there is none. */
  readonly start: number;
  readonly end: number;
  /** 1 to 6 for a heading, and TERM_LEVEL for a term. */
  readonly level: number;
  /** Set if a section starts here: its anchor, which is empty if it has none, or the number of a section that goes on. */
  readonly section?: string | number;
  /** All its text links to another page, whose name it then is, as in a list of posts. */
  readonly leadsAway?: boolean;
}

export interface Outline {
  readonly entries: readonly OutlineEntry[];
  /** Of all elements in the content. */
  readonly ids: readonly string[];
}

export const TERM_LEVEL = 7;
/** In bytes. A longer heading is one that was never closed, or a paragraph in disguise. */
const LONGEST_HEADING = 600;
/** As converters mark the pages of a PDF. */
const PAGE_ANCHOR = /^[a-z]+=\d+$/;

interface OpenSection {
  /** From 0, for the text before the first section. */
  readonly number: number;
  readonly level: number;
}

function levelOf(tag: string): number {
  return tag === "dt" ? TERM_LEVEL : tag.length === 2 && tag[0] === "h" ? Number(tag[1]) || 0 : 0;
}

/** Finds the sections that a link can lead to. */
class Outliner {
  readonly entries: OutlineEntry[] = [];
  readonly ids: string[] = [];
  readonly #page: PageElements;
  #current: OpenSection = { number: 0, level: 0 };
  #sections = 0;
  /** The open definition lists, each with the section that it interrupts. */
  readonly #lists: { readonly end: number; readonly outer: OpenSection }[] = [];
  /** An element with an id, after which no text has come. */
  #pending: { readonly element: ListedElement; readonly id: string } | undefined;
  /** The heading whose content is being read, and the best anchor for it so far. */
  #heading:
    | { readonly element: ListedElement; readonly level: number; id: string; idBefore: string; hasLocalLink?: boolean }
    | undefined;
  #hasMainHeading = false;

  constructor(page: PageElements, content: readonly ListedElement[]) {
    this.#page = page;
    for (const element of content) this.#take(element);
    this.#closeUpTo(page.body.length);
  }

  #take(element: ListedElement): void {
    this.#closeUpTo(element.start);
    const { tag, isLocalLink } = this.#page.kindOf(element);
    const id = this.#page.idOf(element);
    if (id !== "") this.ids.push(id);
    const level = levelOf(tag);
    const pending = this.#pending?.element.textBefore === element.textBefore ? this.#pending : undefined;
    if (this.#heading !== undefined) {
      this.#heading.id ||= id;
      this.#heading.hasLocalLink ||= isLocalLink;
    } else if (level > 0 && element.text > 0 && element.text <= LONGEST_HEADING) {
      this.#heading = { element, level, id, idBefore: pending?.id ?? "" };
    } else if (tag === "div" && PAGE_ANCHOR.test(id))
      this.#startSection({ start: element.start, end: element.start, level: 0, section: id });
    else if (id !== "" && tag !== "body") {
      // An element around the heading names it better than an empty one before it.
      if (pending === undefined || element.text > 0) this.#pending = { element, id };
    }
    if (tag === "dl") this.#lists.push({ end: element.end, outer: this.#current });
  }

  #closeUpTo(place: number): void {
    if (this.#heading !== undefined && this.#heading.element.end <= place) {
      const { element, level, id, idBefore, hasLocalLink } = this.#heading;
      const { contentStart: start, contentEnd: end } = element;
      // A first main heading is the page's own, and its place is the top.
      const anchor = level === 1 && !this.#hasMainHeading ? "" : id || idBefore;
      const endsSection = level <= this.#current.level && level < TERM_LEVEL;
      const leadsAway = level > 1 && element.linkText === element.text && !hasLocalLink;
      if (anchor !== "" || endsSection) this.#startSection({ start, end, level, section: anchor, leadsAway });
      else this.entries.push({ start, end, level, leadsAway });
      this.#hasMainHeading ||= level === 1;
      this.#heading = undefined;
    }
    for (let list = this.#lists.at(-1); list !== undefined && list.end <= place; list = this.#lists.at(-1)) {
      this.#lists.pop();
      if (this.#current.level !== TERM_LEVEL || this.#current === list.outer || this.#heading) continue;
      this.entries.push({ start: list.end, end: list.end, level: 0, section: list.outer.number });
      this.#sections++;
      this.#current = list.outer;
    }
  }

  #startSection(entry: OutlineEntry): void {
    this.entries.push(entry);
    this.#current = { number: ++this.#sections, level: entry.level };
  }
}

/** `content` is those of the page's elements that are indexed. */
export function outlineOf(page: PageElements, content: readonly ListedElement[]): Outline {
  return new Outliner(page, content);
}
