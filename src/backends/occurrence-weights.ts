import type { Schema } from "../config/schema.js";
import { Structure } from "../model/structure.js";
import { type Counts, FrequencyWeights } from "../search/scoring.js";

const NONE: Counts = { frequency: 0, inTitle: 0, inHeading: 0, inEmphasis: 0, inComment: 0, inMeta: 0 };
const FLAGS = {
  inTitle: Structure.title,
  inHeading: Structure.heading,
  inEmphasis: Structure.emphasis,
  inComment: Structure.comment,
  inMeta: Structure.meta,
} as const;

/** What an occurrence counts for beyond 1, by the file's own rule, for each flag of `Structure` that adds anything. */
export function structureExtras(schema: Schema): Map<number, number> {
  const weighing = new FrequencyWeights(schema);
  const extras = Object.entries(FLAGS).map(
    ([name, flag]) => [flag, weighing.frequencyOf({ ...NONE, [name]: 1 })] as const,
  );
  return new Map(extras.filter(([, extra]) => extra !== 0));
}
