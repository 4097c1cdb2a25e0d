import type { NoiseLimits } from "../config/schema.js";

const VOWEL = "[aeiou]";
const CONSONANT = "[b-df-hj-np-tv-z]";
const DIGIT = "[0-9]";

/** What matches the words that SWISH 1.2's limits leave out, or nothing if no limit is set. */
export function noisePattern(limits: NoiseLimits): RegExp | undefined {
  const only = (kind: string, isSet?: boolean): string[] => (isSet ? [`^${kind}+$`] : []);
  const inRow = (kind: string, most?: number): string[] => (most === undefined ? [] : [`${kind}{${most + 1}}`]);
  const tests = [
    ...only(VOWEL, limits.allVowels),
    ...only(CONSONANT, limits.allConsonants),
    ...only(DIGIT, limits.allDigits),
    ...inRow(VOWEL, limits.vowelsInRow),
    ...inRow(CONSONANT, limits.consonantsInRow),
    ...inRow(DIGIT, limits.digitsInRow),
    ...(limits.sameInRow === undefined ? [] : [`(.)\\1{${limits.sameInRow}}`]),
  ];
  return tests.length > 0 ? new RegExp(tests.join("|"), "u") : undefined;
}
