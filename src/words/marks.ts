// Accents and other marks that people leave out when they type, in every script.
import { isAscii, lazily, withoutAccents } from "./unicode.js";

/** Greek accents, the points of Hebrew, Arabic and Syriac, stress marks in Cyrillic, and the Indic nukta. */
const optionalMarks = lazily(
  "(?<=[\\p{sc=Greek}\\p{sc=Hebrew}\\p{sc=Arabic}\\p{sc=Syriac}])\\p{M}+|(?<=\\p{sc=Cyrillic})[\\u0300\\u0301]+|" +
    "(?<=е)\\u0308|[\\u093c\\u09bc\\u0a3c\\u0abc\\u0b3c\\u0cbc]",
  "gu",
);
const otherDigits = lazily("(?![0-9])\\p{Nd}", "gu");
const digit = lazily("\\p{Nd}");

/** The okina of `Hawaiʻi`, and the half rings of `Qurʾān` and `ʿAlī`. Unicode counts them as letters. */
const GLOTTAL_SIGNS = /[ʻʾʿ]/g;

/** Letters that Arabic and Persian keyboards write in different ways. */
const LETTER_VARIANTS: Readonly<Record<string, string>> = { ٱ: "ا", ى: "ي", ی: "ي", ک: "ك", ة: "ه", ە: "ه" };

/** Unicode keeps each script's digits in a row from zero, and some rows adjoin. */
function asciiDigit(character: string): string {
  const codePoint = character.codePointAt(0) ?? 0;
  let zero = codePoint;
  while (digit().test(String.fromCodePoint(zero - 1))) zero--;
  return String((codePoint - zero) % 10);
}

/** Folded text without the marks that no stemmer needs, and with ASCII digits. Latin letters keep their accents. */
export function withoutOptionalMarks(folded: string): string {
  if (!/[\u0370-\uffff]/.test(folded)) return folded;
  return folded
    .normalize("NFD")
    .replace(optionalMarks(), "")
    .normalize("NFC")
    .replace(/[ٱىیکةە]/g, (letter) => LETTER_VARIANTS[letter])
    .replace(otherDigits(), asciiDigit);
}

/** Folded text as it is typed without any marks. Those that make other letters stay, as in й, が and Indic vowels. */
export function withoutMarks(folded: string): string {
  return isAscii(folded) ? folded : withoutAccents(withoutOptionalMarks(folded)).replace(GLOTTAL_SIGNS, "") || folded;
}
