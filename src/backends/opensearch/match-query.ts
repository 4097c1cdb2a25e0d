// Where a query's words, phrases and near pairs occur, in OpenSearch's query language.

import type { Schema } from "../../config/schema.js";
import { forCaller } from "../../model/caller.js";
import { SwishError } from "../../model/errors.js";
import { Structure } from "../../model/structure.js";
import type { Leaf } from "../../search/query.js";
import type { SearchPlan } from "../server.js";
import { withoutField } from "../tokens.js";
import { MAX_POSITION } from "../word-window.js";
import type { Json } from "./cluster.js";
import { GAP, MARKS, MAX_POSITION_LENGTH, markedStructures, SHARED, wordsField } from "./layout.js";

const NOTHING: Json = { match_none: {} };
/** Of the words that a wildcard stands for, the occurrences of the commonest few are counted. */
export const MAX_COUNTED_WORDS = 24;

/** For each position of a leaf, the tokens that may stand there. Anything may where there is no list. */
type Line = readonly (readonly string[] | undefined)[];

/** The tokens that a leaf's prefix pattern stands for, the commonest first. */
type Expansions = ReadonlyMap<string, readonly string[]>;

export function isPrefix(pattern: string): boolean {
  return pattern.endsWith("*");
}

export function anyOf(queries: readonly Json[]): Json {
  if (queries.length === 1) return queries[0];
  return queries.length === 0 ? NOTHING : { bool: { should: queries } };
}

/** The marks of the parts in which words must stand, or the empty one for anywhere. */
function marksOf(structures: number, schema: Schema): string[] {
  if (structures === 0) return [""];
  if ((structures & ~markedStructures(schema)) === 0) {
    return [...MARKS].filter(([flag]) => structures & flag).map(([, mark]) => mark);
  }
  const part =
    structures & Structure.body ? forCaller("the body (-t B)", "the body (the option 'context')") : "meta tags";
  throw new SwishError("unsupported", `An index in OpenSearch cannot keep a search to ${part}. Search a field instead`);
}

function phraseQuery(field: string, line: Line): Json {
  const positions = line.map((tokens) => (tokens ? SHARED + tokens.join(SHARED) : GAP));
  if (positions.some(({ length }) => length >= MAX_POSITION_LENGTH)) {
    const message = "A wildcard in this phrase stands for more words than OpenSearch takes. Put more letters before it";
    throw new SwishError("unsupported", message);
  }
  return { match_phrase: { [field]: positions.join(" ") } };
}

function spansWithin(slop: number, clauses: readonly Json[], inOrder: boolean): Json {
  return clauses.length === 1
    ? clauses[0]
    : { span_near: { clauses, slop: Math.min(slop, MAX_POSITION), in_order: inOrder } };
}

/** Matches where the lines start at once. A line may begin with open positions. */
function spanOf(field: string, ...lines: Line[]): Json {
  const positions = Array.from({ length: Math.max(...lines.map(({ length }) => length)) }, (_, at) => {
    const wanted = lines.flatMap((line): Json[] => {
      const clauses = line[at]?.map((token) => ({ span_term: { [field]: token } }));
      return clauses === undefined ? [] : clauses.length === 1 ? clauses : [{ span_or: { clauses } }];
    });
    // Two spans at the same position have a slop of -1.
    return wanted.length === 0 ? { span_gap: { [field]: 1 } } : spansWithin(-1, wanted, false);
  });
  return spansWithin(0, positions, true);
}

export class MatchQuery {
  readonly #plan: SearchPlan;
  readonly #expansions: Expansions;
  readonly #marks: readonly string[];

  /** `expansions` may lack the patterns of a leaf with one slot, unless it is scored or beside `near`. */
  constructor(plan: SearchPlan, expansions: Expansions, schema: Schema) {
    this.#plan = plan;
    this.#expansions = expansions;
    this.#marks = marksOf(plan.structures, schema);
  }

  /** The leaf's tokens, wherever in a document they stand. */
  #lineOf(leaf: Leaf): Line {
    const slots = this.#plan.slotsOf(leaf);
    const line = new Array<string[] | undefined>(slots[slots.length - 1].offset + 1).fill(undefined);
    for (const { offset, patterns } of slots) {
      line[offset] = [
        ...new Set(patterns.flatMap((pattern) => this.#expansions.get(pattern) ?? withoutField(pattern))),
      ];
    }
    return line;
  }

  /** Undefined if the leaf cannot occur. */
  #markedLine(leaf: Leaf): Line | undefined {
    const line = this.#lineOf(leaf).map((tokens) => tokens && this.#marked(tokens));
    return line.some((tokens) => tokens?.length === 0) ? undefined : line;
  }

  #marked(tokens: readonly string[]): string[] {
    return this.#marks.flatMap((mark) => tokens.map((token) => mark + token));
  }

  leaf(leaf: Leaf): Json {
    const field = wordsField(leaf.field);
    const slots = this.#plan.slotsOf(leaf);
    if (slots.length > 1) {
      const line = this.#markedLine(leaf);
      return line ? phraseQuery(field, line) : NOTHING;
    }
    const patterns = this.#marked(slots[0].patterns.map(withoutField));
    const tokens = patterns.filter((pattern) => !isPrefix(pattern));
    return anyOf([
      ...(tokens.length > 0 ? [{ terms: { [field]: tokens } }] : []),
      ...patterns.filter(isPrefix).map((pattern) => ({ prefix: { [field]: pattern.slice(0, -1) } })),
    ]);
  }

  /**
   * Queries whose scores add up to the leaf's occurrences times the boost: all of them, or those with a flag of
   * `Structure`. Of a slot's tokens so many are counted, and a phrase is counted only if it has no choice of them.
   */
  counting(leaf: Leaf, tokens: number, flag?: number, boost = 1): Json[] {
    const { structures } = this.#plan;
    if (tokens === 0 || (flag !== undefined && structures !== 0 && (structures & flag) === 0)) return [];
    const field = wordsField(leaf.field);
    const line = this.#lineOf(leaf);
    const slots = line.filter((slot) => slot !== undefined);
    return (flag === undefined ? this.#marks : [MARKS.get(flag)]).flatMap((mark): Json[] => {
      if (line.length === 1)
        return slots[0].slice(0, tokens).map((token) => ({ term: { [field]: { value: mark + token, boost } } }));
      if (slots.some(({ length }) => length !== 1)) return [];
      // A phrase scores its frequency once for each of its tokens.
      const must = phraseQuery(
        field,
        line.map((slot) => slot && [mark + slot[0]]),
      );
      return [{ bool: { must, boost: boost / slots.length } }];
    });
  }

  /** A phrase stands where its last word does, so the two may also overlap. */
  near([one, other]: readonly [Leaf, Leaf], distance: number): Json {
    const field = wordsField(one.field);
    const [ones, others] = [this.#markedLine(one), this.#markedLine(other)];
    if (ones === undefined || others === undefined) return NOTHING;
    const spans = [spanOf(field, ones), spanOf(field, others)];
    if (ones.length === others.length && one.width === other.width)
      return spansWithin(distance - ones.length, spans, false);

    // How far after the start of `one` the start of `other` may be.
    const [least, most] = [one.width - other.width - distance, one.width - other.width + distance];
    const ways: Json[] = [];
    if (most >= ones.length) ways.push(spansWithin(most - ones.length, spans, true));
    if (-least >= others.length) ways.push(spansWithin(-least - others.length, spans.toReversed(), true));
    const shifted = (line: Line, by: number): Line => [...new Array(Math.max(by, 0)).fill(undefined), ...line];
    for (let shift = Math.max(least, 1 - others.length); shift <= Math.min(most, ones.length - 1); shift++) {
      ways.push(spanOf(field, shifted(ones, -shift), shifted(others, shift)));
    }
    return anyOf(ways);
  }
}
