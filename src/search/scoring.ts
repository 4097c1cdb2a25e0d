import type { Schema } from "../config/schema.js";
import { EMPHASIS_HALVES, HEADING_HALVES, OCCURRENCE_HALVES } from "../storage/format/constants.js";
import type { Postings } from "../storage/index-reader.js";
import type { Leaf } from "./query.js";
import type { CollectRequest, ScoringParameters } from "./reader.js";

/** BM25's customary constants. */
export const DEFAULT_SCORING: ScoringParameters = {
  k1: 1.2,
  b: 0.75,
  titleWeight: 1,
  proximityWeight: 1,
  burstiness: 0,
};

/** What an occurrence counts for beyond 1. These are exact in binary, so sums do not depend on their order. */
const HEADING_EXTRA = HEADING_HALVES / OCCURRENCE_HALVES;
const EMPHASIS_EXTRA = EMPHASIS_HALVES / OCCURRENCE_HALVES;

/** MetaNamesRank doubles a field's weight with every 5. */
const BIAS_PER_DOUBLING = 5;

/** Occurrences in one document, and how many stand in each of its parts. */
export type Counts = Pick<Postings, "frequency" | "inTitle" | "inHeading" | "inEmphasis" | "inComment" | "inMeta">;

/** Weights a term frequency by where the occurrences stand: in headings, emphasis, comments or meta tags. */
export class FrequencyWeights {
  private readonly commentExtra: number;
  private readonly metaExtra: number;

  constructor({ search }: Schema) {
    this.commentExtra = search.emphasizeComments ? EMPHASIS_EXTRA : 0;
    this.metaExtra = search.emphasizeMetaTags ? EMPHASIS_EXTRA : 0;
  }

  frequencyOf(counts: Counts): number {
    // Whole numbers, unlike fractions, cost nothing before V8 has optimised the caller.
    if ((counts.inEmphasis | counts.inComment | counts.inMeta) === 0)
      return counts.frequency + HEADING_EXTRA * counts.inHeading;
    const usual = counts.frequency + HEADING_EXTRA * counts.inHeading + EMPHASIS_EXTRA * counts.inEmphasis;
    return usual + this.commentExtra * counts.inComment + this.metaExtra * counts.inMeta;
  }
}

export function idfOf(docFreq: number, documents: number): number {
  return Math.log(1 + (documents - docFreq + 0.5) / (docFreq + 0.5));
}

/**
 * The constants of BM25 for one leaf, which scores `weight × (k1 + 1) × f / (f + damping + dampingPerWord × length)`.
 * The formula is in file/assembly/leaf-scorer.ts, and each server has it in its own language.
 */
export class Bm25Weight {
  /** The idf, times the boost, the field's bias and the burstiness. */
  readonly weight: number;
  /** MetaNamesRank's share of the weight. */
  readonly bias: number;
  readonly parameters: ScoringParameters;
  readonly docFreq: number;
  readonly averageLength: number;
  readonly damping: number;
  readonly dampingPerWord: number;

  constructor(leaf: Leaf, schema: Schema, { statistics, rankScheme, scoring = DEFAULT_SCORING }: CollectRequest) {
    const { k1, burstiness } = scoring;
    const docFreq = statistics.leaves.get(leaf.key) ?? 0;
    const idf = idfOf(docFreq, statistics.documents);
    const meanFrequency = docFreq === 0 ? 1 : (statistics.occurrences?.get(leaf.key) ?? docFreq) / docFreq;
    this.bias = 2 ** ((schema.fields.find((field) => field.name === leaf.field)?.bias ?? 0) / BIAS_PER_DOUBLING);
    this.weight = (rankScheme === "bm25" ? idf * meanFrequency ** burstiness : 1) * this.bias * (leaf.boost ?? 1);
    this.parameters = scoring;
    const totals = statistics.fields.get(leaf.field);
    const b = schema.search.ignoreTotalWordCount ? 0 : scoring.b;
    this.docFreq = docFreq;
    this.averageLength = totals?.words ? totals.words / totals.documents : 0;
    this.damping = k1 * (1 - b);
    this.dampingPerWord = totals?.words ? (k1 * b * totals.documents) / totals.words : 0;
  }
}
