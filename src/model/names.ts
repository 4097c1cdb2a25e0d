/** The field that a query searches unless it names another. */
export const DEFAULT_FIELD = "swishdefault";

/** The properties that every index has. The first two may be fields as well. */
export const PATH = "swishdocpath";
export const TITLE = "swishtitle";
export const SIZE = "swishdocsize";
export const MODIFIED = "swishlastmodified";
export const DESCRIPTION = "swishdescription";
