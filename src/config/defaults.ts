import { DEFAULT_FIELD, DESCRIPTION, MODIFIED, PATH, SIZE, TITLE } from "../model/names.js";
import type { PropertyDefinition, PropertyType, Schema } from "./schema.js";
import type { PathRules, Settings } from "./settings.js";

export function defineProperty(name: string, type: PropertyType, ignoreCase: boolean): PropertyDefinition {
  return { name, aliases: [], type, ignoreCase, keepControlCharacters: false, maxLength: 0, sortKeyLength: 100 };
}

export const DEFAULT_SUMMARY_LENGTH = 300;

/** `--summarize`: as if the configuration had `Summarize yes`, unless it gives a length. */
export function withSummaries(schema: Schema): Schema {
  const { properties, content } = schema;
  const isDefined = properties.some(({ name }) => name === DESCRIPTION);
  return {
    ...schema,
    properties: isDefined ? properties : [...properties, defineProperty(DESCRIPTION, "string", false)],
    content: { ...content, summaryLength: content.summaryLength ?? DEFAULT_SUMMARY_LENGTH },
  };
}

export function freezeDeeply<Value>(value: Value): Value {
  if (typeof value === "object" && value !== null) {
    for (const member of Object.values(value)) freezeDeeply(member);
    Object.freeze(value);
  }
  return value;
}

const noPathRules: PathRules = { pathname: [], dirname: [], filename: [], directory: [] };

/** The settings of an empty configuration. */
export const defaultSettings: Settings = freezeDeeply<Settings>({
  schema: {
    about: { name: "", description: "", pointer: "", admin: "" },
    words: {
      fuzzyMode: "None",
      minLength: 1,
      maxLength: 40,
      ignoreFirstCharacters: "",
      ignoreLastCharacters: "",
      numberCharacters: "",
      bumpCharacters: "",
      stopWords: [],
      buzzwords: [],
      useWords: [],
    },
    fields: [{ name: DEFAULT_FIELD, aliases: [], bias: 0 }],
    properties: [
      defineProperty(PATH, "string", false),
      defineProperty(TITLE, "string", true),
      defineProperty(SIZE, "number", false),
      defineProperty(MODIFIED, "date", false),
    ],
    content: {
      typesBySuffix: [],
      defaultCharset: "windows-1252",
      noContentsSuffixes: [],
      truncateSize: 0,
      replaceRules: [],
      pathExtractions: [],
      rejectedTitles: [],
      obeyRobotsNoIndex: false,
      convertEntities: true,
      indexComments: false,
      undefinedMetaTags: "index",
      undefinedXmlAttributes: "disable",
      xmlClassAttributes: [],
      ignoredTags: [],
      noBumpOnStartTags: [],
      noBumpOnEndTags: [],
      absoluteLinks: false,
      descriptions: {},
      storeText: false,
      compressionLevel: 6,
    },
    search: {
      operators: { and: "and", or: "or", not: "not" },
      defaultOperator: "and",
      simpleSyntax: false,
      namedFormats: {},
    },
  },
  inputs: [],
  verbosity: 1,
  parserWarnLevel: 2,
  maxDocumentSize: 256 * 1024 * 1024,
  programArguments: [],
  files: { onlySuffixes: [], followLinks: false, exclude: noPathRules, include: noPathRules },
  http: { maxDepth: 0, delaySeconds: 5, equivalentServers: [] },
  filters: { rules: [], timeoutSeconds: 120, convertDocuments: false },
});
