import { parse } from "node:path";
import { SwishError } from "../model/errors.js";
import { isServerLocation, shownLocation } from "../model/location.js";
import type { SearchHandlerOptions } from "./search-handler.js";

/** Visitors know an index by its name alone: a location may hold a password or a private path. */
export interface NamedIndex {
  readonly name: string;
  readonly location: string;
}

/** A file's name without its folder and suffix, or the name that an index has in its database server. */
function ownName(location: string): string | undefined {
  if (!isServerLocation(location)) return parse(location).name;
  return /(?:[?&]index=|^(?:sphinx|opensearch[\w+]*):\/\/[^/]*\/)(\w+)/.exec(shownLocation(location))?.[1];
}

/** A name for a location that was given none, unlike any in `taken`. */
export function defaultName(location: string, taken: readonly string[]): string {
  const base = ownName(location) || "index";
  let name = base;
  for (let count = 2; taken.includes(name); count++) name = `${base}-${count}`;
  return name;
}

export function nameIndexes(indexes: SearchHandlerOptions["indexes"]): NamedIndex[] {
  const named: NamedIndex[] = [];
  const isList = typeof indexes === "string" || Array.isArray(indexes);
  for (const [key, location] of Object.entries(typeof indexes === "string" ? [indexes] : (indexes ?? []))) {
    const taken = named.map(({ name }) => name);
    const name = isList ? defaultName(location, taken) : key;
    if (named.some((earlier) => earlier.location === location)) {
      throw new SwishError("usage", `The index "${name}" is given twice.`);
    }
    named.push({ name, location });
  }
  if (named.length === 0) throw new SwishError("usage", "Name at least one index to serve.");
  return named;
}
