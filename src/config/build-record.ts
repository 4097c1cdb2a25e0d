// What an index remembers of how its documents were made, so that an update notices when it would make them otherwise.
import type { BuildRecord, FilterRecord, Schema } from "./schema.js";
import type { FilterRule } from "./settings.js";

export const REVISIONS = 32;

export function recordFilter({ match, program, arguments: args }: FilterRule): FilterRecord {
  const name = program.slice(program.lastIndexOf("/") + 1);
  return {
    match: "suffix" in match ? match.suffix : match.patterns.map(({ written }) => written).join(" "),
    isPattern: !("suffix" in match),
    checksum: process.getBuiltinModule("node:zlib").crc32(JSON.stringify([name, args])),
  };
}

/** The filters of `a` for documents that `b` has no filter for. */
export function filtersLacking(a: readonly FilterRecord[], b: readonly FilterRecord[]): FilterRecord[] {
  return a.filter(({ match }) => !b.some((filter) => filter.match === match));
}

/** An index of the first release has no record, but its recorded command may tell. */
export function usedConverters({ build, recipe }: Schema): boolean {
  return build?.converters ?? (typeof recipe === "object" && recipe.flags.some(([name]) => name === "--convert"));
}

/** Equal for settings that mean the same: keys are sorted, and what is off counts as not set. */
function canonical(value: unknown): string | undefined {
  return JSON.stringify(value, (_, member: unknown) => {
    if (member === false || (Array.isArray(member) && member.length === 0)) return undefined;
    if (typeof member !== "object" || member === null || Array.isArray(member)) return member;
    return Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

function documentRules({ fields, properties, content }: Schema): Record<string, unknown> {
  const { compressionLevel: _level, frequentWordLimit: _limit, ...taken } = content;
  return {
    fields: Object.fromEntries(fields.map(({ name, aliases }) => [name, aliases.toSorted()])),
    properties: Object.fromEntries(properties.map((own) => [own.name, { ...own, aliases: own.aliases.toSorted() }])),
    content: taken,
  };
}

/** Whether two schemas extract the same fields, properties and text from a document. */
export function takeTheSame(a: Schema, b: Schema): boolean {
  return canonical(documentRules(a)) === canonical(documentRules(b));
}

/** The record of an index that holds the documents of both. Where they differ, the next sync indexes all again. */
export function buildAfterMerge(a: Schema, b: Schema): BuildRecord | undefined {
  if (!a.build || !b.build) return a.build ?? b.build;
  const latest = Math.max(a.build.revision, b.build.revision);
  return {
    revision: takeTheSame(a, b) ? latest : (latest + 1) % REVISIONS,
    converters: a.build.converters || b.build.converters,
    members: a.build.members || b.build.members,
    filters: [...a.build.filters, ...filtersLacking(b.build.filters, a.build.filters)],
  };
}
