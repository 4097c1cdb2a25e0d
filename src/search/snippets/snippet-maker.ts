import { DESCRIPTION } from "../../model/names.js";
import type { WordRules } from "../../words/word-rules.js";
import type { Pace } from "../pace.js";
import { leavesOf } from "../query.js";
import type { StoredDocument } from "../reader.js";
import type { ResolvedSearch } from "../resolve/resolve-query.js";
import type { SnippetOptions } from "../search-options.js";
import type { SnippetPart } from "../search-result.js";
import { MatchFinder, type TextMatch } from "./find-matches.js";
import { bestPassage, cutSnippet, type Passage } from "./passage.js";

const DEFAULT_LENGTH = 200;
/** Text is split into words a stretch at a time, so that a good passage ends the work. */
const STRETCH = 4000;

/** Makes snippets by the word rules themselves, so that whatever matches in the index is marked in the text. */
export class SnippetMaker {
  private readonly rules: WordRules;
  private readonly finder: MatchFinder;
  private readonly length: number;
  /** Stretches overlap by this much, so that no passage or phrase falls between two. */
  private readonly overlap: number;
  private readonly pace: Pace;

  constructor({ lexicon, query }: ResolvedSearch, { length = DEFAULT_LENGTH }: SnippetOptions, pace: Pace) {
    const leaves = query === undefined ? [] : leavesOf(query, "wanted");
    this.rules = lexicon.rules;
    this.finder = new MatchFinder(leaves);
    this.length = length;
    this.overlap = length + 20 * Math.max(0, ...leaves.map(({ slots }) => slots.length));
    this.pace = pace;
  }

  async snippetOf(document: StoredDocument): Promise<SnippetPart[]> {
    const stored = document.text() || String(document.property(DESCRIPTION) ?? "");
    let best: { matches: TextMatch[]; passage?: Passage } | undefined;
    for (let start = 0; start < stored.length; start = boundaryFrom(stored, start + STRETCH + this.overlap)) {
      const from = start === 0 ? 0 : boundaryFrom(stored, start - this.overlap);
      const to = boundaryFrom(stored, start + STRETCH + 2 * this.overlap);
      const text = stored.slice(from, to);
      const matches = this.finder.find(this.rules.split(text), from);
      const passage = bestPassage(matches, this.length);
      if (best === undefined || (passage?.score ?? 0) > (best.passage?.score ?? 0)) best = { matches, passage };
      if ((best.passage?.variety ?? 0) === this.finder.leafCount) break;
      if (this.pace.due(text.length * (1 + this.finder.leafCount))) await this.pace.pause();
    }
    return cutSnippet(stored, best?.matches ?? [], best?.passage, this.length).map(withPlainSpaces);
  }
}

/** The next space, if there is one soon. */
function boundaryFrom(text: string, place: number): number {
  return place + Math.max(text.slice(place, place + 100).search(/\s/), 0);
}

function withPlainSpaces({ text, match }: SnippetPart): SnippetPart {
  return { text: text.replace(/\s+/g, " "), match };
}
