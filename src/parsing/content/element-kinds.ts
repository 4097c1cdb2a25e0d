import type { ContentSettings } from "../../config/schema.js";
import { type Compound, matchesCompound, parseSelectors } from "../../config/selectors.js";
import {
  ELEMENT_ENDS_SHIFT,
  ELEMENT_GROUP_SHIFT,
  ELEMENT_INLINE,
  ELEMENT_LINK,
  ELEMENT_LISTED,
  ELEMENT_RAW,
  ELEMENT_VOID,
  SKIPS_CONTENT,
} from "../../kernel/constants.js";
import type { Attributes } from "../dialect.js";
import { BLOCK, htmlElement } from "../html-elements.js";
import {
  BOILERPLATE,
  MAIN,
  PAGEFIND_BODY,
  PAGEFIND_IGNORE,
  type Suspicion,
  suspicionOf,
  TELLING_ATTRIBUTES,
} from "./boilerplate.js";

/** What a selector makes of an element, as bit flags. Of the first three, the first that a page has gives its content. */
export const Selected = { byUser: 1, byPagefind: 2, asMain: 4, ignored: 8, boilerplate: 16 } as const;

/** One compound of a selector. */
export interface Step extends Compound {
  readonly number: number;
  readonly isFirst: boolean;
  /** A flag of Selected for the last step, and else 0. */
  readonly effect: number;
}

/** All start tags that the rules cannot tell apart. */
export interface ElementKind {
  /** Empty for an element that HTML does not define. */
  readonly tag: string;
  /** The steps that it would match, given the right ancestors. */
  readonly steps: readonly Step[];
  readonly suspicion: Suspicion | undefined;
  /** A link within the page. */
  readonly isLocalLink: boolean;
  readonly isRefresh: boolean;
  /** Flags from the kernel's constants. */
  readonly traits: number;
}

/** Elements whose end tags may be left out, in the groups that a start tag ends together. The kernel counts from 1. */
const GROUPS = ["p", "li", "dt dd", "td th", "tr", "thead tbody tfoot", "option", "optgroup", "h1 h2 h3 h4 h5 h6"];
const ALWAYS_LISTED = new Set("title meta base body svg h1 h2 h3 h4 h5 h6 dl dt sup rt rp".split(" "));

function groupOf(tag: string): number {
  return GROUPS.findIndex((group) => group.split(" ").includes(tag)) + 1;
}

function traitsOfTag(tag: string): number {
  const { role = 0, isVoid = false, ends = [] } = htmlElement(tag) ?? {};
  let traits = (groupOf(tag) << ELEMENT_GROUP_SHIFT) | (isVoid ? ELEMENT_VOID : 0);
  for (const ended of ends) traits |= 1 << (groupOf(ended) + ELEMENT_ENDS_SHIFT);
  if (role & SKIPS_CONTENT) traits |= ELEMENT_RAW;
  if (role !== BLOCK) traits |= ELEMENT_INLINE;
  return ALWAYS_LISTED.has(tag) ? traits | ELEMENT_LISTED : traits;
}

/** Numbers the kinds of start tag for the kernel, under one configuration. */
export class ElementKinds {
  readonly kinds: ElementKind[] = [];
  readonly steps: Step[] = [];
  readonly #numbers = new Map<string, number>();
  readonly #findsBoilerplate: boolean;

  constructor({ mainContent = false, indexSelectors = [], ignoreSelectors = [] }: ContentSettings) {
    this.#findsBoilerplate = mainContent;
    for (const text of indexSelectors) this.#addSelectors(text, Selected.byUser);
    for (const text of ignoreSelectors) this.#addSelectors(text, Selected.ignored);
    if (!mainContent) return;
    this.#addSelectors(PAGEFIND_BODY, Selected.byPagefind);
    this.#addSelectors(PAGEFIND_IGNORE, Selected.ignored);
    this.#addSelectors(MAIN, Selected.asMain);
    this.#addSelectors(BOILERPLATE, Selected.boilerplate);
  }

  /** The attributes that can change a tag's kind. */
  get attributeNames(): string[] {
    return [...TELLING_ATTRIBUTES, ...this.steps.flatMap(({ attributes }) => attributes.map(({ name }) => name))];
  }

  numberOf(written: string, attributes: Attributes): number {
    const tag = htmlElement(written) ? written : "";
    const steps = this.steps.filter((step) => matchesCompound(step, written, attributes));
    const suspicion = this.#findsBoilerplate ? suspicionOf(tag, attributes) : undefined;
    const target = tag === "a" ? attributes.get("href") : undefined;
    const isLocalLink = target?.startsWith("#") ?? false;
    const isRefresh = tag === "meta" && attributes.get("http-equiv")?.toLowerCase() === "refresh";
    const key = [
      tag,
      suspicion,
      target === undefined,
      isLocalLink,
      isRefresh,
      steps.map(({ number }) => number),
    ].join();
    let number = this.#numbers.get(key);
    if (number === undefined) {
      const isListed = steps.length > 0 || suspicion !== undefined || isLocalLink;
      const traits = traitsOfTag(tag) | (isListed ? ELEMENT_LISTED : 0) | (target === undefined ? 0 : ELEMENT_LINK);
      number = this.kinds.push({ tag, steps, suspicion, isLocalLink, isRefresh, traits }) - 1;
      this.#numbers.set(key, number);
    }
    return number;
  }

  #addSelectors(text: string, effect: number): void {
    for (const selector of parseSelectors(text)) {
      for (const [place, compound] of selector.entries()) {
        const isLast = place === selector.length - 1;
        this.steps.push({ ...compound, number: this.steps.length, isFirst: place === 0, effect: isLast ? effect : 0 });
      }
    }
  }
}
