import { PRESET_NAMES } from "../presets.js";
import { parseRemovalLimit, REMOVAL_LIMIT_FORMS } from "../removal-limit.js";
import { type Directive, directive } from "./directive.js";
import {
  about,
  content,
  freeText,
  integer,
  MANY,
  parseChoice,
  parseInteger,
  parseSwitch,
  refuse,
  single,
  top,
  withoutEffect,
  word,
} from "./values.js";

export function generalDirectives(): Directive[] {
  return [
    directive("IncludeConfigFile", "Reads another configuration file at this point.", {
      syntax: "path",
      count: [1, 1],
      apply: ([path], reading) => reading.include(path),
    }),
    directive("Preset", "Turns on [all that a site's search needs](site-search.md), as `--preset` does.", {
      syntax: PRESET_NAMES.join("|"),
      count: [1, 1],
      apply([name], { draft }) {
        draft.schema.preset = { name: parseChoice(name, PRESET_NAMES) };
      },
    }),
    directive(
      "IndexFile",
      "The index to write. Default `index.swish-e`; `-f` overrides it.",
      word("path", top, "indexFile"),
    ),
    directive("IndexReport", "How much to print while indexing. Default 1, and 0 with no value; `-v` overrides it.", {
      syntax: "[0-3]",
      count: [0, 1],
      apply([level = "0"], { draft }) {
        draft.verbosity = parseInteger(level);
      },
    }),
    directive(
      "ParserWarnLevel",
      "How much to say about malformed documents. Default 2; 0 is silent; `-W` overrides it.",
      integer("0-3", top, "parserWarnLevel"),
    ),
    directive(
      "MaxRemovals",
      "Refuses a rebuild or a `--sync` that would remove more documents. `--max-removals` overrides it.",
      single(
        "N|N%",
        top,
        "maxRemovals",
        (value) => parseRemovalLimit(value) ?? refuse(`"${value}" is not ${REMOVAL_LIMIT_FORMS}`),
      ),
    ),
    directive("TmpDir", "The folder for temporary files.", word("path", top, "temporaryFolder")),
    directive("IndexName", "A name, kept in the index's header.", freeText(about, "name")),
    directive("IndexDescription", "A description, kept in the header.", freeText(about, "description")),
    directive("IndexPointer", "Where the documents come from, kept in the header.", freeText(about, "pointer")),
    directive("IndexAdmin", "Who looks after the index, kept in the header.", freeText(about, "admin")),
    directive(
      "PropCompressionLevel",
      "How hard to compress stored properties and text. Default 6; 0 stores them as they are.",
      integer("0-9", content, "compressionLevel", 0, 9),
    ),
  ];
}

export function inertDirectives(): Directive[] {
  return [
    directive(
      "CompressPositions",
      "No effect: positions are always packed.",
      withoutEffect("yes|no", [1, 1], parseSwitch),
    ),
    directive(
      "FileInfoCompression",
      "No effect: `PropCompressionLevel` governs compression.",
      withoutEffect("yes|no", [1, 1], parseSwitch),
    ),
    directive("PreSortedIndex", "No effect: every property can be sorted by.", withoutEffect("[name…]", [0, MANY])),
    directive("SpiderDirectory", "No effect: the spider is built in.", withoutEffect("path", [1, 1])),
  ];
}
