// Where a query's words, phrases and near pairs occur, as SQL. Every word is a parameter.
import type { Schema } from "../../config/schema.js";
import { Structure } from "../../model/structure.js";
import type { Leaf } from "../../search/query.js";
import { structureExtras } from "../occurrence-weights.js";
import type { SearchPlan, TokenSlot } from "../server.js";
import { MAX_POSITION } from "../word-window.js";
import type { Tables } from "./tables.js";

/** What one `place` counts for, by the file's own rule. */
function weightOfPlace(schema: Schema): string {
  const terms = [...structureExtras(schema)];
  return ["1", ...terms.map(([flag, extra]) => `(place & ${flag} <> 0)::int * ${extra}::float8`)].join(" + ");
}

function isPrefix(pattern: string): boolean {
  return pattern.endsWith("*");
}

export class MatchSql {
  readonly values: unknown[] = [];
  readonly #postings: string;
  readonly #plan: SearchPlan;
  readonly #weightOfPlace: string;

  constructor({ postings }: Tables, plan: SearchPlan, schema: Schema) {
    this.#postings = postings;
    this.#plan = plan;
    this.#weightOfPlace = weightOfPlace(schema);
  }

  parameter(value: unknown, type: string): string {
    return `$${this.values.push(value)}::${type}`;
  }

  /** Selects a row for each document that holds the leaf: `document`, the field's `length`, `weight` and `in_title`. */
  postings(leaf: Leaf): string {
    const slots = this.#plan.slotsOf(leaf);
    if (slots.length === 1 && this.#plan.structures === 0) {
      const [slot] = slots;
      const rows = `SELECT document, length, weights[at] AS weight, in_title[at] ${this.#wordsOf(slot)}`;
      if (isOneWord(slot)) return rows;
      return `SELECT document, length, sum(weight::float8) AS weight, sum(in_title) AS in_title FROM (${rows}) words
        GROUP BY document, length`;
    }
    const { words, starts } = this.#phrase(slots, "s");
    return `SELECT document, s0.length, weight, in_title FROM ${joined(words)}, LATERAL (
      SELECT sum(${this.#weightOfPlace}) AS weight, count(*) FILTER (WHERE place & ${Structure.title} <> 0) AS in_title
      ${starts}) counts WHERE weight IS NOT NULL`;
  }

  /** Gives the `count` of the leaf's occurrences in all documents. */
  occurrences(leaf: Leaf): string {
    const slots = this.#plan.slotsOf(leaf);
    if (slots.length === 1 && this.#plan.structures === 0) {
      return `SELECT coalesce(sum(ends[at] - coalesce(ends[at - 1], 0)), 0)::float8 AS count ${this.#wordsOf(slots[0])}`;
    }
    const { words, starts } = this.#phrase(slots, "s");
    return `SELECT count(*)::float8 FROM ${joined(words)}, LATERAL (SELECT ${starts}) starts`;
  }

  /** Gives each `document` in which the leaves stand near each other. A phrase stands where its last word does. */
  near(pair: readonly [Leaf, Leaf], distance: number): string {
    const sides = pair.map((leaf, side) => {
      const { words, starts } = this.#phrase(this.#plan.slotsOf(leaf), `n${side}_`);
      const positions = `SELECT (place >> 8) + ${leaf.width} AS position, ${side} AS side ${starts}`;
      return { words, positions };
    });
    // If any two are near enough, then so are two that follow each other.
    return `SELECT document FROM ${joined(sides.flatMap(({ words }) => words))}
      WHERE EXISTS (SELECT FROM (
        SELECT position - lag(position) OVER w AS gap, side <> lag(side) OVER w AS differs
        FROM (${sides[0].positions} UNION ALL ${sides[1].positions}) sides WINDOW w AS (ORDER BY position)
      ) neighbours WHERE differs AND gap <= ${Math.min(distance, MAX_POSITION)})`;
  }

  /** `words` has a table for each slot. Once they are joined, `starts` gives each `place` that begins the phrase. */
  #phrase(slots: readonly TokenSlot[], name: string): { words: string[]; starts: string } {
    const { structures } = this.#plan;
    const inContext = (place: string): string => (structures === 0 ? "true" : `${place} & ${structures} <> 0`);
    const words = slots.map((slot, index) => `(${this.#placesOf(slot)}) ${name}${index}`);
    const follows = slots
      .slice(1)
      .map(
        ({ offset }, index) =>
          `place >> 8 IN (SELECT (next >> 8) - ${offset} FROM unnest(${name}${index + 1}.places) next WHERE ${inContext("next")})`,
      );
    return {
      words,
      starts: `FROM unnest(${name}0.places) place WHERE ${[inContext("place"), ...follows].join(" AND ")}`,
    };
  }

  #placesOf(slot: TokenSlot): string {
    const places = "places[coalesce(ends[at - 1], 0) + 1 : ends[at]]";
    const rows = `SELECT document, length, ${places} AS places ${this.#wordsOf(slot)}`;
    // OFFSET 0 makes the planner read each word once, through the GIN index.
    if (isOneWord(slot)) return `${rows} OFFSET 0`;
    return `SELECT document, length, array_agg(place) AS places FROM (${rows}) words, unnest(places) place
      GROUP BY document, length`;
  }

  /** The rows of `postings` with the slot's words, and `at`, the place of each in its row. */
  #wordsOf(slot: TokenSlot): string {
    const { patterns } = slot;
    const queries = patterns.map((pattern) => (isPrefix(pattern) ? `'${pattern.slice(0, -1)}':*` : `'${pattern}'`));
    const indexed = `array_to_tsvector(tokens) @@ ANY(${this.parameter(queries, "tsquery[]")})`;
    if (isOneWord(slot)) {
      return `FROM ${this.#postings}, array_position(tokens, ${this.parameter(patterns[0], "text")}) at WHERE ${indexed}`;
    }
    const tokens = this.parameter(
      patterns.filter((pattern) => !isPrefix(pattern)),
      "text[]",
    );
    const starts = this.parameter(
      patterns.filter(isPrefix).map((pattern) => pattern.slice(0, -1)),
      "text[]",
    );
    return `FROM ${this.#postings}, generate_subscripts(tokens, 1) at
      WHERE ${indexed} AND (tokens[at] = ANY(${tokens}) OR tokens[at] ^@ ANY(${starts}))`;
  }
}

function isOneWord({ patterns }: TokenSlot): boolean {
  return patterns.length === 1 && !isPrefix(patterns[0]);
}

function joined(tables: readonly string[]): string {
  return tables.reduce((all, next) => `${all} JOIN ${next} USING (document)`);
}
