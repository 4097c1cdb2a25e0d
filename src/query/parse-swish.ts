import { checkQueryLength, MAX_NESTING, QueryFault } from "./query-fault.js";
import type { Item, Operator, Word } from "./syntax-tree.js";

interface SwishSyntax {
  readonly operators: { readonly and: string; readonly or: string; readonly not: string };
  readonly phraseDelimiter: string;
}

const UNBALANCED = "Syntax error in query (missing end quote or unbalanced parenthesis?)";
const NEAR = /^near(\d*)$/;
const NO_LITERALS: ReadonlySet<number> = new Set();

function isSpace(character: string): boolean {
  const code = character.charCodeAt(0);
  return code === 0x20 || (!(code > 0x20 && code < 0x80) && /\s/.test(character));
}

/** Reads Swish-e's query language. Like Swish-e it forgives stray operators, but not a stray bracket or quote. */
export function parseSwish(query: string, syntax: SwishSyntax): Item[] {
  checkQueryLength(query);
  return new SwishParser(query, syntax).readItems(0, 0);
}

class SwishParser {
  private readonly query: string;
  private readonly syntax: SwishSyntax;
  private offset = 0;

  constructor(query: string, syntax: SwishSyntax) {
    this.query = query;
    this.syntax = syntax;
  }

  /** Reads to the end of the query or, below the top level, past the bracket that closes the one at `opened`. */
  readItems(depth: number, opened: number): Item[] {
    if (depth > MAX_NESTING) {
      throw new QueryFault("query-too-costly", `The query nests more than ${MAX_NESTING} parentheses`, opened);
    }
    const items: Item[] = [];
    for (let next = this.peek(); next !== undefined; next = this.peek()) {
      const start = this.offset;
      if (!this.isPunctuation(next)) {
        items.push(this.interpret(this.readWord((character) => this.isPunctuation(character))));
        continue;
      }
      this.offset++;
      if (next === this.syntax.phraseDelimiter) items.push({ kind: "phrase", words: this.readPhrase(start) });
      else if (next === "(") items.push({ kind: "group", items: this.readItems(depth + 1, start) });
      else if (next === "=")
        throw new QueryFault("bad-query", "Syntax error in query ('=' follows no metaname)", start);
      else if (depth > 0) return items;
      else throw new QueryFault("bad-query", UNBALANCED, start);
    }
    if (depth > 0) throw new QueryFault("bad-query", UNBALANCED, opened);
    return items;
  }

  private readPhrase(opened: number): Word[] {
    const words: Word[] = [];
    for (let next = this.peek(); next !== this.syntax.phraseDelimiter; next = this.peek()) {
      if (next === undefined) throw new QueryFault("bad-query", UNBALANCED, opened);
      words.push(this.readWord((character) => character === this.syntax.phraseDelimiter));
    }
    this.offset++;
    return words;
  }

  private readWord(endsWord: (character: string) => boolean): Word {
    const start = this.offset;
    let literals: Set<number> | undefined;
    let text = "";
    let from = start;
    for (; this.offset < this.query.length; this.offset++) {
      const character = this.query.charAt(this.offset);
      if (isSpace(character) || endsWord(character)) break;
      if (character !== "\\") continue;
      text += this.query.slice(from, this.offset);
      literals ??= new Set();
      literals.add(text.length);
      from = ++this.offset;
    }
    text += this.query.slice(from, this.offset);
    return {
      kind: "word",
      text,
      literals: literals ?? NO_LITERALS,
      start,
      end: Math.min(this.offset, this.query.length),
    };
  }

  private interpret(word: Word): Item {
    const name = word.text.toLowerCase();
    if (this.peek() === "=" && this.syntax.phraseDelimiter !== "=") {
      this.offset++;
      return { kind: "field", name, start: word.start };
    }
    return (word.literals.size === 0 && this.operatorNamed(name, word.start)) || word;
  }

  private operatorNamed(name: string, start: number): Operator | undefined {
    for (const kind of ["and", "or", "not"] as const) {
      if (name === this.syntax.operators[kind].toLowerCase()) return { kind, start };
    }
    const near = NEAR.exec(name);
    return near ? { kind: "near", start, distance: Number(near[1]) } : undefined;
  }

  /** The next character that is no space. */
  private peek(): string | undefined {
    while (isSpace(this.query.charAt(this.offset))) this.offset++;
    return this.query[this.offset];
  }

  private isPunctuation(character: string): boolean {
    return character === "(" || character === ")" || character === "=" || character === this.syntax.phraseDelimiter;
  }
}

/**
 * Warnings about `!`, `|` and `&`, which the Swish syntax drops as punctuation: `foo & !bar` finds `foo bar`.
 * A mark gets none if dropping it changes nothing, or if the index takes it as part of a word.
 */
export function foreignOperatorWarnings(
  items: readonly Item[],
  defaultOperator: "and" | "or",
  wordCharacters = "",
): string[] {
  const marks = new Set(marksIn(items));
  return Object.entries({ "!": "not", "|": "or", "&": "and" })
    .filter(([mark, meaning]) => marks.has(mark) && meaning !== defaultOperator && !wordCharacters.includes(mark))
    .map(
      ([mark, meaning]) =>
        `'${mark}' is no operator in the Swish syntax, and is ignored. Write '${meaning}', or choose the syntax 'advanced'.`,
    );
}

function marksIn(items: readonly Item[]): string[] {
  return items.flatMap((item, place) => {
    if (item.kind === "group") return marksIn(item.items);
    if (item.kind !== "word" || item.literals.size > 0) return [];
    // An exclamation mark at the end of a word, or of the query, is only that.
    const negates = /(?:^|[&|])![^!]/.test(item.text) || (/(?:^|[&|])!$/.test(item.text) && place + 1 < items.length);
    return [...(negates ? ["!"] : []), ...(item.text.match(/\||^&|&(?=!|$)/g) ?? [])];
  });
}
