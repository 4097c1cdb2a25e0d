// The short, commented configuration that fits a survey.
import { defaultSettings } from "../config/defaults.js";
import { documentTypeOf } from "../config/document-types.js";
import type { Survey } from "./survey.js";

interface Setting {
  readonly input: string;
  readonly isSite: boolean;
  readonly index: string;
  /** The command that builds the index. */
  readonly command: string;
}

/** A comment and its directives. Whatever is false is left out. */
type Paragraph = readonly (string | false)[] | false;

const MAX_NAME_LENGTH = 100;
/** Meta tags that say something of a page's content. Keywords and the description are better left in plain search. */
const USEFUL_META_NAME =
  /^(?:dc\.|dcterms\.)?(?:author|creator|subject|category|section|topic|tags|publisher|department|product|version)$/;

/** One value of a directive. A title or a name comes from outside, and must not start a line of its own. */
function value(text: string): string {
  const oneLine = text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
  return /^[^\s"'#\\]+$/.test(oneLine) ? oneLine : `"${oneLine.replace(/["\\]/g, "\\$&")}"`;
}

function choiceOfFiles(survey: Survey): Paragraph[] {
  const { suffixes, otherSuffixes, textSuffixes, foreignFolders, pages, partial } = survey;
  // Beside web pages, scripts and data are the site's machinery.
  const isMachinery = ([suffix, count]: [string, number]): boolean =>
    pages >= count && /^\.(?:m?js|json)$/.test(suffix);
  const wanted = suffixes.commonestFirst().filter((entry) => !isMachinery(entry));
  const named = wanted.map(([suffix]) => suffix).filter(Boolean);
  const wouldBeHtml = (path: string): boolean =>
    documentTypeOf({ path }, defaultSettings.schema.content).format === "html";
  const plain = named.filter((suffix) => textSuffixes.has(suffix) && wouldBeHtml(suffix));
  const leavesOut = otherSuffixes.size > 0 || wanted.length < suffixes.size;
  return [
    leavesOut &&
      named.length > 0 && [
        `# The kinds of file that hold documents${partial ? ", going by a sample" : ""}. Without this, every file is tried.`,
        `IndexOnly ${named.map(value).join(" ")}`,
        suffixes.has("") && "FileMatch filename regex /^[^.~]+$/",
      ],
    foreignFolders.size > 0 && [
      "# Other people's code.",
      `FileRules dirname contains /(${[...foreignFolders].join("|")})$`,
    ],
    plain.length > 0 && ["# These are plain text.", `IndexContents TXT* ${plain.map(value).join(" ")}`],
  ];
}

function metaTags({ metaNames }: Survey): Paragraph {
  const names = metaNames.commonestFirst().flatMap(([name]) => (USEFUL_META_NAME.test(name) ? name : []));
  return (
    names.length > 0 && [
      `# Meta tags to search by name, as in ${names[0]}=word, and to show or sort by.`,
      `MetaNames ${names.join(" ")}`,
      `PropertyNames ${names.join(" ")}`,
    ]
  );
}

export function configurationText(survey: Survey, { input, isSite, index, command }: Setting): string {
  const { title, barredPages, describeFile } = survey;
  const paragraphs: Paragraph[] = [
    [`# Build the index with: ${command}`],
    [
      "# What to index, and where the index goes.",
      `IndexDir ${value(input)}`,
      `IndexFile ${value(index)}`,
      !!title && `IndexName ${value(title.slice(0, MAX_NAME_LENGTH))}`,
    ],
    ...(isSite
      ? [["# Seconds between requests. On a server of your own, 0 is quickest.", "Delay 1"]]
      : choiceOfFiles(survey)),
    [
      "# Refuse a run that would remove more documents, as when the source is half down. --force overrides it.",
      "MaxRemovals 25%",
    ],
    ["# Main content, PDF and office files, snippets, and ranking that suits a visitor's question.", "Preset site"],
    barredPages > 0 && ["# Some pages ask not to be indexed.", "obeyRobotsNoIndex yes"],
    metaTags(survey),
    [
      "# Give each result a description.",
      "Summarize yes",
      describeFile !== undefined && `DescribeFile ${value(describeFile)}`,
    ],
    !isSite && [
      "# To store URLs in place of paths:",
      `# ReplaceRules replace ${value(startPattern(input))} https://example.org/`,
    ],
  ];
  return paragraphs.flatMap((lines) => (lines ? `${lines.filter(Boolean).join("\n")}\n` : [])).join("\n");
}

/** An expression for the start of the paths below a folder. */
function startPattern(folder: string): string {
  return `^${folder.replace(/\/?$/, "/").replace(/[.$*+?(){}|[]/g, "[$&]")}`;
}
