// A ranking expression for Sphinx, on the scale of the file's scores so that the two can be searched together.
import { leavesOf } from "../../search/query.js";
import type { IndexState, ServerRequest } from "../server.js";

/** Sphinx's weights are whole numbers. */
export const WEIGHT_UNIT = 10_000;

/** An expression can tell the fields apart only by their weights. Those below 3 are what an occurrence counts for. */
const FIELD_WEIGHTS = "(body = 1, twins = 1, heading = 2, title = 3, labels = 4)";
const OCCURRENCES = "sum(hit_count * user_weight * (user_weight < 3))";
const WORDS_IN_TITLE = "sum(word_count * (user_weight = 3))";

/** Sphinx gives a word that is in every document no weight at all, so its BM25 gets this share of the plain one. */
const PLAIN_SHARE = 0.2;

/**
 * Only Sphinx's own BM25 can weigh several words against each other. It computes idf separately in each part of each
 * node, so a query of one word is scored without it.
 */
export function rankingOptions({ documents, fields }: IndexState, request: ServerRequest): string {
  const scorers = leavesOf(request.query, "wanted").map((leaf) => request.scorerOf(leaf));
  if (scorers.length === 0) return "ranker = none";
  const weight = scorers.reduce((sum, scorer) => sum + scorer.weight, 0) / scorers.length;
  const averageExtent = Math.max(fields.reduce((sum, { words }) => sum + words, 0) / Math.max(documents, 1), 1);
  const [{ damping, parameters }] = scorers;
  const { k1, b, titleWeight } = parameters;
  const dampingPerWord = (k1 - damping) / averageExtent;
  // Some of a score must be left when the word is in nearly every document.
  const times = (factor: number, expression: string): string =>
    `${Math.max(WEIGHT_UNIT * factor, 100).toFixed(2)} * ${expression}`;

  const saturated = `${OCCURRENCES} / (${OCCURRENCES} + ${damping.toFixed(2)} + ${dampingPerWord.toFixed(9)} * extent)`;
  const usesEngine = scorers.length > 1 && request.rankScheme === "bm25";
  const parts = [
    times(weight * (k1 + 1) * (usesEngine ? PLAIN_SHARE : 1), saturated),
    times(weight * titleWeight, WORDS_IN_TITLE),
  ];
  // Sphinx divides the idf by 2 log(N + 1), and adds a half to the sum.
  const engine = `max(bm25f(${k1.toFixed(2)}, ${b.toFixed(2)}, {heading=2}) - 0.5, 0)`;
  if (usesEngine) parts.push(times(2 * (k1 + 1) * Math.log(documents + 1), engine));
  return `ranker = expr('1 + ${parts.join(" + ")}'), field_weights = ${FIELD_WEIGHTS}, idf = 'plain,tfidf_unnormalized'`;
}
