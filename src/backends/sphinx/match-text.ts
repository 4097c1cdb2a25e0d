// A query in Sphinx's full-text syntax. It is made of tokens, which hold none of that syntax's characters.
import { forCaller } from "../../model/caller.js";
import { SwishError } from "../../model/errors.js";
import type { Leaf, Query } from "../../search/query.js";
import { nearPairs } from "../search-plan.js";
import type { SearchPlan, TokenSlot } from "../server.js";
import type { Head } from "./head.js";
import { EVERY_DOCUMENT } from "./tables.js";

/** A phrase of Sphinx has one word or prefix at each place, so each choice of words is a phrase of its own. */
const MAX_KEYWORDS = 4096;
/** No token is spelled so. */
const NO_DOCUMENT = "none";

export function unsupported(what: string): SwishError {
  return new SwishError("unsupported", `A Sphinx cluster cannot ${what}`);
}

function group(parts: readonly string[], operator: " " | " | "): string {
  return parts.length === 0 ? NO_DOCUMENT : parts.length === 1 ? parts[0] : `(${parts.join(operator)})`;
}

function covers(pattern: string, other: string): boolean {
  return pattern.endsWith("*") ? other.startsWith(pattern.slice(0, -1)) : pattern === other;
}

/** Both phrases at once, the other beginning `shift` positions later. */
function overlay(one: readonly TokenSlot[], other: readonly TokenSlot[], shift: number): TokenSlot[] {
  const slots = new Map(one.map(({ offset, patterns }) => [offset, patterns]));
  for (const { offset, patterns } of other) {
    const common = slots
      .get(offset + shift)
      ?.flatMap((known) =>
        patterns.flatMap((pattern) => (covers(known, pattern) ? [pattern] : covers(pattern, known) ? [known] : [])),
      );
    slots.set(offset + shift, common ?? patterns);
  }
  return Array.from(slots, ([offset, patterns]) => ({ offset, patterns })).sort((a, b) => a.offset - b.offset);
}

export class MatchText {
  readonly #head: Head;
  readonly #plan: SearchPlan;
  readonly #biasOf: (leaf: Leaf) => number;
  #keywords = 0;

  constructor(head: Head, plan: SearchPlan, biasOf: (leaf: Leaf) => number = () => 1) {
    if (plan.structures !== 0)
      throw unsupported(
        `search by context${forCaller(" (-t)", " (the option 'context')")}. Search a field, such as swishtitle`,
      );
    this.#head = head;
    this.#plan = plan;
    this.#biasOf = biasOf;
  }

  of(query: Query): string {
    switch (query.kind) {
      case "leaf":
        return this.#phrase(this.#plan.slotsOf(query), this.#biasOf(query));
      case "not":
        return `(${EVERY_DOCUMENT} -(${this.of(query.operand)}))`;
      case "and":
      case "or":
        return group(
          query.operands.map((operand) => this.of(operand)),
          query.kind === "and" ? " " : " | ",
        );
      case "prefer":
        return `(${this.of(query.operands[0])} (${EVERY_DOCUMENT} | ${this.of(query.operands[1])}))`;
      case "near":
        return group(
          nearPairs(query).flatMap((pair) => this.#near(pair, query.distance)),
          " | ",
        );
    }
  }

  /** Sphinx's own NEAR measures in another way, so each distance is a phrase. */
  #near(pair: readonly [Leaf, Leaf], distance: number): string[] {
    const [one, other] = pair.map((leaf) => this.#plan.slotsOf(leaf));
    this.#checkPositions();
    const phrases: string[] = [];
    for (let apart = -distance; apart <= distance; apart++) {
      phrases.push(this.#phrase(overlay(one, other, pair[0].width - pair[1].width + apart), this.#biasOf(pair[0])));
    }
    return phrases;
  }

  #phrase(slots: readonly TokenSlot[], bias: number): string {
    const choices = slots.reduce((product, { patterns }) => product * patterns.length, 1);
    this.#keywords += Math.max(choices, 1) * slots.length;
    if (this.#keywords > MAX_KEYWORDS) {
      throw unsupported(`take a query that comes to more than ${MAX_KEYWORDS} words. Use fewer ?, ~ or a smaller near`);
    }
    const boost = bias === 1 ? "" : `^${bias.toFixed(3)}`;
    if (choices === 0) return NO_DOCUMENT;
    if (slots.length === 1)
      return group(
        slots[0].patterns.map((pattern) => pattern + boost),
        " | ",
      );
    this.#checkPositions();
    let phrases = [""];
    for (const [place, { offset, patterns }] of slots.entries()) {
      const gap = place === 0 ? "" : ` ${"* ".repeat(offset - slots[place - 1].offset - 1)}`;
      phrases = phrases.flatMap((start) => patterns.map((pattern) => start + gap + pattern + boost));
    }
    return group(
      phrases.map((phrase) => `(@body "${phrase}")`),
      " | ",
    );
  }

  #checkPositions(): void {
    if (!this.#head.sharesPositions) return;
    throw unsupported(
      "search for a phrase, or with near, where words share a position, as under DoubleMetaphone or CompoundWords",
    );
  }
}
