// Every constant of ranking that RankQuestions and the word directives bring. `npm run bench:questions` measures them.
import type { ScoringParameters } from "../reader.js";

export const QUESTION_SCORING: ScoringParameters = {
  k1: 1.2,
  b: 0.55,
  titleWeight: 0.75,
  proximityWeight: 0.3,
  burstiness: 0.5,
};

/** Boosts, where an ordinary word of the query has 1. */
export const BOOSTS = {
  /** A word with the very ending that was typed, beyond what its stem scores. */
  ending: 0.1,
  /** A word with the marks that were typed, where the index has it with others too, or a compound with its signs. */
  spelling: 1,
  /** A stop word in a query so short that it may be a name, such as `CREATE TABLE AS`. */
  stopWord: 0.2,
  /** One Chinese character, beside the pairs that it is in. */
  character: 0.3,
  /** The language that the stop words of a question show. */
  language: 1,
  /** A hyphenated word, beyond what its parts score. */
  hyphenated: 0.2,
};
