// AltaVista's advanced syntax, with Circa's signs: `(moon | sun) & !eclipse`, `perl + faq - cgi`.
import { checkQueryLength, MAX_NESTING, QueryFault } from "./query-fault.js";
import type { Expression, Phrase, Word } from "./syntax-tree.js";

interface AdvancedSyntax {
  readonly operators: { readonly and: string; readonly or: string; readonly not: string };
  readonly phraseDelimiter: string;
  /** What joins words that stand side by side. Unset: they are a phrase. */
  readonly defaultOperator?: "and" | "or";
  /** A name before `:` or `=` that is no field is ordinary text. */
  isField(name: string): boolean;
}

type Mark = "and" | "or" | "not" | "near" | "+" | "-" | "(" | ")" | "end";

type Token = { readonly start: number } & (
  | Word
  | Phrase
  | { readonly kind: "field"; readonly name: string }
  | { readonly kind: Mark; readonly distance?: number }
);

const NEAR_DISTANCE = 10;
const MARKS: ReadonlyMap<string, Mark> = new Map([
  ["&", "and"],
  ["|", "or"],
  ["!", "not"],
  ["~", "near"],
  ["+", "+"],
  ["-", "-"],
  ["(", "("],
  [")", ")"],
]);
const STARTS_OF_TERMS: readonly Token["kind"][] = ["word", "phrase", "field", "(", "+", "-"];

/** Undefined for a query that holds nothing. */
export function parseAdvanced(query: string, syntax: AdvancedSyntax): Expression | undefined {
  checkQueryLength(query);
  const tokens = tokensOf(query, syntax);
  return tokens.length === 1 ? undefined : new AdvancedParser(tokens, syntax).readQuery();
}

function syntaxError(problem: string, offset: number): QueryFault {
  return new QueryFault("bad-query", `Syntax error in query (${problem})`, offset);
}

function tokensOf(query: string, syntax: AdvancedSyntax): Token[] {
  const tokens: Token[] = [];
  const { phraseDelimiter } = syntax;
  const fieldName = /([^\s:=&|()"]+)[:=]/y;
  for (let start = 0; start < query.length; ) {
    const character = query[start];
    const mark = MARKS.get(character);
    // An apostrophe that nothing closes is part of a word: 'tis.
    if (character === phraseDelimiter || (character === "'" && query.includes("'", start + 1))) {
      const end = query.indexOf(character, start + 1);
      if (end < 0) throw syntaxError("missing end quote", start);
      tokens.push({ kind: "phrase", words: wordsBetween(query, start + 1, end), start });
      start = end + 1;
    } else if (mark !== undefined) {
      tokens.push({ kind: mark, start });
      start += "&|".includes(character) && query[start + 1] === character ? 2 : 1;
    } else if (/\s/.test(character)) {
      start++;
    } else {
      fieldName.lastIndex = start;
      const name = fieldName.exec(query)?.[1].toLowerCase();
      if (name !== undefined && syntax.isField(name)) {
        tokens.push({ kind: "field", name, start });
        start = fieldName.lastIndex;
      } else {
        const word = wordAt(query, start, query.length, `&|()${phraseDelimiter}`);
        tokens.push(operatorOf(word, syntax) ?? word);
        start = word.end;
      }
    }
  }
  return [...tokens, { kind: "end", start: query.length }];
}

function wordAt(query: string, start: number, limit: number, stops: string): Word {
  const literals = new Set<number>();
  let text = "";
  let end = start;
  for (; end < limit && !/\s/.test(query[end]) && !stops.includes(query[end]); end++) {
    if (query[end] === "\\" && end + 1 < limit) {
      literals.add(text.length);
      end++;
    }
    text += query[end];
  }
  return { kind: "word", text, literals, start, end };
}

function wordsBetween(query: string, start: number, end: number): Word[] {
  const words: Word[] = [];
  for (let at = start; at < end; ) {
    const word = wordAt(query, at, end, "");
    if (word.text !== "") words.push(word);
    at = word.end + 1;
  }
  return words;
}

function operatorOf({ text, literals, start }: Word, { operators }: AdvancedSyntax): Token | undefined {
  if (literals.size > 0) return undefined;
  const name = text.toLowerCase();
  const kind = (["and", "or", "not"] as const).find((each) => operators[each].toLowerCase() === name);
  if (kind !== undefined) return { kind, start };
  const near = /^near([1-9]\d*)?$/.exec(name);
  return near ? { kind: "near", start, distance: Number(near[1] ?? NEAR_DISTANCE) } : undefined;
}

function joined(kind: "and" | "or", operands: readonly Expression[]): Expression {
  return operands.length === 1 ? operands[0] : { kind, operands };
}

/** Recursive descent, with one method for each level of precedence, the loosest first. */
class AdvancedParser {
  private readonly tokens: readonly Token[];
  private readonly syntax: AdvancedSyntax;
  private place = 0;
  private depth = 0;

  constructor(tokens: readonly Token[], syntax: AdvancedSyntax) {
    this.tokens = tokens;
    this.syntax = syntax;
  }

  readQuery(): Expression {
    const expression = this.readOr();
    if (!this.take("end")) throw syntaxError("unbalanced parenthesis", this.next.start);
    return expression;
  }

  private get next(): Token {
    return this.tokens[this.place];
  }

  private take(kind: Mark): boolean {
    if (this.next.kind !== kind) return false;
    this.place++;
    return true;
  }

  private descend(offset: number): void {
    if (++this.depth <= MAX_NESTING) return;
    throw new QueryFault("query-too-costly", `The query nests more than ${MAX_NESTING} levels`, offset);
  }

  private readOr(): Expression {
    const operands = [this.readAnd()];
    while (this.take("or")) operands.push(this.readAnd());
    return joined("or", operands);
  }

  /** `a not b` is `a and not b`. */
  private readAnd(): Expression {
    const operands = [this.readNear()];
    while (this.take("and") || this.next.kind === "not") operands.push(this.readNear());
    return joined("and", operands);
  }

  private readNear(): Expression {
    let left = this.readNot();
    const { depth } = this;
    for (let near = this.next; near.kind === "near"; near = this.next) {
      this.place++;
      this.descend(near.start);
      const right = this.readNot();
      if (left.kind === "not" || right.kind === "not")
        throw syntaxError("'not' cannot stand beside 'near'", near.start);
      left = { kind: "near", operands: [left, right], distance: near.distance ?? NEAR_DISTANCE };
    }
    this.depth = depth;
    return left;
  }

  private readNot(): Expression {
    let negated = false;
    while (this.take("not")) negated = !negated;
    const operand = this.readSequence();
    return negated ? { kind: "not", operand } : operand;
  }

  /** Terms with no operator between them. Once one has a sign, the others are optional, as in Circa. */
  private readSequence(): Expression {
    const required: Expression[] = [];
    const excluded: Expression[] = [];
    const plain: Expression[] = [];
    do {
      if (this.take("+")) required.push(this.readTerm());
      else if (this.take("-")) excluded.push({ kind: "not", operand: this.readTerm() });
      else plain.push(this.readTerm());
    } while (STARTS_OF_TERMS.includes(this.next.kind));
    const { defaultOperator } = this.syntax;
    if (required.length + excluded.length === 0) {
      return defaultOperator ? joined(defaultOperator, plain) : joined("and", withPhrases(plain));
    }
    if (plain.length === 0 || defaultOperator === "and") return joined("and", [...required, ...plain, ...excluded]);
    const wanted: Expression =
      required.length === 0
        ? joined("or", plain)
        : { kind: "prefer", operands: [joined("and", required), joined("or", plain)] };
    return joined("and", [wanted, ...excluded]);
  }

  private readTerm(): Expression {
    const token = this.next;
    if (token.kind !== "word" && token.kind !== "phrase" && token.kind !== "field" && token.kind !== "(") {
      throw syntaxError("a word is missing", token.start);
    }
    this.place++;
    if (token.kind === "word" || token.kind === "phrase") return token;
    this.descend(token.start);
    const inner = token.kind === "field" ? { ...token, operand: this.readTerm() } : this.readGroup(token.start);
    this.depth--;
    return inner;
  }

  /** Reads a group in parentheses. A lone word is wrapped, so that it does not join its neighbours in a phrase. */
  private readGroup(opened: number): Expression {
    const inner = this.readOr();
    if (!this.take(")")) throw syntaxError("unbalanced parenthesis", opened);
    return inner.kind === "word" ? { kind: "and", operands: [inner] } : inner;
  }
}

/** Joins each run of bare words into a phrase. */
function withPhrases(terms: readonly Expression[]): Expression[] {
  const runs: (Word[] | Expression)[] = [];
  for (const term of terms) {
    const last = runs.at(-1);
    if (term.kind === "word" && Array.isArray(last)) last.push(term);
    else runs.push(term.kind === "word" ? [term] : term);
  }
  return runs.map((run) => (!Array.isArray(run) ? run : run.length === 1 ? run[0] : { kind: "phrase", words: run }));
}
