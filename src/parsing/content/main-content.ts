import { decodeHTML } from "entities/decode";
import { firstWhere } from "../../storage/first-where.js";
import { suspicionOfName } from "./boilerplate.js";
import { Selected } from "./element-kinds.js";
import type { ListedElement } from "./element-list.js";
import type { PageElements } from "./page-elements.js";

/** A stretch of a page that the reader passes over. An empty one parts an element from the words around it. */
export interface Cut {
  readonly start: number;
  readonly end: number;
  /** What it ends. At `nothing`, the text on both sides joins. */
  readonly ends: "nothing" | "word" | "phrase";
  /** Words to index apart from the text. */
  readonly aside?: string;
}

/** The parser needs these wherever they stand. */
const READ_ANYWHERE = new Set(["title", "meta", "base", "body", "!--"]);
/** In bytes: room for a sign, also as a reference, or for a footnote's number. */
const LONGEST_MARK = 9;
/** In bytes: more markup than this is not looked into. */
const SMALL_ELEMENT = 400;
/** In bytes of text: a page that says more is worth finding, even if it leads on. */
const LONGEST_STUB = 500;
const END_OF_LINK = 0x3c2f613e;

/** Divides a page into its content and the cuts around and within it. */
export class ContentFinder {
  readonly cuts: Cut[] = [];
  /** The listed elements of the content. */
  readonly kept: ListedElement[] = [];
  readonly #page: PageElements;
  readonly #findsBoilerplate: boolean;
  /** The outermost elements that hold the content. None: the whole page does. */
  readonly #roots: ListedElement[];
  /** Where the roots and the main headings start, in order. No guess leaves out an element that holds one. */
  readonly #landmarks: number[] = [];
  /** The heading or term that was last opened. */
  #heading: ListedElement | undefined;

  constructor(page: PageElements, findsBoilerplate: boolean) {
    this.#page = page;
    this.#findsBoilerplate = findsBoilerplate;
    this.#roots = rootsOf(page);
    const roots = new Set(this.#roots);
    for (const element of page.all) {
      if (roots.has(element) || page.kindOf(element).tag === "h1") this.#landmarks.push(element.start);
    }
    this.#divide(roots);
  }

  #divide(roots: ReadonlySet<ListedElement>): void {
    const page = this.#page;
    /** Where the content last ended, or will. */
    let contentEnd = roots.size === 0 ? page.body.length : 0;
    let droppedEnd = 0;
    let svgEnd = 0;
    /** Where the open elements that are words of their own end, the innermost last. */
    const wordEnds: number[] = [];
    const endWordsUpTo = (place: number): void => {
      for (let end = wordEnds.at(-1); end !== undefined && end <= place; end = wordEnds.at(-1)) {
        this.cuts.push({ start: end, end, ends: "word" });
        wordEnds.pop();
      }
    };
    const resumeAt = (start: number, end: number): void => {
      endWordsUpTo(start);
      if (start > contentEnd) this.cuts.push({ start: contentEnd, end: start, ends: "phrase" });
      contentEnd = end;
    };
    for (let place = 0; place < page.all.length; place++) {
      const element = page.all[place];
      const { start, end } = element;
      if (start < droppedEnd) continue;
      endWordsUpTo(start);
      const { tag } = page.kindOf(element);
      if (start >= contentEnd) {
        if (roots.has(element)) resumeAt(start, end);
        else {
          if (tag === "svg") svgEnd = end;
          if (start >= svgEnd && READ_ANYWHERE.has(tag)) resumeAt(start, tag === "body" ? element.contentStart : end);
          continue;
        }
      }
      const cut = this.#cutOf(element, page.selected[place]);
      if (cut !== undefined) {
        this.cuts.push(cut);
        droppedEnd = cut.end;
        if (cut.end === start) wordEnds.push(end);
      }
      if (droppedEnd <= start) this.kept.push(element);
    }
    resumeAt(page.body.length, page.body.length);
  }

  #cutOf(element: ListedElement, selected: number): Cut | undefined {
    const { start, end } = element;
    if (selected & Selected.ignored) return { start, end, ends: "phrase" };
    if (!this.#findsBoilerplate) return undefined;
    const page = this.#page;
    const { tag, suspicion, isLocalLink } = page.kindOf(element);
    if (tag === "dt" || /^h\d/.test(tag)) this.#heading = element;
    if (this.#isBoilerplate(element, selected)) return { start, end, ends: "phrase" };
    if (tag === "rp") return { start, end, ends: "nothing" };
    if (tag === "rt" && end - start < SMALL_ELEMENT) {
      return { start, end, ends: "nothing", aside: decodeHTML(page.textOf(element)) };
    }
    if (suspicion === "line-number" && this.#isLineNumber(element)) return { start, end, ends: "word" };
    if (suspicion === "permalink" && this.#endsHeading(element)) return { start, end, ends: "word" };
    let partsWords =
      suspicion === "code-line" || suspicion === "footnote" || (tag === "sup" && !this.#isWordEnding(element));
    if ((isLocalLink || suspicion === "permalink") && element.text <= LONGEST_MARK && end - start < SMALL_ELEMENT) {
      const mark = decodeHTML(page.textOf(element));
      if (/^\s*(?:[¶§#↩∞🔗]\p{M}?\s*)+$/u.test(mark)) return { start, end, ends: "word" };
      partsWords ||= /^\[?\d+\]?$/.test(mark) || element.textBefore + element.text === this.#endOfHeadingText();
    }
    partsWords ||= tag === "a" && start >= 4 && page.body.readUInt32BE(start - 4) === END_OF_LINK;
    return partsWords ? { start, end: start, ends: "word" } : undefined;
  }

  #isBoilerplate(element: ListedElement, selected: number): boolean {
    if (selected & Selected.byUser) return false;
    if (selected & Selected.boilerplate) return true;
    const { text, linkText, links, idStart } = element;
    const kind = this.#page.kindOf(element);
    const isMostlyLinks = links > 1 && 2 * linkText > text;
    let { suspicion } = kind;
    if (suspicion === undefined && idStart > 0 && (isMostlyLinks || kind.tag === "div")) {
      suspicion = suspicionOfName(kind.tag, this.#page.idOf(element));
    }
    if (suspicion === "footer") return !this.#holdsHeadingFirst(element) && !this.#holdsLandmark(element);
    return suspicion === "menu" && isMostlyLinks && !this.#holdsLandmark(element);
  }

  /** A section about footers has the id `footer` too. */
  #holdsHeadingFirst({ contentStart }: ListedElement): boolean {
    return /^\s*<h[1-6]/i.test(this.#page.body.toString("latin1", contentStart, contentStart + 40));
  }

  #holdsLandmark({ start, end }: ListedElement): boolean {
    const starts = this.#landmarks;
    return starts[firstWhere(starts.length, (place) => starts[place] >= start)] < end;
  }

  #isLineNumber(element: ListedElement): boolean {
    const { body } = this.#page;
    let isInTag = false;
    for (let at = element.contentStart; at < element.contentEnd; at++) {
      const byte = body[at];
      if (byte === 0x3c || byte === 0x3e) isInTag = byte === 0x3c;
      else if (!isInTag && byte > 0x3a) return false;
    }
    return element.text > 0;
  }

  /** Some permalinks are the heading's own words, which must stay. */
  #endsHeading({ start, textBefore, text }: ListedElement): boolean {
    const heading = this.#heading;
    if (heading === undefined || start >= heading.end || textBefore - heading.textBefore <= text / 4) return false;
    return textBefore + text === this.#endOfHeadingText() && !/[\d.]\s*$/.test(this.#before(start));
  }

  #endOfHeadingText(): number {
    return this.#heading ? this.#heading.textBefore + this.#heading.text : -1;
  }

  /** As in 1<sup>st</sup> and M<sup>me</sup>, and unlike a footnote's mark or a power. */
  #isWordEnding({ start, contentStart }: ListedElement): boolean {
    const first = this.#page.body.toString("utf8", contentStart, contentStart + 2);
    return /[\dA-Z]$/.test(this.#before(start)) && /^\p{Ll}/u.test(first);
  }

  #before(place: number): string {
    return this.#page.body.toString("latin1", Math.max(place - 3, 0), place);
  }
}

/** Roots inside an ignored element do not count, nor do those that a script has yet to fill. */
function rootsOf({ all, selected }: PageElements): ListedElement[] {
  for (const flag of [Selected.byUser, Selected.byPagefind, Selected.asMain]) {
    const barring = flag === Selected.asMain ? Selected.ignored | Selected.boilerplate : Selected.ignored;
    const roots: ListedElement[] = [];
    let passedEnd = 0;
    for (let place = 0; place < all.length; place++) {
      if (selected[place] === 0 || all[place].start < passedEnd) continue;
      if (selected[place] & flag && (all[place].text > 0 || flag !== Selected.asMain)) roots.push(all[place]);
      else if (!(selected[place] & barring)) continue;
      passedEnd = all[place].end;
    }
    if (roots.length > 0) return roots;
  }
  return [];
}

/** Whether the page only sends its visitors to another. `text` counts the bytes of all its text. */
export function isRedirectStub(page: PageElements, text: number): boolean {
  const refresh = page.all.find((element) => page.kindOf(element).isRefresh);
  if (refresh === undefined) return false;
  const tag = page.body.toString("latin1", refresh.start, refresh.end);
  // A refresh that names no address only loads the same page again.
  return text <= LONGEST_STUB && /content\s*=\s*["']?\s*\d{1,2}\s*[;,]\s*[^\s"'>]/i.test(tag);
}
