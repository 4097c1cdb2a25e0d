import { FUZZY_MODES, PORTER_ALIASES } from "../fuzzy-modes.js";
import { type Directive, directive, type Reading, type ValueReader } from "./directive.js";
import {
  content,
  integer,
  lowerCased,
  MANY,
  parseChoice,
  parseInteger,
  parseSwitch,
  refuse,
  single,
  words,
} from "./values.js";

/** What `IgnoreWords SwishDefault` stands for: English function words. */
const ENGLISH_STOP_WORDS =
  "a about above across after again against all almost along already also although always am among an and another " +
  "any anyone anything are around as at be became because become been before behind being below beside between " +
  "beyond both but by can cannot could did do does doing done down during each either else enough even ever every " +
  "everyone everything except few for from further had has have having he her here hers herself him himself his how " +
  "however i if in indeed instead into is it its itself just least less many may me might more most much must my " +
  "myself neither never no nobody none nor not nothing now of off often on once only onto or other others otherwise " +
  "ought our ours ourselves out over own per perhaps quite rather same several shall she should since so some " +
  "someone something sometimes still such than that the their theirs them themselves then there therefore these " +
  "they this those though through throughout thus to together too toward towards under unless until up upon us very " +
  "via was we were what whatever when whenever where whereas wherever whether which while who whoever whom whose why " +
  "will with within without would yet you your yours yourself yourselves";

function listedWords(values: readonly string[], reading: Reading): readonly string[] {
  if (!/^file:/i.test(values[0])) return values;
  const paths = [values[0].slice("file:".length), ...values.slice(1)].filter((path) => path !== "");
  const comment = paths.findIndex((path) => path.startsWith("#"));
  if (paths.length === 0) refuse("File: needs a path after it");
  return paths.slice(0, comment < 0 ? undefined : comment).flatMap(reading.readWordList);
}

function wordList(key: "stopWords" | "buzzwords" | "useWords"): ValueReader {
  const expand = (word: string): string[] =>
    key === "stopWords" && word === "swishdefault" ? ENGLISH_STOP_WORDS.split(" ") : [word.normalize("NFC")];
  return {
    syntax: "word…|File: path",
    count: [1, MANY],
    apply(values, reading) {
      const settings = words(reading.draft);
      settings[key] = [...new Set([...settings[key], ...lowerCased(listedWords(values, reading)).flatMap(expand)])];
    },
  };
}

function characters(
  key: `${"word" | "begin" | "end" | "ignoreFirst" | "ignoreLast" | "number" | "bump"}Characters`,
): ValueReader {
  return single("characters", words, key, (value) => value.normalize("NFC"));
}

function parseFuzzyMode(value: string): string {
  const mode = parseChoice(value.replace(/^stemming$/i, "Stem"), FUZZY_MODES);
  return PORTER_ALIASES.includes(mode) ? "Stemming_en1" : mode;
}

function fuzzySwitch(mode: string): ValueReader {
  return {
    syntax: "yes|no",
    count: [1, 1],
    apply([value], { draft }) {
      if (parseSwitch(value)) words(draft).fuzzyMode = mode;
    },
  };
}

const translateCharacters: ValueReader = {
  syntax: "from to|:ascii7:",
  count: [1, 2],
  apply(values, { draft }) {
    const settings = words(draft);
    const earlier = settings.translate;
    const [from, to = ""] = values.map((value) => value.normalize("NFC"));
    const isAscii7 = from.toLowerCase() === ":ascii7:";
    if (!isAscii7 && [...from].length !== [...to].length) refuse("give :ascii7:, or two strings of the same length");
    // Pairs and :ascii7: can both be in force; the second is then kept as AsciiEntities, which does the same.
    if (isAscii7 ? typeof earlier === "object" : earlier === "ascii7") settings.asciiEntities = true;
    if (isAscii7) settings.translate ??= "ascii7";
    else if (typeof earlier === "object") settings.translate = { from: earlier.from + from, to: earlier.to + to };
    else settings.translate = { from, to };
  },
};

export function wordDirectives(): Directive[] {
  return [
    directive(
      "FuzzyIndexingMode",
      "Indexes stems or sound codes. See [Stemming and sound codes](#stemming-and-sound-codes).",
      single("mode", words, "fuzzyMode", parseFuzzyMode),
    ),
    directive("UseStemming", "`yes` is `FuzzyIndexingMode Stemming_en1`.", fuzzySwitch("Stemming_en1")),
    directive("UseSoundex", "`yes` is `FuzzyIndexingMode Soundex`.", fuzzySwitch("Soundex")),
    directive("MinWordLimit", "Leaves out shorter words. Default 1.", integer("length", words, "minLength")),
    directive("MaxWordLimit", "Leaves out longer words. Default 40.", integer("length", words, "maxLength", 1)),
    directive(
      "WordCharacters",
      "What words are made of. Default: letters, marks and digits.",
      characters("wordCharacters"),
    ),
    directive("IgnoreFirstChar", "Taken off the start of a word.", characters("ignoreFirstCharacters")),
    directive("IgnoreLastChar", "Taken off the end of a word.", characters("ignoreLastCharacters")),
    directive(
      "BeginCharacters",
      "Leaves out words that then start with anything else. Default: letters and digits.",
      characters("beginCharacters"),
    ),
    directive("EndCharacters", "The same for the end of a word.", characters("endCharacters")),
    directive("IgnoreNumberChars", "Leaves out words made of these alone.", characters("numberCharacters")),
    directive("BumpPositionCounterCharacters", "No phrase matches across these.", characters("bumpCharacters")),
    directive(
      "TranslateCharacters",
      "Changes each character of `from` to its twin in `to`, before words are split. " +
        "`:ascii7:` takes the accents off Latin letters.",
      translateCharacters,
    ),
    directive(
      "IgnoreWords",
      "Stop words: left out of the index and of queries. `SwishDefault` stands for about 200 common English words.",
      wordList("stopWords"),
    ),
    directive(
      "IgnoreLimit",
      "Makes stop words of those in at least `percent` of the documents and in at least `count` of them.",
      {
        syntax: "percent count",
        count: [2, 2],
        apply([percent, files], { draft }) {
          content(draft).frequentWordLimit = { percent: parseInteger(percent, 0, 100), files: parseInteger(files) };
        },
      },
    ),
    directive("UseWords", "Indexes these words alone, as they are.", wordList("useWords")),
    directive(
      "Buzzwords",
      "Words such as `C++` that are indexed whole when they stand between spaces, " +
        "`IgnoreFirstChar` and `IgnoreLastChar` apart.",
      wordList("buzzwords"),
    ),
  ];
}
