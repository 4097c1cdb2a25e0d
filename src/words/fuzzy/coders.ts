import { SNOWBALL_LANGUAGES } from "../../config/fuzzy-modes.js";
import { SwishError } from "../../model/errors.js";
import { type LibraryName, loadStemmer, stemmerNamed } from "../libraries.js";
import { withoutAccents } from "../unicode.js";
import { porterStem } from "./porter.js";

/** Gives the index words of a folded word: at least one. */
export type Coder = (word: string) => readonly string[];

const METAPHONE_LENGTH = 4;

function stemmingWith(stem: (word: string) => string): Coder {
  return (word) => [stem(word) || word];
}

/** The digits of a to z. A zero gives no digit, and lets the digit before it repeat. */
const SOUNDEX_DIGITS = "01230120022455012623010202";

/** Swish-e's Soundex: in lower case, and only for words of three or more characters that start with a letter. */
function soundex(word: string): string {
  if (word.length < 3 || !/^[a-z]/.test(word)) return word;
  let code = word[0];
  let previous = SOUNDEX_DIGITS[word.charCodeAt(0) - 0x61];
  for (let index = 1; index < word.length && code.length < 4; index++) {
    const digit = SOUNDEX_DIGITS[word.charCodeAt(index) - 0x61];
    if (digit === undefined) continue;
    if (digit !== "0" && digit !== previous) code += digit;
    previous = digit;
  }
  return code.padEnd(4, "0");
}

function metaphoneCoder(withSecondCode: boolean): Coder {
  const { createRequire } = process.getBuiltinModule("node:module");
  const { doubleMetaphone }: typeof import("double-metaphone") = createRequire(import.meta.url)("double-metaphone");
  return (word) => {
    // Swish-e sounds the letters of "sc" one by one, and "cia" like "cio". Respelling makes the library agree.
    const respelled = word.replace(/sc(?!h)/g, "s-c").replace(/(?<!c)cia/g, "cio");
    const [first, second] = doubleMetaphone(respelled).map((code) => code.slice(0, METAPHONE_LENGTH));
    if (first === "") return [word];
    return withSecondCode && second !== "" && second !== first ? [first, second] : [first];
  };
}

function loadCoder(mode: string): Coder {
  if (mode === "None") return (word) => [word];
  if (mode === "Soundex") return (word) => [soundex(withoutAccents(word))];
  if (mode === "Metaphone" || mode === "DoubleMetaphone") return metaphoneCoder(mode === "DoubleMetaphone");
  const language = SNOWBALL_LANGUAGES[mode];
  if (language === undefined) {
    throw new SwishError("unsupported", `The fuzzy mode "${mode}" is unknown to this version of swish-stream.`);
  }
  if (language === "porter") return stemmingWith(porterStem);
  return stemmingWith(stemmerNamed(language as LibraryName) ?? ((word) => word));
}

/** Loads what `coderFor` needs, where that cannot be done on demand. */
export async function prepareCoder(mode: string): Promise<void> {
  const language = SNOWBALL_LANGUAGES[mode];
  if (language !== undefined && language !== "porter") await loadStemmer(language as LibraryName);
}

/** The coder of a fuzzy mode. Its library is loaded with the first word. */
export function coderFor(mode: string): Coder {
  let coder: Coder | undefined;
  return (word) => {
    coder ??= loadCoder(mode);
    return coder(word);
  };
}
