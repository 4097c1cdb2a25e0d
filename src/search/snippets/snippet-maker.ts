import { DESCRIPTION } from "../../model/names.js";
import type { Pace } from "../pace.js";
import { leavesOf } from "../query.js";
import type { StoredDocument } from "../reader.js";
import type { ResolvedSearch } from "../resolve/resolve-query.js";
import type { SnippetOptions } from "../search-options.js";
import type { SnippetPart } from "../search-result.js";
import { MatchFinder, type TextMatch } from "./find-matches.js";
import { bestPassage, cutSnippet, type Passage } from "./passage.js";

const DEFAULT_LENGTH = 200;
/** Text is searched a stretch at a time, so that a good passage ends the work. */
const STRETCH = 4000;
/** How far past a menu or a heading that has the whole query a sentence that has it is sought. */
const PROSE_REACH = 20_000;
/** How far the edge of a stretch moves to reach a space. */
const BOUNDARY_REACH = 100;

/** Makes snippets by the word rules themselves, so that whatever matches in the index is marked in the text. */
export class SnippetMaker {
  private readonly finder: MatchFinder;
  private readonly length: number;
  /** Stretches overlap by this much, so that no passage or phrase falls between two. */
  private readonly overlap: number;
  private readonly pace: Pace;

  constructor({ lexicon, query }: ResolvedSearch, { length = DEFAULT_LENGTH }: SnippetOptions, pace: Pace) {
    const leaves = query === undefined ? [] : leavesOf(query, "wanted");
    this.finder = new MatchFinder(lexicon.rules, leaves);
    this.length = length;
    this.overlap = length + BOUNDARY_REACH + 20 * Math.max(0, ...leaves.map(({ slots }) => slots.length));
    this.pace = pace;
  }

  async snippetOf(document: StoredDocument): Promise<SnippetPart[]> {
    const opening = document.opening?.() ?? "";
    const early = await this.bestPassageOf(opening);
    // Decoding a long text costs more than the search, and the rest of it could not change this choice.
    const isSettled =
      early?.variety === this.finder.leafCount &&
      early.end + (early.isProse ? 0 : PROSE_REACH) + 2 * (STRETCH + 2 * this.overlap) < opening.length;
    if (isSettled) return this.cut(opening, early);
    const text = document.text() || String(document.property(DESCRIPTION) ?? "");
    return this.cut(text, await this.bestPassageOf(text));
  }

  private cut(text: string, passage: Passage | undefined): SnippetPart[] {
    const matches = passage ? this.matchesIn(text, passage.start - this.overlap, passage.end + this.overlap) : [];
    return cutSnippet(text, matches, passage, this.length).map(withPlainSpaces);
  }

  private async bestPassageOf(text: string): Promise<Passage | undefined> {
    const { overlap, finder, pace } = this;
    const stride = STRETCH + overlap;
    let best: Passage | undefined;
    let end = finder.leafCount === 0 ? 0 : text.length;
    for (let start = 0; start < end; start += stride) {
      const passage = bestPassage(text, this.matchesIn(text, start, start + stride + overlap), this.length);
      if ((passage?.score ?? 0) > (best?.score ?? 0)) best = passage;
      if (best?.variety === finder.leafCount) end = best.isProse ? 0 : Math.min(end, best.end + PROSE_REACH);
      if (pace.due(stride * (1 + finder.leafCount))) await pace.pause();
    }
    return best;
  }

  private matchesIn(text: string, start: number, end: number): TextMatch[] {
    const from = start <= 0 ? 0 : boundaryFrom(text, start);
    return this.finder.find(text.slice(from, boundaryFrom(text, end)), from);
  }
}

/** The next space, if there is one soon. */
function boundaryFrom(text: string, place: number): number {
  return place + Math.max(text.slice(place, place + BOUNDARY_REACH).search(/\s/), 0);
}

function withPlainSpaces({ text, match }: SnippetPart): SnippetPart {
  return { text: text.replace(/\s+/g, " "), match };
}
