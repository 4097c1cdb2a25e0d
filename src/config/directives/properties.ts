import { DESCRIPTION, PATH } from "../../model/names.js";
import { DEFAULT_SUMMARY_LENGTH } from "../defaults.js";
import type { PropertyDefinition, PropertyType } from "../schema.js";
import { type Directive, directive, type ValueReader } from "./directive.js";
import { parseType } from "./documents.js";
import { aliasesOf, propertyNamed } from "./names.js";
import { content, lowerCased, MANY, parseInteger, parseSwitch, refuse, yesOrNo } from "./values.js";

function properties(type: PropertyType, changes: Partial<PropertyDefinition> = {}): ValueReader {
  return {
    syntax: "name…",
    count: [1, MANY],
    apply(values, { draft }) {
      for (const name of lowerCased(values))
        Object.assign(propertyNamed(draft, name, type, type === "string"), changes);
    },
  };
}

function lengthOfProperties(key: "maxLength" | "sortKeyLength", least: number): ValueReader {
  return {
    syntax: "length name…",
    count: [2, MANY],
    apply([value, ...names], { draft, warn }) {
      const length = parseInteger(value, least);
      if (key === "maxLength" && lowerCased(names).includes(PATH)) warn(`${PATH} stays whole: updates go by the path.`);
      for (const name of lowerCased(names)) propertyNamed(draft, name, "string", false)[key] = length;
    },
  };
}

const storeDescription: ValueReader = {
  syntax: "type [<tag>] [length]",
  count: [2, 3],
  apply([type, ...values], { draft }) {
    const { format } = parseType(type);
    const tag = /^<(.+)>$/.exec(values[0])?.[1].toLowerCase();
    if (tag === undefined && !/^\d+$/.test(values[0])) refuse(`"${values[0]}" is neither a <tag> nor a length`);
    const maxLength = parseInteger(values[tag === undefined ? 0 : 1] ?? "0");
    content(draft).descriptions[format] = tag === undefined || format === "text" ? { maxLength } : { tag, maxLength };
    propertyNamed(draft, DESCRIPTION, "string", false);
  },
};

const summarize: ValueReader = {
  syntax: "yes|no|length",
  count: [1, 1],
  apply([value], { draft }) {
    // 0 and 1 mean no and yes, as they do everywhere.
    const length = /^[-+]?\d/.test(value) && value !== "1" ? parseInteger(value) : undefined;
    content(draft).summaryLength = (length ?? (parseSwitch(value) && DEFAULT_SUMMARY_LENGTH)) || undefined;
    if (content(draft).summaryLength) propertyNamed(draft, DESCRIPTION, "string", false);
  },
};

const describeFile: ValueReader = {
  syntax: "name",
  count: [1, 1],
  apply([name], { draft }) {
    if (!/^[^/]+$/.test(name))
      refuse(`"${name}" is not a file name. Give the name it has in each folder, with no path`);
    content(draft).describeFile = name;
    propertyNamed(draft, DESCRIPTION, "string", false);
  },
};

export function propertyDirectives(): Directive[] {
  return [
    directive(
      "PropertyNames",
      "Stores the text of these meta tags and elements, to print, sort and limit by. Sorting ignores case.",
      properties("string"),
    ),
    directive(
      "PropertyNamesIgnoreCase",
      "The same; it also changes a property that is already defined.",
      properties("string", { ignoreCase: true }),
    ),
    directive(
      "PropertyNamesCompareCase",
      "The same, but sorting respects case.",
      properties("string", { ignoreCase: false }),
    ),
    directive(
      "PropertyNamesNoStripChars",
      "The same, and keeps line breaks and tabs.",
      properties("string", { keepControlCharacters: true }),
    ),
    directive(
      "PropertyNamesNumeric",
      "Properties that hold numbers, negative and decimal ones too.",
      properties("number"),
    ),
    directive("PropertyNamesDate", "Properties that hold times: seconds since 1970, or ISO 8601.", properties("date")),
    directive("PropertyNameAlias", "Other names of a property.", aliasesOf("properties", "PropertyNames")),
    directive(
      "PropertyNamesMaxLength",
      "Stores at most so many characters of these.",
      lengthOfProperties("maxLength", 0),
    ),
    directive(
      "PropertyNamesSortKeyLength",
      "Sorts these by their first so many characters. Default 100.",
      lengthOfProperties("sortKeyLength", 1),
    ),
    directive(
      "StoreDescription",
      "Stores the start of an element, a meta tag or a text file as `swishdescription`. `HTML` covers `HTML2`, and so on.",
      storeDescription,
    ),
    directive(
      "Summarize",
      "Gives each document a [summary](migrating.md#summaries) as `swishdescription`; `yes` is 300 characters. Default no.",
      summarize,
      "Summarise",
    ),
    directive(
      "DescribeFile",
      "The file in each folder that [describes](migrating.md#summaries) the files beside it.",
      describeFile,
    ),
    directive("StoreText", "Stores each document's text, for snippets. Default no.", yesOrNo(content, "storeText")),
  ];
}
