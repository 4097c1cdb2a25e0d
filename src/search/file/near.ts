import { type Leaf, leavesOf, type Query } from "../query.js";
import type { MatchList } from "./match-list.js";
import { type Occurrences, openOccurrences } from "./occurrences.js";
import type { SegmentScope } from "./segment-scope.js";

/** Each field's positions are moved this far from the last one's, so that words of two fields are never near. */
const FIELD_SPACING = 2 ** 34;
const MAX_DISTANCE = 2 ** 32;

type Near = Extract<Query, { kind: "near" }>;

/** The first and last position of some words that stand near each other. */
interface Span {
  readonly first: number;
  readonly last: number;
}

/** Keeps the candidates in which the words of a `near` query stand close enough. */
export async function keepNear(candidates: MatchList, query: Near, scope: SegmentScope): Promise<void> {
  if (candidates.count === 0) return;
  const { pace } = scope;
  const finder = new SpanFinder();
  for (const leaf of leavesOf(query, "all")) finder.add(leaf, await openOccurrences(leaf, scope));
  let kept = 0;
  for (let place = 0; place < candidates.count; place++) {
    finder.steps = 0;
    if (finder.holds(query, candidates.documents[place])) candidates.move(place, kept++);
    if (pace.due(finder.steps)) await pace.pause();
  }
  candidates.count = kept;
}

class SpanFinder {
  steps = 0;
  private readonly occurrences = new Map<Leaf, Occurrences | undefined>();
  private readonly fields: string[] = [];

  add(leaf: Leaf, occurrences: Occurrences | undefined): void {
    this.occurrences.set(leaf, occurrences);
    if (!this.fields.includes(leaf.field)) this.fields.push(leaf.field);
  }

  holds(query: Near, document: number): boolean {
    const [one, other] = query.operands;
    if (one.kind !== "leaf" || other.kind !== "leaf") return this.spansOf(query, document) !== undefined;
    // Two leaves, the usual case, need no spans: their first close pair settles it.
    const ones = one.field === other.field ? this.read(one, document) : undefined;
    const others = ones && this.read(other, document);
    return ones !== undefined && others !== undefined && areNear(ones, others, one.width - other.width, query.distance);
  }

  /** In ascending order. Undefined if the document does not match; empty if it matches by what it lacks. */
  private spansOf(query: Query, document: number): Span[] | undefined {
    if (query.kind === "leaf") return this.leafSpans(query, document);
    if (query.kind === "not") return this.spansOf(query.operand, document) === undefined ? [] : undefined;
    const parts = query.operands.map((operand) => this.spansOf(operand, document));
    const matched = parts.filter((part) => part !== undefined);
    if (query.kind === "or" ? matched.length === 0 : matched.length < parts.length) return undefined;
    const spans =
      query.kind === "near" ? pairUp(matched[0], matched[1], query.distance) : matched[0].concat(...matched.slice(1));
    this.steps += 5 * spans.length;
    if (query.kind === "near" && spans.length === 0) return undefined;
    return spans.sort(compareSpans).filter((span, place) => place === 0 || compareSpans(span, spans[place - 1]) !== 0);
  }

  private leafSpans(leaf: Leaf, document: number): Span[] | undefined {
    const occurrences = this.read(leaf, document);
    if (occurrences === undefined) return undefined;
    const shift = this.fields.indexOf(leaf.field) * FIELD_SPACING + leaf.width;
    const spans: Span[] = [];
    for (let place = 0; place < occurrences.frequency; place++) {
      const position = occurrences.positions[place] + shift;
      spans.push({ first: position, last: position });
    }
    return spans;
  }

  /** The leaf's occurrences with their positions, if the document has any. */
  private read(leaf: Leaf, document: number): Occurrences | undefined {
    const occurrences = this.occurrences.get(leaf);
    this.steps += 10;
    if (occurrences?.seek(document) !== document) return undefined;
    this.steps += 5 * occurrences.frequency;
    occurrences.readPositions();
    return occurrences.frequency > 0 ? occurrences : undefined;
  }
}

function compareSpans(one: Span, other: Span): number {
  return one.first - other.first || one.last - other.last;
}

/** `shift` is added to the positions of `ones`. */
function areNear(ones: Occurrences, others: Occurrences, shift: number, distance: number): boolean {
  for (let place = 0, next = 0; place < ones.frequency && next < others.frequency; ) {
    const gap = ones.positions[place] + shift - others.positions[next];
    if (Math.abs(gap) <= distance) return true;
    if (gap < 0) place++;
    else next++;
  }
  return false;
}

/** Joins each span to its neighbours on the other side, which give the tightest pairs, where all are near enough. */
function pairUp(left: Span[], right: Span[], distance: number): Span[] {
  const [anchors, others] = right.some((span) => span.last > span.first) ? [right, left] : [left, right];
  const reach = Math.min(distance, MAX_DISTANCE);
  const pairs: Span[] = [];
  let next = 0;
  for (const anchor of anchors) {
    const middle = (anchor.first + anchor.last) / 2;
    while (next > 0 && others[next - 1].first >= middle) next--;
    while (next < others.length && others[next].first < middle) next++;
    for (let place = Math.max(next - 1, 0); place <= next && place < others.length; place++) {
      const other = others[place];
      if (Math.max(anchor.last - other.first, other.last - anchor.first) > reach) continue;
      pairs.push({ first: Math.min(anchor.first, other.first), last: Math.max(anchor.last, other.last) });
    }
  }
  return pairs;
}
