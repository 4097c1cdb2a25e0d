import type { ContentSettings } from "../../config/schema.js";
import type { ElementListener, Kernel } from "../../kernel/kernel.js";
import type { MarkupReader } from "../markup-reader.js";
import type { Parsing } from "../parsing.js";
import { ElementKinds } from "./element-kinds.js";
import { listElements } from "./element-list.js";
import { ContentFinder, type Cut, isRedirectStub } from "./main-content.js";
import { type OutlineEntry, outlineOf } from "./outline.js";
import { PageElements } from "./page-elements.js";
import type { CapturedEntry } from "./sectioned-text.js";

/** What reading a page by its elements tells beyond its words. */
export interface PageLayout {
  readonly entries: readonly CapturedEntry[];
  readonly ids: readonly string[];
}

export function needsElements(content: ContentSettings): boolean {
  const { mainContent, storeSections, indexNames, indexSelectors, ignoreSelectors } = content;
  return Boolean(mainContent || storeSections || indexNames || indexSelectors || ignoreSelectors);
}

/**
 * Reads HTML pages in two passes. The first lists their elements, from which the content and its outline follow. The
 * second is the usual scan, which passes over the cuts and stops at each heading.
 */
export class PageReader implements ElementListener {
  readonly #kernel: Kernel;
  readonly #content: ContentSettings;
  readonly #kinds: ElementKinds;
  #markup!: MarkupReader;

  constructor(kernel: Kernel, content: ContentSettings) {
    this.#kernel = kernel;
    this.#content = content;
    this.#kinds = new ElementKinds(content);
    kernel.listenToElements(this, this.#kinds.attributeNames);
  }

  describeElement(start: number): number {
    const { name, attributes } = this.#markup.startTagAt(start);
    return this.#kinds.numberOf(name, attributes);
  }

  traitsOfElement(kind: number): number {
    return this.#kinds.kinds[kind].traits;
  }

  read({ body, collector }: Parsing, markup: MarkupReader): PageLayout | "redirect" {
    const { mainContent = false } = this.#content;
    const { core } = this.#kernel;
    this.#markup = markup;
    const page = new PageElements(body, listElements(this.#kernel, markup.base, body.length), this.#kinds);
    if (mainContent && isRedirectStub(page, core.textOfPage())) return "redirect";
    const { cuts, kept } = new ContentFinder(page, mainContent);
    const outline = outlineOf(page, kept);

    let nextCut = 0;
    const readUpTo = (place: number): number => {
      for (; nextCut < cuts.length && cuts[nextCut].start < place; nextCut++) pass(cuts[nextCut]);
      markup.readUpTo(place);
      return core.captureLength();
    };
    const pass = ({ start, end, ends, aside }: Cut): void => {
      markup.readUpTo(start);
      markup.skipTo(end);
      if (ends !== "nothing") core.breakText(ends === "phrase" ? 1 : 0);
      if (aside) collector.defer(aside, collector.scope.fields, collector.scope.structure);
    };
    const capture = (entry: OutlineEntry): CapturedEntry => ({
      entry,
      from: readUpTo(entry.start),
      to: readUpTo(entry.end),
    });
    const entries = outline.entries.map(capture);
    readUpTo(body.length);
    markup.end();
    return { entries, ids: outline.ids };
  }
}
