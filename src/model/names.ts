/** The field that a query searches unless it names another. */
export const DEFAULT_FIELD = "swishdefault";

/** The properties that every index has. The first two may be fields as well. */
export const PATH = "swishdocpath";
export const TITLE = "swishtitle";
export const SIZE = "swishdocsize";
export const MODIFIED = "swishlastmodified";
export const DESCRIPTION = "swishdescription";

/** Under the directive Language: a property, and a field that only tells which languages an index holds. */
export const LANGUAGE = "swishlanguage";

/** The facet that counts folders. It is no property. */
export const FOLDER_FACET = "swishfolder";

/** A field or a property. */
interface Named {
  readonly name: string;
  readonly aliases: readonly string[];
}

/** The definition with this name, or else with this alias. All are in lower case. */
export function named<Definition extends Named>(
  definitions: readonly Definition[],
  name: string,
): Definition | undefined {
  return definitions.find((each) => each.name === name) ?? definitions.find((each) => each.aliases.includes(name));
}

/** A field's own name. Titles and paths are indexed whether or not MetaNames lists them. */
export function ownFieldName(fields: readonly Named[], name: string): string | undefined {
  return named(fields, name)?.name ?? (name === TITLE || name === PATH ? name : undefined);
}

/** The manifest of an export, by which its folder is known. */
export const EXPORT_MANIFEST = "swish-index.json";
