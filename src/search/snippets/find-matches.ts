import type { Token, WordRules } from "../../words/word-rules.js";
import type { Leaf } from "../query.js";
import { termTest } from "../terms.js";
import { ChunkScanner } from "./chunk-scanner.js";

/** A stretch of text that matches a leaf. */
export interface TextMatch {
  readonly start: number;
  readonly end: number;
  /** The place of its leaf among those sought. */
  readonly leaf: number;
}

interface SlotTest {
  readonly offset: number;
  readonly accepts: (word: string) => boolean;
  /** Set for one unspaced character, which is only the first half of its token. */
  readonly width?: number;
}

/** Finds a query's words and phrases in a text. */
export class MatchFinder {
  private readonly leaves: readonly (readonly SlotTest[])[];
  private readonly rules: WordRules;
  private readonly scanner: ChunkScanner;

  constructor(rules: WordRules, leaves: readonly Leaf[]) {
    this.leaves = leaves.map(({ slots }) =>
      slots.map(({ offset, terms }) => {
        const tests = terms.map(termTest);
        const accepts = tests.length === 1 ? tests[0] : (word: string): boolean => tests.some((test) => test(word));
        return {
          offset,
          accepts,
          width: terms[0].kind === "prefix" && terms[0].unspaced ? terms[0].text.length : undefined,
        };
      }),
    );
    this.rules = rules;
    const firstTerms = leaves.flatMap(({ slots: [first] }) => first.terms);
    const reach = this.leaves.reduce((most, slots) => Math.max(most, slots[slots.length - 1].offset), 0);
    this.scanner = new ChunkScanner(rules, firstTerms, reach);
  }

  /** In the order of their starts. `shift` is added to the offsets. */
  find(text: string, shift: number): TextMatch[] {
    const matches: TextMatch[] = [];
    for (const { start, end, tokens } of this.scanner.partsOf(text)) {
      this.addMatches(matches, tokens ?? this.rules.split(text.slice(start, end)), shift + start);
    }
    return matches;
  }

  private addMatches(matches: TextMatch[], tokens: readonly Token[], shift: number): void {
    for (let first = 0; first < tokens.length; first++) {
      for (let leaf = 0; leaf < this.leaves.length; leaf++) {
        if (!this.leaves[leaf][0].accepts(tokens[first].word)) continue;
        const end = endOfPhrase(this.leaves[leaf], tokens, first);
        if (end !== undefined) matches.push({ start: tokens[first].start + shift, end: end + shift, leaf });
      }
    }
  }
}

function endOfPhrase(slots: readonly SlotTest[], tokens: readonly Token[], first: number): number | undefined {
  let place = first;
  for (const { offset, accepts } of slots) {
    const position = tokens[first].position + offset;
    while (place < tokens.length && tokens[place].position < position) place++;
    while (tokens[place]?.position === position && !accepts(tokens[place].word)) place++;
    if (tokens[place]?.position !== position) return undefined;
  }
  const { word, start, end } = tokens[place];
  const { width } = slots[slots.length - 1];
  return width !== undefined && end - start === word.length ? start + width : end;
}
