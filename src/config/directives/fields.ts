import { FIELD_TYPES } from "../../model/records.js";
import { posixPattern, splitDelimited } from "../posix-regex.js";
import { type Directive, type Draft, directive, type ValueReader } from "./directive.js";
import { aliasesOf, fieldNamed, propertyNamed } from "./names.js";
import { parseReplacements } from "./replacements.js";
import { content, lowerCased, MANY, nameList, parseChoice, parseInteger, refuse, single, yesOrNo } from "./values.js";

const POLICIES = ["error", "ignore", "index", "auto"] as const;

type Extraction = Draft["schema"]["content"]["pathExtractions"][number];

function extractionFor(draft: Draft, name: string): Extraction {
  const field = fieldNamed(draft, name).name;
  const extractions = content(draft).pathExtractions;
  return extractions.find((known) => known.field === field) ?? extractions[extractions.push({ field, steps: [] }) - 1];
}

function linkField(key: "linksField" | "imageLinksField"): ValueReader {
  return {
    syntax: "name",
    count: [1, 1],
    apply([name], { draft }) {
      content(draft)[key] = fieldNamed(draft, name).name;
    },
  };
}

function recordFieldDirective(): Directive {
  const summary =
    "Declares a field of [records](library.md#records), which is searched as `name=word` and stored as a property. " +
    "A match in a field of weight 2 counts twice. It turns `StoreText` on.";
  return directive("RecordField", summary, {
    syntax: `name ${FIELD_TYPES.join("|")} [weight]`,
    count: [2, 3],
    apply([spelling, written, writtenWeight = "1"], { draft }) {
      const type = parseChoice(written, FIELD_TYPES);
      const weight = Number(writtenWeight);
      if (!(weight > 0 && Number.isFinite(weight))) refuse(`"${writtenWeight}" is not a number above 0`);
      const isString = type === "text" || type === "keywords";
      if (!isString && weight !== 1) refuse(`a ${type} has no weight, since bare words do not search it`);
      const name = spelling.toLowerCase();
      const property = propertyNamed(draft, name, isString ? "string" : type, type === "text");
      if (spelling !== name) property.spelling = spelling;
      // Facets and limits read the items of a list from its sort key, which must therefore be whole.
      if (type === "keywords") Object.assign(property, { list: true, ignoreCase: false, sortKeyLength: 0 });
      if (type !== "date") fieldNamed(draft, name);
      if (weight !== 1) fieldNamed(draft, name).weight = weight;
      content(draft).storeText = true;
    },
  });
}

export function fieldDirectives(): Directive[] {
  return [
    directive(
      "MetaNames",
      "Makes fields of these meta tags and elements, searched as `name=word`. " +
        "`swishtitle` and `swishdocpath` index the title and the path.",
      {
        syntax: "name…",
        count: [1, MANY],
        apply(values, { draft }) {
          for (const name of lowerCased(values)) fieldNamed(draft, name);
        },
      },
    ),
    directive(
      "MetaNameAlias",
      "Other names of a field, in documents and in queries.",
      aliasesOf("fields", "MetaNames"),
    ),
    directive("MetaNamesRank", "Makes words in these fields count for more (up to 10) or less (down to -10).", {
      syntax: "bias name…",
      count: [2, MANY],
      apply([value, ...names], { draft }) {
        const bias = parseInteger(value, -10, 10);
        for (const name of lowerCased(names)) fieldNamed(draft, name).bias = bias;
      },
    }),
    recordFieldDirective(),
    directive(
      "UndefinedMetaTags",
      "What becomes of a meta tag or XML element that is no field: it stops the run, is left out, " +
        "is indexed as ordinary text (the default), or becomes a field.",
      single(POLICIES.join("|"), content, "undefinedMetaTags", (value) => parseChoice(value, POLICIES)),
      "UndefinedMetaNames",
    ),
    directive(
      "UndefinedXMLAttributes",
      "The same for XML attributes, which are named `element.attribute`. The default, `disable`, reads none.",
      single(`disable|${POLICIES.join("|")}`, content, "undefinedXmlAttributes", (value) =>
        parseChoice(value, ["disable", ...POLICIES]),
      ),
    ),
    directive(
      "XMLClassAttributes",
      'Attributes whose value names the content: with `class`, `<person class="first">` is also `person.first`.',
      nameList("attribute…", (draft) => content(draft).xmlClassAttributes),
    ),
    directive("HTMLLinksMetaName", "Indexes the targets of links in this field.", linkField("linksField")),
    directive(
      "ImageLinksMetaName",
      "Indexes the sources of images in this field.",
      linkField("imageLinksField"),
      "ImagesLinksMetaName",
    ),
    directive(
      "AbsoluteLinks",
      "Resolves those links against `<base>` or the document's path. Default no.",
      yesOrNo(content, "absoluteLinks"),
    ),
    directive(
      "IndexAltTagMetaName",
      "Indexes the `alt` text of images as if it stood in that element, or as ordinary text.",
      single("tag|as-text", content, "altTextTag", (value) => value.toLowerCase()),
    ),
    directive("ExtractPath", "Rewrites the original path as `ReplaceRules` would, and indexes the result in a field.", {
      syntax: "name method value…",
      count: [3, MANY],
      apply: ([name, ...values], { draft }) => extractionFor(draft, name).steps.push(...parseReplacements(values)),
    }),
    directive(
      "ExtractText",
      "Indexes each match in a document's source in a field: the pattern's first group, or else all of it. " +
        "`.`, `^` and `$` keep to one line.",
      {
        syntax: "name /pattern/",
        count: [2, 2],
        apply([name, written], { draft }) {
          const { parts, options } = splitDelimited(written, 1);
          const pattern = posixPattern(parts[0], `${options.replaceAll("g", "")}m`);
          content(draft).textExtractions ??= [];
          content(draft).textExtractions?.push({ field: fieldNamed(draft, name).name, pattern });
        },
      },
    ),
    directive("ExtractPathDefault", "What that field gets when no `ExtractPath` pattern matches. Default: nothing.", {
      syntax: "name text",
      count: [2, 2],
      apply([name, text], { draft }) {
        extractionFor(draft, name).fallback = text;
      },
    }),
  ];
}
