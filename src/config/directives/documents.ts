import { encodingOf } from "../../model/encodings.js";
import { type DocumentType, parseDocumentType } from "../../model/source-document.js";
import { type Directive, directive, type ValueReader } from "./directive.js";
import {
  content,
  integer,
  lowerCased,
  MANY,
  nameList,
  parseSuffixes,
  refuse,
  single,
  suffixList,
  yesOrNo,
} from "./values.js";

export function parseType(value: string): DocumentType {
  return (
    parseDocumentType(value) ?? refuse(`"${value}" is not a document type: HTML, XML or TXT, alone or with 2 or *`)
  );
}

/** An XML name may hold a dot, so that counts only after a common HTML tag. */
const SELECTOR = /^\.|[#[>,]|^(?:div|span|p|a|ul|ol|li|table|td|section|nav|aside|header|footer)\./i;

const ignoredTags: ValueReader = {
  syntax: "tag…",
  count: [1, MANY],
  apply(values, { draft, warn }) {
    // A lone "#" starts what its author took for a comment.
    const selector = values.find((value) => value !== "#" && SELECTOR.test(value));
    if (selector)
      warn(`"${selector}" is taken as the name of a tag. For a selector, write: IgnoreSelector ${selector}`);
    content(draft).ignoredTags.push(...lowerCased(values));
  },
};

export function documentDirectives(): Directive[] {
  return [
    directive("IndexContents", "The parser for paths that end so. See [Choosing a parser](#choosing-a-parser).", {
      syntax: "type suffix…",
      count: [2, MANY],
      apply([name, ...suffixes], reading) {
        const type = parseType(name);
        // The latest line that fits a path wins.
        content(reading.draft).typesBySuffix.unshift(
          ...parseSuffixes(suffixes, reading).map((suffix) => ({ suffix, type })),
        );
      },
    }),
    directive(
      "DefaultContents",
      "The parser for all other documents.",
      single("type", content, "defaultType", parseType),
    ),
    directive(
      "DefaultCharset",
      "The encoding of a document that names none and is not valid UTF-8. Default: detected.",
      {
        syntax: "charset",
        count: [1, 1],
        apply([value], { draft }) {
          if (!encodingOf(value)) refuse(`"${value}" is not an encoding such as koi8-r or shift_jis`);
          content(draft).defaultCharset = value.toLowerCase();
          content(draft).hasDefaultCharset = true;
        },
      },
    ),
    directive(
      "NoContents",
      "Indexes only the HTML title of these documents, or else their path.",
      suffixList((draft) => content(draft).noContentsSuffixes),
    ),
    directive(
      "TruncateDocSize",
      "Reads only the start of each document. Default 0, for all of it.",
      integer("bytes", content, "truncateSize"),
    ),
    directive(
      "obeyRobotsNoIndex",
      'Leaves out pages with `<meta name="robots" content="noindex">`. Default no.',
      yesOrNo(content, "obeyRobotsNoIndex"),
    ),
    directive(
      "ConvertHTMLEntities",
      "Decodes entities in documents of the type `HTML`. Default yes. `HTML2` and XML always decode them.",
      yesOrNo(content, "convertEntities"),
    ),
    directive("IndexComments", "Indexes the words of comments. Default no.", yesOrNo(content, "indexComments")),
    directive(
      "IgnoreMetaTags",
      "Elements whose text is neither indexed nor stored, by their names. For classes and ids, see `IgnoreSelector`.",
      ignoredTags,
    ),
    directive(
      "DontBumpPositionOnStartTags",
      "Lets a phrase run across these start tags.",
      nameList("tag…", (draft) => content(draft).noBumpOnStartTags),
    ),
    directive(
      "DontBumpPositionOnEndTags",
      "Lets a phrase run across these end tags.",
      nameList("tag…", (draft) => content(draft).noBumpOnEndTags),
    ),
  ];
}
