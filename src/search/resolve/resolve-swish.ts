import { QueryFault } from "../../query/query-fault.js";
import type { FieldName, Group, Item, Operator, Phrase, Word } from "../../query/syntax-tree.js";
import { combine, type Query } from "../query.js";
import { show, wordsAmong } from "./query-tokens.js";
import type { QueryDefaults, Resolution } from "./resolution.js";

/** Undefined if no word is left. */
export async function resolveSwish(
  items: readonly Item[],
  resolution: Resolution,
  defaults: QueryDefaults,
): Promise<Query | undefined> {
  const level = new Level(resolution, defaults);
  for (const item of items) await level.take(item);
  return level.finish();
}

/**
 * Folds one level of a query from left to right. As in Swish-e, operators and field names wait for the next word
 * that the rules keep, and of two operators in a row the first stands.
 */
class Level {
  private readonly resolution: Resolution;
  private readonly defaults: QueryDefaults;
  private query: Query | undefined;
  private operator: Operator | undefined;
  private negated = false;
  private field: { readonly written: string; readonly name: string; spent?: boolean } | undefined;

  constructor(resolution: Resolution, defaults: QueryDefaults) {
    this.resolution = resolution;
    this.defaults = defaults;
  }

  async take(item: Item): Promise<void> {
    if (item.kind === "word") await this.takeWord(item);
    else if (item.kind === "phrase") await this.takePhrase(item);
    else if (item.kind === "group") await this.takeGroup(item);
    else if (item.kind === "field") this.takeField(item);
    else this.takeOperator(item);
    if (this.field !== undefined) this.field.spent = item.kind !== "field" && item.kind !== "not";
  }

  finish(): Query | undefined {
    if (this.query !== undefined) this.resolution.shown.push(...this.shownOperators());
    return this.query;
  }

  private get fields(): readonly string[] {
    return this.field === undefined ? this.defaults.fields : [this.field.name];
  }

  private get isExcluded(): boolean {
    return this.negated || this.defaults.excluded === true;
  }

  private takeField({ name, start }: FieldName): void {
    this.field = { written: name, name: this.resolution.field(name, start) };
  }

  private takeOperator(operator: Operator): void {
    if (operator.kind === "not") {
      if (this.operator?.kind === "near" && this.operator.distance > 0) {
        throw new QueryFault("bad-query", "Syntax error in query ('not' cannot follow 'near')", operator.start);
      }
      // A field whose word was a stop word does not pass to what is negated.
      if (this.field?.spent) this.field = undefined;
      this.negated = true;
      return;
    }
    this.field = undefined;
    if (this.query !== undefined && !this.negated) this.operator ??= operator;
  }

  /** Swish-e reads `foo-bar` as `foo bar`: an operator or a field before it governs `foo` alone. */
  private async takeWord(word: Word): Promise<void> {
    const tokens = await this.resolution.tokensOf(word, this.fields);
    const together = this.defaults.defaultOperator === "or" || tokens.some((token) => token.unspaced);
    for (const part of together && tokens.length > 0 ? [tokens] : wordsAmong(tokens)) {
      this.resolution.shown.push(...this.shownLead(), ...show(part));
      this.add(await this.resolution.allWords(part, this.fields, this.isExcluded));
    }
  }

  private async takePhrase(phrase: Phrase): Promise<void> {
    const tokens = await this.resolution.tokensOf(phrase, this.fields);
    if (tokens.length === 0) return;
    const { phraseDelimiter } = this.defaults;
    this.resolution.shown.push(...this.shownLead(), phraseDelimiter, ...show(tokens), phraseDelimiter);
    this.add(this.resolution.phraseQuery(tokens, this.fields));
  }

  private async takeGroup({ items }: Group): Promise<void> {
    const { shown } = this.resolution;
    const shownBefore = shown.length;
    shown.push(...this.shownLead(), "(");
    const inner = await resolveSwish(items, this.resolution, {
      ...this.defaults,
      fields: this.fields,
      excluded: this.isExcluded,
    });
    shown.push(")");
    if (inner === undefined) shown.length = shownBefore;
    else this.add(inner);
  }

  private add(found: Query): void {
    const { query, operator } = this;
    const operand: Query = this.negated ? { kind: "not", operand: found } : found;
    if (query === undefined) {
      this.query = operand;
    } else if (operator?.kind === "near" && operator.distance > 0) {
      this.query = { kind: "near", operands: [query, operand], distance: operator.distance };
    } else {
      const kind = operator?.kind ?? (this.negated ? "and" : this.defaults.defaultOperator);
      this.query = combine(kind === "or" ? "or" : "and", [query, operand]);
    }
    this.operator = this.field = undefined;
    this.negated = false;
  }

  private shownLead(): string[] {
    return [...this.shownOperators(), ...(this.field === undefined ? [] : [this.field.written, "="])];
  }

  private shownOperators(): string[] {
    const kind = this.operator?.kind;
    const joiner = kind === undefined || (kind === "and" && this.negated) ? [] : [kind === "near" ? "<near>" : kind];
    return this.negated ? [...joiner, "not"] : joiner;
  }
}
