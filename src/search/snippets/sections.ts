import { decodeSection, SECTION_BREAK, type StoredSection } from "../../model/sections.js";
import { firstWhere } from "../../storage/first-where.js";
import type { Section } from "../search-result.js";
import type { TextMatch } from "./find-matches.js";

/** A heading that holds some of the query. */
interface MatchedHeading {
  /** Where it starts in the text. */
  readonly start: number;
  /** It is the heading of the whole document. */
  readonly isTop: boolean;
  /** The summed weight of the distinct words and phrases that it holds. */
  readonly weight: number;
  /** The share of its name that matches. An argument list is no part of the name. */
  readonly coverage: number;
}

const LONGEST_HEADING = 200;

/** The sections of one document's stored text. Section 0 is the text before the first break. */
export class Sections {
  readonly #text: string;
  readonly #stored: readonly string[];
  readonly #starts = [0];

  /** `stored` is the document's property SECTIONS. */
  constructor(text: string, stored: string) {
    this.#text = text;
    this.#stored = stored.split("\n");
    for (let at = text.indexOf(SECTION_BREAK); at >= 0; at = text.indexOf(SECTION_BREAK, at + 1)) {
      this.#starts.push(text[at + 1] === "\n" ? at + 2 : at + 1);
    }
  }

  /** The section that holds this place of the text. None for the top, or for one that no link can lead to. */
  at(place: number): Section | undefined {
    let number = firstWhere(this.#starts.length, (each) => this.#starts[each] > place) - 1;
    const section = this.#section(number);
    if (typeof section === "number") number = section;
    const resumed = this.#section(number);
    if (typeof resumed === "number" || resumed.anchor === "" || (resumed.hasHeading && this.#isTop(number)))
      return undefined;
    return { anchor: resumed.anchor, heading: resumed.hasHeading ? this.#firstLine(number) : "" };
  }

  /** The heading that holds most of the query and least else; the first on a tie. */
  bestHeading(find: (text: string) => TextMatch[], weights: readonly number[]): MatchedHeading | undefined {
    const numbers = [...this.#starts.keys()].filter((number) => number === 0 || this.#stored[number - 1]?.[0] === "#");
    const names = numbers.map((number) => this.#firstLine(number).replace(/(?<=.)\(.*/, ""));
    // One scan for all of them. The bar keeps a word from running on over a line end.
    const matches = find(names.join(" | "));
    let best: MatchedHeading | undefined;
    let end = -3;
    let next = 0;
    for (const [place, name] of names.entries()) {
      end += name.length + 3;
      if (!(matches[next]?.start < end)) continue;
      const leaves = new Set<number>();
      let matched = 0;
      for (let done = 0; matches[next]?.start < end; next++) {
        const match = matches[next];
        leaves.add(match.leaf);
        matched += Math.max(Math.min(match.end, end) - Math.max(match.start, done), 0);
        done = Math.max(done, match.end);
      }
      const weight = [...leaves].reduce((sum, leaf) => sum + weights[leaf], 0);
      const isTop = this.#isTop(numbers[place]);
      const heading = { start: this.#starts[numbers[place]], isTop, weight, coverage: matched / name.length };
      if (best === undefined || strengthOf(heading) > strengthOf(best)) best = heading;
    }
    return best;
  }

  #section(number: number): StoredSection {
    return decodeSection(this.#stored[number - 1] ?? "=");
  }

  /** No text comes before it. */
  #isTop(number: number): boolean {
    return this.#starts[number] <= 2;
  }

  #firstLine(number: number): string {
    const start = this.#starts[number];
    return this.#text
      .slice(start, start + LONGEST_HEADING)
      .split(/[\n\f]/, 1)[0]
      .replace(/[\ud800-\udbff]$/, "");
  }
}

/** A heading that is nothing but some words of the query counts twice as much as running text with those words. */
export function strengthOf({ weight, coverage }: MatchedHeading): number {
  return weight * (1 + coverage);
}
