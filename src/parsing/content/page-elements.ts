import { decodeHTMLAttribute } from "entities/decode";
import { ELEMENT_COMMENT } from "../../kernel/constants.js";
import type { ElementKind, ElementKinds } from "./element-kinds.js";
import type { ListedElement } from "./element-list.js";

const COMMENT: ElementKind = {
  tag: "!--",
  steps: [],
  suspicion: undefined,
  isLocalLink: false,
  isRefresh: false,
  traits: 0,
};

/** The listed elements of one page, and what the selectors make of each. */
export class PageElements {
  readonly body: Buffer;
  readonly all: readonly ListedElement[];
  /** Flags of Selected, by an element's place in `all`. */
  readonly selected: Uint8Array;
  readonly #kinds: readonly ElementKind[];

  constructor(body: Buffer, all: readonly ListedElement[], { kinds, steps }: ElementKinds) {
    this.body = body;
    this.all = all;
    this.selected = new Uint8Array(all.length);
    this.#kinds = kinds;
    // For each step, the elements that matched it and may still be open, the innermost last.
    const matched: (ListedElement[] | undefined)[] = new Array(steps.length);
    for (let place = 0; place < all.length; place++) {
      const element = all[place];
      const candidates = this.kindOf(element).steps;
      // Backwards, so that an element is not taken for its own ancestor.
      for (let index = candidates.length - 1; index >= 0; index--) {
        const { number, isFirst, isChild, effect } = candidates[index];
        if (!isFirst) {
          const ancestor = innermostOpen(matched[number - 1] ?? [], element);
          if (ancestor === undefined || (isChild && ancestor.depth !== element.depth - 1)) continue;
        }
        this.selected[place] |= effect;
        if (effect !== 0) continue;
        matched[number] ??= [];
        matched[number]?.push(element);
      }
    }
  }

  kindOf({ kind }: ListedElement): ElementKind {
    return kind === ELEMENT_COMMENT ? COMMENT : this.#kinds[kind];
  }

  idOf({ idStart, idEnd }: ListedElement): string {
    if (idStart === idEnd) return "";
    const id = this.body.toString("utf8", idStart, idEnd);
    return id.includes("&") ? decodeHTMLAttribute(id) : id;
  }

  /** What a small element holds, without its tags. References stay as they are written. */
  textOf({ contentStart, contentEnd }: ListedElement): string {
    return this.body.toString("utf8", contentStart, contentEnd).replace(/<[^<>]*>/g, "");
  }
}

function innermostOpen(elements: ListedElement[], { start }: ListedElement): ListedElement | undefined {
  while (elements.length > 0 && elements[elements.length - 1].contentEnd <= start) elements.pop();
  return elements.at(-1);
}
