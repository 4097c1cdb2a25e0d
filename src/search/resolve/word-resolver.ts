import { MAX_QUERY_WORDS, QueryFault } from "../../query/query-fault.js";
import type { Phrase, Word } from "../../query/syntax-tree.js";
import { CharacterClass, type QueryTerm, type QueryWords } from "../../words/word-rules.js";
import { toleratedEdits } from "../edit-distance.js";
import type { Term } from "../query.js";
import type { QueryAnalyser } from "../query-analyser.js";
import { characterToken, type QueryToken, tokenOf } from "./query-tokens.js";
import type { Respeller } from "./respeller.js";

/** Applies one index's word rules to the words of a query, and keeps the record of what it did. */
export class WordResolver {
  readonly removedStopWords: string[] = [];
  /** Whether a removed word was too common, and not merely too short. */
  metStopWord = false;
  private readonly analyser: QueryAnalyser;
  /** Tolerates a misplaced wildcard or an overlong word, which the Swish-e syntax refuses. */
  private readonly forgiving: boolean;
  private readonly inContext: boolean;
  private readonly respeller: Respeller;
  private tokenCount = 0;

  constructor(
    analyser: QueryAnalyser,
    respeller: Respeller,
    { forgiving, inContext }: Record<"forgiving" | "inContext", boolean>,
  ) {
    this.analyser = analyser;
    this.respeller = respeller;
    this.inContext = inContext;
    this.forgiving = forgiving;
  }

  async tokensOf(operand: Word | Phrase, fields: readonly string[]): Promise<QueryToken[]> {
    const words = operand.kind === "word" ? [operand] : operand.words;
    if (words.length === 0) return [];
    const { start } = words[0];
    const wildcards = words.some((word) => hasWildcard(word));
    const tolerant = operand.kind === "word" && !wildcards && this.endsInTilde(operand);
    const texts = words.map((word) => (wildcards ? this.withoutLiteralWildcards(word) : word.text));
    const text = texts.length === 1 ? texts[0] : texts.join(" ");
    const { terms, dropped } = this.analyser.rules.splitQuery(tolerant ? text.slice(0, -1) : text, { wildcards });
    this.checkCount(terms.length, start);
    const tokens = await this.tokensOfTerms(terms, tolerant, words, fields);
    for (const word of this.unmatchable(dropped, start)) {
      const position = (tokens.at(-1)?.position ?? 0) + 2;
      if (operand.kind === "word" || tokens.length === 0) tokens.push(tokenOf(position, [word], "word"));
    }
    this.checkCount(tokens.length, start);
    this.tokenCount += tokens.length;
    return tokens;
  }

  /** The tokens of plain text that the user did not type, such as a synonym. */
  tokensOfText(text: string, fields: readonly string[]): Promise<QueryToken[]> {
    return this.tokensOfTerms(this.analyser.rules.splitQuery(text).terms, false, [], fields);
  }

  /** The further terms that the options `prefix` and `fuzzy` give a word that was typed without `*` or `~`. */
  async widerTerms(token: QueryToken, fields: readonly string[], prefix: boolean, fuzzy: boolean): Promise<Term[]> {
    if (token.typed === undefined || token.unspaced) return [];
    const longer = prefix ? await this.wildcardToken(token.position, `${token.typed.folded}*`, [], fields) : undefined;
    const similar = fuzzy ? await this.withTypos(token, token.typed, fields) : undefined;
    return [longer, similar].flatMap((wider) => wider?.terms ?? []);
  }

  private checkCount(added: number, start: number): void {
    if (this.tokenCount + added <= MAX_QUERY_WORDS) return;
    throw new QueryFault("query-too-costly", `The query has more than ${MAX_QUERY_WORDS} words`, start);
  }

  private async tokensOfTerms(
    terms: readonly QueryTerm[],
    tolerant: boolean,
    words: readonly Word[],
    fields: readonly string[],
  ): Promise<QueryToken[]> {
    const tokens: QueryToken[] = [];
    let shift = 0;
    for (let index = 0; index < terms.length; index++) {
      const term = terms[index];
      const { folded, match } = term;
      const position = term.position + shift;
      const before = tokens.at(-1);
      if (match === "prefix") {
        tokens.push({ ...characterToken(position, folded), typed: term });
      } else if (match === "exact") {
        const continuesRun = before?.unspaced && before.terms[0].kind === "word" && before.position === position - 1;
        const unspaced = continuesRun || this.isUnspaced(folded);
        const { terms: found, shown } = tokenOf(position, term.words, "word");
        const token = { position, terms: found, shown, unspaced, typed: term };
        if (unspaced || !(tolerant || term.spelling)) tokens.push(token);
        else
          tokens.push(await (tolerant ? this.withTypos(token, term, fields) : this.respeller.respell(token, fields)));
      } else if (before?.unspaced && /^\?+$/.test(folded)) {
        // In an unspaced run each character has a position, so `?` is a gap.
        shift += folded.length - 1;
      } else if (folded === "*" && before !== undefined && words.length === 1 && terms[index - 1].match === "exact") {
        // The star of `foo-*` belongs to the word before it.
        const { words: stems, spelling } = terms[index - 1];
        if (before.unspaced) continue;
        tokens[tokens.length - 1] = spelling
          ? await this.respeller.prefix(before.position, spelling, fields, !this.inContext)
          : tokenOf(before.position, stems, "prefix");
      } else {
        const token = await this.wildcardToken(position, folded, words, fields);
        if (token !== undefined) tokens.push(token);
      }
    }
    return tokens;
  }

  private async wildcardToken(
    position: number,
    written: string,
    words: readonly Word[],
    fields: readonly string[],
  ): Promise<QueryToken | undefined> {
    const open = written.endsWith("*");
    const body = open ? written.slice(0, -1) : written;
    const fault = this.wildcardFault(body);
    if (fault !== undefined) {
      if (this.forgiving) return undefined;
      const culprit = words.find((word) => this.analyser.rules.fold(word.text).includes(written)) ?? words[0];
      throw new QueryFault("bad-query", fault, culprit.start);
    }
    const isBuzzword = this.analyser.schema.words.buzzwords.includes(body);
    const spelling = isBuzzword ? undefined : this.analyser.rules.spellingOf?.(body);
    if (spelling && body.includes("?")) {
      const terms = [{ kind: "pattern", parts: body.split("?"), open }] as const;
      return this.respeller.pattern({ position, terms, shown: [written], unspaced: false });
    }
    if (spelling) return this.respeller.prefix(position, spelling, fields, !this.inContext);
    // As in Swish-e, a word with a wildcard is stemmed: `running*` is `run*`, and `r?ns` is `r?n`.
    const codes = isBuzzword ? [] : this.analyser.rules.codesOf(body).filter((code) => code !== "");
    const stems = codes.length > 0 ? codes : [body];
    const token = tokenOf(position, stems, open ? "prefix" : "word");
    return stems[0].includes("?")
      ? { ...token, terms: [{ kind: "pattern", parts: stems[0].split("?"), open }] }
      : token;
  }

  private wildcardFault(body: string): string | undefined {
    if (body === "" && this.tokenCount > 0) return "Single wildcard not allowed as word";
    if (body === "" || body.startsWith("?")) return "Wildcard may not start a word";
    return body.includes("*") && !this.isWordCharacter("*") ? "Wildcard not allowed within a word" : undefined;
  }

  private async withTypos(token: QueryToken, term: QueryTerm, fields: readonly string[]): Promise<QueryToken> {
    const [text] = term.words;
    const edits = this.analyser.isPhonetic ? 0 : toleratedEdits(term.folded);
    if (edits === 0) return this.respeller.respell(token, fields);
    return term.spelling
      ? this.respeller.tolerate(token, term, fields)
      : { ...token, terms: [{ kind: "similar", text, edits }], shown: [`${text}~`] };
  }

  /**
   * Records the words that the rules drop. Returns those that must make the query fail to match, not just be ignored.
   */
  private unmatchable(dropped: QueryWords["dropped"], start: number): string[] {
    const { minLength, maxLength } = this.analyser.schema.words;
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
    return text.replace(/[*?]/g, (mark, at) => (literals.has(at) && !this.isWordCharacter(mark) ? " " : mark));
  }

  private isWordCharacter(character: string): boolean {
    return this.analyser.schema.words.wordCharacters?.includes(character) ?? false;
  }

  private isUnspaced(word: string): boolean {
    const kind = this.analyser.rules.classify(word.codePointAt(0) ?? 0);
    return kind === CharacterClass.unspaced || kind === CharacterClass.unspacedUnfolded;
  }
}

export function hasWildcard({ text, literals }: Word): boolean {
  if (!text.includes("*") && !text.includes("?")) return false;
  return [...text.matchAll(/[*?]/g)].some((found) => !literals.has(found.index));
}
