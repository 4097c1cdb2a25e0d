import { SNOWBALL_LANGUAGES } from "../../config/fuzzy-modes.js";
import { SwishError } from "../../model/errors.js";
import { withoutAccents } from "../unicode.js";
import { porterStem } from "./porter.js";
import { soundex } from "./soundex.js";

/** Gives the index words of a folded word: at least one. */
export type Coder = (word: string) => readonly string[];

interface Libraries {
  "double-metaphone": { doubleMetaphone(word: string): [string, string] };
  porter2: { stem(word: string): string };
  [language: `@orama/stemmers/${string}`]: { stemmer(word: string): string };
}

const METAPHONE_LENGTH = 4;

function load<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  return process.getBuiltinModule("node:module").createRequire(import.meta.url)(name);
}

function stemmingWith(stem: (word: string) => string): Coder {
  return (word) => [stem(word) || word];
}

function metaphoneCoder(withSecondCode: boolean): Coder {
  const { doubleMetaphone } = load("double-metaphone");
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
  if (language === "english") return stemmingWith(load("porter2").stem);
  return stemmingWith(load(`@orama/stemmers/${language}`).stemmer);
}

/** The coder of a fuzzy mode. Its library is loaded with the first word. */
export function coderFor(mode: string): Coder {
  let coder: Coder | undefined;
  return (word) => {
    coder ??= loadCoder(mode);
    return coder(word);
  };
}
