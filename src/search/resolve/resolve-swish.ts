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
  for (const item of items) {
    // An operator needs nothing from the index, and each `await` adds to a warm search.
    const taking = level.take(item);
    if (taking !== undefined) await taking;
    level.pass(item);
  }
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

  take(item: Item): Promise<void> | undefined {
    if (item.kind === "word") return this.takeWord(item);
    if (item.kind === "phrase") return this.takePhrase(item);
    if (item.kind === "group") return this.takeGroup(item);
    if (item.kind === "field") this.takeField(item);
    else this.takeOperator(item);
    return undefined;
  }

  pass(item: Item): void {
    if (this.field !== undefined) this.field.spent = item.kind !== "field" && item.kind !== "not";
  }

  finish(): Query | undefined {
    if (this.query !== undefined) this.showOperators();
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
    const { resolution } = this;
    const tokens = await resolution.tokensOf(word, this.fields);
    const together = this.defaults.defaultOperator === "or" || tokens.some((token) => token.unspaced);
    for (const part of together && tokens.length > 0 ? [tokens] : wordsAmong(tokens)) {
      const { fields } = this;
      this.showLead();
      show(part, resolution.shown);
      this.add(
        this.isExcluded || !resolution.widens
          ? resolution.asTyped(part, fields)
          : await resolution.allWords(part, fields),
      );
    }
  }

  private async takePhrase(phrase: Phrase): Promise<void> {
    const tokens = await this.resolution.tokensOf(phrase, this.fields);
    if (tokens.length === 0) return;
    const { phraseDelimiter } = this.defaults;
    this.showLead();
    this.resolution.shown.push(phraseDelimiter);
    show(tokens, this.resolution.shown).push(phraseDelimiter);
    this.add(this.resolution.phraseQuery(tokens, this.fields));
  }

  private async takeGroup({ items }: Group): Promise<void> {
    const { shown } = this.resolution;
    const shownBefore = shown.length;
    this.showLead();
    shown.push("(");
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

  private showLead(): void {
    this.showOperators();
    if (this.field !== undefined) this.resolution.shown.push(this.field.written, "=");
  }

  private showOperators(): void {
    const kind = this.operator?.kind;
    const { shown } = this.resolution;
    if (kind !== undefined && !(kind === "and" && this.negated)) shown.push(kind === "near" ? "<near>" : kind);
    if (this.negated) shown.push("not");
  }
}
