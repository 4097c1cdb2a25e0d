// Finds the encoding of text that names none and is not UTF-8.
import { isAscii } from "node:buffer";
import { createRequire } from "node:module";

type Detector = typeof import("jschardet");

const WESTERN = "windows-1252";

/** What people's files are saved in, by the detector's names. It knows more, which would only add wrong guesses. */
const CANDIDATES = (
  "cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 cp1258 cp874 cp437 cp850 cp852 cp855 cp866 koi8-r koi8-u " +
  "iso8859-2 iso8859-3 iso8859-4 iso8859-5 iso8859-6 iso8859-7 iso8859-8 iso8859-10 iso8859-13 iso8859-14 " +
  "iso8859-15 iso8859-16 mac-cyrillic mac-roman cp932 shift_jis_2004 euc_jis_2004 cp949 gb18030 big5hkscs"
).split(" ");
const OTHER_ALPHABETS = /^(cp(125[1356]|874|855|866)|koi8-.|iso8859-[5-8]|mac-cyrillic)$/;
const OUR_NAMES: Readonly<Record<string, string>> = {
  cp1252: WESTERN,
  "mac-roman": "macintosh",
  shift_jis_2004: "shift_jis",
  euc_jis_2004: "euc-jp",
};

/** The letters beyond ASCII of each language that windows-1252 was made for. */
const WESTERN_ALPHABETS = [
  "àâçèéêëîïôùûüœ",
  "äéöüß",
  "áéíñóúü",
  "àáâãçéêíóôõú",
  "àèéìòóù",
  "àçèéíïòóúü",
  "áäèéëíïóöúü",
  "åæéø",
  "äåéö",
  "äõöüšž",
  "áæéíðóöúýþ",
];
const WINDOWS_LETTERS: Readonly<Record<string, string>> = {
  "\x8a": "š",
  "\x8c": "œ",
  "\x8e": "ž",
  "\x9a": "š",
  "\x9c": "œ",
  "\x9e": "ž",
};
const BEYOND_ASCII = /[\x80-\xff]+/g;
const LETTER = /[a-z\xc0-\xff]/i;
/** Apostrophes, dashes and spaces, which may stand between two letters. */
const JOINING_MARK = /[\x85\x91\x92\x96\x97\xa0\xad\xb4\xb7]/;
const QUOTE = /[\x84\x93-\x95\xab\xbb]/;
/** Signs that are letters in other encodings. They count as signs where they touch no letter. */
const SIGN = /[\x80\x99\xa2-\xa9\xac\xae\xb0-\xb3\xb6\xb9\xbc-\xbe\xd7\xf7]/;
const ONLY_SIGNS = new RegExp(`^\xa0*${SIGN.source}?\xa0*$`);
/** In windows-1252 these are signs or unassigned, and have no place inside a word: `by³o` is Polish `było`. */
const SIGN_IN_WORD =
  /[a-z][\x81\x86-\x88\x8d\x8f\x90\x98\x9d\xa3\xa5\xb3\xb6\xbe][a-z]|[a-z]\xb9(?!(?:[stdm]|ll|re|ve)\b)[a-z]/;
/** Rare in Western names, while the same bytes are Turkish ğ, ı and ş. */
const ICELANDIC_LETTER = /[ðýþ]/;
const ENOUGH_RUNS = 100;
const SHORT_TEXT_BYTES = 500;
/** windows-1252 is the likeliest by far, so another encoding must beat it, on enough bytes or with confidence. */
const LEAD_OVER_WESTERN = 1.01;
const ENOUGH_BYTES = 9;
const CONFIDENT = 0.19;
const DOUBTFUL = 0.07;
const SAMPLE_BYTES = 8192;
const CONTEXT_BYTES = 60;

let detector: Detector | undefined;

export function detectEncoding(body: Buffer, warn?: (message: string) => void): string {
  const text = body.toString("latin1");
  return isPlainlyWestern(text) ? WESTERN : askDetector(sampleOf(text), warn);
}

/** The ISO 2022 encodings are made of ASCII bytes, and show in the escapes that shift them to another character set. */
export function shiftingEncoding(body: Buffer): string | undefined {
  if (!isAscii(body)) return undefined;
  if (body.includes("\x1b$B") || body.includes("\x1b$@")) return "iso-2022-jp";
  return body.includes("\x1b$)C") ? "iso-2022-kr" : undefined;
}

/**
 * Whether the bytes spell one Western language, with a few accents among plain letters. This spares most Latin-1 text
 * the detector, which takes a tenth of a second to load and a millisecond for each document.
 */
export function isPlainlyWestern(text: string): boolean {
  let alphabets = WESTERN_ALPHABETS;
  let runs = 0;
  let letters = 0;
  for (const { 0: run, index } of text.matchAll(BEYOND_ASCII)) {
    const lettersBefore = letters;
    for (let place = index; place < index + run.length; place++) {
      const [before, character, after] = [text.charAt(place - 1), text[place], text.charAt(place + 1)];
      if (isMark(before, character, after)) continue;
      const letter = WINDOWS_LETTERS[character] ?? character;
      const lowerCase = letter.toLowerCase();
      if (letter < "À" || (letter !== lowerCase && /[a-z]/.test(before))) return false;
      alphabets = alphabets.filter((alphabet) => alphabet.includes(lowerCase));
      // A few names from several languages are too little for the detector too.
      if (++letters - lettersBefore > 2 || (alphabets.length === 0 && letters >= ENOUGH_BYTES)) return false;
    }
    if (++runs === ENOUGH_RUNS) break;
  }
  return alphabets.length > 0 || (text.length > SHORT_TEXT_BYTES && !ICELANDIC_LETTER.test(text));
}

/** Whether a character of windows-1252 is punctuation or a sign, in a place where that makes sense. */
function isMark(before: string, character: string, after: string): boolean {
  if (JOINING_MARK.test(character)) return true;
  if (QUOTE.test(character)) return !(LETTER.test(before) && LETTER.test(after));
  if (character === "¿" || character === "¡") return !LETTER.test(before) && /[A-Z]/.test(after);
  return SIGN.test(character) && !LETTER.test(before) && !LETTER.test(after);
}

/** The stretches around the bytes beyond ASCII, without tags, since a page may open with a great deal of markup. */
function sampleOf(text: string): Buffer {
  let sample = "";
  let taken = 0;
  for (const { 0: run, index } of text.matchAll(BEYOND_ASCII)) {
    const runEnd = index + run.length;
    // Signs that stand alone say nothing of the language, and in a Cyrillic code page they would pass for short words.
    if (ONLY_SIGNS.test(run) && !/[a-z]/i.test(text.charAt(index - 1) + text.charAt(runEnd))) continue;
    const before = text.slice(Math.max(taken, index - CONTEXT_BYTES), index).replace(/^.*[>\n]/s, "");
    const after = text.slice(runEnd, runEnd + CONTEXT_BYTES).replace(/[<\n\x80-\xff].*/s, "");
    const start = index - before.length;
    sample += (start > taken ? "\n" : "") + text.slice(start, runEnd + after.length);
    taken = runEnd + after.length;
    if (sample.length > SAMPLE_BYTES) break;
  }
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the detector takes control codes for a binary file.
  return Buffer.from(sample.slice(0, SAMPLE_BYTES + 1).replace(/[\x00-\x1f]/g, " "), "latin1");
}

function askDetector(sample: Buffer, warn?: (message: string) => void): string {
  detector ??= createRequire(import.meta.url)("jschardet") as Detector;
  const guesses = detector.chardet.detectAll(sample, {
    includeEncodings: CANDIDATES,
    // The sample is a byte longer than this: the detector tolerates a split character only if it truncates the input itself.
    maxBytes: SAMPLE_BYTES,
    ignoreThreshold: true,
    compatNames: false,
  });
  // In another alphabet, words are runs of such bytes, and not accents among ASCII letters.
  const evidence = sample.reduce((count, byte) => count + (byte >> 7), 0);
  const hasRuns = evidence > 1.5 * (sample.toString("latin1").match(BEYOND_ASCII)?.length ?? 0);
  const { encoding, confidence } =
    guesses.find((guess) => hasRuns || !OTHER_ALPHABETS.test(guess.encoding ?? "")) ?? guesses[0];
  const western = guesses.find((guess) => guess.encoding === "cp1252")?.confidence ?? 0;
  const isNotWestern = SIGN_IN_WORD.test(sample.toString("latin1"));
  const needed = isNotWestern ? 0 : evidence < ENOUGH_BYTES ? CONFIDENT : hasRuns ? 0 : DOUBTFUL;
  if (encoding === null || confidence <= Math.max(needed, western * LEAD_OVER_WESTERN)) return WESTERN;
  const name = OUR_NAMES[encoding] ?? encoding;
  if (confidence < DOUBTFUL)
    warn?.(`It names no encoding, and ${name} is only a guess. Set DefaultCharset if it is wrong.`);
  return name;
}
