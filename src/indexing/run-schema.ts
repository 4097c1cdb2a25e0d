import { recipeAfterUpdate } from "../config/recipe.js";
import type { Schema } from "../config/schema.js";
import { uniteSchemas } from "../config/schema-union.js";
import type { Settings } from "../config/settings.js";
import { SwishError } from "../model/errors.js";
import type { RunOptions } from "./run-options.js";

const MAX_ADDED_FIELDS = 1000;

/** The schema that a run indexes by, given that of the index under update. */
export function schemaOfRun(
  { settings, configured, mode, recipe: own }: RunOptions,
  previous: Schema | undefined,
): Schema {
  const { schema } = settings;
  if (previous === undefined) return { ...schema, recipe: own };
  if (schema.preset && schema.preset.name !== previous.preset?.name) {
    const cure = "Build it anew with the preset, or update it without.";
    throw new SwishError("rules-differ", `The index was built without the preset ${schema.preset.name}. ${cure}`);
  }
  const recipe = recipeAfterUpdate(previous.recipe, own, mode === "sync");
  if (!configured) return { ...uniteSchemas(previous, { ...schema, words: previous.words }), recipe };
  return { ...uniteSchemas(schema, previous), words: previous.words, recipe };
}

/** The settings of a run that indexes by `schema`. An index keeps the converters that its preset turned on. */
export function settingsOfRun({ settings }: RunOptions, schema: Schema): Settings {
  const convertDocuments = settings.filters.convertDocuments || schema.preset?.convertDocuments === true;
  return { ...settings, schema, filters: { ...settings.filters, convertDocuments } };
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
