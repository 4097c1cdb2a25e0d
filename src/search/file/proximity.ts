import type { NumberColumn } from "../../storage/index-reader.js";
import { type Leaf, leavesOf, type Query } from "../query.js";
import type { LeafScorer } from "../scoring.js";
import { type Occurrences, openOccurrences } from "./occurrences.js";
import type { SegmentScope } from "./segment-scope.js";
import type { Weights } from "./segment-search.js";

// After Rasolofo and Savoy's BM25TP: two query words at most five positions apart count 1 / distance², and their sum
// is scored like a word of its own, as rare as the commoner of the two.
const WINDOW = 5;
/** Pairs are made of words this close in the query, and the weightiest few are kept. */
const QUERY_REACH = 2;
const MAX_PAIRS = 12;

export interface LeafPair {
  readonly one: Leaf;
  readonly other: Leaf;
  readonly scorer: LeafScorer;
}

export function choosePairs(query: Query, weights: Weights): LeafPair[] {
  if (query.kind === "leaf") return [];
  const leaves = leavesOf(query, "wanted").filter(
    ({ slots, boost }) => boost !== 0 && slots.every(({ terms }) => terms.every((term) => term.kind === "word")),
  );
  const distinct = [...new Map(leaves.map((leaf) => [leaf.key, leaf])).values()];
  const pairs: LeafPair[] = [];
  for (const field of new Set(distinct.map((leaf) => leaf.field))) {
    const inField = distinct.filter((leaf) => leaf.field === field);
    for (const [place, one] of inField.entries()) {
      for (const other of inField.slice(place + 1, place + 1 + QUERY_REACH)) {
        const commoner = weights.scorerOf(one).weight < weights.scorerOf(other).weight ? one : other;
        pairs.push({ one, other, scorer: weights.scorerOf(commoner) });
      }
    }
  }
  return pairs.sort((one, other) => other.scorer.weight - one.scorer.weight).slice(0, MAX_PAIRS);
}

interface Source {
  readonly occurrences: Occurrences;
  /** The positions that the leaf takes up after its first. */
  readonly width: number;
  present: boolean;
  read: boolean;
}

interface SourcePair {
  readonly one: Source;
  readonly other: Source;
  readonly scorer: LeafScorer;
  readonly lengths: NumberColumn;
}

/** What closeness adds to scores in one segment. Ask for documents in ascending order. */
export class Proximity {
  /** No bonus is greater. */
  readonly ceiling: number;
  private readonly sources: readonly Source[];
  private readonly pairs: readonly SourcePair[];

  static async open(pairs: readonly LeafPair[], scope: SegmentScope): Promise<Proximity> {
    if (pairs.length === 0) return new Proximity([], []);
    const sources = new Map<Leaf, Source>();
    for (const leaf of new Set(pairs.flatMap(({ one, other }) => [one, other]))) {
      const occurrences = await openOccurrences(leaf, scope);
      if (occurrences !== undefined) sources.set(leaf, { occurrences, width: leaf.width, present: false, read: false });
    }
    const found = pairs.flatMap((pair) => {
      const [one, other] = [sources.get(pair.one), sources.get(pair.other)];
      return one && other
        ? [{ one, other, scorer: pair.scorer, lengths: scope.segment.fieldLengths(pair.one.field) }]
        : [];
    });
    return new Proximity([...sources.values()], found);
  }

  private constructor(sources: readonly Source[], pairs: readonly SourcePair[]) {
    this.sources = sources;
    this.pairs = pairs;
    this.ceiling = pairs.reduce(
      (sum, { scorer: { weight, parameters } }) => sum + parameters.proximityWeight * weight * (parameters.k1 + 1),
      0,
    );
  }

  /** The score with its bonus. Where that cannot reach `needed`, it may be less, and no positions are read. */
  raise(document: number, score: number, needed: number): number {
    if (this.ceiling === 0 || score + this.ceiling < needed) return score;
    for (const source of this.sources) {
      source.present = source.occurrences.seek(document) === document;
      source.read = false;
    }
    let bound = score;
    for (const { one, other, scorer, lengths } of this.pairs) {
      if (!one.present || !other.present) continue;
      const most = 2 * Math.min(one.occurrences.frequency, other.occurrences.frequency);
      bound += scorer.parameters.proximityWeight * scorer.score(most, 0, lengths.get(document));
    }
    if (bound < needed) return score;
    let raised = score;
    for (const { one, other, scorer, lengths } of this.pairs) {
      if (!one.present || !other.present) continue;
      raised += scorer.parameters.proximityWeight * scorer.score(closeness(one, other), 0, lengths.get(document));
    }
    return raised;
  }
}

function positionsOf(source: Source): Uint32Array {
  if (!source.read) source.occurrences.readPositions();
  source.read = true;
  return source.occurrences.positions;
}

/** Sums over the places where one leaf is followed by the other, so each occurrence counts twice at most. */
function closeness(one: Source, other: Source): number {
  const ones = positionsOf(one);
  const others = positionsOf(other);
  const oneCount = one.occurrences.frequency;
  const otherCount = other.occurrences.frequency;
  let sum = 0;
  let next = 0;
  for (let place = 0; place < oneCount; place++) {
    const position = ones[place];
    const before = next;
    while (next < otherCount && others[next] < position) next++;
    if (next > before) sum += worth(position - others[next - 1] - other.width);
    if (next === otherCount) break;
    if (place + 1 === oneCount || ones[place + 1] > others[next]) sum += worth(others[next] - position - one.width);
  }
  return sum;
}

function worth(distance: number): number {
  return distance < 1 || distance > WINDOW ? 0 : 1 / (distance * distance);
}
