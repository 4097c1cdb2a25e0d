import { filtersLacking, REVISIONS, recordFilter, takeTheSame, usedConverters } from "../config/build-record.js";
import { recipeAfterUpdate } from "../config/recipe.js";
import type { BuildRecord, Schema } from "../config/schema.js";
import { uniteSchemas } from "../config/schema-union.js";
import type { FilterSettings, Settings } from "../config/settings.js";
import { forCaller } from "../model/caller.js";
import { SwishError } from "../model/errors.js";
import { largestFilterOutput } from "./document-memory.js";
import type { RunOptions } from "./run-options.js";

const MAX_ADDED_FIELDS = 1000;

/** The record of a run that indexes by `schema`. Filters that the run lacks stay on record, for its documents' sake. */
function buildOfRun(settings: FilterSettings, schema: Schema, previous: Schema | undefined): BuildRecord {
  const own = settings.rules.map(recordFilter);
  if (previous === undefined) return { revision: 0, converters: settings.convertDocuments, filters: own };
  const converters = settings.convertDocuments || usedConverters(previous);
  // An index of the first release has no record, so its filters are taken to be the run's.
  const before: BuildRecord = previous.build ?? { revision: 0, converters, filters: own };
  const isSame =
    takeTheSame(schema, previous) &&
    converters === before.converters &&
    own.every(({ match, checksum }) => before.filters.some((old) => old.match === match && old.checksum === checksum));
  return {
    revision: isSame ? before.revision : (before.revision + 1) % REVISIONS,
    converters,
    members: before.members,
    filters: [...own, ...filtersLacking(before.filters, own)],
  };
}

function unitedSchema({ settings, configured, mode, recipe: own }: RunOptions, previous: Schema | undefined): Schema {
  const { schema } = settings;
  if (previous === undefined) return { ...schema, recipe: own };
  if (schema.preset && schema.preset.name !== previous.preset?.name) {
    const cure = "Build it anew with the preset, or update it without.";
    throw new SwishError("rules-differ", `The index was built without the preset ${schema.preset.name}. ${cure}`);
  }
  if (configured && previous.preset && !schema.preset) {
    const { name } = previous.preset;
    const cure = `Add the line "Preset ${name}" to the configuration.`;
    throw new SwishError("rules-differ", `The index was built with the preset ${name}, and this run lacks it. ${cure}`);
  }
  const recipe = recipeAfterUpdate(previous.recipe, own, mode === "sync");
  if (!configured) return { ...uniteSchemas(previous, { ...schema, words: previous.words }), recipe };
  return { ...uniteSchemas(schema, previous), words: previous.words, recipe };
}

/** The schema that a run indexes by, given that of the index under update. */
export function schemaOfRun(options: RunOptions, previous: Schema | undefined): Schema {
  const united = unitedSchema(options, previous);
  const ocrLanguages = options.settings.schema.content.ocrLanguages ?? united.content.ocrLanguages;
  const schema = { ...united, content: { ...united.content, ocrLanguages } };
  return { ...schema, build: buildOfRun(options.settings.filters, schema, previous) };
}

/** The settings for the filters of a run that indexes by `schema`. An index keeps its converters. */
export function settingsOfRun(options: RunOptions, schema: Schema): Settings {
  const filters = { ...options.settings.filters, convertDocuments: usedConverters(schema) };
  return { ...options.settings, schema, filters, maxDocumentSize: largestFilterOutput(options) };
}

/** For an update that lacks some of the filters that its index was built with. */
export function lackingFiltersWarning(settings: FilterSettings, previous: Schema | undefined): string | undefined {
  const lacking = filtersLacking(previous?.build?.filters ?? [], settings.rules.map(recordFilter));
  if (lacking.length === 0) return undefined;
  return (
    `The index was built with a filter for ${lacking.map(({ match }) => match).join(", ")}, which this run lacks, so new ` +
    `and changed documents of that kind are not filtered. Give the configuration with ${forCaller("-c", "the option 'config'")}, ` +
    "or rebuild to drop the filter."
  );
}

/** Throws if `auto` has made too many fields. */
export function checkAddedFields(names: ReadonlySet<string>): void {
  if (names.size <= MAX_ADDED_FIELDS) return;
  const cure = "List the ones you need in MetaNames, and set UndefinedMetaTags and UndefinedXMLAttributes to index.";
  throw new SwishError("bad-document", `The documents name over ${MAX_ADDED_FIELDS} different fields. ${cure}`);
}

/** In the order of their names, which does not depend on the thread that met them. */
export function withAddedFields(schema: Schema, names: ReadonlySet<string>): Schema {
  const added = [...names].sort().map((name) => ({ name, aliases: [], bias: 0 }));
  return { ...schema, fields: [...schema.fields, ...added] };
}

export function withMembers(schema: Schema): Schema {
  return { ...schema, build: schema.build && { ...schema.build, members: true } };
}
