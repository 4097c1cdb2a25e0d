import { CharacterClass } from "./word-rules.js";

const UNSPACED_SCRIPTS = ["Han", "Hiragana", "Katakana", "Hangul", "Bopomofo", "Thai", "Lao", "Khmer", "Myanmar"];

/** Kana's length, voicing and repeat marks, and 〆, which Unicode assigns to no one script. */
const SHARED_UNSPACED = "\\u3006\\u3031-\\u3035\\u3099\\u309a\\u30fc\\uff70\\uff9e\\uff9f";

const ARABIC_TATWEEL = "\\u0640";
export const ZERO_WIDTH_SPACE = 0x200b;

/** An expression that is compiled on first use: Unicode properties take too long to build for an ASCII search. */
export function lazily(source: string, flags = "u"): () => RegExp {
  let expression: RegExp | undefined;
  return () => {
    expression ??= new RegExp(source, flags);
    return expression;
  };
}

const scripts = UNSPACED_SCRIPTS.map((script) => `\\p{sc=${script}}`).join("");
const unspacedText = lazily(`^(?:(?=[\\p{L}\\p{M}\\p{Nl}])[${scripts}${SHARED_UNSPACED}])+$`);
const combining = lazily("[\\p{M}\\u1100-\\u11ff]");
const ignorable = lazily(`[\\p{Default_Ignorable_Code_Point}\\p{Me}${ARABIC_TATWEEL}]`);
const alphanumeric = lazily("[\\p{Alphabetic}\\p{M}\\p{N}]");
const leadingMarks = lazily("^\\p{M}+");
const latinAccents = lazily("(?<=\\p{sc=Latin})\\p{M}+", "gu");

const pictograph = lazily("[\\p{Extended_Pictographic}\\p{Regional_Indicator}]");

/** Pictures, and the letters that spell flags. ©, ™ and arrows are punctuation. */
export function isEmoji(codePoint: number): boolean {
  return codePoint >= 0x2300 && pictograph().test(String.fromCodePoint(codePoint));
}

export function isAscii(text: string): boolean {
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) > 0x7f) return false;
  return true;
}

/** NFKC and full case folding. The dotted and the dotless Turkish i both become `i`. */
export function foldText(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  // Without the spaces, 1½ would normalise to 11⁄2.
  const normal = text.replace(/[¼-¾⅐-⅟]/g, " $& ").normalize("NFKC");
  const cased = normal.toLowerCase().toUpperCase().toLowerCase();
  return cased.replaceAll("ς", "σ").replaceAll("i\u0307", "i").normalize("NFKC");
}

/** What a character outside ASCII does when the configuration says nothing of it. */
export function naturalClassOf(codePoint: number): CharacterClass {
  if (codePoint === ZERO_WIDTH_SPACE) return CharacterClass.separator;
  const character = String.fromCodePoint(codePoint);
  if (ignorable().test(character)) return CharacterClass.ignorable;
  if (codePoint >= 0xe00) {
    const normal = character.normalize("NFKC");
    if (unspacedText().test(normal)) {
      const stable = normal === character && !combining().test(character);
      return stable ? CharacterClass.unspaced : CharacterClass.unspacedUnfolded;
    }
  }
  return alphanumeric().test(character) ? CharacterClass.word : CharacterClass.separator;
}

/** Marks that follow no letter belong to what came before, such as the stroke of a decomposed ≠. */
export function withoutLeadingMarks(word: string): string {
  return word.charCodeAt(0) >= 0x300 ? word.replace(leadingMarks(), "") : word;
}

const PLAIN_SPELLINGS: Readonly<Record<string, string>> = {
  æ: "ae",
  ð: "d",
  ø: "o",
  þ: "th",
  đ: "d",
  ħ: "h",
  ł: "l",
  œ: "oe",
  ŧ: "t",
};

/** Spells the Latin letters of folded text in ASCII. Other scripts keep their marks, which tell words apart. */
export function withoutAccents(folded: string): string {
  if (isAscii(folded)) return folded;
  const bare = folded.normalize("NFD").replace(latinAccents(), "").normalize("NFC");
  return bare.replace(/[æ-ŧ]/g, (letter) => PLAIN_SPELLINGS[letter] ?? letter);
}
