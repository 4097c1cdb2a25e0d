import { END, type NumberColumn, type Postings } from "../../storage/index-reader.js";
import { type Leaf, plainWordOf, type Query } from "../query.js";
import type { LeafScorer, Weighing } from "../scoring.js";
import { MatchList } from "./match-list.js";
import { keepNear } from "./near.js";
import type { SegmentScope } from "./segment-scope.js";
import { type Tally, tallyLeaf } from "./tally.js";

/** What is the same in every segment, so that scores are summed in one order however the index is divided. */
export interface Weights {
  scorerOf(leaf: Leaf): LeafScorer;
  /** About how many documents match. */
  estimate(query: Query): number;
}

/** Finds and scores a query's matches in one segment, a list at a time. */
export class SegmentSearch {
  readonly scope: SegmentScope;
  private readonly tallies = new Map<string, Tally>();
  /** The postings that `count` looked up, until they are first read. */
  private readonly unread = new Map<Leaf, Postings | undefined>();

  constructor(scope: SegmentScope) {
    this.scope = scope;
  }

  /** How many documents hold the leaf. Call it for each leaf before `matches`. */
  async count(leaf: Leaf): Promise<number> {
    const word = this.scope.structures === 0 ? plainWordOf(leaf) : undefined;
    if (word !== undefined) {
      const postings = this.scope.segment.postings(leaf.field, word);
      this.unread.set(leaf, postings);
      return postings?.liveCount() ?? 0;
    }
    const tally = await tallyLeaf(leaf, this.scope);
    this.tallies.set(leaf.key, tally);
    return tally.documents.length;
  }

  /** How often the leaf occurs. It comes after `count`. */
  async occurrences(leaf: Leaf): Promise<number> {
    return (this.tallies.get(leaf.key) ?? (await tallyLeaf(leaf, this.scope))).occurrences;
  }

  /** A new list of the matches among `within`, or in the whole segment. Only the parts that match add to a score. */
  async matches(query: Query, weights: Weights, within?: MatchList): Promise<MatchList> {
    if (within?.count === 0) return new MatchList(0);
    const found = await this.evaluate(query, weights, within);
    if (this.scope.pace.due(20 + found.count + (within?.count ?? 0))) await this.scope.pace.pause();
    return found;
  }

  private async evaluate(query: Query, weights: Weights, within?: MatchList): Promise<MatchList> {
    switch (query.kind) {
      case "leaf":
        return this.scoreLeaf(query, weights.scorerOf(query), within);
      case "and":
        return this.matchAll(query.operands, weights, within);
      case "or":
        return this.matchAny(query.operands, weights, within);
      case "not":
        return (within ?? this.everyDocument()).without(await this.matches(query.operand, weights, within));
      case "near": {
        const candidates = await this.matchAll(chainOf(query), weights, within);
        await keepNear(candidates, query, this.scope);
        return candidates;
      }
      case "prefer": {
        const found = await this.matches(query.operands[0], weights, within);
        found.addScores(await this.matches(query.operands[1], weights, found));
        return found;
      }
    }
  }

  /** The rarest operand goes first, and the others only look at what is left. */
  private async matchAll(operands: readonly Query[], weights: Weights, within?: MatchList): Promise<MatchList> {
    const [rarest, ...rest] = operands.toSorted((one, other) => weights.estimate(one) - weights.estimate(other));
    let found = await this.matches(rarest, weights, within);
    for (const operand of rest) {
      const narrower = await this.matches(operand, weights, found);
      narrower.addScores(found);
      found = narrower;
    }
    return found;
  }

  private async matchAny(operands: readonly Query[], weights: Weights, within?: MatchList): Promise<MatchList> {
    if (operands.length === 1) return this.matches(operands[0], weights, within);
    const half = operands.length >> 1;
    const first = await this.matchAny(operands.slice(0, half), weights, within);
    const union = first.unite(await this.matchAny(operands.slice(half), weights, within));
    if (this.scope.pace.due(union.count)) await this.scope.pace.pause();
    return union;
  }

  private scoreLeaf(leaf: Leaf, scorer: LeafScorer, within?: MatchList): MatchList {
    const tally = this.tallies.get(leaf.key);
    const { segment, weighing } = this.scope;
    const lengths = segment.fieldLengths(leaf.field);
    if (tally !== undefined) return scoreTally(tally, scorer, lengths, within);
    const kept = this.unread.get(leaf);
    const postings = this.unread.delete(leaf) ? kept : segment.postings(leaf.field, plainWordOf(leaf) ?? "");
    return postings === undefined ? new MatchList(0) : scoreWord(postings, scorer, lengths, weighing, within);
  }

  private everyDocument(): MatchList {
    const all = new MatchList(this.scope.segment.liveCount);
    for (let document = 0; document < this.scope.segment.documentCount; document++) {
      if (this.scope.segment.isLive(document)) all.add(document, 0);
    }
    return all;
  }
}

function chainOf(query: Query): Query[] {
  return query.kind === "near" ? query.operands.flatMap(chainOf) : [query];
}

function scoreWord(
  postings: Postings,
  scorer: LeafScorer,
  lengths: NumberColumn,
  weighing: Weighing,
  within?: MatchList,
): MatchList {
  const found = new MatchList(within?.count ?? postings.liveCount());
  const { documents, scores } = found;
  const wanted = within?.documents;
  let count = 0;
  // A command-line search ends before V8 has optimised this loop, so it makes few calls.
  for (let place = 0, end = documents.length; place < end; place++) {
    const document = wanted === undefined ? postings.advance() : postings.seek(wanted[place]);
    if (document === END) break;
    if (wanted !== undefined && document !== wanted[place]) continue;
    documents[count] = document;
    scores[count++] = scorer.score(weighing.frequencyOf(postings), postings.inTitle, lengths.get(document));
  }
  found.count = count;
  return found;
}

function scoreTally(tally: Tally, scorer: LeafScorer, lengths: NumberColumn, within?: MatchList): MatchList {
  const found = new MatchList(Math.min(tally.documents.length, within?.count ?? Infinity));
  let next = 0;
  for (let place = 0; place < tally.documents.length; place++) {
    const document = tally.documents[place];
    if (within !== undefined) {
      while (next < within.count && within.documents[next] < document) next++;
      if (next === within.count) break;
      if (within.documents[next] !== document) continue;
    }
    found.add(document, scorer.score(tally.frequencies[place], tally.inTitle[place], lengths.get(document)));
  }
  return found;
}
