/** The digits of a to z. A zero gives no digit, and lets the digit before it repeat. */
const DIGITS = "01230120022455012623010202";

/** Swish-e's Soundex: in lower case, and only for words of three or more characters that start with a letter. */
export function soundex(word: string): string {
  if (word.length < 3 || !/^[a-z]/.test(word)) return word;
  let code = word[0];
  let previous = DIGITS[word.charCodeAt(0) - 0x61];
  for (let index = 1; index < word.length && code.length < 4; index++) {
    const digit = DIGITS[word.charCodeAt(index) - 0x61];
    if (digit === undefined) continue;
    if (digit !== "0" && digit !== previous) code += digit;
    previous = digit;
  }
  return code.padEnd(4, "0");
}
