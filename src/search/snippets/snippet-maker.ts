import { DESCRIPTION } from "../../model/names.js";
import { SECTION_BREAK, SECTIONS } from "../../model/sections.js";
import type { WordRules } from "../../words/word-rules.js";
import type { Leaf } from "../query.js";
import type { QueryAnalyser } from "../query-analyser.js";
import type { Statistics, StoredDocument } from "../reader.js";
import type { ResolvedSearch } from "../resolve/resolve-query.js";
import { idfOf } from "../scoring.js";
import type { SnippetOptions } from "../search-options.js";
import type { Section, SnippetPart } from "../search-result.js";
import type { TimeSlice } from "../time-slice.js";
import { MatchFinder, type TextMatch } from "./find-matches.js";
import { bestPassage, cutSnippet, type Passage } from "./passage.js";
import { Sections, strengthOf } from "./sections.js";

const DEFAULT_LENGTH = 200;
/** Text is searched a stretch at a time, so that a good passage ends the work. */
const STRETCH = 4000;
/** If a menu or a heading holds the whole query, so many more characters are searched for a sentence that does. */
const PROSE_REACH = 20_000;
/** The first few paragraphs of a page. */
const OPENING = 800;
/** How far the edge of a stretch moves to reach a space. */
const BOUNDARY_REACH = 100;

/** What a hit shows of its document. */
interface Excerpt {
  readonly snippet: SnippetPart[];
  readonly section?: Section;
}

/** Makes snippets by the word rules themselves, so that whatever matches in the index is marked in the text. */
export class SnippetMaker {
  private readonly analyser: QueryAnalyser;
  /** The query's leaves. Of those that differ only in their field, one is kept. */
  private readonly leaves: readonly Leaf[];
  /** What each leaf counts for, which is 1 on average. */
  private readonly weights: readonly number[];
  /** One for each language. */
  private readonly finders = new Map<WordRules, MatchFinder>();
  private readonly length: number;
  /** Stretches overlap by this much, so that no passage or phrase falls between two. */
  private readonly overlap: number;
  private readonly timeSlice: TimeSlice;

  constructor(
    { analyser, keywords }: ResolvedSearch,
    statistics: Statistics | undefined,
    { length = DEFAULT_LENGTH }: SnippetOptions,
    timeSlice: TimeSlice,
  ) {
    this.analyser = analyser;
    this.leaves = [...new Map(keywords.map((leaf) => [JSON.stringify(leaf.slots), leaf])).values()];
    // In a question, one rare word says more than several common ones.
    const isWeighed = statistics !== undefined && analyser.schema.search.rankQuestions;
    const weights = this.leaves.map((leaf) =>
      isWeighed ? idfOf(statistics.leaves.get(leaf.key) ?? 0, statistics.documents) * (leaf.boost ?? 1) : 1,
    );
    const mean = weights.reduce((sum, weight) => sum + weight, 0) / weights.length;
    this.weights = weights.map((weight) => weight / mean);
    this.length = length;
    this.overlap = length + BOUNDARY_REACH + 20 * Math.max(0, ...keywords.map(({ slots }) => slots.length));
    this.timeSlice = timeSlice;
  }

  async excerptOf(document: StoredDocument): Promise<Excerpt> {
    const rules = this.analyser.rulesOf(document);
    const finder = this.finders.get(rules) ?? new MatchFinder(rules, this.leaves);
    this.finders.set(rules, finder);
    const sections = this.analyser.schema.content.storeSections ? document.property(SECTIONS) : undefined;
    if (sections !== undefined) return this.sectionedExcerpt(document.text() ?? "", String(sections), finder);
    const opening = document.opening?.() ?? "";
    const early = await this.bestPassageOf(opening, finder);
    // Decoding a long text costs more than the search, and the rest of it could not change this choice.
    const isSettled =
      early?.variety === this.leaves.length &&
      early.end + (early.isProse ? 0 : PROSE_REACH) + 2 * (STRETCH + 2 * this.overlap) < opening.length;
    if (isSettled) return { snippet: this.cut(opening, early, finder) };
    const text = document.text() || String(document.property(DESCRIPTION) ?? "");
    return { snippet: this.cut(text, await this.bestPassageOf(text, finder), finder) };
  }

  /** A section whose heading is what was asked for is shown from its start. Else the best passage picks the section. */
  private async sectionedExcerpt(text: string, stored: string, finder: MatchFinder): Promise<Excerpt> {
    const sections = new Sections(text, stored);
    const heading = sections.bestHeading((headings) => finder.find(headings, 0), this.weights);
    const strength = heading === undefined ? 0 : strengthOf(heading);
    // The weights of all leaves add up to their number.
    const isUnbeatable = heading !== undefined && strength >= this.leaves.length;
    // If the page's top heading is the query, its opening makes the best snippet.
    const searched = isUnbeatable ? text.slice(0, heading.isTop ? OPENING : 0) : text;
    const passage = await this.bestPassageOf(searched, finder);
    if (heading === undefined || heading.isTop || strength < (passage?.weight ?? 0)) {
      const end = text.indexOf(SECTION_BREAK, Math.max(passage?.end ?? 0, this.length));
      const snippet = this.cut(end < 0 ? text : text.slice(0, end), passage, finder);
      return { snippet, section: passage && strength < passage.weight ? sections.at(passage.start) : undefined };
    }
    const rest = text.slice(heading.start, heading.start + this.length + this.overlap);
    const snippet = cutSnippet(rest, finder.find(rest, 0), undefined, this.length).map(withPlainSpaces);
    return { snippet, section: sections.at(heading.start) };
  }

  private cut(text: string, passage: Passage | undefined, finder: MatchFinder): SnippetPart[] {
    const matches = passage ? matchesIn(text, passage.start - this.overlap, passage.end + this.overlap, finder) : [];
    return cutSnippet(text, matches, passage, this.length).map(withPlainSpaces);
  }

  private async bestPassageOf(text: string, finder: MatchFinder): Promise<Passage | undefined> {
    const { overlap, leaves, timeSlice } = this;
    const stride = STRETCH + overlap;
    let best: Passage | undefined;
    let end = leaves.length === 0 ? 0 : text.length;
    for (let start = 0; start < end; start += stride) {
      const passage = bestPassage(
        text,
        matchesIn(text, start, start + stride + overlap, finder),
        this.weights,
        this.length,
      );
      if ((passage?.score ?? 0) > (best?.score ?? 0)) best = passage;
      if (best?.variety === leaves.length) end = best.isProse ? 0 : Math.min(end, best.end + PROSE_REACH);
      if (timeSlice.due(stride * (1 + leaves.length))) await timeSlice.pause();
    }
    return best;
  }
}

function matchesIn(text: string, start: number, end: number, finder: MatchFinder): TextMatch[] {
  const from = start <= 0 ? 0 : boundaryFrom(text, start);
  return finder.find(text.slice(from, boundaryFrom(text, end)), from);
}

/** The next space, if there is one soon. */
function boundaryFrom(text: string, place: number): number {
  return place + Math.max(text.slice(place, place + BOUNDARY_REACH).search(/\s/), 0);
}

function withPlainSpaces({ text, match }: SnippetPart): SnippetPart {
  return { text: text.replace(/\s+/g, " "), match };
}
