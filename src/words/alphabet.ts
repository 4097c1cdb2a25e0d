import type { WordSettings } from "../config/schema.js";
import { foldText, isAscii, isEmoji, naturalClassOf, withoutAccents, ZERO_WIDTH_SPACE } from "./unicode.js";
import { CharacterClass } from "./word-rules.js";

export const LETTERS = "abcdefghijklmnopqrstuvwxyz";
export const DIGITS = "0123456789";

export type CharacterTest = (codePoint: number) => boolean;

/** What the character directives say, each as a test of a folded character. */
export interface Alphabet {
  /** The class of a character as it stands in a document. */
  classify(codePoint: number): CharacterClass;
  fold(text: string): string;
  readonly inWord: CharacterTest;
  readonly mayBegin: CharacterTest;
  readonly mayEnd: CharacterTest;
  readonly bumps: CharacterTest;
  /** Whether a character of a run, as written, only stands between words, as the dot of `os.path` does. */
  readonly isSign: CharacterTest;
}

export function codePointOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

/** The signs that may stand in a compound. The last two are Catalan's middle dot and the mark of Hebrew abbreviations. */
const COMPOUND_SIGNS = "-._+#‐‑\u00b7\u05f4";

function isSkinTone(codePoint: number): boolean {
  return codePoint >= 0x1f3fb && codePoint <= 0x1f3ff;
}

const never: CharacterTest = () => false;

/** The characters of a list, as written and as folded. */
export function listed(list: string): CharacterTest {
  if (list === "") return never;
  const members = new Set<number>();
  for (const character of list) {
    members.add(codePointOf(character));
    const folded = foldText(character);
    if (folded.length === 1 && folded !== " ") members.add(codePointOf(folded));
  }
  return (codePoint) => members.has(codePoint);
}

function isAsciiLetter(codePoint: number): boolean {
  return (codePoint >= 0x61 && codePoint <= 0x7a) || (codePoint >= 0x41 && codePoint <= 0x5a);
}

function isAlphanumeric(codePoint: number): boolean {
  if (codePoint > 0x7f) return naturalClassOf(codePoint) === CharacterClass.word;
  return isAsciiLetter(codePoint) || (codePoint >= 0x30 && codePoint <= 0x39);
}

/** A list with all of a to z stands for the letters of every script, which an 8-bit Swish-e configuration could not list. */
function meansAllLetters(list: string | undefined): boolean {
  if (list === undefined) return true;
  const lower = list.toLowerCase();
  return [...LETTERS].every((letter) => lower.includes(letter));
}

function letterList(list: string | undefined): CharacterTest {
  if (list === undefined) return isAlphanumeric;
  const isListed = listed(list);
  if (!meansAllLetters(list)) return isListed;
  return (codePoint) => isListed(codePoint) || (codePoint > 0x7f && isAlphanumeric(codePoint));
}

function createFolder({ translate, asciiEntities }: WordSettings): (text: string) => string {
  const finish =
    translate === "ascii7" || asciiEntities ? (text: string): string => withoutAccents(foldText(text)) : foldText;
  if (typeof translate !== "object") return finish;
  const targets = [...translate.to];
  const table = new Map([...translate.from].map((character, index) => [character.toLowerCase(), targets[index]]));
  // Translation comes before the full folding, which would hide ß and µ from it.
  return (text) => {
    let translated = "";
    for (const character of (isAscii(text) ? text : text.normalize("NFC")).toLowerCase()) {
      translated += table.get(character) ?? character;
    }
    return finish(translated);
  };
}

export function createAlphabet(settings: WordSettings): Alphabet {
  const fold = createFolder(settings);
  const inWord = letterList(settings.wordCharacters);
  const bumps = listed(settings.bumpCharacters);
  const allLetters = meansAllLetters(settings.wordCharacters);
  const isListed = listed(settings.wordCharacters ?? "");
  const isTranslated = listed(typeof settings.translate === "object" ? settings.translate.from : "");
  const hasBuzzwords = settings.buzzwords.length > 0;
  const nearBuzzword = listed(
    hasBuzzwords ? settings.buzzwords.join("") + settings.ignoreFirstCharacters + settings.ignoreLastCharacters : "",
  );

  // Every letter joins a run. WordCharacters is checked later, once the run is normalised.
  function classOf(codePoint: number): CharacterClass {
    if (codePoint > 0x7f) {
      const natural = naturalClassOf(codePoint);
      if (natural === CharacterClass.word || natural === CharacterClass.ignorable) return natural;
      if (natural !== CharacterClass.separator) {
        return allLetters || isListed(codePoint) ? natural : CharacterClass.separator;
      }
      if (nearBuzzword(codePoint)) return CharacterClass.word;
    } else if ((hasBuzzwords && codePoint > 0x20) || isAsciiLetter(codePoint)) {
      return CharacterClass.word;
    }
    const folds = codePoint <= 0x7f || isTranslated(codePoint);
    const folded = folds ? codePointOf(fold(String.fromCodePoint(codePoint))) : codePoint;
    if (folded > 0x20 && inWord(folded)) return CharacterClass.word;
    return bumps(folded) ? CharacterClass.bump : CharacterClass.separator;
  }

  const { compoundWords, joinLines } = settings;
  const joins = listed((compoundWords ? COMPOUND_SIGNS : "") + (joinLines ? "-" : ""));

  /** A compound is one run, with its signs. */
  function classInCompounds(codePoint: number): CharacterClass {
    if (joinLines && codePoint === ZERO_WIDTH_SPACE) return CharacterClass.joiner;
    if (compoundWords && isSkinTone(codePoint)) return CharacterClass.ignorable;
    return joins(codePoint) || (compoundWords && isEmoji(codePoint)) ? CharacterClass.word : classOf(codePoint);
  }

  const classes = new Uint8Array(0x10000);
  return {
    classify(codePoint) {
      if (codePoint > 0xffff) return classInCompounds(codePoint);
      classes[codePoint] ||= classInCompounds(codePoint);
      return classes[codePoint] as CharacterClass;
    },
    fold,
    inWord,
    mayBegin: letterList(settings.beginCharacters),
    mayEnd: letterList(settings.endCharacters),
    bumps,
    isSign: (codePoint) => classOf(codePoint) !== CharacterClass.word || (joins(codePoint) && !inWord(codePoint)),
  };
}
