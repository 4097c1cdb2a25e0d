import type { PropertyDefinition } from "../../config/schema.js";
import { type ErrorCode, SwishError } from "../../model/errors.js";
import { numberOfText } from "../../model/property-number.js";
import type { PropertyValue } from "../../storage/segment-contents.js";
import { sortKeyOf } from "../../storage/sort-key.js";
import type { QueryAnalyser } from "../query-analyser.js";
import { BEST_FIRST, type KeyRange, type Ordering } from "../reader.js";
import type { Range, SortKey } from "../search-options.js";

/** Swish-e's properties of a result, which no index stores. Sorting by the record count changes nothing. */
const RESULT_PROPERTIES = new Map<string, Ordering["by"] | undefined>([
  ["swishrank", "score"],
  ["swishfilenum", "number"],
  ["swishdbfile", "location"],
  ["swishreccount", undefined],
]);

export function isResultProperty(name: string): boolean {
  return RESULT_PROPERTIES.has(name.toLowerCase());
}

export function resolveOrder(sort: readonly SortKey[], analyser: QueryAnalyser, location: string): readonly Ordering[] {
  if (sort.length === 0) return BEST_FIRST;
  const order = sort.flatMap(({ property, descending = false }): Ordering[] => {
    const name = property.toLowerCase();
    const by = analyser.property(name) ?? RESULT_PROPERTIES.get(name);
    if (by !== undefined) return [{ by, descending }];
    if (RESULT_PROPERTIES.has(name)) return [];
    const reason = `Property '${property}' is not defined in index '${location}'`;
    throw new SwishError("unknown-property", `Unknown property name to sort by: ${reason}`);
  });
  return order.length > 0 ? order : BEST_FIRST;
}

export function resolveRanges(ranges: readonly Range[], analyser: QueryAnalyser): KeyRange[] {
  return ranges.map((range) => {
    const name = range.property;
    const property = analyser.property(name);
    if (property === undefined) {
      throw isResultProperty(name)
        ? limitError("unknown-property", `Cannot limit by swish result property '${name}'`)
        : limitError("unknown-property", `Specified limit name '${name}' is not a PropertyName`);
    }
    const from = range.from === undefined ? undefined : keyOf(range.from, property, "start");
    const to = range.to === undefined ? undefined : keyOf(range.to, property, "end");
    if (Number.isNaN(from) || Number.isNaN(to)) {
      const values = `'${range.from ?? "<="}' and '${range.to ?? ">="}'`;
      throw limitError("bad-query", `Failed to set range for property '${name}' values ${values}`);
    }
    if (from !== undefined && to !== undefined && from > to) {
      throw limitError("bad-query", `Property '${name}' value '${range.from}' must be <= '${range.to}'`);
    }
    return { property, from, to };
  });
}

function limitError(code: ErrorCode, reason: string): SwishError {
  return new SwishError(code, `Failed to setup limit by property: ${reason}`);
}

/** NaN for a bound that does not suit the property. */
function keyOf(bound: string | number | Date, property: PropertyDefinition, edge: "start" | "end"): PropertyValue {
  if (bound instanceof Date) return property.type === "string" ? Number.NaN : bound.getTime() / 1000;
  if (property.type === "string") return sortKeyOf(String(bound), property);
  return typeof bound === "number" ? bound : numberOfText(bound, property.type, edge);
}
