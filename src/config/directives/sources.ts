import { bytesOf } from "../../model/quantities.js";
import { splitWords } from "../config-lines.js";
import { DEFAULT_OCR_LANGUAGES, OCR_LANGUAGE_FORMS, parseOcrLanguages } from "../ocr.js";
import { posixPattern, splitDelimited } from "../posix-regex.js";
import type { Pattern } from "../schema.js";
import { type Directive, directive, type ValueReader } from "./directive.js";
import { parseReplacements } from "./replacements.js";
import { content, integer, MANY, parseChoice, refuse, single, suffixList, yesOrNo } from "./values.js";

const PATH_PARTS = ["pathname", "dirname", "filename", "directory"] as const;

function parseSize(value: string): number {
  return bytesOf(value, "b") ?? refuse(`"${value}" is not a size such as 500000, 800K or 64M`);
}

function parseSeconds(value: string): number {
  return /^\d*\.?\d+$/.test(value) ? Number(value) : refuse(`"${value}" is not a number of seconds`);
}

/** Patterns, of which those after the word `not` are negated. */
export function parsePatterns(method: "contains" | "is" | "regex", values: readonly string[]): Pattern[] {
  const patterns: Pattern[] = [];
  let negated = false;
  for (const [index, value] of values.entries()) {
    if (value.toLowerCase() === "not" && index < values.length - 1) {
      negated = true;
    } else if (method === "regex") {
      if (value === "#" && index > 0) break;
      const { parts, options } = splitDelimited(value, 1);
      patterns.push(posixPattern(parts[0], options, negated));
    } else if (value !== "") {
      patterns.push(posixPattern(method === "is" ? `^${value}$` : value, "", negated));
    }
  }
  return patterns;
}

function pathRules(list: "exclude" | "include"): ValueReader {
  const parts = list === "exclude" ? ([...PATH_PARTS, "title"] as const) : PATH_PARTS;
  return {
    syntax: `${parts.join("|")} contains|is|regex [not] pattern…`,
    count: [3, MANY],
    apply([partName, method, ...values], { draft, warn }) {
      const part = parseChoice(partName, [...PATH_PARTS, "title"]);
      const patterns = parsePatterns(parseChoice(method, ["contains", "is", "regex"]), values);
      if (part !== "title") draft.files[list][part].push(...patterns);
      else if (list === "exclude") draft.schema.content.rejectedTitles.push(...patterns);
      else warn("FileMatch cannot test a title, so this line has no effect. Use FileRules title with not.");
    },
  };
}

export function sourceDirectives(): Directive[] {
  return [
    directive("IndexDir", "What to index: files and folders, URLs or programs, as `-S` says. `-i` overrides it.", {
      syntax: "input…",
      count: [1, MANY],
      apply: (values, { draft }) => draft.inputs.push(...values),
    }),
    directive("SwishProgParameters", "Arguments for the programs of `-S prog`.", {
      syntax: "argument…",
      count: [1, MANY],
      apply: (values, { draft }) => draft.programArguments.push(...values),
    }),
    directive(
      "IndexOnly",
      "Takes from the file system only names that end so.",
      suffixList((draft) => draft.files.onlySuffixes),
    ),
    directive(
      "FollowSymLinks",
      "Follows symbolic links, as `-l` does. Default no.",
      yesOrNo((draft) => draft.files, "followLinks"),
    ),
    directive(
      "FileRules",
      "Leaves out the files that match. `directory` leaves out a folder that holds a matching name. " +
        "`title` works with every source.",
      pathRules("exclude"),
    ),
    directive(
      "FileMatch",
      "Takes the files that match, whatever `IndexOnly` and `FileRules` say.",
      pathRules("include"),
    ),
    directive("ReplaceRules", "Rewrites each path before it is stored. See [Rewriting paths](#rewriting-paths).", {
      syntax: "method value…",
      count: [2, MANY],
      apply: (values, { draft }) => content(draft).replaceRules.push(...parseReplacements(values)),
    }),
    directive(
      "MaxDocumentSize",
      "Skips a larger document with a warning. In bytes, or with `K`, `M` or `G`. Default 256M.",
      {
        syntax: "size",
        count: [1, 2],
        apply(values, { draft }) {
          draft.maxDocumentSize = parseSize(values.filter((value) => !value.startsWith("#")).join(" "));
        },
      },
    ),
    directive(
      "MaxDepth",
      "How many levels of links `-S http` takes. Default 0, for all.",
      integer("number", (draft) => draft.http, "maxDepth"),
    ),
    directive(
      "Delay",
      "How long `-S http` waits between requests to one server. Default 5.",
      single("seconds", (draft) => draft.http, "delaySeconds", parseSeconds),
    ),
    directive("EquivalentServer", "Names of one and the same site, for `-S http`. One line for each site.", {
      syntax: "url…",
      count: [1, MANY],
      apply: (values, { draft }) => draft.http.equivalentServers.push([...values]),
    }),
  ];
}

function parseFilterOptions(options: string): string[] {
  const unknown = options.match(/%.?/gs)?.find((variable) => !/^%[pPfFdD%]$/.test(variable));
  if (unknown) refuse(`${unknown} is not one of %p, %P, %f, %F, %d and %D. For a per cent sign, write %%`);
  return splitWords(options.trim() || "%p %P");
}

export function filterDirectives(): Directive[] {
  return [
    directive(
      "FileFilter",
      "Converts documents with that suffix by running a program. The options default to `%p %P`.",
      {
        syntax: 'suffix program ["options"]',
        count: [2, 3],
        apply([suffix, program, options = ""], { draft, filterFolder }) {
          draft.filters.rules.push({
            // Not path.join, which would turn "./name" into a name to seek in PATH.
            program:
              filterFolder === undefined || program.startsWith("/")
                ? program
                : `${filterFolder.replace(/\/+$/, "")}/${program}`,
            arguments: parseFilterOptions(options),
            match: { suffix: suffix.toLowerCase() },
          });
        },
      },
    ),
    directive("FileFilterMatch", "The same, for paths that match a regular expression.", {
      syntax: 'program "options" [not] /pattern/…',
      count: [3, MANY],
      apply([program, options, ...patterns], { draft }) {
        const match = { patterns: parsePatterns("regex", patterns) };
        draft.filters.rules.push({ program, arguments: parseFilterOptions(options), match });
      },
    }),
    directive("FilterDir", "The folder of the programs in the `FileFilter` lines after it.", {
      syntax: "path",
      count: [1, 1],
      apply([path], reading) {
        reading.filterFolder = path;
      },
    }),
    directive(
      "FilterTimeout",
      "How long a filter may take over one document. Default 120.",
      single(
        "seconds",
        (draft) => draft.filters,
        "timeoutSeconds",
        (value) => parseSeconds(value) || refuse("the time must be more than 0"),
      ),
    ),
    directive(
      "FilterCache",
      "A folder that keeps the output of filters and converters, so that the same content is converted once.",
      single(
        "path",
        (draft) => draft.filters,
        "cacheFolder",
        (value) => value || refuse("the path is empty"),
      ),
    ),
    directive(
      "FilterCacheSize",
      "The most that `FilterCache` may hold. Default 1G.",
      single(
        "size",
        (draft) => draft.filters,
        "cacheBytes",
        (value) => parseSize(value) || refuse("the size must be more than 0"),
      ),
    ),
    directive(
      "ConvertDocuments",
      "Converts PDF, office and other known formats with no `FileFilter` line. Default no.",
      yesOrNo((draft) => draft.filters, "convertDocuments"),
    ),
    directive(
      "OCR",
      "Reads scans with tesseract, in these languages (`yes` is `eng`), and converts documents. Default no.",
      {
        syntax: "yes|no|language...",
        count: [1, MANY],
        apply(values, { draft }) {
          const text = values.join(" ");
          if (/^no$/i.test(text)) {
            draft.schema.content.ocrLanguages = undefined;
            return;
          }
          const languages = /^yes$/i.test(text) ? DEFAULT_OCR_LANGUAGES : parseOcrLanguages(text);
          draft.schema.content.ocrLanguages = [...(languages ?? refuse(`the languages must be ${OCR_LANGUAGE_FORMS}`))];
          draft.filters.convertDocuments = true;
        },
      },
    ),
  ];
}
