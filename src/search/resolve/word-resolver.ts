import { MAX_QUERY_WORDS } from "../../query/limits.js";
import { QueryFault } from "../../query/query-fault.js";
import type { Phrase, Word } from "../../query/syntax-tree.js";
import { CharacterClass, type QueryTerm, type QueryWords } from "../../words/word-rules.js";
import { toleratedEdits } from "../edit-distance.js";
import type { Lexicon } from "../lexicon.js";
import { combine, leafOf, type Query, type Slot, type Term } from "../query.js";

/** One position of a query, as the index sees it. */
export interface Place {
  readonly position: number;
  readonly terms: readonly Term[];
  /** As `# Parsed Words:` shows it. */
  readonly shown: readonly string[];
  /** Part of an unspaced run. */
  readonly unspaced: boolean;
}

/** Applies one index's word rules to the words of a query, and keeps the record of what it did. */
export class WordResolver {
  readonly removedStopWords: string[] = [];
  /** Whether a removed word was too common, and not merely too short. */
  metStopWord = false;
  private readonly lexicon: Lexicon;
  /** Makes what it can of a misplaced wildcard or an overlong word, where the Swish-e syntax refuses. */
  private readonly forgiving: boolean;
  private placeCount = 0;

  constructor(lexicon: Lexicon, forgiving: boolean) {
    this.lexicon = lexicon;
    this.forgiving = forgiving;
  }

  placesOf(operand: Word | Phrase): Place[] {
    const words = operand.kind === "word" ? [operand] : operand.words;
    if (words.length === 0) return [];
    const { start } = words[0];
    const wildcards = words.some((word) => hasWildcard(word));
    const tolerant = operand.kind === "word" && !wildcards && this.endsInTilde(operand);
    const text = words.map((word) => (wildcards ? this.withoutLiteralWildcards(word) : word.text)).join(" ");
    const { terms, dropped } = this.lexicon.rules.splitQuery(tolerant ? text.slice(0, -1) : text, { wildcards });
    const places = this.placesOfTerms(terms, tolerant, words);
    for (const word of this.unmatchable(dropped, start)) {
      const position = (places.at(-1)?.position ?? 0) + 2;
      if (operand.kind === "word" || places.length === 0) places.push(placeOf(position, [word], "word"));
    }
    this.placeCount += places.length;
    if (this.placeCount <= MAX_QUERY_WORDS) return places;
    throw new QueryFault("query-too-costly", `The query has more than ${MAX_QUERY_WORDS} words`, start);
  }

  private placesOfTerms(terms: readonly QueryTerm[], tolerant: boolean, words: readonly Word[]): Place[] {
    const places: Place[] = [];
    let shift = 0;
    for (const [index, term] of terms.entries()) {
      const { folded, match } = term;
      const position = term.position + shift;
      const before = places.at(-1);
      if (match === "prefix") {
        places.push({
          position,
          terms: [{ kind: "prefix", text: folded, unspaced: true }],
          shown: [folded],
          unspaced: true,
        });
      } else if (match === "exact") {
        const continuesRun = before?.unspaced && before.terms[0].kind === "word" && before.position === position - 1;
        const unspaced = continuesRun || this.isUnspaced(folded);
        const place = { ...placeOf(position, term.words, "word"), unspaced };
        places.push(tolerant && !unspaced ? this.withTypos(place, term) : place);
      } else if (before?.unspaced && /^\?+$/.test(folded)) {
        // In an unspaced run each character has a position, so `?` is a gap.
        shift += folded.length - 1;
      } else if (folded === "*" && before !== undefined && words.length === 1 && terms[index - 1].match === "exact") {
        // The star of `foo-*` belongs to the word before it.
        if (!before.unspaced) places[places.length - 1] = placeOf(before.position, terms[index - 1].words, "prefix");
      } else {
        const place = this.wildcardPlace(position, folded, words);
        if (place !== undefined) places.push(place);
      }
    }
    return places;
  }

  private wildcardPlace(position: number, written: string, words: readonly Word[]): Place | undefined {
    const open = written.endsWith("*");
    const body = open ? written.slice(0, -1) : written;
    const fault = this.wildcardFault(body);
    if (fault !== undefined) {
      if (this.forgiving) return undefined;
      const culprit = words.find((word) => this.lexicon.rules.fold(word.text).includes(written)) ?? words[0];
      throw new QueryFault("bad-query", fault, culprit.start);
    }
    // As in Swish-e, a word with a wildcard is stemmed: `running*` is `run*`, and `r?ns` is `r?n`.
    const isBuzzword = this.lexicon.schema.words.buzzwords.includes(body);
    const codes = isBuzzword ? [] : this.lexicon.rules.codesOf(body).filter((code) => code !== "");
    const stems = codes.length > 0 ? codes : [body];
    const place = placeOf(position, stems, open ? "prefix" : "word");
    return stems[0].includes("?")
      ? { ...place, terms: [{ kind: "pattern", parts: stems[0].split("?"), open }] }
      : place;
  }

  private wildcardFault(body: string): string | undefined {
    if (body === "" && this.placeCount > 0) return "Single wildcard not allowed as word";
    if (body === "" || body.startsWith("?")) return "Wildcard may not start a word";
    return body.includes("*") && !this.isWordCharacter("*") ? "Wildcard not allowed within a word" : undefined;
  }

  private withTypos(place: Place, { words: [text], folded }: QueryTerm): Place {
    const edits = this.lexicon.isPhonetic ? 0 : toleratedEdits(folded);
    return edits === 0 ? place : { ...place, terms: [{ kind: "similar", text, edits }], shown: [`${text}~`] };
  }

  /** Notes the words that the rules drop, and returns those that must still find nothing. */
  private unmatchable(dropped: QueryWords["dropped"], start: number): string[] {
    const { minLength, maxLength } = this.lexicon.schema.words;
    const kept: string[] = [];
    for (const { word, reason } of dropped) {
      const length = [...word].length;
      if (reason === "stop-word") this.metStopWord = true;
      if (reason === "stop-word" || (reason === "shape" && length < minLength)) this.removedStopWords.push(word);
      else if (reason === "unlisted" || (length > maxLength && this.forgiving)) kept.push(word);
      else if (length > maxLength)
        throw new QueryFault("bad-query", "Search word exceeded maxwordlimit setting", start);
    }
    return kept;
  }

  private endsInTilde({ text, literals }: Word): boolean {
    return text.endsWith("~") && !literals.has(text.length - 1) && !this.isWordCharacter("~");
  }

  private withoutLiteralWildcards({ text, literals }: Word): string {
    return text.replace(/[*?]/g, (mark, place) => (literals.has(place) && !this.isWordCharacter(mark) ? " " : mark));
  }

  private isWordCharacter(character: string): boolean {
    return this.lexicon.schema.words.wordCharacters?.includes(character) ?? false;
  }

  private isUnspaced(word: string): boolean {
    const kind = this.lexicon.rules.classify(word.codePointAt(0) ?? 0);
    return kind === CharacterClass.unspaced || kind === CharacterClass.unspacedUnfolded;
  }
}

export function hasWildcard({ text, literals }: Word): boolean {
  return [...text.matchAll(/[*?]/g)].some((found) => !literals.has(found.index));
}

function placeOf(position: number, words: readonly string[], kind: "word" | "prefix"): Place {
  const star = kind === "prefix" ? "*" : "";
  const shown = words.length === 1 ? [words[0] + star] : ["(", words[0], "or", words[1], `)${star}`];
  return { position, terms: words.map((text) => ({ kind, text })), shown, unspaced: false };
}

/** Divides places into words, each of which is one place or a whole unspaced run. */
export function wordsAmong(places: readonly Place[]): Place[][] {
  const words: Place[][] = [];
  for (const [index, place] of places.entries()) {
    if (place.unspaced && places[index - 1]?.unspaced) words[words.length - 1].push(place);
    else words.push([place]);
  }
  return words;
}

/** The places as `# Parsed Words:` shows them, with the pairs of an unspaced run joined again. */
export function show(places: readonly Place[]): string[] {
  const shown: string[] = [];
  for (const [index, place] of places.entries()) {
    const before = places[index - 1];
    const overlaps = place.unspaced && before?.unspaced && before.terms[0].kind === "word";
    if (overlaps && before.position === place.position - 1) shown[shown.length - 1] += [...place.shown[0]].at(-1);
    else shown.push(...place.shown);
  }
  return shown;
}

/** The places as a phrase, or one word, in any of the fields. */
export function queryOf(places: readonly Place[], fields: readonly string[]): Query {
  const slots = places.map(({ position, terms }): Slot => ({ offset: position - places[0].position, terms }));
  const [term] = slots[0].terms;
  // A word as typed counts a second time, and so outranks its neighbours in spelling.
  const typed: Slot[] = [{ offset: 0, terms: term.kind === "similar" ? [{ kind: "word", text: term.text }] : [] }];
  const forms = slots.length === 1 && term.kind === "similar" ? [typed, slots] : [slots];
  const last = places[places.length - 1];
  // A pair of unspaced characters covers the next position too.
  const width = last.position - places[0].position + (last.unspaced && last.terms[0].kind === "word" ? 1 : 0);
  const leaves: Query[] = [];
  for (const field of fields) for (const form of forms) leaves.push(leafOf(field, form, width));
  return combine("or", leaves);
}
