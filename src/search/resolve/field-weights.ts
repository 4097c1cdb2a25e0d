import type { Schema } from "../../config/schema.js";
import { DEFAULT_FIELD } from "../../model/names.js";
import { combine, type Leaf, leafOf, leavesOf, type Query } from "../query.js";

/**
 * Applies the weights of RecordField. A record's words are in the default field too, where they decide what matches.
 * There they count with the lowest weight, and each heavier field adds the rest of its own.
 */
export function withFieldWeights(query: Query, { fields, properties }: Schema): Query {
  if (fields.every(({ weight }) => weight === undefined)) return query;
  const weightOf = (field: string): number => fields.find(({ name }) => name === field)?.weight ?? 1;
  const isText = (field: string): boolean => properties.some(({ name, type }) => name === field && type === "string");
  const textFields = fields.map(({ name }) => name).filter(isText);
  const lowest = Math.min(...textFields.map(weightOf));
  const extras = leavesOf(query, "wanted").flatMap(({ field, slots, width, boost = 1 }) =>
    (field === DEFAULT_FIELD ? textFields : [field])
      .map((name): Leaf => ({ ...leafOf(name, slots, width), boost: boost * (weightOf(name) / lowest - 1) }))
      .filter((leaf) => (leaf.boost ?? 0) > 0),
  );
  return extras.length === 0 ? query : { kind: "prefer", operands: [query, combine("or", extras)] };
}
